"""The beliefs and the codeword of the block in hand at each depth, for groups of lanes.

A lane is a frame, or a path of a list. Its codeword is packed, 32 positions to a word.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from engine.decoders.odds import check_node, variable_node
from engine.decoders.schedule import ENTER, Schedule, enters_rate_one_node, make_schedule
from engine.encoding.precoding import Precoding
from engine.encoding.transform import BINARY_ARIKAN
from engine.support.arrays import LINE_BYTES, Bytes, Ints, Mask, aligned_empty
from engine.support.jit import helper, inline, unsigned
from engine.support.lane_bits import (
    absolute,
    gather,
    lane_count,
    load_like,
    negated_if_odd,
    splat_like,
    with_sign_bit,
)
from engine.support.lanes import Lanes, maximum, minimum, store

WORD_BITS, WORD_SHIFT = 32, 5
# For each step within a word, the positions that take the other half's bit.
_FIRST_HALVES = (0x55555555, 0x33333333, 0x0F0F0F0F, 0x00FF00FF, 0x0000FFFF)


class BinaryPlan(NamedTuple):
    """All that the loops need of a code whose frozen values are 0. Threads share it."""

    schedule: Schedule
    is_rate_one: Mask  # for each operation: whether it enters a node that has no frozen input
    length: int
    info: Ints
    systematic: bool  # whether to return the codeword's bits at `info`, in place of the inputs
    # For each input, as bits of a syndrome: the parity checks that sum it, and the one that it is.
    # Both are empty in a code without them.
    summed_by: NDArray[np.uint32]
    check: NDArray[np.uint32]


class Blocks(NamedTuple):
    # Flat. In each group, a block of length l has the vectors from l to 2 l.
    beliefs: NDArray[Any]
    group_size: int
    words: NDArray[np.uint32]  # (rows, lanes)
    first_row: Ints  # (depths, 2): of the block at each depth, as a first and as a second child
    syndromes: NDArray[np.uint32]  # (lanes,): each parity check's sum so far


def binary_plan(is_info: Mask, precoding: Precoding | None, *, systematic: bool) -> BinaryPlan:
    length, info = len(is_info), np.flatnonzero(is_info)
    kernels = (BINARY_ARIKAN,) * (length.bit_length() - 1)
    if precoding is None or not len(precoding.parity):
        schedule, none = make_schedule(kernels, is_info), np.empty(0, np.uint32)
        is_rate_one = enters_rate_one_node(schedule, kernels, is_info)
        return BinaryPlan(schedule, is_rate_one, length, info, systematic, none, none)
    bits, check = (
        (1 << np.arange(len(precoding.parity))).astype(np.uint32),
        np.zeros(length, np.uint32),
    )
    check[precoding.parity] = bits
    schedule = make_schedule(kernels, is_info | (check > 0))
    # The checks sum inputs, so each must be decided by itself.
    is_leaf = (schedule.operation == ENTER) & (schedule.depth == len(kernels))
    return BinaryPlan(schedule, is_leaf, length, info, systematic, bits @ precoding.covers, check)


def lanes_in_group(dtype: DTypeLike) -> int:
    return LINE_BYTES // np.dtype(dtype).itemsize


def new_blocks(length: int, dtype: DTypeLike, groups: int = 1) -> Blocks:
    width = lanes_in_group(dtype)
    group_size = width * (2 * length + 5)  # not a power of two, or groups would evict each other
    beliefs = aligned_empty((groups * group_size,), dtype)
    rows, first_row = _word_rows(length)
    words = np.zeros((rows, groups * width), np.uint32)
    return Blocks(beliefs, group_size, words, first_row, words[0].copy())


@cache
def _word_rows(length: int) -> tuple[int, Ints]:
    """How many rows of words all the depths take, and `Blocks.first_row`."""
    rows = np.repeat(
        [max(1, length >> depth >> WORD_SHIFT) for depth in range(length.bit_length())], 2
    )
    return int(rows.sum()), (rows.cumsum() - rows).reshape(-1, 2)


def packed_decisions(plan: BinaryPlan, *shape: int) -> NDArray[np.uint32]:
    """An empty array for `read_out` to pack decisions into."""
    return np.empty((*shape, -(-len(plan.info) // WORD_BITS)), np.uint32)


def unpacked(plan: BinaryPlan, packed: NDArray[np.uint32]) -> Bytes:
    as_bytes = packed.astype("<u4", copy=False).view(np.uint8)
    return np.unpackbits(as_bytes, axis=-1, count=len(plan.info), bitorder="little")


@inline
def start_of(blocks: Blocks, group: int, length: int) -> int:
    return int(group * blocks.group_size + length * lane_count(blocks.beliefs))


@inline
def belief_at(blocks: Blocks, start: int, position: int) -> Lanes:
    beliefs = blocks.beliefs
    return load_like(beliefs, start + position * lane_count(beliefs), beliefs)


@inline
def set_belief(blocks: Blocks, start: int, position: int, belief: Lanes) -> None:
    store(blocks.beliefs, start + position * lane_count(belief), belief)


@inline
def _word(blocks: Blocks, row: int, group: int) -> Lanes:
    return load_like(blocks.words, (row, group * lane_count(blocks.beliefs)), blocks.beliefs)


@inline
def _set_word(blocks: Blocks, row: int, group: int, bits: Lanes) -> None:
    store(blocks.words, (row, group * lane_count(blocks.beliefs)), bits)


@inline
def _rows(length: int) -> int:
    return (length + WORD_BITS - 1) >> WORD_SHIFT


@inline
def enter_first_child(blocks: Blocks, group: int, length: int) -> None:
    out = start_of(blocks, group, length)
    for at in range(length):
        a, b = belief_at(blocks, out, length + at), belief_at(blocks, out, 2 * length + at)
        set_belief(blocks, out, at, check_node(a, b))


@inline
def enter_second_child(
    blocks: Blocks, group: int, depth: int, length: int, origins: Lanes, has_moved: bool
) -> Lanes:
    """Apply g to get the second child's beliefs, and return the most that was cancelled.

    If lanes have moved, `origins` says where their beliefs are.
    """
    beliefs, out = blocks.beliefs, start_of(blocks, group, length)
    most = splat_like(beliefs, 0, beliefs)
    for row in range(_rows(length)):
        known = _word(blocks, blocks.first_row[depth, 0] + row, group)
        for at in range(row * WORD_BITS, min(length, (row + 1) * WORD_BITS)):
            if has_moved:
                a = gather(beliefs, start_of(blocks, 0, 2 * length + at), origins)
                b = gather(beliefs, start_of(blocks, 0, 3 * length + at), origins)
            else:
                a, b = belief_at(blocks, out, length + at), belief_at(blocks, out, 2 * length + at)
            belief, cancelled = variable_node(negated_if_odd(a, known), b)
            set_belief(blocks, out, at, belief)
            known, most = known >> 1, maximum(most, cancelled)
    return most


@inline
def freeze(blocks: Blocks, group: int, depth: int, child: int, length: int) -> None:
    zeros = splat_like(blocks.words, 0, blocks.beliefs)
    for row in range(_rows(length)):
        _set_word(blocks, blocks.first_row[depth, child] + row, group, zeros)


@inline
def decide_by_signs(blocks: Blocks, group: int, depth: int, child: int, length: int) -> Lanes:
    """Decide a rate-1 node by its signs, which without ties is what SC would come to.

    Returns the size of the weakest belief.
    """
    start = start_of(blocks, group, length)
    weakest = splat_like(blocks.beliefs, 1, blocks.beliefs)
    for row in range(_rows(length)):
        bits = splat_like(blocks.words, 0, blocks.beliefs)
        for at in range(min(length, (row + 1) * WORD_BITS) - 1, row * WORD_BITS - 1, -1):
            belief = belief_at(blocks, start, at)
            bits, weakest = with_sign_bit(bits, belief), minimum(weakest, absolute(belief))
        _set_word(blocks, blocks.first_row[depth, child] + row, group, bits)
    return weakest


@inline
def is_parity_check(plan: BinaryPlan, index: int) -> bool:
    return len(plan.check) > 0 and plan.check[index] != 0


@helper
def follow_parity(plan: BinaryPlan, blocks: Blocks, depth: int, child: int, index: int) -> None:
    """Give a parity check its value in each lane, or else add a decided input to its checks."""
    bits, syndromes = blocks.words[blocks.first_row[depth, child]], blocks.syndromes
    for lane in range(len(bits)):
        if plan.check[index]:
            bits[lane] = syndromes[lane] & plan.check[index] != 0
            syndromes[lane] &= ~plan.check[index]  # ready for the next frame
        else:
            syndromes[lane] ^= bits[lane] * plan.summed_by[index]


@inline
def combine(blocks: Blocks, group: int, depth: int, child: int, length: int) -> None:
    half, out = length >> 1, blocks.first_row[depth, child]
    for row in range(_rows(half)):
        second = _word(blocks, blocks.first_row[depth + 1, 1] + row, group)
        first = _word(blocks, blocks.first_row[depth + 1, 0] + row, group) ^ second
        if half < WORD_BITS:
            _set_word(blocks, out, group, first | second << half)
        else:
            _set_word(blocks, out + row, group, first)
            _set_word(blocks, out + _rows(half) + row, group, second)


@helper
def extract_decisions(plan: BinaryPlan, blocks: Blocks, group: int) -> None:
    """Turn the root's codeword into the decisions, in place, for `read_out`."""
    rows = _rows(plan.length)
    if not plan.systematic:  # the transform is its own inverse
        for row in range(rows):
            bits = _word(blocks, row, group)
            for step in range(WORD_SHIFT):
                bits = bits ^ (bits >> (1 << step) & _FIRST_HALVES[step])
            _set_word(blocks, row, group, bits)
        distance = 1
        while distance < rows:
            for row in range(rows):
                if not row & distance:
                    _set_word(
                        blocks,
                        row,
                        group,
                        _word(blocks, row, group) ^ _word(blocks, row + distance, group),
                    )
            distance *= 2
    for row in range(_rows(len(plan.info)) if len(plan.info) < plan.length else 0):
        bits = splat_like(blocks.words, 0, blocks.beliefs)
        for column in range(row * WORD_BITS, min(len(plan.info), (row + 1) * WORD_BITS)):
            index = plan.info[unsigned(column)]
            bit = _word(blocks, index >> WORD_SHIFT, group) >> (index & (WORD_BITS - 1)) & 1
            bits = bits | bit << (column & (WORD_BITS - 1))
        _set_word(blocks, row, group, bits)


@inline
def read_out(blocks: Blocks, lane: int, out: NDArray[np.uint32]) -> None:
    for row in range(len(out)):
        out[row] = blocks.words[row, lane]
