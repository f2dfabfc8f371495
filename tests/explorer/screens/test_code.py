import numpy as np
import pytest

import engine
from engine import nr_code
from engine.support.checks import InputError
from explorer.compute.client import ServiceClient
from explorer.compute.limits import Limits
from explorer.compute.service import Service
from explorer.screens.code import code_screen
from explorer.screens.own_set import NOT_GIVEN_YET
from explorer.screens.polarize import polarize_screen
from tests.explorer.helpers import changed, settings_of, settings_with
from tests.loops import run_apart


def test_the_repetition_code_errs_on_half_of_its_total_erasures(screens, bec):
    screen = screens(code_screen, bec(n=2, choose_by="rate", rate=0.25))[-1]
    assert screen.result.code.info.tolist() == [3]
    assert screen.readouts["Error bound"] == f"{0.5**4 / 2:.3g}"
    assert screen.readouts["Rate"] == "0.2500"
    assert screen.readouts["Errors seen"] == "–"
    assert screen.charts.keys() == {"information-set", "errors"}


def test_a_clean_channel_is_simulated_without_errors(screens, bec):
    screen = screens(code_screen, bec(0.0, n=2, frames=100), simulating=True)[-1]
    assert screen.readouts["Errors seen"] == "0 in 100"


def test_an_empty_code_says_why(screens, bec):
    (warning,) = screens(code_screen, bec(n=1))[-1].warnings
    assert warning.startswith("No code meets the target of 0.001.")


def test_the_level_is_shown_although_its_code_is_refused(bec):
    settings = bec(n=2, choose_by="rate", rate=0.5, more=True, crc=32)
    shown = []
    with pytest.raises(InputError):
        run_apart(code_screen(settings, ServiceClient(Service(Limits())), shown.append))
    assert [(screen.result.level.n, screen.result.code) for screen in shown] == [(2, None)]


def test_any_length_is_reached_in_the_best_way(screens, bec):
    settings = bec(0.3, tab="code")
    settings = changed(settings, length=600)
    screen = screens(code_screen, settings)[-1]
    assert (settings.sidebar.n, screen.result.code.k, screen.result.code.length) == (10, 276, 600)
    assert screen.headline == (
        "At length 600, puncturing guarantees most: k = 276, "
        "against 274 by shortening and 263 by repetition."
    )
    settings = changed(settings, rate_matching="repeat")
    assert screens(code_screen, settings)[-1].result.code.k == 263


def test_k_is_plotted_against_the_length_on_request(screens, bec, layers):
    settings = bec(0.3, lengths=True)
    settings = changed(settings, length=520)
    drawn = layers(screens(code_screen, settings)[-1], "k-against-length")
    at_520 = {
        name: dict(zip(data["x"], data["y"], strict=True)).get(520) for name, data in drawn.items()
    }
    assert (at_520["Shortening"], at_520["Puncturing"], at_520["Repetition"]) == (241, 244, 244)


def test_a_visitors_own_set_decides_the_code(screens, bec):
    settings = bec(n=3, more=True, choose_from="frozen", lengths=True, frames=100)
    assert screens(code_screen, settings)[-1].warnings[0] == NOT_GIVEN_YET
    settings = changed(settings, indices=(0, 1, 2, 4))
    screen = screens(code_screen, settings, simulating=True)[-1]
    assert (screen.result.code.info.tolist(), screen.warnings) == ([3, 5, 6, 7], ())
    settings = changed(settings, choose_from="info")
    assert "frozen" in screens(code_screen, settings)[-1].warnings[0]


def test_a_crc_is_spelled_out_and_its_misses_are_counted(screens, bec):
    settings = bec(0.0, n=5, more=True, crc=6, frames=100)
    screen = screens(code_screen, settings, simulating=True)[-1]
    assert screen.notes == ("The check is CRC-6 (0x61): x^6+x^5+1.",)
    assert screen.readouts["Undetected"] == "0"


def test_simulate_uses_the_highlighted_lists_under_the_bound_of_that_code(screens):
    settings = settings_with(
        channel="bsc", eps=0.08, n=7, more=True, choose_by="rate", rate=0.3, crc=11
    )
    settings = changed(settings, lists=(1, 32))
    screen = screens(code_screen, settings, simulating=True)[-1]
    plain, listed = (
        int(screen.readouts[name].split()[0]) for name in ("Errors seen", "Errors, list of 32")
    )
    assert listed < plain / 4
    drawn = {layer.name: layer.data for layer in screen.charts["errors"][0].layers}
    bound, points, code = (
        drawn["Union bound, no list"],
        drawn["No list, CRC unused"],
        screen.result.code,
    )
    assert np.interp(code.rate, bound["x"], bound["y"]) == pytest.approx(code.error_bound)
    assert (points["95% from"] <= np.interp(points["x"], bound["x"], bound["y"])).all()


def test_every_tab_counts_the_middle_levels_alike(screens):
    share = screens(polarize_screen, settings_with(channel="oec"))[-1].readouts["At middle levels"]
    assert screens(code_screen, settings_with(channel="oec"))[-1].warnings[0].startswith(share)


def test_a_5g_code_stands_beside_one_designed_for_the_channel(screens):
    settings = settings_with(channel="bec", eps=0.3, more=True, nr="downlink", k=32, lists=(8,))
    settings = changed(settings, length=108)
    screen = screens(code_screen, settings, simulating=True)[-1]
    theirs, ours = (row["Error bound, no list"] for row in screen.tables["rivals"].rows)
    assert theirs == f"{nr_code(engine.bec(0.3), 32, 108, 'downlink').error_bound:.3g}"
    assert float(ours) <= float(theirs)
    assert ours in screen.headline
    assert "Simulated, list of 8 (95%)" in screen.tables["rivals"].rows[1]


def test_where_the_bounds_are_loose_an_estimate_designs_the_code(screens, layers):
    settings = settings_with(channel="qam", kernel="sasoglu", n=6, max_error=0.01)
    screen = screens(code_screen, settings)[-1]
    estimated = engine.estimate_capacities(engine.qam(), "sasoglu", 6).code(max_error=0.01)
    guaranteed = engine.polarize(engine.qam(), "sasoglu", 6).code(max_error=0.01)
    assert screen.result.code.info.tolist() == estimated.info.tolist()
    assert screen.readouts["Guaranteed k"] == str(guaranteed.k)
    assert float(screen.readouts["Error, estimate"].split()[0]) <= 0.01
    assert "Estimate" in layers(screen, "errors")
    bound = layers(screen, "errors")["Union bound"]
    assert bound["x"][bound["y"] <= 0.01].max() == guaranteed.rate
    assert not screen.warnings
    settings = changed(settings, more=True, design="bound")
    screen = screens(code_screen, settings)[-1]
    assert screen.result.code.info.tolist() == guaranteed.info.tolist()
    assert "Design by" in screen.warnings[0]


def test_the_curve_of_a_5g_code_is_that_of_the_standards_codes(screens, layers):
    settings = settings_of("channel=bpsk&snr_db=0&length=200&more=1&nr=uplink&k=32")
    curve = layers(screens(code_screen, settings)[-1], "errors")["Union bound, no list"]
    for k in 32, 56, 90:
        bound = nr_code(engine.bpsk(0.0), k, 200).error_bound
        assert curve["y"][curve["x"] == k / 200] == pytest.approx([bound])
