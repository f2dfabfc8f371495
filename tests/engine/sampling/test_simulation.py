import json
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import engine
from tests import oracles

KERNELS = ["arikan", "mori-tanaka", "sasoglu"]


def noisy_identity(seed, q, noise):
    """An asymmetric channel that is good enough to code over."""
    return engine.Channel((1 - noise) * np.eye(q) + noise * oracles.random_matrix(seed, q, q))


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("q", [2, 4, 5])
def test_simulated_block_error_agrees_with_the_bound(kernel, q):
    code = engine.polarize(noisy_identity(q, q, 0.2), kernel, n=6, mu=256).code(max_error=0.1)
    low, high = engine.simulate(code, frames=4000, seed=1).block_error_interval
    assert low <= code.error_bound <= 3 * high


def test_the_known_binary_example():
    code = engine.polarize(engine.bsc(0.11), n=10).code(k=380)
    assert code.error_bound == pytest.approx(0.21, abs=0.01)
    assert engine.simulate(code, frames=2000).block_error_rate == pytest.approx(0.15, abs=0.03)


def test_a_seed_decides_a_simulation():
    code = engine.polarize(engine.qsc(4, 0.15), n=8).code(rate=0.5)
    first = engine.simulate(code, 500, seed=3, workers=1)
    assert first == engine.simulate(code, 500, seed=3, workers=4)
    assert first != engine.simulate(code, 500, seed=4)


def test_no_errors_give_the_wilson_interval():
    result = engine.simulate(engine.polarize(engine.bsc(0), n=3).code(k=4), frames=100)
    assert result.block_error_interval == pytest.approx((0, 1.96**2 / (100 + 1.96**2)), abs=1e-5)


def test_another_channel_gets_its_own_bound():
    code = engine.polarize(engine.bec(0.5), n=5).code(k=10)
    expected = oracles.bec_erasures(0.3, 5)[code.info].sum() / 2
    assert engine.simulate(code, 10, channel=engine.bec(0.3)).error_bound == pytest.approx(expected)


def level_of(q, kernel, n):
    return engine.polarize(engine.qsc(q, 0.1), kernel, n, 4)


def test_an_edited_file_is_caught_out(tmp_path):
    code, path = engine.polarize(engine.bsc(0.05), n=5).code(k=6), tmp_path / "code.json"
    code.save(path)
    document = json.loads(path.read_text())
    document["code"] |= {"ranking": list(range(32)), "info": list(range(6))}
    path.write_text(json.dumps(document))
    assert engine.simulate(code).notices == ()
    assert "contradicts" in engine.simulate(engine.load_code(path)).notices[0]


def test_an_executor_gives_the_same_result_and_stops_at_the_same_frame():
    code, options = level_of(2, "arikan", 9).code(k=230, crc=16), {"list_size": 4, "errors": 60}
    local = engine.simulate(code, 10**6, workers=3, **options)
    with ProcessPoolExecutor(1, get_context("spawn")) as elsewhere:
        assert engine.simulate(code, 10**6, executor=elsewhere, **options) == local
    assert 60 <= local.block_errors < local.frames < 1000


@pytest.mark.parametrize("list_size", [1, 2])
def test_the_copies_of_a_repeated_bit_share_their_input(list_size):
    # Only a 1 can be lost, and only if all four copies are: 1/2 × 1/16.
    code = engine.polarize(engine.z_channel(0.5), n=0).code(k=1, length=4, rate_matching="repeat")
    result = engine.simulate(code, 40_000, list_size=list_size)
    assert result.block_error_rate == pytest.approx(1 / 32, abs=0.003)
    assert not result.notices
