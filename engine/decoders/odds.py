"""A belief about a bit as one signed number: the odds for the likelier value, less 1.

For a log-likelihood ratio L that is sign(L) (exp |L| - 1). Both rules of successive cancellation
are then a few products and one division, with no min-sum approximation. A small ratio keeps its
sign and its relative precision, and a tie is exactly 0.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.support.arrays import WIDTH, Floats, Singles, read_only
from engine.support.checks import InputError
from engine.support.jit import entry, inline, unsigned
from engine.support.lane_bits import absolute, copysign, lane_count, nearest_power_of_two
from engine.support.lanes import Lanes, load, maximum, minimum, store, where_less

# A belief that is not 0 stays between 1 / CERTAIN and CERTAIN, so that products stay in range.
CERTAIN, CERTAIN_IN_SINGLE = 1e150, 1e18
# In float64, beliefs that differ by a smaller share cancel to a tie.
ROUNDING = 2.0**-44
# If beliefs this strong contradict each other, saturation may have changed the decisions.
CLASH = 1e40
# ln 2 in two parts. The first has so few digits that its multiples are exact.
_LN2_HIGH, _LN2_LOW = 0.693359375, -2.1219444005469057e-4
# The coefficients of exp(x) - 1 that float32 does not need, from the highest power down.
_TAYLOR_TAIL = tuple(1 / math.factorial(power) for power in range(13, 6, -1))


@inline
def is_double(beliefs: Lanes) -> bool:
    return bool(lane_count(beliefs) == WIDTH)


@inline
def certain(beliefs: Lanes) -> float:
    return CERTAIN if is_double(beliefs) else CERTAIN_IN_SINGLE


@inline
def _kept_from_underflow(size: Lanes, at_most: Lanes) -> Lanes:
    """Raise a faint size, up to `at_most`. In float32 it becomes 0, which puts it in doubt."""
    if is_double(size):
        return maximum(size, minimum(at_most, 1 / CERTAIN))
    return where_less(size, 1 / CERTAIN_IN_SINGLE, 0.0, size)


@inline
def check_node(a: Lanes, b: Lanes) -> Lanes:
    """The textbook's f: the belief about the sum of two bits."""
    x, y = absolute(a), absolute(b)
    return copysign(_kept_from_underflow(x * y / (x + y + 2.0), minimum(x, y)), a * b)


@inline
def variable_node(a: Lanes, b: Lanes) -> tuple[Lanes, Lanes]:
    """The textbook's g: the belief about a bit that is seen twice, and how much was cancelled."""
    total, product = a + b, a * b
    size, cancelled = (
        absolute(total),
        where_less(product, 0.0, minimum(absolute(a), absolute(b)), 0.0),
    )
    if is_double(a):
        size = where_less(size, cancelled * ROUNDING, 0.0, size)
    size = (size + maximum(product, 0.0)) / (cancelled + 1.0)
    return copysign(minimum(size, certain(a)), total), cancelled


@inline
def from_llr(ratio: Lanes) -> Lanes:
    """The belief for a log-likelihood ratio. NumPy's exponential would depend on the processor."""
    size = minimum(absolute(ratio), 346.0 if is_double(ratio) else 42.0)
    doublings, scale = nearest_power_of_two(size * (1 / math.log(2)))
    rest = (size - doublings * _LN2_HIGH) - doublings * _LN2_LOW
    square, series = rest * rest, rest * (1 / 720) + 1 / 120
    if is_double(ratio):
        tail = size * 0.0
        for coefficient in _TAYLOR_TAIL:
            tail = tail * rest + coefficient
        series = series + square * tail
    series = (rest + square / 2) + square * rest * ((rest * (1 / 24) + 1 / 6) + square * series)
    return in_range(copysign(series * scale + (scale - 1.0), ratio))


@inline
def in_range(belief: Lanes) -> Lanes:
    size = minimum(absolute(belief), certain(belief))
    return copysign(_kept_from_underflow(size, where_less(0.0, size, 1.0, 0.0)), belief)


def from_likelihoods(likelihoods: Floats) -> Floats:
    """Beliefs from pairs of likelihoods along the last axis. A pair of zeros is a tie.

    >>> from_likelihoods(np.array([[0.75, 0.25], [0.2, 0.4], [0.0, 0.0]])).tolist()
    [2.0, -1.0, 0.0]
    """
    beliefs = np.empty(likelihoods.shape[:-1])
    pairs = read_only(np.ascontiguousarray(likelihoods, np.float64).reshape(-1))
    _divide_pairs(pairs, beliefs.reshape(-1))
    return beliefs


def in_single_precision(beliefs: Floats) -> Singles:
    return beliefs.clip(-CERTAIN_IN_SINGLE, CERTAIN_IN_SINGLE).astype(np.float32)


def from_llrs(llrs: NDArray[Any]) -> Floats:
    """`from_llr` for an array."""
    require_numbers(llrs)
    return _in_whole_vectors(_exponentiate, llrs)


def require_numbers(llrs: NDArray[Any]) -> None:
    if np.isnan(llrs.min(initial=0)):
        raise InputError("llr must not hold NaN; an erasure is 0")


def combined(one: Floats, other: Floats) -> Floats:
    """`variable_node` for arrays."""
    return _in_whole_vectors(_combine, one, other)


def _in_whole_vectors(change_first: Any, *arrays: NDArray[Any]) -> Floats:
    size, shape = arrays[0].size, arrays[0].shape
    padded = np.empty((len(arrays), size + -size % WIDTH))
    for row, array in zip(padded, arrays, strict=True):
        row[:size].reshape(shape)[...], row[size:] = array, 0.0
    change_first(*padded)
    return padded[0, :size].reshape(shape)


@entry
def _divide_pairs(pairs: Floats, beliefs: Floats) -> None:
    for at in range(len(beliefs)):
        zero, one = pairs[unsigned(2 * at)], pairs[unsigned(2 * at + 1)]
        belief = (zero - one) / (zero if zero < one else one)
        belief = belief if belief < CERTAIN else CERTAIN
        beliefs[at] = 0.0 if zero == one else belief if belief > -CERTAIN else -CERTAIN


@entry
def _combine(one: Floats, other: Floats) -> None:
    for at in range(0, len(one), WIDTH):
        store(one, at, variable_node(load(one, at), load(other, at))[0])


@entry
def _exponentiate(llrs: Floats) -> None:
    for at in range(0, len(llrs), WIDTH):
        store(llrs, at, from_llr(load(llrs, at)))
