"""Multiplying by a precoder one bit at a time, as an encoder or a decoder's path must.

A register holds a running sum for each column that has begun and is not yet due. Its slot is then
free again, so a convolution needs only as many slots as it has memory.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.support.arrays import Bytes, Ints
from engine.support.jit import entry, inline, signed, unsigned

Words = NDArray[np.uint32]
NO_SLOT = -1


class Register(NamedTuple):
    slot: Ints  # for each index: where its sum waits, or `NO_SLOT`
    added: Words  # (indices, words): the slots to which its bit of v is added

    def multiply(self, rows: Bytes) -> None:
        """From v to v T, in place."""
        _run(self, rows, new_sums(self, 1), False)

    def divide(self, rows: Bytes) -> None:
        """From v T to v, in place."""
        _run(self, rows, new_sums(self, 1), True)


NO_REGISTER = Register(np.empty(0, np.int64), np.empty((0, 0), np.uint32))


def register_for(rows: Ints, columns: Ints, length: int) -> Register:
    """The register for a matrix with these ones above its diagonal."""
    if not len(rows):
        return NO_REGISTER
    begins, slot = np.full(length, length), np.full(length, NO_SLOT)
    np.minimum.at(begins, columns, rows)
    busy: list[tuple[int, int]] = []  # when each slot is due
    for column in np.argsort(begins, kind="stable")[: np.count_nonzero(begins < length)].tolist():
        is_free = busy and busy[0][0] <= begins[column]
        slot[column] = place = heapq.heappop(busy)[1] if is_free else len(busy)
        heapq.heappush(busy, (column, place))
    added, places = np.zeros((length, -(-len(busy) // 32)), np.uint32), slot[columns]
    np.bitwise_or.at(added, (rows, places >> 5), (1 << (places & 31)).astype(np.uint32))
    return Register(slot, added)


def new_sums(register: Register, lanes: int) -> Words:
    """Empty registers, one in each column."""
    return np.zeros((register.added.shape[1], lanes), np.uint32)


@inline
def take_sum(register: Register, sums: Words, lane: int, index: int) -> int:
    """What the earlier bits add at this index. Its slot is cleared."""
    slot = register.slot[unsigned(index)]
    if slot == NO_SLOT:
        return 0
    word = signed(sums[unsigned(slot >> 5), lane])
    bit = word >> (slot & 31) & 1
    sums[unsigned(slot >> 5), lane] = word ^ bit << (slot & 31)
    return bit


@inline
def add_bit(register: Register, sums: Words, lane: int, index: int, bit: int) -> None:
    """Add this index's bit of v to the sums of the later ones."""
    for word in range(len(sums)):
        sums[word, lane] ^= signed(register.added[unsigned(index), word]) & -bit


@entry
def _run(register: Register, rows: Bytes, sums: Words, is_inverse: bool) -> None:
    for row in range(len(rows)):
        for index in range(len(register.slot)):
            given = signed(rows[row, index])
            rows[row, index] = result = given ^ take_sum(register, sums, 0, index)
            add_bit(register, sums, 0, index, result if is_inverse else given)
