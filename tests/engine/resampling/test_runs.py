"""The runs themselves, with no bound to cap them or stand in for them."""

import itertools

import numpy as np
import pytest

import engine
from engine.channels.rate_matching import RateMatching
from engine.encoding.parts import message_sizes
from engine.kernels.symmetry import offset_shifts
from engine.reduction.construction import LevelRequest, make_construction
from engine.resampling import runs
from engine.support.cluster import workers_for
from tests import oracles
from tests.engine.tree.test_mixed_kernels import LISTS, table

TABLES = [(q, [table(seed, q)] * 2) for seed, q in ((1, 3), (1, 4), (2, 4), (1, 5))]
NAMED = [(4, [name] * 2) for name in ("arikan", "mori-tanaka", "sasoglu")]


def mean_of_runs(channel, kernels, rate_matching=None, codebooks=None):
    construction = make_construction(channel, kernels, 32, "fast", "lower")
    request = LevelRequest(construction.for_code(len(kernels), rate_matching), len(kernels))
    length, sizes = request.mother_length, message_sizes(channel.q)
    if codebooks is None:
        sizes, codebooks = sizes[-1:], np.zeros((length, 0), np.uint8)
    with workers_for(1, None, None) as running:
        found = runs.resample(
            request, np.ones(length, bool), sizes, codebooks, (0,), 1, running, None
        )
    return found.mean(axis=0), construction.kernel


@pytest.fixture(params=["all pairs where they fit", "drawn from the root on"])
def tolerance(request, monkeypatch):
    if request.param == "all pairs where they fit":
        return 0.01
    monkeypatch.setattr(runs, "MOST_PARTICLES", 100)
    return 0.1


@pytest.mark.parametrize(("q", "kernels"), [*LISTS, *TABLES, *NAMED])
def test_any_steps_match_the_definition(q, kernels, tolerance):
    channel = engine.Channel(oracles.random_matrix(q, q, 2))
    errors, steps = mean_of_runs(channel, kernels)
    truth = oracles.sum_over_codewords(channel.matrix, oracles.all_codewords(steps))
    np.testing.assert_allclose(errors[:, 0], truth["error_probability"], rtol=tolerance)


@pytest.mark.parametrize(
    ("kind", "length"), [("shorten", 3), ("puncture", 3), ("repeat", 5), ("repeat", 9)]
)
@pytest.mark.parametrize("kernels", [["sasoglu", table(3, 3)], ["arikan"] * 2])
def test_rate_matching_matches_the_definition(kernels, kind, length, tolerance):
    channel = engine.Channel(oracles.random_matrix(5, 3, 2))
    errors, steps = mean_of_runs(channel, kernels, RateMatching(kind, 4, length))
    positions = oracles.position_channels(channel.matrix, 4, length, kind)
    truth = oracles.sum_over_codewords(positions, oracles.all_codewords(steps))["error_probability"]
    np.testing.assert_allclose(errors[:, 0], truth, rtol=tolerance, atol=1e-12)


@pytest.mark.parametrize("name", ["arikan", "mori-tanaka", "sasoglu"])
def test_parts_match_the_definition(name, tolerance):
    channel, kernel = engine.Channel(oracles.random_matrix(1, 8, 3)), engine.Kernel.named(name, 8)
    books = np.array([[0, 4, 1, 6], [0, 3, 5, 2]], np.uint8)
    errors, _ = mean_of_runs(channel, [kernel], codebooks=books)
    joint = np.einsum("abi,bj->abij", channel.matrix[kernel.table], channel.matrix)
    children = joint.sum(axis=1).reshape(8, -1) / 8, joint.swapaxes(0, 1).reshape(8, -1) / 8
    for (index, child), (column, size) in itertools.product(enumerate(children), enumerate((2, 4))):
        sent = child[offset_shifts(kernel)[:, books[index, :size]]]  # by offset, digit and output
        truth = 1 - sent.max(axis=1).sum(axis=1).mean() / size
        assert errors[index, column] == pytest.approx(truth, rel=tolerance)


@pytest.mark.parametrize(
    ("channel", "kernels"),
    [
        (engine.bsc(0.11), ["arikan"] * 9),
        (engine.z_channel(0.3), ["arikan"] * 9),
        (engine.oec(), ["mori-tanaka"] * 9),
        (engine.bec(0.5), ["k16"] * 2),
        (engine.qec(4, 0.4), ["reed-solomon"] * 3 + ["sasoglu"] * 2),
    ],
)
def test_sums_match_exact_values_and_tight_bounds_at_any_size(channel, kernels):
    truth = engine.polarize(channel, kernels, mu=128).error_probability
    errors, order = mean_of_runs(channel, kernels)[0][:, 0], np.argsort(truth)
    summed = np.cumsum(truth[order])
    sizes = np.searchsorted(summed, [0.1, 1e-3, 1e-6, 1e-9, 1e-12, 1e-20])
    np.testing.assert_allclose(np.cumsum(errors[order])[sizes], summed[sizes], rtol=0.1)
