"""Upgrading for any q: each symbol splits into a mixture of a few retained posteriors.

What the mixture leaves over goes to symbols that reveal the input. The best mixture solves a
small linear programme, max sum t_k U(c_k) subject to sum t_k c_k <= p, where U is uncertainty.
The simplex method runs on eight symbols at once. Every step of it is a valid upgrade.
"""

from typing import NamedTuple

import numpy as np

from engine.kernels.symmetry import Rules
from engine.reduction.sample import Sample, draw, new_sample, pick_centres
from engine.reduction.task import PENDING, Task, finish, is_reliable
from engine.support.arrays import WIDTH, Bytes, Floats
from engine.support.jit import entry, helper, inline
from engine.support.lanes import (
    Lanes,
    any_positive,
    lane,
    lane_index,
    load,
    maximum,
    minimum,
    scalar_log,
    splat,
    store,
    total,
    where_less,
)
from engine.transforms.minus_plus import Stream, block_limit, exhausted, next_block

# Pivots beyond q and this many, or beyond one a column, gain next to nothing.
SPARE_PIVOTS = 8
# A pivot this much smaller than the terms it was summed from is rounding noise.
NOISE = 1e-10


class Simplex(NamedTuple):
    retained: Floats  # (retained, q): posteriors, and in the end the node's symbols
    columns: Floats  # every image of every retained posterior
    worth: Floats  # each column's uncertainty
    mass: Floats  # what each column has received
    certain: Floats  # (q, WIDTH): what is left over
    inverse: Floats  # (q, q, WIDTH): the inverse of the basis
    amounts: Floats  # (q, WIDTH): the basic solution
    basis: Floats  # (q, WIDTH): the column in each row, or -1 for a slack
    duals: Floats
    entering: Floats
    direction: Floats


def certain_symbols(rules: Rules) -> int:
    """How many symbols it takes to reveal the input: under shifts they are all alike."""
    return len(rules.table) // len(rules.shifts)


def split(task: Task, rules: Rules, stop: Bytes) -> None:
    q, limit = len(rules.table), int(task.limit.max())
    columns = limit * len(rules.automorphisms)
    simplex = Simplex(
        np.empty((limit, q)),
        np.empty((columns, q)),
        np.empty(columns),
        np.empty(columns),
        np.empty((q, WIDTH)),
        np.empty((q, q, WIDTH)),
        *np.empty((5, q, WIDTH)),
    )
    _split_all(task, rules, *new_sample(task, stop), simplex)


@helper
def _set_columns(simplex: Simplex, count: int, images: Bytes, reliable: bool) -> int:
    retained, q = simplex.retained, len(simplex.duals)
    for k in range(count):
        mass = worth = roots = 0.0
        for x in range(q):
            mass += retained[k, x]
        for x in range(q):
            p = retained[k, x] = retained[k, x] / mass
            if p > 0:
                worth += roots * np.sqrt(p) if reliable else -p * scalar_log(p)
                roots += np.sqrt(p)
        for g in range(len(images)):
            column = k * len(images) + g
            simplex.worth[column], simplex.mass[column] = worth, 0.0
            for x in range(q):
                simplex.columns[column, x] = retained[k, images[g, x]]
    for x in range(q):
        store(simplex.certain, x, splat(0.0))
    return count * len(images)


@inline
def _price(simplex: Simplex, used: int) -> tuple[Lanes, Lanes]:
    """The column with the largest reduced worth, and that worth."""
    gain, best = splat(0.0), splat(0.0)
    for column in range(used):
        reduced = splat(simplex.worth[column] * (1 - 1e-6))
        for x in range(len(simplex.duals)):
            reduced = reduced - load(simplex.duals, x) * simplex.columns[column, x]
        gain, best = maximum(reduced, gain), where_less(gain, reduced, column, best)
    return best, gain


