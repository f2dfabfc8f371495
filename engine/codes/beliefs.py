"""What the decoders of all kernels share."""

import numpy as np

from engine.codes.parts import Parts
from engine.support.arrays import Bytes, Floats
from engine.support.jit import inline

# Beliefs are scaled to a maximum of 1 and kept above this, so a product of two never underflows
# and two certainties that contradict each other give a tie, not 0 / 0.
LEAST_BELIEF = 1e-150


@inline
def receive(likelihoods: Floats, out: Floats) -> None:
    for j in range(len(out)):
        top = 0.0
        for x in range(out.shape[1]):
            top = max(top, likelihoods[j, x])
        for x in range(out.shape[1]):
            out[j, x] = max(likelihoods[j, x] / top, LEAST_BELIEF) if top > 0 else 1.0


@inline
def symbol_of(parts: Parts, index: int, offset: int, digit: int) -> int:
    size = parts.sizes[index]
    if size == len(parts.shifts):
        return digit
    return offset if size == 1 else parts.shifts[offset, parts.codebooks[index, digit]]


@inline
def _likeliest_digit(belief: Floats, parts: Parts, index: int, offset: int) -> int:
    best, most = 0, 0.0
    for digit in range(np.int64(parts.sizes[index])):
        value = belief[symbol_of(parts, index, offset, digit)]
        best, most = digit if value > most else best, max(most, value)
    return best


@inline
def decide(belief: Floats, parts: Parts, index: int, symbols: Bytes) -> int:
    """Replace this index's offset in `symbols` by the likeliest digit, and return its u."""
    offset = symbols[index]
    best = symbols[index] = _likeliest_digit(belief, parts, index, offset)
    return symbol_of(parts, index, offset, best)
