"""Input distributions: checking a user's, and finding the one that carries most."""

import numpy as np
from numpy.typing import ArrayLike

from engine.support.arrays import Floats
from engine.support.checks import InputError, shown

BEST, UNIFORM = "best", "uniform"
ALREADY_BEST = "Uniform inputs are already the best for this channel."
# What float32 arithmetic may leave in a sum of probabilities.
SUM_TOLERANCE = 1e-6
# Blahut and Arimoto's iteration stops at this gap in bits, or after this many products.
CAPACITY_GAP, MOST_PRODUCTS, MOST_ROUNDS = 1e-9, 2e8, 5000
# A smaller gain, in bits, leaves the inputs uniform.
LEAST_GAIN = 1e-7
# The best inputs keep this many decimals, since NumPy's logarithm depends on the processor.
DECIMALS = 10


def uniform_inputs(q: int) -> Floats:
    return np.full(q, 1 / q)


def checked_inputs(inputs: ArrayLike, q: int) -> Floats:
    """A probability for each of q inputs, with any rounding taken out of their sum."""
    try:
        array = np.asarray(inputs)
    except ValueError:
        array = np.empty((0, 0))
    if array.dtype.kind not in "iuf" or array.ndim != 1:
        raise InputError(
            f"inputs must be {BEST!r}, {UNIFORM!r} or a list of {q} probabilities, "
            f"not {shown(inputs)}"
        )
    if len(array) != q:
        raise InputError(
            f"inputs must list {q} probabilities, one for each input, not {len(array)}"
        )
    if len(wrong := np.flatnonzero(~(np.isfinite(array) & (array >= 0)))):
        cause = "negative" if array[wrong[0]] < 0 else "not a finite number"
        raise InputError(f"inputs must be probabilities, but {array[wrong[0]]:g} is {cause}")
    if abs((total := float(array.sum(dtype=float))) - 1) > SUM_TOLERANCE:
        raise InputError(f"inputs must sum to 1, but these probabilities sum to {total:.9g}")
    values = array.astype(float) + 0.0
    if np.ptp(values) <= 1e-15:
        return uniform_inputs(q)
    return values / total if abs(total - 1) > 1e-14 else values


def entropy_of(inputs: Floats) -> float:
    return float(-(inputs * _log2(inputs)).sum()) + 0.0


def mutual_information(matrix: Floats, inputs: Floats) -> float:
    """I(X; Y) in bits."""
    outputs = (inputs[:, None] * matrix).sum(axis=0)
    divergences = (matrix * (_log2(matrix) - _log2(outputs))).sum(axis=1)
    return max(0.0, float((inputs * divergences).sum()))


def blahut_arimoto(matrix: Floats) -> tuple[Floats, float, float]:
    """The inputs that carry most, and two bounds on what the best ones carry, in bits."""
    inputs, own = uniform_inputs(len(matrix)), (matrix * _log2(matrix)).sum(axis=1)
    # A channel shrinks divergences by Doeblin's factor at least, so a step may be that much longer
    # (Matz and Duhamel). Otherwise a nearly useless channel would take millions of rounds.
    step = 1 / max(1 - matrix.min(axis=0).sum(), CAPACITY_GAP)
    for _ in range(int(min(MOST_ROUNDS, MOST_PRODUCTS // matrix.size))):
        divergence = own - matrix @ np.log2((inputs @ matrix).clip(1e-300))
        low, high = float(inputs @ divergence), float(divergence.max())
        if high - low < CAPACITY_GAP:
            break
        inputs *= np.exp2(step * (divergence - high))
        inputs /= inputs.sum()
    return inputs, low, high


def best_inputs(matrix: Floats) -> Floats:
    inputs, bits, _ = blahut_arimoto(matrix)
    uniform = uniform_inputs(len(matrix))
    return rounded(inputs) if bits - mutual_information(matrix, uniform) > LEAST_GAIN else uniform


def rounded(inputs: Floats) -> Floats:
    return checked_inputs(inputs.round(DECIMALS), len(inputs))


def _log2(values: Floats) -> Floats:
    return np.log2(np.where(values > 0, values, 1.0))
