"""A precoder: the upper-triangular binary matrix T, with a unit diagonal, in u = v T."""

from typing import NamedTuple

import numpy as np

from engine.support.arrays import Bytes, Ints, Mask

# The longest code for a convolution, and for a matrix.
MAX_PRECODED_LENGTH, MAX_MATRIX_LENGTH = 1 << 16, 1 << 12
MAX_TAPS = 256


class Precoder(NamedTuple):
    """T is the convolution by `taps`, but for the `columns` that are given in full."""

    taps: str = "1"  # c0 first
    # Each such column, with a number whose bit j is the entry in row j, above the diagonal.
    columns: tuple[tuple[int, int], ...] = ()

    @classmethod
    def of_matrix(cls, matrix: Bytes) -> "Precoder":
        """
        >>> Precoder.of_matrix(np.array([[1, 1, 0], [0, 1, 1], [0, 0, 1]]))
        Precoder(taps='11', columns=())
        >>> Precoder.of_matrix(np.array([[1, 0, 0], [0, 1, 1], [0, 0, 1]]))
        Precoder(taps='1', columns=((2, 2),))
        """
        taps = "".join(map(str, matrix[0].astype(int))).rstrip("0")
        if len(taps) <= MAX_TAPS and np.array_equal(matrix[1:, 1:], matrix[:-1, :-1]):
            return cls(taps)
        above = np.triu(matrix, 1).T
        return cls(columns=tuple((at, as_number(one)) for at, one in enumerate(above) if one.any()))

    @property
    def is_identity(self) -> bool:
        return self.taps == "1" and not any(rows for _, rows in self.columns)

    def entries(self, length: int) -> tuple[Ints, Ints]:
        """The rows and the columns of T's ones above the diagonal."""
        delays = np.flatnonzero(np.array(list(self.taps)) == "1")[1:]
        convolved = np.setdiff1d(np.arange(length), [at for at, _ in self.columns])
        rows = [(convolved[:, None] - delays).ravel()]
        columns = [np.repeat(convolved, len(delays))]
        for at, number in self.columns:
            rows.append(np.flatnonzero(as_bits(number, at)))
            columns.append(np.full(len(rows[-1]), at))
        row, column = np.concatenate(rows), np.concatenate(columns)
        return row[row >= 0], column[row >= 0]

    def matrix(self, length: int) -> Bytes:
        matrix = np.eye(length, dtype=np.uint8)
        matrix[self.entries(length)] = 1
        return matrix

    def __str__(self) -> str:
        """
        >>> str(Precoder("1011011"))
        'taps 1011011 (c0 first)'
        """
        count = len(self.columns)
        columns = f"{count:,} column{'s' * (count != 1)} of a matrix"
        if self.taps == "1":
            return columns
        return f"taps {self.taps} (c0 first)" + f" and {columns}" * bool(count)


def as_number(bits: Bytes | Mask) -> int:
    """The number whose bit j is `bits[j]`."""
    return int.from_bytes(np.packbits(bits.astype(bool), bitorder="little").tobytes(), "little")


def as_bits(number: int, count: int) -> Bytes:
    """
    >>> as_bits(as_number(np.array([0, 1, 1])), 4).tolist()
    [0, 1, 1, 0]
    """
    octets = np.frombuffer(number.to_bytes(-(-count // 8), "little"), np.uint8)
    return np.unpackbits(octets, count=count, bitorder="little")
