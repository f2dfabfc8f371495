"""What may lie between a binary message with its CRC, and the inputs u.

v holds the message at the information set, and the frozen values elsewhere; and u = v T.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.encoding.precoder import Precoder
from engine.encoding.register import Register, register_for
from engine.support.arrays import Bytes, Ints, Mask


@dataclass(frozen=True, eq=False)
class Precoding:
    precoder: Precoder
    is_info: Mask
    # Shortening needs its inputs to be known beforehand, so T adds nothing from this index on.
    reach: int
    interleaver: Ints | None = None  # for each index of the information set, the bit it carries

    @cached_property
    def of_message(self) -> Register:
        """T's rows at the information set. A decoder's path follows these."""
        rows, columns = self._entries
        kept = self.is_info[rows]
        return register_for(rows[kept], columns[kept], len(self.is_info))

    def encode(self, inputs: Bytes) -> None:
        """From the rows of v to those of u, in place."""
        self._whole.multiply(inputs)

    def interleaved(self, messages: Bytes) -> Bytes:
        return messages if self.interleaver is None else messages.take(self.interleaver, axis=1)

    def offsets(self, frozen_values: Bytes) -> tuple[Bytes, Bytes | None]:
        """The frozen values as a decoder needs them, and what they add to its messages.

        These make the one u of the code that is 0 on the information set.
        """
        if not frozen_values.any():
            return frozen_values, None
        self.encode(added := frozen_values * ~self.is_info)
        self._within_info.divide(shift := np.ascontiguousarray(added[:, self.is_info]))
        offsets = frozen_values.copy()
        offsets[:, self.is_info] = shift
        self.encode(offsets)
        return offsets, shift

    def messages(self, decisions: Bytes, shift: Bytes | None) -> Bytes:
        """From u at the information set (frames, paths, info), to each message and its CRC."""
        frames, paths, count = (found := np.ascontiguousarray(decisions)).shape
        self._within_info.divide(found.reshape(frames * paths, count))
        if shift is not None:
            found ^= shift[:, None]
        return found if self.interleaver is None else found.take(np.argsort(self.interleaver), -1)

    @cached_property
    def _entries(self) -> tuple[Ints, Ints]:
        rows, columns = self.precoder.entries(len(self.is_info))
        return rows[columns < self.reach], columns[columns < self.reach]

    @cached_property
    def _whole(self) -> Register:
        return register_for(*self._entries, len(self.is_info))

    @cached_property
    def _within_info(self) -> Register:
        (rows, columns), place = self._entries, np.cumsum(self.is_info) - 1
        kept = self.is_info[rows] & self.is_info[columns]
        return register_for(place[rows[kept]], place[columns[kept]], int(self.is_info.sum()))
