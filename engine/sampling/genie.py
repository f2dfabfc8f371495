"""A decoder that is told every earlier symbol, run on eight frames at once.

It adds up the entropy and the error probability of each posterior, not the errors that happen.
Both have the right mean, and much less variance. Uniform inputs x are the codeword of a uniform u,
so x is drawn directly, and u is solved for on the way down.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.sampling.source import LEAST_BELIEF, Source, draw_cell
from engine.support.arrays import Bytes, Floats, Ints, Singles
from engine.support.jit import entry, helper, inline
from engine.support.lanes import (
    WIDTH,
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

# The columns of the sums. A detailed run adds each lane's entropy, and then, for each size that a
# subchannel may carry, its errors in the first and in the second half of the lanes.
ENTROPY, ENTROPY_SQUARED, ERROR, ERROR_SQUARED, BY_LANE = range(5)
BY_SIZE = BY_LANE + WIDTH
BATCH = 8  # butterflies
_ZERO, _BITS = np.float32(0), 1 / math.log(2)


class Genie(NamedTuple):
    columns: Bytes  # columns[u2, u1] = x1, padded to a multiple of four
    solve: Bytes  # solve[x1, u2] = u1
    sizes: Ints  # empty unless the run is detailed
    codebooks: Bytes
    shifts: Bytes


class Work(NamedTuple):
    """A frame in each lane. A step overwrites a block with its minus half and its plus half."""

    beliefs: Singles  # (N, q, WIDTH)
    truth: Bytes  # (N, WIDTH)
    minus: Singles  # (q, WIDTH)
    plus: Singles  # (BATCH, q, WIDTH)
    counted: Singles  # (1, WIDTH): 0 in the lanes past the last frame
    outputs: NDArray[np.uint32]  # (WIDTH,)


def sample(source: Source, genie: Genie, length: int, frames: range, stop: Bytes) -> Floats:
    """The sums over these frames, with a row for each subchannel."""
    q = len(genie.solve)
    work = Work(
        np.empty((length, q, WIDTH), np.float32),
        np.empty((length, WIDTH), np.uint8),
        np.empty((genie.columns.shape[1], WIDTH), np.float32),
        np.empty((BATCH, q, WIDTH), np.float32),
        np.empty((1, WIDTH), np.float32),
        np.empty(WIDTH, np.uint32),
    )
    sums = np.zeros((length, BY_SIZE + 2 * len(genie.sizes) if len(genie.sizes) else BY_LANE))
    _sample(source, genie, frames.start, frames.stop, work, sums, stop)
    return sums


@helper
def _receive(source: Source, first_frame: int, work: Work) -> None:
    for position in range(len(work.truth)):
        for place in range(WIDTH):
            cell = np.uint64(draw_cell(source, first_frame + place, position))
            work.truth[position, place] = source.inputs[cell]
            work.outputs[place] = source.outputs[cell]
        for x in range(work.beliefs.shape[1]):
            for place in range(WIDTH):
                work.beliefs[position, x, place] = source.posteriors[work.outputs[place], x]


@inline
def _normalise(tile: Singles, mass: Lanes, beliefs: Singles, row: int, q: int) -> None:
    scale = 1.0 / maximum(mass, LEAST_BELIEF**2)
    for x in range(q):
        belief = load(tile, x) * scale
        store(beliefs, (row, x), where_less(belief, LEAST_BELIEF, 0.0, belief))


@inline
def _reveal(genie: Genie, work: Work, a: int, b: int, out: Singles, q: int) -> None:
    """Solve each lane for u1, and reorder its first belief so that it is one about u2."""
    first, x1, x2 = work.beliefs[np.uint64(a)], work.truth[np.uint64(a)], work.truth[np.uint64(b)]
    for place in range(WIDTH):
        x1[place] = genie.solve[x1[place], x2[place]]
    u1 = x1[0], x1[1], x1[2], x1[3], x1[4], x1[5], x1[6], x1[7]  # in registers
    for u2 in range(q):
        column = genie.columns[u2]
        for place in range(WIDTH):
            out[u2, place] = first[column[u1[place]], place]


@inline
def _butterfly(genie: Genie, work: Work, a: int, b: int, plus: Singles, q: int) -> None:
    beliefs, minus = work.beliefs, work.minus
    first, second = beliefs[np.uint64(a)], beliefs[np.uint64(b)]
    minus_mass = plus_mass = splat(_ZERO)
    for u1 in range(0, q, 4):  # four sums at once keep the multipliers busy
        s0 = s1 = s2 = s3 = splat(_ZERO)
        for u2 in range(q):
            column, weight = genie.columns[u2], load(second, u2)
            s0 += load(first, column[u1]) * weight
            s1 += load(first, column[u1 + 1]) * weight
            s2 += load(first, column[u1 + 2]) * weight
            s3 += load(first, column[u1 + 3]) * weight
        store(minus, u1, s0)
        store(minus, u1 + 1, s1)
        store(minus, u1 + 2, s2)
        store(minus, u1 + 3, s3)
    for x in range(q):
        store(plus, x, load(plus, x) * load(second, x))
        minus_mass, plus_mass = minus_mass + load(minus, x), plus_mass + load(plus, x)
    _normalise(minus, minus_mass, beliefs, a, q)
    _normalise(plus, plus_mass, beliefs, b, q)


@inline
def _step_for(genie: Genie, work: Work, begin: int, half: int, q: int) -> None:
    # A vector load stalls on scalar stores that are still in flight, so they go a batch ahead.
    for first in range(begin, begin + half, BATCH):
        for j in range(min(half, BATCH)):
            _reveal(genie, work, first + j, first + j + half, work.plus[j], q)
        for j in range(min(half, BATCH)):
            _butterfly(genie, work, first + j, first + j + half, work.plus[j], q)


@inline
def _step(genie: Genie, work: Work, begin: int, half: int) -> None:
    q = len(genie.solve)
    if q == 2:  # with a constant q the short loops unroll
        _step_for(genie, work, begin, half, 2)
    elif q == 4:
        _step_for(genie, work, begin, half, 4)
    else:
        _step_for(genie, work, begin, half, q)


@inline
def _add_halves(sums: Floats, column: int, value: Lanes) -> None:
    for place in range(WIDTH):
        sums[BY_SIZE + 2 * column + 2 * place // WIDTH] += lane(value, place)


@helper
def _add_parts(genie: Genie, work: Work, index: int, sums: Floats) -> None:
    """A part's error is all the belief in its codebook but the largest, over every offset."""
    belief, book, tops = work.beliefs[index], genie.codebooks[index], work.minus
    wrong, done = splat(_ZERO), 0
    for offset in range(len(belief)):
        store(tops, offset, splat(_ZERO))
    for column in range(len(genie.sizes) - 1):
        for offset in range(len(belief)):
            top = load(tops, offset)
            for digit in range(done, genie.sizes[column]):
                value = load(belief, genie.shifts[offset, book[digit]])
                top, wrong = maximum(top, value), wrong + minimum(top, value)
            store(tops, offset, top)
        done = genie.sizes[column]
        _add_halves(sums, column, wrong * load(work.counted, 0) / done)


