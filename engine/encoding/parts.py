"""Subchannels that carry part of a symbol (after Park and Barg).

A part of size d sends one of d symbols, its codebook, shifted by a frozen offset. With a uniform
offset u is still uniform, so the other subchannels are unchanged. The part errs no more often
than the whole symbol would, nor than (1 / d) times the sum of z(a, b) over its codebook's pairs,
where z is the pairwise Bhattacharyya parameter averaged over the offsets.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.kernel import Kernel
from engine.kernels.symmetry import Rules, offset_shifts, pair_classes
from engine.support.arrays import Bytes, Floats, Ints
from engine.support.jit import entry, inline

# A level keeps each z as 2^(-steps / 64), rounded up: two bytes, and at most 1.1% too much.
Packed = NDArray[np.uint16]
STEPS_PER_OCTAVE, MOST_STEPS = 64, 64_000
_UNPACKED = np.exp2(-np.arange(MOST_STEPS + 1) / STEPS_PER_OCTAVE)


class Parts(NamedTuple):
    """Message digit m of subchannel i is sent as `shifts[offset, codebooks[i, m]]`."""

    sizes: Bytes  # (N,): 1 if frozen, and q for a whole symbol, which is sent as it is
    codebooks: Bytes  # (N, the largest part's size or more); only the parts' rows count
    shifts: Bytes

    @property
    def indices(self) -> Ints:
        """The subchannels that are neither frozen nor whole."""
        return np.flatnonzero((self.sizes > 1) & (self.sizes < len(self.shifts)))

    def symbols(self, digits: Bytes, offsets: Bytes) -> Bytes:
        """Each frame's u: (frames, N) from two arrays of that shape."""
        u, at = np.ascontiguousarray(np.where(self.sizes > 1, digits, offsets)), self.indices
        u[:, at] = self.shifts[offsets[:, at], self.codebooks[at, digits[:, at]]]
        return u


@inline
def symbol_of(parts: Parts, index: int, offset: int, digit: int) -> int:
    """`Parts.symbols` for one input."""
    size = parts.sizes[index]
    if size == len(parts.shifts):
        return digit
    return offset if size == 1 else parts.shifts[offset, parts.codebooks[index, digit]]


def whole_symbols(kernel: Kernel, info: Ints, length: int) -> Parts:
    sizes = np.ones(length, np.uint8)
    sizes[info] = kernel.q
    return Parts(sizes, np.zeros((length, 0), np.uint8), offset_shifts(kernel))


def message_sizes(q: int) -> Ints:
    """What a subchannel may carry, ascending.

    >>> message_sizes(12).tolist()
    [2, 3, 4, 6, 12]
    """
    return np.array([size for size in range(2, q + 1) if q % size == 0])


@lru_cache(maxsize=256)
def _differences(kernel: Kernel) -> Ints:
    """For each pair of inputs, its column among the packed parameters; -1 if they are equal."""
    return pair_classes(offset_shifts(kernel).astype(np.int64))[0] - 1


@lru_cache(maxsize=256)
def packed_columns(kernel: Kernel) -> int:
    return int(_differences(kernel).max()) + 1 if len(message_sizes(kernel.q)) > 1 else 0


def pack(pairwise_z: Floats, rules: Rules, kernel: Kernel) -> Packed:
    """Average the nodes' pairwise Bhattacharyya parameters over the offsets, and round them up."""
    if not packed_columns(kernel):
        return np.empty((len(pairwise_z), 0), np.uint16)
    # The packed column that each pair class of the rules, from class 1 on, counts towards.
    columns = _differences(kernel)[rules.class_pair[1:, 0], rules.class_pair[1:, 1]]
    order = np.argsort(columns, kind="stable")
    starts, weights = np.unique(columns[order], return_index=True)[1], rules.class_size[order + 1]
    summed = np.add.reduceat(pairwise_z[:, order + 1] * weights, starts, axis=1)
    mean = (summed / np.add.reduceat(weights, starts)).clip(_UNPACKED[-1], 1)
    return (-STEPS_PER_OCTAVE * np.log2(mean)).astype(np.uint16)


def best_codebooks(kernel: Kernel, packed: Packed) -> Bytes:
    """For each subchannel, symbols in such an order that every beginning is a good codebook."""
    codebooks = np.zeros((len(packed), kernel.q // message_sizes(kernel.q)[0]), np.uint8)
    _spread_out(packed, _UNPACKED, _differences(kernel), np.empty(kernel.q), codebooks)
    return codebooks


def part_bounds(kernel: Kernel, packed: Packed, codebooks: Bytes, whole_errors: Floats) -> Floats:
    """Error bounds (N, sizes), with a column for each of `message_sizes`."""
    sizes, sums = message_sizes(kernel.q), np.empty(codebooks.shape)
    _sum_pairs(packed, _UNPACKED, _differences(kernel), codebooks, sums)
    bounds = np.repeat(whole_errors[:, None], len(sizes), axis=1)
    held = sizes[sizes <= codebooks.shape[1]]
    np.minimum(bounds[:, : len(held)], sums[:, held - 1] / held, out=bounds[:, : len(held)])
    return bounds


@entry
def _spread_out(
    packed: Packed, unpacked: Floats, differences: Ints, cost: Floats, codebooks: Bytes
) -> None:
    """Start from 0, and always add the symbol that is least confusable with those chosen."""
    for node in range(len(codebooks)):
        for x in range(len(cost)):
            cost[x] = 0.0
        for m in range(1, codebooks.shape[1]):
            last, best = codebooks[node, m - 1], 0
            for x in range(len(cost)):
                cost[x] += np.inf if x == last else unpacked[packed[node, differences[last, x]]]
                best = x if cost[x] < cost[best] else best
            codebooks[node, m] = best


@entry
def _sum_pairs(
    packed: Packed, unpacked: Floats, differences: Ints, codebooks: Bytes, sums: Floats
) -> None:
    for node in range(len(codebooks)):
        book, summed = codebooks[node], 0.0
        for m in range(len(book)):
            for other in range(m):
                column = differences[book[m], book[other]]
                summed += 1.0 if column < 0 else unpacked[packed[node, column]]
            sums[node, m] = summed
