"""BICM's receiver, given other likelihoods than those of its design."""

import numpy as np
import pytest

import engine


@pytest.fixture(scope="module")
def code():
    return engine.polarize(engine.qam(16, 10.0), n=6, scheme="bicm").code(max_error=0.01)


def error_rate(code, channel, likelihoods, frames=2000):
    random, frozen = np.random.default_rng(0), code.random_frozen_values(1, frames)
    messages = random.integers(2, size=(frames, code.k))
    words = code.encode(messages, frozen)
    received = (channel.matrix.cumsum(axis=1)[words] < random.random((*words.shape, 1))).sum(axis=2)
    return (code.decode(likelihoods.T[received], frozen) != messages).any(axis=1).mean()


@pytest.mark.parametrize(
    ("snr_db", "most"), [(10, 0.015), (9.999, 0.015), (9, 0.02), (12, 0.03), (6, 0.1)]
)
def test_it_degrades_gently(code, snr_db, most):
    likelihoods = engine.qam(16, snr_db).matrix.astype(np.float32)
    assert error_rate(code, code.channel, likelihoods) < most
    messages = np.random.default_rng(1).integers(2, size=(50, code.k))
    assert np.array_equal(code.decode(likelihoods.T[code.encode(messages)]), messages)


def test_it_takes_unquantised_outputs():
    channel, random = engine.ask(4, 8.0, labelling="natural"), np.random.default_rng(2)
    code = engine.polarize(channel, n=6, scheme="bicm").code(max_error=0.01)
    points, sigma = np.array([-3, -1, 1, 3]) / 5**0.5, (0.5 / 10**0.8) ** 0.5
    messages, frozen = random.integers(2, size=(2000, code.k)), code.random_frozen_values(0, 2000)
    received = random.normal(points[code.encode(messages, frozen)], sigma)
    likelihoods = np.exp(-((received[..., None] - points) ** 2) / (2 * sigma**2))
    assert (code.decode(likelihoods, frozen) != messages).any(axis=1).mean() < 0.015


def test_a_simulation_on_another_channel_does_what_decode_does(code):
    other = engine.qam(16, 8.0)
    result = engine.simulate(code, 4000, channel=other)
    own = error_rate(code, other, other.matrix, 4000)
    assert result.block_error_rate == pytest.approx(own, abs=4 * (2 * own / 4000) ** 0.5)
    assert (result.error_bound, result.notices) == (1, ())
