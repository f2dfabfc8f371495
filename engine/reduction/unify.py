"""Lossless unification: symbols whose posteriors agree up to a symmetry become one."""

from typing import NamedTuple

import numpy as np

from engine.kernels.symmetry import Rules
from engine.reduction.task import PENDING, Task, finish, open_child
from engine.support.arrays import WIDTH, Bytes, Floats, Ints
from engine.support.jit import entry, helper, inline
from engine.transforms.minus_plus import Stream, exhausted, new_stream, next_block

# Posteriors are compared to 36 bits: far above rounding noise, far below any real difference.
DROPPED_BITS = 16
# Small blocks, because an attempt that overflows its limit usually does so early.
BLOCK_TILES = 8


class Classes(NamedTuple):
    """A hash table from rounded posteriors to summed symbols."""

    slots: Ints
    keys: Ints
    sums: Floats
    ratios: Floats  # the symbol in hand, over its largest entry
    rounded: Ints  # the same memory, as integers
    best: Bytes  # the relabelling that puts it in canonical form


def new_classes(limit: int, q: int) -> Classes:
    ratios = np.empty(q)
    return Classes(
        slots=np.empty(4 * limit + 4, np.int64),
        keys=np.empty((limit, q), np.int64),
        sums=np.empty((limit, q)),
        ratios=ratios,
        rounded=ratios.view(np.int64),
        best=np.empty(q, np.uint8),
    )


def unify(task: Task, rules: Rules, stop: Bytes) -> None:
    """Finish each child that has at most `limit` classes, and leave the others pending."""
    classes = new_classes(int(task.limit.max()), len(rules.table))
    unify_all(task, rules, new_stream(task.parents, BLOCK_TILES, stop), classes)


@inline
def _canonical_form(classes: Classes, rules: Rules, order: int) -> None:
    """Find the relabelling under which the rounded posterior is lexicographically largest."""
    rounded, best, q = classes.rounded, classes.best, len(classes.best)
    uniform = True
    for x in range(q):
        best[x] = x
        uniform &= rounded[x] == rounded[0]
    for shift in range(0 if uniform else len(rules.shifts)):
        for g in range(order if rounded[shift] == rounded[0] else 0):
            x = difference = 0
            while x < q and difference == 0:
                source = rules.shifts[shift, rules.automorphisms[g, x]]
                x, difference = x + 1, rounded[source] - rounded[best[x]]
            if difference > 0:
                for x in range(q):
                    best[x] = rules.shifts[shift, rules.automorphisms[g, x]]


@inline
def _find_slot(classes: Classes, mask: int) -> int:
    rounded, best, q = classes.rounded, classes.best, len(classes.best)
    code = 0
    for x in range(q):
        code = (code ^ (code >> 29) ^ rounded[best[x]]) * 0x2545F4914F6CDD1D
    slot = (code >> 40) & mask
    while classes.slots[slot] >= 0:
        x = 0
        while x < q and classes.keys[classes.slots[slot], x] == rounded[best[x]]:
            x += 1
        if x == q:
            break
        slot = (slot + 1) & mask
    return slot


@inline
def _level_ties(classes: Classes, count: int) -> None:
    """Make tied leaders exactly equal, or rounding noise grows until it splits their class."""
    for y in range(count):
        for x in range(1, classes.keys.shape[1]):
            if classes.keys[y, x] == classes.keys[y, 0]:
                classes.sums[y, x] = classes.sums[y, 0]


@helper
def collect_classes(stream: Stream, rules: Rules, order: int, classes: Classes, limit: int) -> int:
    """Sum the stream into classes. Returns their number, or -1 once there are too many."""
    q, count, mask = len(classes.best), 0, 1
    while mask < 2 * limit:
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        classes.slots[slot] = -1
    while not exhausted(stream):
        for y in range(WIDTH * next_block(stream, rules, BLOCK_TILES)):
            tile, place, top = stream.block[y // WIDTH], y % WIDTH, 0.0
            for x in range(q):
                top = max(top, tile[x, place])
            if top == 0:
                continue
            for x in range(q):
                classes.ratios[x] = tile[x, place] / top
                classes.rounded[x] += 1 << (DROPPED_BITS - 1)
                classes.rounded[x] >>= DROPPED_BITS
            _canonical_form(classes, rules, order)
            slot = _find_slot(classes, mask)
            if classes.slots[slot] < 0:
                if count == limit:
                    return -1
                classes.slots[slot] = count
                for x in range(q):
                    classes.keys[count, x] = classes.rounded[classes.best[x]]
                    classes.sums[count, x] = 0.0
                count += 1
            for x in range(q):
                classes.sums[classes.slots[slot], x] += tile[classes.best[x], place]
    _level_ties(classes, count)
    return count


@entry
def unify_all(task: Task, rules: Rules, stream: Stream, classes: Classes) -> None:
    for child in range(len(task.limit)):
        if task.children.size[child] == PENDING and task.limit[child] and not stream.stop[0]:
            open_child(task, child, rules, stream)
            order = task.children.order[child]
            count = collect_classes(stream, rules, order, classes, task.limit[child])
            if count >= 0:
                finish(task, child, classes.sums[:count])
