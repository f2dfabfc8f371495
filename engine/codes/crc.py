"""Cyclic redundancy checks as 5G and AFF3CT compute them: top bit first, starting from zero."""

import math
import numbers
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Bytes, Ints
from engine.support.checks import InputError, shown
from engine.support.jit import entry

# With their leading terms.
NAMED = {
    "6": 0x61,
    "8": 0x19B,
    "11": 0xE21,
    "16": 0x11021,
    "24": 0x1864CFB,
    "24a": 0x1864CFB,
    "24b": 0x1800063,
    "24c": 0x1B2B117,
    "32": 0x104C11DB7,
}
MAX_WIDTH = 56
# A whole number up to this is a length, and a larger one a polynomial.
LARGEST_LENGTH = 64


class Crc(NamedTuple):
    polynomial: int

    @property
    def width(self) -> int:
        return self.polynomial.bit_length() - 1

    def symbols(self, q: int) -> int:
        return math.ceil(self.width / math.log2(q) - 1e-9)

    def check_symbols(self, payloads: Bytes, q: int) -> Bytes:
        """Each row's remainder, in base q. A symbol enters as its bits, top bit first."""
        remainders = np.empty(len(payloads), np.int64)
        bits = (q - 1).bit_length()
        _divide(np.ascontiguousarray(payloads), bits, self.polynomial, self.width, remainders)
        return (remainders[:, None] // q ** np.arange(self.symbols(q))[::-1] % q).astype(np.uint8)


def resolve_crc(crc: object) -> Crc | None:
    """
    >>> [resolve_crc(crc).width for crc in (11, "24c", 0x107, "x^4 + x + 1", "0x04C11DB7")]
    [11, 24, 8, 4, 32]
    """
    if crc is None or (isinstance(crc, numbers.Integral) and crc == 0):
        return None
    text, polynomial = re.sub(r"^crc-?|\s", "", str(crc)[:400].lower()), 0
    if text in NAMED:
        return Crc(NAMED[text])
    if re.fullmatch(r"(x(\^\d\d?)?\+)+1", text):
        polynomial = sum({1 << int(term[2:] or term == "x") for term in text.split("+")})
    elif not text.isdigit() or int(text) > LARGEST_LENGTH:
        with suppress(ValueError):
            polynomial = int(text, 0)
    # Tables print the usual long ones without their leading term.
    usual = {full - (1 << Crc(full).width): full for full in NAMED.values() if Crc(full).width > 8}
    polynomial = usual.get(polynomial, polynomial) if "x^" not in text else polynomial
    if not 1 <= Crc(polynomial).width <= MAX_WIDTH or polynomial < 0 or polynomial % 2 == 0:
        raise InputError(
            f"crc must be one of {', '.join(NAMED)}, or a polynomial with its leading term and a "
            f"degree up to {MAX_WIDTH}, such as 0x107 or 'x^8+x^2+x+1'; not {shown(crc)}"
        )
    return Crc(polynomial)


@entry
def _divide(payloads: Bytes, bits: int, polynomial: int, width: int, remainders: Ints) -> None:
    for row in range(len(payloads)):
        remainder = np.int64(0)
        for column in range(payloads.shape[1]):
            for bit in range(bits - 1, -1, -1):
                remainder = remainder << 1 ^ (np.int64(payloads[row, column]) >> bit & 1) << width
                remainder ^= polynomial & -(remainder >> width)
        remainders[row] = remainder
