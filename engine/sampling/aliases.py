"""Walker's alias method: a draw's top bits pick a row, and the rest one of its two entries."""

import numpy as np
from numpy.typing import NDArray

from engine.support.arrays import Floats, Ints
from engine.support.jit import entry


def alias_rows(masses: Floats, total: float) -> tuple[np.uint64, NDArray[np.uint64], Ints]:
    """The shift that gives a draw's row, each row's threshold, and the outcome of each entry."""
    bits = max(1, (len(masses) - 1).bit_length())
    shares = np.pad(masses, (0, 2**bits - len(masses))) * (2**bits / total)
    rows, shift = np.arange(2**bits), np.uint64(64 - bits)
    aliases = rows.copy()
    _pair_up(shares, aliases)
    within_row = (shares.clip(0, 1 - 2.0**-53) * 2.0 ** (64 - bits)).astype(np.uint64)
    entries = np.column_stack([rows, aliases]).ravel() % len(masses)
    return shift, (rows.astype(np.uint64) << shift) + within_row, entries


@entry
def _pair_up(shares: Floats, aliases: Ints) -> None:
    """Each row with a share under 1 is filled up from a row that has more."""
    donor = 0
    for row in range(len(shares)):
        needy = row
        while shares[needy] < 1 and aliases[needy] == needy:
            while donor < len(shares) and shares[donor] < 1:
                donor += 1
            if donor == len(shares):  # all that is left over is rounding
                return
            aliases[needy] = donor
            shares[donor] -= 1 - shares[needy]
            needy = donor if donor < row else needy  # a donor that is behind us may now be short
