import math

import numpy as np
import pytest

import engine
from tests.oracles import random_matrix, universal_pairs


def test_a_very_good_channel_is_ranked_by_its_true_errors():
    # 110 dominates 101 and 011 on every channel.
    assert engine.polarize(engine.bpsk(9), n=3).code(k=2).info.tolist() == [6, 7]


@pytest.mark.parametrize("bound", ["lower", "upper"])
@pytest.mark.parametrize(
    ("channel", "kernel", "mu"),
    [
        (engine.bpsk(10 * math.log10(2)), "arikan", 32),
        (engine.bsc(0.001), "sasoglu", 4),
        (engine.bec(0.5), "arikan", 32),
        (engine.z_channel(0.3), "mori-tanaka", 8),
        (engine.Channel(random_matrix(3, 2, 5)), "arikan", 2),
    ],
)
def test_binary_rankings_obey_the_universal_order(channel, kernel, mu, bound):
    level = engine.polarize(channel, kernel, n=11, mu=mu, bound=bound)
    worse, better = universal_pairs(11)
    place = np.argsort(level.ranking)
    assert (place[better] < place[worse]).all()
    assert (np.diff(level.error_probability[level.ranking]) >= 0).all()


@pytest.mark.parametrize(
    ("channel", "kernel", "n"),
    [
        (engine.bsc(0.001), "arikan", 6),
        (engine.bsc(1e-5), "arikan", 5),
        (engine.qsc(3, 1e-6), "arikan", 4),
        (engine.qsc(4, 1e-4), "arikan", 4),
        (engine.qsc(4, 1e-4), "mori-tanaka", 4),
    ],
)
def test_tiny_error_probabilities_stay_within_a_factor_of_two(channel, kernel, n):
    exact = engine.polarize(channel, kernel, n, method="exact").error_probability
    bound = engine.polarize(channel, kernel, n).error_probability
    ratio = (bound / exact)[exact > 1e-30]
    assert ratio.min() > 1 - 1e-9
    assert ratio.max() < 2
