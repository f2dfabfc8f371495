"""The standard's tables."""

from functools import cache
from importlib.resources import files

import numpy as np

from engine.support.arrays import Ints, read_only


def reliability_sequence(length: int) -> Ints:
    """The indices below `length`, most reliable first."""
    sequence = _table("reliability_sequence")[::-1]
    return sequence[sequence < length]


def input_interleaver(length: int) -> Ints:
    """For each place, the bit that goes there (5.3.1.1)."""
    pattern = _table("input_interleaver")
    unused = len(pattern) - length
    return pattern[pattern >= unused] - unused


@cache
def _table(name: str) -> Ints:
    text = files("engine.selection.nr").joinpath(f"{name}.txt").read_text()
    return read_only(np.array(text.partition("\n")[2].split(), np.int64))
