"""Points in Gaussian noise, whose mean energy stays 1 under any input distribution."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.channels.inputs import (
    LEAST_GAIN,
    MOST_PRODUCTS,
    mutual_information,
    rounded,
    uniform_inputs,
)
from engine.support.arrays import Floats
from engine.support.checks import InputError

# Maxwell–Boltzmann exponents to try first, in nats between the weakest and the strongest point.
_EXPONENTS = (-4, -1, 0, 0.5, 1, 2, 4, 8, 16, 32)
_GOLDEN, _NARROWINGS = (math.sqrt(5) - 1) / 2, 12
# A distribution outside that family must gain this many bits over it.
LEAST_FURTHER_GAIN, MOST_ROUNDS = 1e-4, 300
# The iteration stops once no probability moves by more.
SETTLED = 1e-7
# Relative to that under uniform inputs. Less would need an Es/N0 that no table can hold.
LEAST_ENERGY = 1e-9
_HERMITE_NODES, _NEWTON_STEPS = 40, 30
QUANTISED = "The output is quantised to"


class SignalSet(NamedTuple):
    points: Floats  # (q, 2): I and Q, at unit mean energy under uniform inputs
    snr_db: float
    matrix_at: Callable[[float], Floats]  # W(y | x) for those points, at an Es/N0 in dB
    recipe: dict[str, Any]  # its `family`, and that family's arguments but for the noise
    states_loss: bool = False  # whether its channel tells in a notice what quantising loses

    @property
    def energies(self) -> Floats:
        return (self.points**2).sum(axis=1)

    def points_under(self, inputs: Floats) -> Floats:
        """The points at unit mean energy under these inputs."""
        return self.points / math.sqrt(self._mean_energy(inputs))

    def matrix(self, inputs: Floats) -> Floats:
        """Scaling the points up is the same as scaling the noise down."""
        return self.matrix_at(self.snr_db - 10 * math.log10(self._mean_energy(inputs)))

    def best_inputs(self) -> Floats:
        """The best Maxwell–Boltzmann distribution, or a better one of the same energy."""
        uniform = uniform_inputs(len(self.points))
        start = self._best_maxwell_boltzmann() if np.ptp(self.energies) > 1e-9 else uniform
        matrix = self.matrix(start)
        better = _best_of_equal_energy(matrix, self.energies, start)
        if np.allclose(better, uniform, rtol=0, atol=SETTLED):
            return uniform
        bits, further = (mutual_information(matrix, one) for one in (start, better))
        best, bits = (better, further) if further - bits > LEAST_FURTHER_GAIN else (start, bits)
        return rounded(best) if bits - self._bits(uniform) > LEAST_GAIN else uniform

    def notices(self, matrix: Floats, inputs: Floats) -> tuple[str, ...]:
        if not self.states_loss:
            return ()
        loss = self._unquantised_bits(inputs) - mutual_information(matrix, inputs)
        amount = f"about {loss:.2g}" if loss >= 1e-4 else "less than 0.0001"
        return (f"{QUANTISED} {matrix.shape[1]:,} cells, at a loss of {amount} bits.",)

    def _mean_energy(self, inputs: Floats) -> float:
        if not np.ptp(inputs):
            return 1.0
        if (energy := math.fsum(inputs * self.energies)) < LEAST_ENERGY:
            raise InputError("these inputs send next to no energy, so Es/N0 has no meaning")
        return energy

    def _bits(self, inputs: Floats) -> float:
        return mutual_information(self.matrix(inputs), inputs)

    def _best_maxwell_boltzmann(self) -> Floats:
        """A coarse scan, and then a golden-section search beside its best exponent."""
        energies = (self.energies - self.energies.min()) / np.ptp(self.energies)

        def distribution(exponent: float) -> Floats:
            return _normalised(np.exp(-exponent * energies))

        def bits(exponent: float) -> float:
            inputs = distribution(exponent)
            return self._bits(inputs) if inputs @ self.energies > 2 * LEAST_ENERGY else 0.0

        best = int(np.argmax(list(map(bits, _EXPONENTS))))
        low, high = _EXPONENTS[max(0, best - 1)], _EXPONENTS[min(best + 1, len(_EXPONENTS) - 1)]
        inner = low + _GOLDEN * (high - low)
        at_inner = bits(inner)
        for _ in range(_NARROWINGS):  # `inner` is the nearer to `high`, which may be the lesser end
            other = high + _GOLDEN * (low - high)
            if (at_other := bits(other)) > at_inner:
                high, inner, at_inner = inner, other, at_other
            else:
                low, high = high, other
        return distribution(inner)

    def _unquantised_bits(self, inputs: Floats) -> float:
        """I(X; Y) for the received point itself, by Gauss–Hermite quadrature."""
        nodes, weights = np.polynomial.hermite.hermgauss(_HERMITE_NODES)
        noise, shares = (nodes[:, None] + 1j * nodes).ravel(), np.outer(weights, weights).ravel()
        used = inputs > 0
        points = self.points_under(inputs)[used] @ [1, 1j] * 10 ** (self.snr_db / 20)
        bits = 0.0
        for point, share in zip(points, inputs[used], strict=True):
            ratios = np.exp(abs(noise) ** 2 - abs(point + noise - points[:, None]) ** 2)
            bits -= share * (shares @ np.log2(inputs[used] @ ratios)) / math.pi
        return float(bits)


def _best_of_equal_energy(matrix: Floats, energies: Floats, inputs: Floats) -> Floats:
    """Blahut and Arimoto's iteration, tilted after each round so that the mean energy stays."""
    own = (matrix * np.log(np.where(matrix > 0, matrix, 1))).sum(axis=1)
    excess = energies - inputs @ energies
    for _ in range(int(min(MOST_ROUNDS, MOST_PRODUCTS // matrix.size))):
        divergence = own - matrix @ np.log((inputs @ matrix).clip(1e-300))
        before, inputs = inputs, _normalised(inputs * np.exp(divergence - divergence.max()))
        for _ in range(_NEWTON_STEPS):
            if abs(mean := inputs @ excess) < 1e-9:
                break
            tilt = -mean / (inputs @ excess**2) * excess
            inputs = _normalised(inputs * np.exp(tilt / max(1.0, abs(tilt).max())))
        if abs(inputs - before).max() < SETTLED:
            break
    return inputs


def _normalised(weights: Floats) -> Floats:
    return np.asarray(weights / weights.sum())