@inline
def _ratio_test(simplex: Simplex, best: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The row that leaves, how far the column can enter, and the pivot."""
    q = len(simplex.duals)
    for place in range(WIDTH):
        column = lane_index(best, place)
        for x in range(q):
            simplex.entering[x, place] = simplex.columns[column, x]
    leaving, step, pivot = splat(-1.0), splat(np.inf), splat(1.0)
    for row in range(q):
        slope = size = splat(0.0)
        for x in range(q):
            term = load(simplex.inverse, (row, x)) * load(simplex.entering, x)
            slope, size = slope + term, maximum(size, term)
        store(simplex.direction, row, slope)
        room = where_less(size * NOISE + 1e-200, slope, load(simplex.amounts, row) / slope, np.inf)
        leaving, pivot = where_less(room, step, row, leaving), where_less(room, step, slope, pivot)
        step = minimum(room, step)
    return leaving, step, pivot


@inline
def _pivot(simplex: Simplex, best: Lanes, gain: Lanes) -> None:
    q, inverse = len(simplex.duals), simplex.inverse
    leaving, step, pivot = _ratio_test(simplex, best)
    leaving = where_less(0.0, gain, leaving, -1.0)
    step, scale = where_less(leaving, 0.0, 0.0, step), 1.0 / pivot
    for row in range(q):
        distance = (leaving - row) * (leaving - row)
        left = maximum(load(simplex.amounts, row) - step * load(simplex.direction, row), 0.0)
        store(simplex.amounts, row, where_less(distance, 0.5, step, left))
        store(simplex.basis, row, where_less(distance, 0.5, best, load(simplex.basis, row)))
        store(simplex.entering, row, where_less(distance, 0.5, 1.0, 0.0))
    for x in range(q):
        pivot_row = splat(0.0)
        for row in range(q):
            pivot_row += load(inverse, (row, x)) * load(simplex.entering, row)
        pivot_row = pivot_row * scale
        store(simplex.duals, x, load(simplex.duals, x) + gain * pivot_row)
        for row in range(q):
            reduced = load(inverse, (row, x)) - load(simplex.direction, row) * pivot_row
            store(
                inverse, (row, x), where_less(load(simplex.entering, row), 0.5, reduced, pivot_row)
            )


@inline
def _pay_out(simplex: Simplex, tile: Floats) -> None:
    """Take the mixture out of the symbols, never more than is there: the bound rests on this."""
    q, left = len(tile), simplex.direction
    for x in range(q):
        store(left, x, load(tile, x))
    for row in range(q):
        basis = load(simplex.basis, row)
        if not any_positive(basis + 1.0):
            continue
        for place in range(WIDTH):
            column = lane_index(maximum(basis, 0.0), place)
            for x in range(q):
                simplex.entering[x, place] = simplex.columns[column, x]
        amount = where_less(basis, 0.0, 0.0, maximum(load(simplex.amounts, row), 0.0))
        for x in range(q):
            amount = minimum(load(left, x) / load(simplex.entering, x), amount)
        for x in range(q):
            store(left, x, maximum(load(left, x) - amount * load(simplex.entering, x), 0.0))
        for place in range(WIDTH):
            simplex.mass[lane_index(maximum(basis, 0.0), place)] += lane(amount, place)
    for x in range(q):
        store(simplex.certain, x, load(simplex.certain, x) + load(left, x))


@helper
def _split_tiles(tiles: Floats, count: int, simplex: Simplex, used: int, stop: Bytes) -> None:
    q = tiles.shape[1]
    for t in range(count):
        if stop[0]:
            return
        for row in range(q):
            store(simplex.amounts, row, load(tiles, (t, row)))
            store(simplex.basis, row, splat(-1.0))
            store(simplex.duals, row, splat(0.0))
            for x in range(q):
                store(simplex.inverse, (row, x), splat(1.0 if x == row else 0.0))
        for _ in range(min(SPARE_PIVOTS + q, used)):
            best, gain = _price(simplex, used)
            if not any_positive(gain):
                break
            _pivot(simplex, best, gain)
        _pay_out(simplex, tiles[t])


@helper
def _collect(simplex: Simplex, count: int, order: int, certain: int) -> None:
    retained, q = simplex.retained, len(simplex.duals)
    for k in range(count):
        mass = 0.0
        for g in range(order):
            mass += simplex.mass[k * order + g]
        for x in range(q):
            retained[k, x] *= mass
    for k in range(count, count + certain):
        for x in range(q):
            retained[k, x] = 0.0
    for x in range(q):
        retained[count + x % certain, x % certain] += total(load(simplex.certain, x))


@entry
def _split_all(task: Task, rules: Rules, stream: Stream, sample: Sample, simplex: Simplex) -> None:
    stop, q = stream.stop, len(rules.table)
    certain = q // len(rules.shifts)
    for child in range(len(task.limit)):
        if task.children.size[child] != PENDING or stop[0]:
            continue
        images = rules.automorphisms[: task.children.order[child]]
        reliable = is_reliable(task, child)
        size, waiting = draw(task, child, rules, stream, sample)
        for x in range(q):
            simplex.retained[0, x] = 1.0
        picks = simplex.retained[1 : task.limit[child] - certain]
        count = 1 + pick_centres(sample, size, images, reliable, picks, stop)
        used = _set_columns(simplex, count, images, reliable)
        _split_tiles(stream.block, waiting, simplex, used, stop)
        while not exhausted(stream):
            waiting = next_block(stream, rules, block_limit(stream))
            _split_tiles(stream.block, waiting, simplex, used, stop)
        _collect(simplex, count, len(images), certain)
        finish(task, child, simplex.retained[: count + certain])
