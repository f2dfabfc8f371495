"""What may lie between a binary message with its CRC, and the inputs u."""

from typing import NamedTuple

import numpy as np

from engine.support.arrays import Bytes, Ints, Mask


class Precoding(NamedTuple):
    """An interleaver, and frozen bits that depend on earlier ones: parity checks."""

    order: Ints  # for each index of the information set, the bit that it carries
    parity: Ints  # frozen indices, at most 32, to whose values a check is added
    covers: Mask  # (checks, N): the earlier indices of the information set that each one sums

    def add_parity(self, inputs: Bytes) -> None:
        """Add the parity checks to the rows of u, in place."""
        for index, covered in zip(self.parity, self.covers, strict=True):
            inputs[:, index] ^= np.bitwise_xor.reduce(inputs[:, covered], axis=1, initial=0)

    def in_order(self, decisions: Bytes) -> Bytes:
        """From the decisions at the information set, to the message and its CRC."""
        return decisions.take(np.argsort(self.order), axis=-1)
