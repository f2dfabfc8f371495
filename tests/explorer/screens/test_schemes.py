import pkgutil

import numpy as np
import pytest

from explorer.screens.polarize import polarize_screen
from explorer.state.links.reading import open_link
from explorer.state.links.writing import to_query
from tests.explorer.helpers import changed, settings_of


@pytest.mark.parametrize("display", ["sorted", "index", "histogram"])
def test_the_levels_have_their_own_colours(screens, display):
    link = f"channel=ask&order=8&scheme=multilevel&n=4&band=1&estimate=1&display={display}"
    screen = screens(polarize_screen, settings_of(link))[-1]
    (chart,) = screen.charts["capacities"]
    assert len({one.colour for one in chart.layers if one.name.startswith("Level ")}) == 3
    bits = {
        name: float(text.split()[-2]) for name, text in screen.readouts.items() if "bits" in text
    }
    assert sum(bits[f"Level {k}"] for k in range(3)) == pytest.approx(bits["I(W)"], abs=2e-4)


@pytest.mark.parametrize("tab", ["compare", "tree", "circuit", "channel", "design", "error_rates"])
@pytest.mark.parametrize(
    "more", ["scheme=bicm&level=1", "scheme=multilevel&kernel=t3&n=2&length=7"]
)
def test_every_tab_draws_a_scheme(screens, tab, more):
    link = f"channel=psk&order=4&labelling=gray&n=3&frames=100&lengths=1&max_error=0.1&{more}"
    settings = settings_of(link)
    draw = pkgutil.resolve_name(f"explorer.screens.{tab}:{tab}_screen")
    for sweep in ("off", "running")[: 1 + (tab == "error_rates")]:
        screen = screens(draw, changed(settings, sweep=sweep))[-1]
        assert screen.charts or screen.drawing
    assert to_query(settings_of(to_query(settings)[0])) == to_query(settings)


def test_a_choice_that_does_not_fit_waits_until_it_does():
    settings = settings_of("channel=psk&order=8&labelling=gray&scheme=bicm")
    settings = changed(settings, points=6)
    assert settings.sidebar.construction().scheme == "symbols"
    assert "Gray" not in settings.sidebar.current_channel().name
    settings = changed(settings, points=4)
    assert (settings.sidebar.construction().scheme, settings.sidebar.arguments()["labelling"]) == (
        "bicm",
        "gray",
    )
    assert len(open_link("channel=psk&order=6&labelling=gray&scheme=bicm")[1]) == 2


@pytest.mark.parametrize("link", ["channel=psk&order=64", "channel=ask&order=2", "channel=qam"])
def test_constellations_have_unit_energy_and_fit_their_axes(screens, layers, link):
    screen = screens(
        pkgutil.resolve_name("explorer.screens.channel:channel_screen"), settings_of(link)
    )[0]
    drawn = layers(screen, "constellation")
    assert np.mean(drawn["Points"]["x"] ** 2 + drawn["Points"]["y"] ** 2) == pytest.approx(1)
    assert abs(drawn["Labels"]["x"]).max() < screen.charts["constellation"][0].x.high
