import pickle
import threading

import numpy as np
import pytest

import engine
from tests import oracles

EXACT_CASES = {
    "BEC": (engine.bec(0.5), "arikan", 8),
    "BSC": (engine.bsc(0.01), "arikan", 5),
    "Z": (engine.z_channel(0.3), "arikan", 4),
    "OEC": (engine.oec(), "mori-tanaka", 6),
    "qSC": (engine.qsc(4, 0.15), "arikan", 3),
    "asymmetric": (engine.Channel(oracles.random_matrix(2, 3, 3)), "sasoglu", 3),
}


@pytest.mark.parametrize("q", [2, 3, 4, 5])
def test_any_table_is_estimated_without_bias(q):
    channel, table = engine.Channel(oracles.random_matrix(q, q, 3)), oracles.random_table(1, q)
    estimate = engine.estimate_capacities(channel, engine.Kernel(table), n=2, frames=20_001)
    truth = oracles.brute_force(channel.matrix, table, 2)
    assert (abs(estimate.capacity - truth["capacity"]) < 4 * estimate.standard_error).all()
    np.testing.assert_allclose(estimate.error_probability, truth["error_probability"], atol=0.005)


@pytest.mark.parametrize("frames", [20, 500])
@pytest.mark.parametrize("case", EXACT_CASES)
@pytest.mark.slow
def test_intervals_cover_the_exact_values(case, frames):
    exact, seeds = engine.polarize(*EXACT_CASES[case], method="exact"), range(60)
    covered = {"standard_error": [], "capacity": [], "error_probability": [], "unpolarized": []}
    for seed in seeds:
        estimate = engine.estimate_capacities(*EXACT_CASES[case], frames, seed)
        error = abs(estimate.capacity - exact.capacity)
        covered["standard_error"].append(error <= 1.96 * estimate.standard_error)
        for name in list(covered)[1:]:
            low, high = getattr(estimate, f"{name}_interval")
            truth = getattr(exact, name)
            covered[name].append((low <= truth * (1 + 1e-9)) & (truth * (1 - 1e-9) <= high))
    for name, hits in covered.items():
        assert np.mean(hits) > 0.93, name
        assert np.min(np.mean(hits, axis=0)) > 0.8, name  # no subchannel is always missed


def test_intervals_narrow_as_frames_arrive():
    estimate = engine.estimate_capacities(engine.bec(0.5), n=8, frames=20_000)
    low, high = estimate.unpolarized_interval
    assert low <= estimate.unpolarized <= high < low + 0.04
    # An erasure's indicator has the variance e (1 - e).
    erasures = oracles.bec_erasures(0.5, 8)
    middle = abs(erasures - 0.5) < 0.4
    expected = np.sqrt(erasures * (1 - erasures) / 20_000)
    np.testing.assert_allclose(estimate.standard_error[middle], expected[middle], rtol=0.08)


@pytest.mark.parametrize("tolerance", [0.02, 0.003])
@pytest.mark.parametrize("case", ["BEC", "OEC"])
def test_the_tolerance_is_the_mean_error(case, tolerance):
    truth = engine.polarize(*EXACT_CASES[case], method="exact").capacity
    runs = [
        engine.estimate_capacities(*EXACT_CASES[case], seed=seed, tolerance=tolerance)
        for seed in range(10)
    ]
    assert tolerance / 4 < np.mean([abs(run.capacity - truth) for run in runs]) < tolerance


def test_the_bound_takes_over_where_errors_are_too_rare():
    estimate = engine.estimate_capacities(engine.bec(0.5), n=8, frames=200)
    truth = oracles.bec_erasures(0.5, 8) / 2
    np.testing.assert_allclose(estimate.error_probability[truth < 1e-4], truth[truth < 1e-4])


@pytest.mark.parametrize("amount", [{"frames": 777}, {"tolerance": 0.004}])
def test_results_depend_on_the_seed_and_not_on_the_threads(amount):
    one, many, other = (
        engine.estimate_capacities(engine.qsc(), n=8, seed=seed, workers=workers, **amount)
        for seed, workers in ((3, 1), (3, 5), (4, 1))
    )
    np.testing.assert_array_equal(one, many)
    np.testing.assert_array_equal(one.error_probability, many.error_probability)
    assert not np.array_equal(one.capacity, other.capacity)


def test_it_is_still_the_released_pair():
    estimate = engine.estimate_capacities(engine.bsc(), "arikan", 3, 50, 1)
    capacity, standard_error = copy = pickle.loads(pickle.dumps(estimate))
    np.testing.assert_array_equal([capacity, standard_error], estimate)
    assert list(estimate._asdict()) == ["capacity", "standard_error"]
    assert (copy.frames, engine.estimate_capacities(engine.bsc(), n=1).frames) == (50, 1000)


def test_a_loose_bound_is_outranked():
    level = engine.polarize(engine.qam(), "sasoglu", n=8)
    code = engine.estimate_capacities(engine.qam(), "sasoglu", n=8).code(k=123)
    assert code.error_bound == pytest.approx(level.error_probability[code.info].sum())
    ours, bounds = (engine.simulate(c, 1000).block_error_interval for c in (code, level.code(123)))
    assert ours[1] < 0.025 < bounds[0]


def test_a_binary_estimate_obeys_the_universal_order():
    place = np.argsort(engine.estimate_capacities(engine.bsc(), n=8, frames=30).ranking)
    worse, better = oracles.universal_pairs(8)
    assert (place[better] < place[worse]).all()


def test_an_estimate_chooses_parts_too():
    code = engine.estimate_capacities(engine.oec(), n=8).code(max_error=0.01, partial=True)
    assert set(code.sizes) == {2, 4, 8}
    assert engine.simulate(code, 2000).block_error_interval[0] < code.estimate_error()[0] <= 0.01
    assert code.bits > engine.polarize(engine.oec(), n=8).code(max_error=0.01, partial=True).bits


def test_progress_rises_to_one_and_cancelling_stops():
    shares, cancel = [], threading.Event()
    engine.estimate_capacities(engine.qsc(), n=8, tolerance=0.002, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] < 0.5 < shares[-1] == 1
    with pytest.raises(engine.Cancelled):
        engine.estimate_capacities(
            engine.qsc(), frames=10**9, progress=lambda _: cancel.set(), cancel=cancel
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"frames": 10, "tolerance": 0.1}, "frames or tolerance, not both"),
        ({"tolerance": 0}, "tolerance must be a number from 0.0001"),
        ({"tolerance": float("nan")}, "tolerance must be"),
        ({"frames": 0}, "frames must be"),
        ({"n": 24}, "N times q up to"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        engine.estimate_capacities(engine.qsc(8), **arguments)


KERNELS = ["arikan", "mori-tanaka", "sasoglu"]


@pytest.mark.parametrize("name", KERNELS)
def test_the_genie_estimates_the_true_capacities(name):
    channel, kernel = engine.Channel(oracles.random_matrix(2, 4, 3)), engine.Kernel.named(name, 4)
    estimate = engine.estimate_capacities(channel, kernel, n=2, frames=20_000)
    truth = oracles.brute_force(channel.matrix, kernel.table, 2)["capacity"]
    assert (abs(estimate.capacity - truth) < 4 * estimate.standard_error).all()
    assert estimate.standard_error.max() < 0.01
