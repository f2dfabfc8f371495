import math
import pickle

import numpy as np
import pytest

import engine
from engine.channels import true_capacity_text
from tests.oracles import gaussian_information


def maxwell_boltzmann(points, exponent):
    weights = np.exp(-exponent * abs(points) ** 2)
    return weights / weights.sum()


@pytest.mark.parametrize("eps", [0.05, 0.3, 0.5, 0.9])
def test_the_z_channel_reaches_its_capacity_in_closed_form(eps):
    best = engine.z_channel(eps).with_inputs("best")
    power = eps ** (eps / (1 - eps))
    assert best.capacity == pytest.approx(math.log2(1 + (1 - eps) * power), abs=1e-8)
    assert best.inputs[1] == pytest.approx(power / (1 + (1 - eps) * power), abs=1e-6)
    assert true_capacity_text(best) == ""


def test_a_nearly_useless_channel_reaches_its_capacity_too():
    eps = 0.9999
    best, power = engine.z_channel(eps).with_inputs("best"), eps ** (eps / (1 - eps))
    assert best.capacity == pytest.approx(math.log2(1 + (1 - eps) * power), rel=1e-6)
    assert best.inputs[1] == pytest.approx(1 / math.e, abs=1e-4)


@pytest.mark.parametrize("channel", [engine.qsc(3), engine.ask(8), engine.qam(), engine.ook()])
def test_uniform_inputs_change_nothing(channel):
    uneven = channel.with_inputs(maxwell_boltzmann(np.arange(channel.q), 0.1))
    for again in channel.with_inputs([1 / channel.q] * channel.q), uneven.with_inputs("uniform"):
        assert (again, again.name, again.capacity) == (channel, channel.name, channel.capacity)
    assert uneven != channel
    assert len({uneven, channel, pickle.loads(pickle.dumps(uneven))}) == 2


@pytest.mark.parametrize("channel", [engine.bsc(), engine.oec(), engine.psk(), engine.bpsk()])
def test_the_best_inputs_of_a_symmetric_channel_are_uniform(channel):
    assert channel.with_inputs("best") == channel


@pytest.mark.parametrize(
    "channel", [engine.ask(8, 9.0), engine.qam(16, 9.0, "soft"), engine.ook(9.0)]
)
def test_a_signal_set_keeps_its_mean_energy(channel):
    inputs = maxwell_boltzmann(channel.points, 0.7)
    shaped = channel.with_inputs(inputs)
    assert inputs @ abs(shaped.points) ** 2 == pytest.approx(1)
    assert 0 < gaussian_information(channel.points, inputs, 9.0) - shaped.capacity < 0.004


@pytest.mark.parametrize(
    "channel", [engine.ask(8, 9.0), engine.ask(64, 20.0), engine.ook(-10.0), engine.qam(16, 6.0)]
)
def test_the_best_inputs_are_as_good_as_any_maxwell_boltzmann(channel):
    tried = (maxwell_boltzmann(channel.points, one) for one in np.linspace(0, 3, 40))
    most = max(channel.with_inputs(inputs).capacity for inputs in tried)
    best = channel.with_inputs("best")
    assert best.capacity > max(most - 1e-6, channel.capacity + 0.005)
    assert best.inputs @ abs(best.points) ** 2 == pytest.approx(1)
    assert true_capacity_text(channel) == f"at least {best.capacity:.4f} bits"


def test_the_dispersion_follows_the_inputs():
    """At capacity both of its forms agree, so the plain variance of the density must serve."""
    channel = engine.z_channel(0.5).with_inputs("best")
    shares, densities = np.array([0.6, 0.2, 0.2]), np.log2([1 / 0.8, 0.5 / 0.8, 0.5 / 0.2])
    spread = math.sqrt(1000 * shares @ (densities - shares @ densities) ** 2)
    expected = 1000 * math.log2(1.25) - 3.090232 * spread + math.log2(1000) / 2
    assert engine.normal_approximation(channel, 1000) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ([0.5, 0.4], "sum to 0.9"),
        ([1.2, -0.2], "-0.2 is negative"),
        ([0.5, np.nan], "not a finite number"),
        ([0.2, 0.3, 0.5], "2 probabilities, one for each input, not 3"),
        (0.2, "a list of 2 probabilities"),
        ([[0.5], [0.2, 0.3]], "a list of 2 probabilities"),
        (None, "a list of 2 probabilities"),
        ("bets", "did you mean 'best'"),
        ([1, 0], "no energy"),
    ],
)
def test_bad_inputs_are_refused_by_their_cause(inputs, cause):
    with pytest.raises(ValueError, match=cause):
        engine.ook().with_inputs(inputs)
