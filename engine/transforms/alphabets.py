"""The output alphabets of a batch of channels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Bytes, Floats, Ints


class Alphabets(NamedTuple):
    """Some channels' output alphabets. A symbol is a row of joint probabilities P(x, y).

    A channel with no symbols is settled: its pairwise Bhattacharyya bounds say all that is needed.
    """

    symbols: Floats  # (rows, inputs): channel i owns size[i] rows from start[i]
    start: Ints
    size: Ints
    order: Ints  # how many automorphisms each stored symbol stands for

    def take(self, rows: slice | Ints) -> "Alphabets":
        """Some of the channels, sharing this batch's symbols."""
        return Alphabets(self.symbols, self.start[rows], self.size[rows], self.order[rows])

    def alphabet(self, row: int) -> Floats:
        return self.symbols[self.start[row] : self.start[row] + self.size[row]]

    def gapless(self) -> Floats:
        """A copy of all the channels' symbols, one channel after another."""
        offsets = self.start - (np.cumsum(self.size) - self.size)
        return self.symbols[np.repeat(offsets, self.size) + np.arange(self.size.sum())]


def in_turn(symbols: Floats, size: Ints) -> Alphabets:
    """Channels whose symbols follow one another."""
    return Alphabets(symbols, np.cumsum(size) - size, size, np.ones(len(size), np.int64))


def blank_alphabets(size: Ints, inputs: int) -> Alphabets:
    return in_turn(np.empty((size.sum(), inputs)), size)


def joined(batches: Sequence[Alphabets]) -> Alphabets:
    symbols = np.concatenate([batch.gapless() for batch in batches])
    return in_turn(symbols, np.concatenate([batch.size for batch in batches]))


def with_every_shift(alphabets: Alphabets, shifts: Ints | Bytes) -> Alphabets:
    """Write out the shifts that each symbol stands for."""
    shifted = alphabets.gapless()[:, shifts] / len(shifts)
    return in_turn(
        np.ascontiguousarray(shifted.reshape(-1, shifts.shape[1])), alphabets.size * len(shifts)
    )
