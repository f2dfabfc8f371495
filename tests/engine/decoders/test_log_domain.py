"""Ratios so large that their sums saturate, against the definitions of SC and of ML."""

import itertools

import numpy as np
import pytest

import engine

KERNELS = ["arikan"] * 4, ["t3", "arikan", "arikan"], ["arikan", "k8"]


def all_words(size):
    return np.array(list(itertools.product((0, 1), repeat=size)))


def full_scale(words, random):
    """Ratios of int8, with errors among the largest."""
    noisy = (1 - 2 * words) * 110 + random.normal(0, 130, words.shape)
    return noisy.clip(-127, 127).astype(np.int8)


@pytest.mark.parametrize("list_size", [1, 8])
@pytest.mark.parametrize(
    ("ratios", "kernel", "n", "options"),
    [
        ([90, -127] * 4, "arikan", 3, {}),
        ([1e30, -2e30] * 4, "arikan", 3, {}),
        ([9, -12] * 512, "arikan", 10, {}),
        ([2, -3] * 500, "arikan", 0, {"length": 1000, "rate_matching": "repeat"}),
        ([500, -600] * 8, "k16", 1, {}),
    ],
)
def test_a_repetition_code_follows_the_sum(ratios, kernel, n, options, list_size):
    code = engine.polarize(engine.bpsk(0.0), kernel, n).code(k=1, **options)
    assert code.encode([1]).all()
    ratios = np.array(ratios, float)
    assert code.decode_llr([ratios, -ratios], list_size=list_size).tolist() == [[1], [0]]
    likelihoods = np.exp(np.minimum(0, np.column_stack([ratios, -ratios])))
    assert abs(ratios[0]) > 700 or code.decode(likelihoods, list_size=list_size).tolist() == [1]


@pytest.mark.parametrize("kernels", KERNELS)
@pytest.mark.parametrize(
    "options",
    [{}, {"length": 11, "rate_matching": "puncture"}, {"length": 29, "rate_matching": "repeat"}],
)
def test_a_full_list_is_maximum_likelihood(kernels, options):
    code, random = (
        engine.polarize(engine.bpsk(0.0), kernels).code(k=4, **options),
        np.random.default_rng(1),
    )
    frozen = code.random_frozen_values(3)
    signs = 1 - 2 * code.encode(all_words(4), frozen)
    ratios = 3.0 * full_scale(code.encode(random.integers(2, size=(300, 4)), frozen), random)
    found = 1 - 2 * code.encode(code.decode_llr(ratios, frozen, list_size=16), frozen)
    assert ((found * ratios).sum(axis=1) == (ratios @ signs.T).max(axis=1)).all()


@pytest.mark.parametrize("kernels", KERNELS[:2])
def test_each_decision_is_the_likelier_given_the_earlier_ones(kernels):
    level, random = engine.polarize(engine.bpsk(0.0), kernels), np.random.default_rng(2)
    code, length = level.code(k=4), len(level.capacity)
    inputs = all_words(length)
    signs = 1.0 - 2 * level.code(k=length).encode(inputs)
    ratios = full_scale(code.encode(random.integers(2, size=(60, 4))), random) * 3.0
    ratios += random.normal(size=ratios.shape)  # so that nothing ties
    for frame, message in zip(ratios, code.decode_llr(ratios), strict=True):
        logs, decided = signs @ frame / 2, []
        for index in range(length):
            halves = logs.reshape(2, -1)
            decided.append(np.logaddexp.reduce(halves, axis=1).argmax() * (index in code.info))
            logs = halves[decided[-1]]
        assert np.array(decided)[code.info].tolist() == message.tolist()


@pytest.mark.parametrize(
    "make",
    [
        lambda channel: engine.polarize(channel, n=7).code(k=48),
        lambda channel: engine.polarize(channel, n=7).code(
            k=40, crc=8, systematic=True, length=110
        ),
        lambda channel: engine.nr_code(channel, 16, 70),
        lambda channel: engine.nr_code(channel, 20, 108, "downlink", rnti=9),
    ],
)
def test_full_scale_ratios_decode_as_well_as_scaled_ones(make):
    code, random = make(engine.bpsk(0.0)), np.random.default_rng(3)
    messages = random.integers(2, size=(400, code.k))
    ratios = full_scale(code.encode(messages), random)
    alone, listed, scaled = (
        (code.decode_llr(given, list_size=size) != messages).any(axis=1).sum()
        for given, size in ((ratios, 1), (ratios, 8), (ratios / 30, 8))
    )
    assert listed < alone
    assert listed <= 1.3 * scaled + 5
