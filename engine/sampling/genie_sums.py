"""What the genie holds, and what it adds up at each leaf.

It adds up the entropy and the error probability of each posterior, not the errors that happen.
Both have the right mean, and much less variance.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.sampling.source import LEAST_BELIEF
from engine.support.arrays import WIDTH, Bytes, Floats, Singles
from engine.support.jit import inline
from engine.support.lanes import (
    Lanes,
    lane,
    load,
    maximum,
    minimum,
    single_log,
    splat,
    store,
    total,
    where_less,
)

# The columns of the sums. A run by lane adds each lane's entropy.
ENTROPY, ENTROPY_SQUARED, ERROR, BY_LANE = range(4)
ZERO, _BITS = np.float32(0), 1 / math.log(2)


class GenieState(NamedTuple):
    """The genie's beliefs, a frame in each lane. A step overwrites a block with its children."""

    beliefs: Singles  # (N, q, WIDTH)
    truth: Bytes  # (N, WIDTH)
    flat_truth: Bytes  # the same memory
    spare: Singles  # (q, WIDTH)
    counted: Singles  # (1, WIDTH): 0 in the lanes past the last frame
    outputs: NDArray[np.uint32]  # (WIDTH,)


def new_state(length: int, q: int) -> GenieState:
    truth = np.empty((length, WIDTH), np.uint8)
    return GenieState(
        np.empty((length, q, WIDTH), np.float32),
        truth,
        truth.reshape(-1),
        np.empty((q, WIDTH), np.float32),
        np.empty((1, WIDTH), np.float32),
        np.empty(WIDTH, np.uint32),
    )


def new_sums(length: int, by_lane: bool) -> Floats:
    return np.zeros((length, BY_LANE + WIDTH * by_lane))


@inline
def normalise(tile: Singles, mass: Lanes, out: Singles, q: int) -> None:
    scale = 1.0 / maximum(mass, LEAST_BELIEF**2)
    for x in range(q):
        belief = load(tile, x) * scale
        store(out, x, where_less(belief, LEAST_BELIEF, 0.0, belief))


@inline
def add_leaf(state: GenieState, index: int, sums: Floats) -> None:
    belief, counted = state.beliefs[index], load(state.counted, 0)
    entropy = top = error = splat(ZERO)
    for x in range(len(belief)):
        value = load(belief, x)
        entropy = entropy - value * single_log(value)
        top, error = maximum(top, value), error + minimum(top, value)
    entropy, error = maximum(entropy, 0.0) * counted * _BITS, error * counted
    sums[ENTROPY] += total(entropy)
    sums[ENTROPY_SQUARED] += total(entropy * entropy)
    sums[ERROR] += total(error)
    for place in range(len(sums) - BY_LANE):
        sums[BY_LANE + place] += lane(entropy, place)
