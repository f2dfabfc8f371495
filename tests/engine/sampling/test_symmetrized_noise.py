"""Error rates of binary codes that are known in closed form."""

import numpy as np
import pytest

import engine

FRAMES = 40_000


def assert_near(result, probability):
    deviation = np.sqrt(probability * (1 - probability) / result.frames)
    assert abs(result.block_error_rate - probability) < 4 * deviation


@pytest.mark.parametrize("list_size", [1, 2])
def test_a_tie_is_wrong_half_of_the_time(list_size):
    repetition = engine.polarize(engine.bec(0.7), n=2).code(k=1)
    assert_near(engine.simulate(repetition, FRAMES, list_size=list_size), 0.7**4 / 2)


@pytest.mark.parametrize("seed", range(4))
def test_outputs_are_drawn_with_their_probabilities(seed):
    matrix = np.random.default_rng(seed).dirichlet(np.full(3 + 9 * seed, 0.5), 2)
    uncoded = engine.polarize(engine.Channel(matrix), n=0).code(k=1)
    assert_near(engine.simulate(uncoded, FRAMES), matrix.min(axis=0).sum() / 2)


def test_repeated_positions_are_drawn_apart():
    thrice = engine.polarize(engine.bsc(0.2), n=1).code(k=1, length=3, rate_matching="repeat")
    assert_near(engine.simulate(thrice, FRAMES), 3 * 0.2**2 * 0.8 + 0.2**3)


@pytest.mark.parametrize("list_size", [1, 8])
def test_threads_change_nothing(list_size):
    code = engine.polarize(engine.bsc(0.08), n=7).code(k=60, crc=16)
    one, three = (engine.simulate(code, 3000, list_size=list_size, workers=w) for w in (1, 3))
    assert one == three
