"""A single frame is decoded in full, so it checks the blocks that eight frames decide at once."""

import numpy as np
import pytest

import engine
from tests import oracles


@pytest.mark.parametrize(
    ("q", "kernel"),
    [
        (3, ["arikan"] * 5),
        (5, ["sasoglu", "mori-tanaka", "arikan", "sasoglu"]),
        (4, [engine.Kernel(oracles.random_table(1, 4))] * 4),
        (2, ["t3", "arikan", "arikan", "arikan"]),
    ],
)
@pytest.mark.parametrize("sharpness", [2, 12])
def test_a_block_is_decided_as_by_descending(q, kernel, sharpness):
    code = engine.polarize(engine.qsc(q, 0.05), kernel, mu=4).code(rate=0.8)
    likelihoods = np.exp(sharpness * np.random.default_rng(0).normal(size=(64, code.length, q)))
    np.testing.assert_array_equal(code.decode(likelihoods), list(map(code.decode, likelihoods)))