@inline
def _add_leaf(genie: Genie, work: Work, index: int, sums: Floats) -> None:
    belief, counted = work.beliefs[index], load(work.counted, 0)
    entropy = top = error = splat(_ZERO)
    for x in range(len(belief)):
        value = load(belief, x)
        entropy = entropy - value * single_log(value)
        top, error = maximum(top, value), error + minimum(top, value)
    entropy, error = maximum(entropy, 0.0) * counted * _BITS, error * counted
    sums[ENTROPY] += total(entropy)
    sums[ENTROPY_SQUARED] += total(entropy * entropy)
    sums[ERROR] += total(error)
    sums[ERROR_SQUARED] += total(error * error)
    if len(genie.sizes):
        for place in range(WIDTH):
            sums[BY_LANE + place] += lane(entropy, place)
        _add_halves(sums, len(genie.sizes) - 1, error)
        _add_parts(genie, work, index, sums)


@entry
def _sample(
    source: Source, genie: Genie, begin: int, end: int, work: Work, sums: Floats, stop: Bytes
) -> None:
    for first_frame in range(begin, end, WIDTH):
        for place in range(WIDTH):
            work.counted[0, place] = first_frame + place < end
        _receive(source, first_frame, work)
        for index in range(len(sums)):  # depth-first, so that small blocks stay in the cache
            half = (index & -index if index else len(sums)) // 2
            while half:
                if stop[0]:
                    return
                _step(genie, work, index, half)
                half //= 2
            _add_leaf(genie, work, index, sums[index])
