"""The polar transform from u to x, under any kernels. There is no bit reversal.

A block's children are encoded first. A table f then makes `[f(a, b), b]` of the two. Under a matrix
G, part j of the block is the sum over i of G[i, j] times child i.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.kernels.fields import field, is_prime_power
from engine.kernels.kernel import Kernel
from engine.kernels.sequence import Kernels, block_lengths, distinct
from engine.support.arrays import Bytes, Ints, stacked
from engine.support.jit import entry, helper, inline, signed, unsigned

# The kinds of step. XOR is the table of Arıkan's binary kernel, which has quicker loops.
# BIT_LEVELS is the top of a binary scheme, whose children are its levels. It mixes nothing.
XOR, TABLE, MATRIX, BIT_LEVELS = range(4)
BYTES_PER_INTEGER = 8
BINARY_ARIKAN = Kernel.named("arikan", 2)


class Transform(NamedTuple):
    """The kernels as compiled code sees them. The first four arrays are indexed by depth."""

    kind: Ints
    size: Ints
    kernel: Ints  # its place among the distinct kernels
    length: Ints  # of a block; it has one more entry, for the leaves
    entries: Bytes  # each distinct kernel's table or matrix
    add: Bytes  # the tables of GF(q), if it exists
    multiply: Bytes


class Word(NamedTuple):
    """Symbols that are encoded in place. With several lanes, each position holds one for each."""

    symbols: Bytes
    packed: Ints  # the same memory, eight symbols to an integer
    sums: Bytes  # work space, for the outputs of one use of a kernel


@lru_cache(maxsize=64)
def transform_for(kernels: Kernels, q: int) -> Transform:
    each = distinct(kernels)
    entries = [one.table if one.has_table else one.generator.matrix for one in each]
    add, multiply, _ = field(q if is_prime_power(q) else 2)
    return Transform(
        kind=np.array([_kind_of(kernel) for kernel in kernels], np.int64),
        size=np.array([kernel.size for kernel in kernels], np.int64),
        kernel=np.array([each.index(kernel) for kernel in kernels], np.int64),
        length=np.array(block_lengths(kernels)),
        entries=stacked(entries, 2, np.uint8),
        add=add.astype(np.uint8),
        multiply=multiply.astype(np.uint8),
    )


def as_word(symbols: Bytes, transform: Transform) -> Word:
    packable = symbols[: len(symbols) - len(symbols) % BYTES_PER_INTEGER]
    return Word(symbols, packable.view(np.int64), np.empty(transform.entries.shape[1], np.uint8))


def encode_in_place(words: Bytes, kernels: Kernels) -> None:
    """Turn each row u, of a contiguous array, into its codeword."""
    if not kernels:
        return
    transform = transform_for(kernels, kernels[0].q)
    _encode(transform, as_word(words.reshape(-1), transform), np.little_endian)


def _kind_of(kernel: Kernel) -> int:
    if kernel == BINARY_ARIKAN:
        return XOR
    return TABLE if kernel.has_table else MATRIX


@inline
def sum_rows(
    transform: Transform, matrix: Bytes, inputs: Bytes, stride: int, rows: int, sums: Bytes
) -> None:
    """What the first `rows` inputs of one use of a matrix, `stride` apart, add to its outputs."""
    for j in range(len(sums)):
        sums[j] = 0
    for i in range(rows):
        multiples = transform.multiply[inputs[i * stride]]
        for j in range(len(sums)):
            sums[j] = transform.add[sums[j], multiples[matrix[i, j]]]


@helper
def multiply_block(
    transform: Transform, matrix: Bytes, block: Bytes, stride: int, sums: Bytes
) -> None:
    for at in range(stride):
        sum_rows(transform, matrix, block[at:], stride, len(sums), sums)
        for j in range(len(sums)):
            block[at + j * stride] = sums[j]


@inline
def combine(transform: Transform, depth: int, word: Word, start: int, stride: int) -> None:
    """Make a block's codeword from its children's, which are `stride` symbols long."""
    entries, block = transform.entries[transform.kernel[depth]], word.symbols[start:]
    if transform.kind[depth] == XOR and stride & 7 == 0:
        for at in range(unsigned(start >> 3), unsigned(start + stride >> 3)):
            word.packed[at] ^= word.packed[at + unsigned(stride >> 3)]
    elif transform.kind[depth] == MATRIX:
        multiply_block(transform, entries, block, stride, word.sums[: transform.size[depth]])
    elif transform.kind[depth] != BIT_LEVELS:
        second = block[stride:]
        for at in range(unsigned(stride)):
            block[at] = entries[block[at], second[at]]


@helper
def encode_blocks(
    transform: Transform, top: int, bottom: int, word: Word, start: int, end: int, lanes: int
) -> None:
    """Between `start` and `end`, make the codewords at depth `top` from those at `bottom`."""
    for depth in range(bottom - 1, top - 1, -1):
        stride = transform.length[depth + 1] * lanes
        if transform.kind[depth] == XOR and 8 <= stride <= 64 and stride & (stride - 1) == 0:
            half = stride >> 3  # short blocks are quicker in one loop
            for pair in range((end - start) >> 4):
                at = unsigned((start >> 3) + pair + (pair & -half))
                word.packed[at] ^= word.packed[at + unsigned(half)]
            continue
        for block in range(start, end, stride * transform.size[depth]):
            combine(transform, depth, word, block, stride)


@entry
def _encode(transform: Transform, word: Word, is_little_endian: bool) -> None:
    kind, packed, bottom = transform.kind, word.packed, len(transform.kind)
    if is_little_endian and bottom >= 3 and kind[-1] == kind[-2] == kind[-3] == XOR:
        for at in range(len(packed)):  # three steps within each integer
            packed[at] ^= packed[at] >> 8 & 0x0001000100010001
            packed[at] ^= packed[at] >> 16 & 0x0000010100000101
            packed[at] ^= packed[at] >> 32
        bottom -= 3
    encode_blocks(transform, signed(0), bottom, word, signed(0), len(word.symbols), signed(1))
