"""Rate matching: how many times each position of a codeword is sent, to reach any length."""

import math
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Ints

SHORTEN, PUNCTURE, REPEAT = KINDS = ("shorten", "puncture", "repeat")
PARTICIPLES = {SHORTEN: "shortened", PUNCTURE: "punctured", REPEAT: "repeated"}
# In place of a number of copies: the position is not sent, but the receiver knows its value.
KNOWN = -1
# 5G reads a codeword's 32 parts in this order (3GPP TS 38.212, Table 5.4.1.1-1).
SUB_BLOCKS = np.array(
    [
        *(0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19),
        *(12, 20, 13, 21, 14, 22, 15, 23, 24, 25, 26, 28, 27, 29, 30, 31),
    ]
)


class RateMatching(NamedTuple):
    """The codeword goes into a buffer. Shortening drops its end, and puncturing its start.
    Repetition starts it again.
    """

    kind: str
    mother_length: int  # N, which the kernels make
    length: int  # the channel uses
    by_sub_blocks: bool = False  # whether the buffer is in 5G's order
    by_triangle: bool = False  # whether 5G's channel interleaver then reorders what is sent

    def runs(self) -> tuple[Ints, Ints]:
        """Where each run of like positions starts, and how many copies of them are sent.

        >>> RateMatching("repeat", 8, 19).runs()
        (array([0, 3]), array([3, 2]))
        """
        if self.by_sub_blocks:
            copies = self.copies()
            starts = np.r_[0, 1 + np.flatnonzero(np.diff(copies))]
            return starts, copies[starts]
        return self._runs_in_buffer()

    def copies(self) -> Ints:
        """How many copies of each position are sent, or `KNOWN`."""
        starts, counts = self._runs_in_buffer()
        copies = np.repeat(counts, np.diff(starts, append=self.mother_length))
        return copies[np.argsort(self.buffer())] if self.by_sub_blocks else copies

    def buffer(self) -> Ints:
        """The position at each place of the buffer."""
        positions = np.arange(self.mother_length)
        if self.by_sub_blocks:
            return positions.reshape(len(SUB_BLOCKS), -1)[SUB_BLOCKS].ravel()
        return positions

    def channel_order(self) -> Ints:
        """For each channel use, which of the symbols read from the buffer it carries.

        5G writes them into the rows of a triangle, and reads its columns (5.4.1.3).

        >>> RateMatching("repeat", 4, 6, by_triangle=True).channel_order()
        array([0, 3, 5, 1, 4, 2])
        """
        if not self.by_triangle:
            return np.arange(self.length)
        side = math.ceil((math.sqrt(8 * self.length + 1) - 1) / 2)
        columns = np.concatenate([np.arange(side - row) for row in range(side)])
        return np.argsort(columns[: self.length], kind="stable")

    def sent(self) -> Ints:
        """The position that each channel use carries.

        >>> RateMatching("puncture", 4, 3).sent(), RateMatching("repeat", 4, 6).sent()
        (array([1, 2, 3]), array([0, 1, 2, 3, 0, 1]))
        """
        first = self.mother_length - self.length if self.kind == PUNCTURE else 0
        return self.buffer()[(first + self.channel_order()) % self.mother_length]

    def _runs_in_buffer(self) -> tuple[Ints, Ints]:
        if self.kind == SHORTEN:
            return np.array([0, self.length]), np.array([1, KNOWN])
        if self.kind == PUNCTURE:
            return np.array([0, self.mother_length - self.length]), np.array([0, 1])
        rounds, more = divmod(self.length, self.mother_length)
        if not more:
            return np.array([0]), np.array([rounds])
        return np.array([0, more]), np.array([rounds + 1, rounds])

    def __str__(self) -> str:
        if self.length == self.mother_length:
            return "interleaved"
        return f"{PARTICIPLES[self.kind]} from {self.mother_length:,}"
