"""Cyclic redundancy checks as 5G and AFF3CT compute them: top bit first, starting from zero."""

import math
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Bytes, Ints, Mask
from engine.support.jit import entry, signed

MAX_WIDTH = 56


class Crc(NamedTuple):
    polynomial: int
    added: int = 0  # to each remainder, bit by bit

    @property
    def width(self) -> int:
        return self.polynomial.bit_length() - 1

    @property
    def terms(self) -> str:
        """
        >>> Crc(0x13).terms
        'x^4+x+1'
        """
        powers = (power for power in range(self.width, -1, -1) if self.polynomial >> power & 1)
        return "+".join({0: "1", 1: "x"}.get(power, f"x^{power}") for power in powers)

    def __str__(self) -> str:
        return f"CRC-{self.width} ({self.polynomial:#x})"

    def passes(self, rows: Bytes, q: int) -> Mask:
        """Whether each row ends in the check symbols of its payload."""
        k = rows.shape[1] - self.symbols(q)
        return np.asarray(self.remainders(rows[:, :k], q) == rows[:, k:] @ self._places(q))

    def symbols(self, q: int) -> int:
        return math.ceil(self.width / math.log2(q) - 1e-9)

    def remainders(self, payloads: Bytes, q: int) -> Ints:
        """Each row's remainder. A symbol enters as its bits, top bit first."""
        remainders = np.empty(len(payloads), np.int64)
        bits = (q - 1).bit_length()
        _divide(np.ascontiguousarray(payloads), bits, self.polynomial, self.width, remainders)
        return remainders ^ self.added

    def check_symbols(self, payloads: Bytes, q: int) -> Bytes:
        """Each row's remainder, in base q."""
        return (self.remainders(payloads, q)[:, None] // self._places(q) % q).astype(np.uint8)

    def _places(self, q: int) -> Ints:
        return q ** np.arange(self.symbols(q))[::-1]


@entry
def _divide(payloads: Bytes, bits: int, polynomial: int, width: int, remainders: Ints) -> None:
    for row in range(len(payloads)):
        remainder = signed(0)
        for column in range(payloads.shape[1]):
            for bit in range(bits - 1, -1, -1):
                remainder = remainder << 1 ^ (signed(payloads[row, column]) >> bit & 1) << width
                remainder ^= polynomial & -(remainder >> width)
        remainders[row] = remainder
