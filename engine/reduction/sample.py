"""A small weighted sample of a product alphabet, and well-spread symbols picked from it."""

from typing import NamedTuple

import numpy as np

from engine.kernels.symmetry import Rules
from engine.reduction.task import Task, open_child
from engine.support.arrays import WIDTH, Bytes, Floats, Singles
from engine.support.jit import helper, inline, uncompiled, unsigned
from engine.support.lanes import (
    lane,
    load,
    maximum,
    minimum,
    single,
    splat,
    sqrt,
    store,
    total,
    where_less,
)
from engine.transforms.minus_plus import (
    NEGLIGIBLE,
    PLUS,
    ROOT,
    Stream,
    exhausted,
    new_stream,
    next_block,
    sample_pairs,
    start_child,
    tile_count,
    top_and_rest,
)

# More samples a cell cost more time than the loss they save is worth.
SAMPLES_PER_CELL = 16
# A block of this many numbers stays in the processor's second-level cache.
BLOCK_NUMBERS = 49_152


class Sample(NamedTuple):
    tiles: Floats  # (tiles, q, WIDTH)
    parts: Floats  # (block tiles, 2, WIDTH): each symbol's top entry and the rest, then its share
    roots: Singles  # roots of the sample's posteriors, between which distance is Euclidean
    mass: Singles
    nearest: Singles  # squared distance to the nearest pick


def new_sample(task: Task, stop: Bytes) -> tuple[Stream, Sample]:
    q, size = task.parents.symbols.shape[1], SAMPLES_PER_CELL * int(task.limit.max())
    stream = new_stream(task.parents, uncompiled(_block_tiles)(size, q), stop)
    tiles = size // WIDTH + 2
    return stream, Sample(
        tiles=np.empty((tiles, q, WIDTH)),
        parts=np.empty((len(stream.block), 2, WIDTH)),
        roots=np.empty((tiles, q, WIDTH), np.float32),
        mass=np.empty((tiles, WIDTH), np.float32),
        nearest=np.empty((tiles, WIDTH), np.float32),
    )


@inline
def _block_tiles(sample_size: int, q: int) -> int:
    return max(BLOCK_NUMBERS // q, 4 * sample_size) // WIDTH


@helper
def _set_shares(symbols: Floats, shares: Floats) -> None:
    """Weigh symbols by the root of their mass, since rare ones carry the errors."""
    whole = 0.0
    for y in range(len(symbols)):
        mass = 0.0
        for x in range(symbols.shape[1]):
            mass += symbols[y, x]
        shares[y] = np.sqrt(mass)
        whole += shares[y]
    for y in range(len(symbols)):
        shares[y] /= whole


@helper
def _thin(block: Floats, tiles: int, sample: Sample, size: int) -> int:
    """Keep about `size` symbols, by their share of the mass, the errors and the Z sum."""
    parts, count = sample.parts, tiles * WIDTH
    tops = rests = roots = splat(0.0)
    for t in range(tiles):
        top, rest = top_and_rest(block[t])
        tops, rests, roots = tops + top, rests + rest, roots + sqrt(top * rest)
        store(parts, (t, 0), top)
        store(parts, (t, 1), rest)
    third = size / 3
    by_top, by_rest = third / total(tops), third / (total(rests) + 1e-290)
    by_roots = third / (total(roots) + 1e-290)
    for t in range(tiles):
        top, rest = load(parts, (t, 0)), load(parts, (t, 1))
        share = top * by_top + rest * by_rest + sqrt(top * rest) * by_roots
        store(parts, (t, 0), minimum(share, 1.0) if count > size else where_less(0.0, top, 1, 0))
    kept, walked = 0, 0.5
    for y in range(count):
        t, place = unsigned(y >> 3), unsigned(y & 7)
        walked += parts[t, 0, place]
        if walked >= 1 and kept < size:
            weight = 1 / parts[t, 0, place]
            for x in range(block.shape[1]):
                sample.tiles[kept >> 3, x, kept & 7] = block[t, x, place] * weight
            kept, walked = kept + 1, walked - 1
    for x in range(block.shape[1]):
        for spare in range(kept & 7, WIDTH):
            sample.tiles[kept >> 3, x, spare] = 0.0
    return tile_count(kept)


@helper
def draw(task: Task, child: int, rules: Rules, stream: Stream, sample: Sample) -> tuple[int, int]:
    """Sample a child. Returns the number of tiles in the sample, and waiting in the block.

    The block and what is left in the stream together make the child's whole alphabet.
    """
    branch, q = task.branch[child], len(rules.table)
    size, stored = SAMPLES_PER_CELL * task.limit[child], task.parents.size[task.first[child]]
    room = _block_tiles(size, q)
    images = open_child(task, child, rules, stream)
    count = next_block(stream, rules, room)
    if exhausted(stream):
        return _thin(stream.block, count, sample, size), count
    _set_shares(stream.parent[:stored], stream.parent_share)
    if branch != ROOT:
        _set_shares(stream.images[:images], stream.image_share)
    start_child(stream, rules, branch)
    sample_pairs(stream, (q if branch == PLUS else 1) / (room * WIDTH))
    count = next_block(stream, rules, room)
    start_child(stream, rules, branch)
    return _thin(stream.block, count, sample, size), 0


@helper
def _prepare_roots(sample: Sample, tiles: int, reliable: bool) -> None:
    for t in range(tiles):
        top, rest = top_and_rest(sample.tiles[t])
        scale = 1.0 / maximum(top + rest, NEGLIGIBLE)
        store(sample.mass, t, single(where_less(top, 1e-30, 0.0, top + rest)))
        store(sample.nearest, t, splat(np.float32(9)))
        for x in range(sample.tiles.shape[1]):
            root = sqrt(single(maximum(load(sample.tiles, (t, x)) * scale, 1e-30)))
            store(sample.roots, (t, x), sqrt(root) if reliable else root)


@helper
def _farthest(sample: Sample, tiles: int) -> int:
    """The symbol with the largest mass times distance, or -1 if every symbol is picked."""
    worst = where = splat(np.float32(0))
    for t in range(tiles):
        score = load(sample.nearest, t) * load(sample.mass, t)
        worst, where = maximum(worst, score), where_less(worst, score, t, where)
    pick, largest = -1, 0.0
    for place in range(WIDTH):
        if lane(worst, place) > largest:
            pick, largest = int(lane(where, place)) * WIDTH + place, lane(worst, place)
    return pick


@helper
def pick_centres(
    sample: Sample, tiles: int, images: Bytes, reliable: bool, centres: Floats, stop: Bytes
) -> int:
    """Fill `centres` with symbols far from each other and from each other's `images`."""
    roots, q = sample.roots, centres.shape[1]
    _prepare_roots(sample, tiles, reliable)
    for count in range(len(centres)):
        pick = _farthest(sample, tiles)
        if pick < 0 and count == 0:
            pick = 0
        if pick < 0 or stop[0]:
            return count
        row, place = unsigned(pick >> 3), unsigned(pick & 7)
        for x in range(q):
            centres[count, x] = sample.tiles[row, x, place]
        for g in range(len(images)):
            for t in range(tiles):
                distance = splat(np.float32(0))
                for x in range(q):
                    gap = load(roots, (t, x)) - roots[row, images[g, x], place]
                    distance += gap * gap
                store(sample.nearest, t, minimum(load(sample.nearest, t), distance))
    return len(centres)
