"""The genie under a table kernel. x is drawn, and u is solved for on the way down."""

from typing import NamedTuple

import numpy as np

from engine.kernels.kernel import Kernel
from engine.sampling.genie import (
    ZERO,
    Detail,
    Work,
    add_leaf,
    new_sums,
    new_work,
    normalise,
    receive,
)
from engine.sampling.source import Source
from engine.support.arrays import Bytes, Floats, Singles
from engine.support.jit import entry, inline
from engine.support.lanes import WIDTH, load, splat, store

BATCH = 8  # butterflies


class Genie(NamedTuple):
    columns: Bytes  # columns[u2, u1] = x1, padded to a multiple of four
    solve: Bytes  # solve[x1, u2] = u1
    minus: Singles  # work space: (padded q, WIDTH)
    plus: Singles  # (BATCH, q, WIDTH)


def sample(
    kernel: Kernel, source: Source, detail: Detail, length: int, frames: range, stop: Bytes
) -> Floats:
    """The sums over these frames, with a row for each subchannel."""
    columns = np.zeros((kernel.q, kernel.q + -kernel.q % 4), np.uint8)
    columns[:, : kernel.q] = kernel.table.T
    genie = Genie(
        columns,
        np.argsort(kernel.table, axis=0).astype(np.uint8),
        np.empty((columns.shape[1], WIDTH), np.float32),
        np.empty((BATCH, kernel.q, WIDTH), np.float32),
    )
    sums = new_sums(length, detail)
    _sample(
        source, genie, detail, frames.start, frames.stop, new_work(length, kernel.q), sums, stop
    )
    return sums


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
    beliefs, minus = work.beliefs, genie.minus
    first, second = beliefs[np.uint64(a)], beliefs[np.uint64(b)]
    minus_mass = plus_mass = splat(ZERO)
    for u1 in range(0, q, 4):  # four sums at once keep the multipliers busy
        s0 = s1 = s2 = s3 = splat(ZERO)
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
    normalise(minus, minus_mass, first, q)
    normalise(plus, plus_mass, second, q)


@inline
def _step_for(genie: Genie, work: Work, begin: int, half: int, q: int) -> None:
    # A vector load stalls on scalar stores that are still in flight, so they go a batch ahead.
    for first in range(begin, begin + half, BATCH):
        for j in range(min(half, BATCH)):
            _reveal(genie, work, first + j, first + j + half, genie.plus[j], q)
        for j in range(min(half, BATCH)):
            _butterfly(genie, work, first + j, first + j + half, genie.plus[j], q)


@inline
def _step(genie: Genie, work: Work, begin: int, half: int) -> None:
    q = len(genie.solve)
    if q == 2:  # with a constant q the short loops unroll
        _step_for(genie, work, begin, half, 2)
    elif q == 4:
        _step_for(genie, work, begin, half, 4)
    else:
        _step_for(genie, work, begin, half, q)


@entry
def _sample(
    source: Source,
    genie: Genie,
    detail: Detail,
    begin: int,
    end: int,
    work: Work,
    sums: Floats,
    stop: Bytes,
) -> None:
    for first_frame in range(begin, end, WIDTH):
        receive(source, first_frame, end, work)
        for index in range(len(sums)):  # depth-first, so that small blocks stay in the cache
            half = (index & -index if index else len(sums)) // 2
            while half:
                if stop[0]:
                    return
                _step(genie, work, index, half)
                half //= 2
            add_leaf(detail, work, index, sums[index])
