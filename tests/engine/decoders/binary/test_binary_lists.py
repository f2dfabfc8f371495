"""The quick list decoder, against a list that weighs every word."""

import functools
import itertools

import numpy as np
import pytest

import engine

INPUTS = np.array(list(itertools.product((0, 1), repeat=16)), np.uint8)
WORDS = INPUTS @ functools.reduce(np.kron, [np.array([[1, 0], [1, 1]])] * 4) % 2


def best_of_list(llr, info, size):
    """A path's probability sums over all later inputs, frozen or not."""
    weights, paths = np.exp(-(WORDS @ llr)), [0]
    for index in range(16):
        of_prefix = weights.reshape(2 ** (index + 1), -1).sum(axis=1)
        longer = [2 * path + bit for path in paths for bit in range(1 + (index in info))]
        paths = sorted(longer, key=lambda path: -of_prefix[path])[:size]
    return INPUTS[paths[0], info]


@pytest.mark.parametrize("size", [2, 3, 8, 12])
@pytest.mark.parametrize("seed", range(3))
def test_the_list_keeps_the_likeliest_paths(size, seed):
    random = np.random.default_rng(seed)
    code = engine.polarize(engine.bec(), n=4).code(info=random.choice(16, 11, replace=False))
    llr = random.normal(1, 2, (12, 16))
    right = [best_of_list(frame, code.info, size) for frame in llr]
    np.testing.assert_array_equal(code.decode_llr(llr, list_size=size), right)
