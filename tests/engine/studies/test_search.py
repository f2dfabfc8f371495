"""The search for a kernel."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import engine
from engine.kernels.asymptotics import kernel_note
from engine.kernels.isotopes import all_isotopes
from engine.studies.search.run import plan_search, run_search
from engine.support.checks import InputError
from tests import oracles


def distance(channel, kernel, n, frames):
    capacity = engine.estimate_capacities(channel, kernel, n, frames, seed=99).capacity
    return np.minimum(capacity, np.log2(channel.q) - capacity).mean()


@pytest.mark.parametrize(
    "channel",
    [
        engine.psk(3, 0.0),
        engine.Channel(0.5 * np.eye(3, 4) + 0.5 * oracles.random_matrix(0, 3, 4)),
        engine.ask(4, 4.5),
        engine.Channel(0.4 * np.eye(4, 5) + 0.6 * oracles.random_matrix(5, 4, 5)),
    ],
)
@pytest.mark.slow
def test_it_finds_the_optimum_where_all_tables_can_be_listed(channel):
    kernels = [engine.Kernel(one.table) for one in all_isotopes(channel.q)]
    promising = sorted(kernels, key=lambda kernel: distance(channel, kernel, 8, 64))[:24]
    best = min(distance(channel, kernel, 8, 2048) for kernel in promising)
    found = engine.search_kernel(channel)
    assert distance(channel, found, 8, 2048) < best + 0.001
    assert f"all {len(kernels)} Latin squares" in found.notices[0]


# The last figures are those that a plain climb reaches.
@pytest.mark.parametrize(
    ("channel", "k", "error"),
    [
        (engine.qam(16, 10.0), 137, 0.006),
        (engine.psk(8, 6.0), 134, 0.007),
        (engine.psk(6, 4.0), 122, 0.025),
        (engine.psk(12, 9.0), 145, 0.002),
    ],
)
@pytest.mark.slow
def test_its_codes_reach_the_known_error_rates(channel, k, error):
    found = engine.search_kernel(channel)
    code = engine.estimate_capacities(channel, found, 8, 4000).code(k=k)
    assert engine.simulate(code, 4000).block_error_interval[0] < error
    assert (found.name, kernel_note(found)) == ("found", "")


@pytest.mark.parametrize(
    ("size", "exponent"),
    [
        (3, 4.945),
        (4, 3.627),
        (5, 4.237),
        (6, 4.127),
        (7, 3.981),
        (8, 3.577),
        (9, 3.682),
        (12, 3.614),
    ],
)
def test_matrices_reach_the_known_scaling_exponents(size, exponent):
    found = engine.search_kernel(engine.bec(), size)
    assert found.size == size
    assert round(found.scaling_exponent, 3) <= exponent
    assert engine.polarize(engine.bsc(), found, n=1).rate_loss < 0.01  # so it fits the trellis


def test_a_short_search_is_never_worse_than_the_named_kernels():
    assert engine.search_kernel(engine.bec(), 16, candidates=1).name == "k16"
    kernel = engine.search_kernel(engine.qec(6, 0.3), candidates=50)  # all tables tie here
    assert (kernel.name, kernel_note(kernel)) == ("sasoglu", "")
    assert "none clearly beats the named kernels" in kernel.notices[0]
    assert engine.Kernel.named("sasoglu", 6).notices == ()


@pytest.mark.parametrize(("channel", "size"), [(engine.psk(6, 4.0), 2), (engine.bec(), 10)])
def test_the_seed_alone_decides(channel, size):
    with ThreadPoolExecutor(3) as pool:
        ways = {"workers": 1}, {"workers": 4}, {"executor": pool}
        kernels = [engine.search_kernel(channel, size, 7, 600, **way) for way in ways]
    assert len({(kernel, kernel.notices) for kernel in kernels}) == 1
    assert engine.search_kernel(channel, size, 8, 600) != kernels[0]


def test_the_reported_interval_holds_the_true_distance():
    channel = engine.psk(6, 4.0)
    result = run_search(plan_search(channel, 2, 0, 300))
    for kernel, figure in (result.kernel, result.figure), (result.rival, result.rival_figure):
        assert figure.low < distance(channel, kernel, 8, 30_000) < figure.high


def test_it_reports_progress_and_can_end_early():
    channel, stop, shares = engine.psk(6, 4.0), threading.Event(), []
    search = plan_search(channel, 2, 0, 10**6)
    result = run_search(search, lambda now: now.tried and stop.set(), stop, progress=shares.append)
    assert 0 < result.tried < 1000
    assert (shares, shares[-1]) == (sorted(shares), 1)
    with pytest.raises(engine.Cancelled):
        engine.search_kernel(channel, cancel=stop)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"size": 17}, "size must be a whole number from 2 to 16"),
        ({"size": 4}, "q = 5 cannot use"),
        ({"candidates": 0}, "candidates must be"),
        ({"seed": -1}, "seed must be"),
        ({"executor": 3}, "executor must be"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(InputError, match=cause):
        engine.search_kernel(engine.psk(5), **arguments)
