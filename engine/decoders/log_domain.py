"""List decoding of a binary code on log-likelihoods, which never saturate.

It is far slower than the other decoders, and takes only the frames that they leave in doubt.
A block's beliefs have the shape (2, frames, paths, positions).
"""

import numpy as np

from engine.channels.rate_matching import KNOWN
from engine.decoders.interface import Decisions, Decoder
from engine.decoders.received import Received
from engine.encoding.register import NO_SLOT
from engine.encoding.specification import CodeSpecification, coset_of
from engine.kernels.kernel import Kernel
from engine.kernels.program import programs_for
from engine.support.arrays import Bytes, Floats, Ints

# An infinite ratio counts as this many times the largest other, so that two certainties that
# contradict each other give a tie. No sum of LLRs up to the second figure can overflow.
CERTAINTY, LARGEST_LLR = 1e9, 1e280
# The frames in hand hold at most this many beliefs.
MOST_NUMBERS = 1 << 22


class LogDomainDecoder(Decoder):
    @staticmethod
    def suits(spec: CodeSpecification) -> bool:
        return spec.construction.channel.q == 2

    def decide(
        self, received: Received, frozen_values: Bytes, list_size: int, kept: int, stop: Bytes
    ) -> Decisions:
        spec, llrs, found = self.spec, received.llrs(), []
        registers = programs_for(spec.kernels, share=False).first_register.max(initial=0) // 2
        step = max(1, MOST_NUMBERS // (max(4, registers) * list_size * spec.mother_length))
        for begin in range(0, len(llrs), step):
            part = slice(begin, begin + step)
            mother = _at_all_positions(spec, llrs[part].astype(float), frozen_values[part])
            found.append(_Paths(spec, frozen_values[part], list_size, stop).decode(mother))
        paths = np.concatenate(found)  # a short code may have fewer than are kept
        return Decisions(paths[:, np.arange(kept) % paths.shape[1]])


def _at_all_positions(spec: CodeSpecification, llrs: Floats, frozen_values: Bytes) -> Floats:
    sizes = np.abs(llrs)
    largest = sizes.max(axis=1, where=sizes < np.inf, initial=1, keepdims=True)
    certain = CERTAINTY * np.minimum(largest, LARGEST_LLR)
    llrs = llrs.clip(-certain, certain)
    if spec.rate_matching is None:
        return llrs
    coset = coset_of(spec, frozen_values)
    mother = (spec.rate_matching.copies() == KNOWN) * (1.0 - 2 * coset) * certain
    np.add.at(mother.T, spec.rate_matching.sent(), llrs.T)
    return mother


class _Paths:
    def __init__(
        self, spec: CodeSpecification, frozen_values: Bytes, size: int, stop: Bytes
    ) -> None:
        self._spec, self._frozen_values, self._size, self._stop = spec, frozen_values, size, stop
        self._rows = np.arange(len(frozen_values))[:, None]
        self._metrics = np.zeros((len(frozen_values), 1))
        self._forks: list[tuple[Ints, Bytes]] = []  # each path's parent, and the bit it took
        self._register = spec.register
        self._sums = np.zeros((len(frozen_values), 1, spec.register.added.shape[1]), np.uint32)

    def decode(self, llrs: Floats) -> Bytes:
        words, _ = self._block(np.minimum(np.stack([llrs, -llrs]), 0)[:, :, None], 0, 0)
        paths = np.argsort(-self._metrics, axis=1, kind="stable")
        decisions = np.zeros((*paths.shape, len(self._spec.info)), np.uint8)
        if self._spec.systematic:
            return words[self._rows, paths][..., self._spec.info]
        for place, (parents, bits) in reversed(list(enumerate(self._forks))):
            decisions[..., place], paths = bits[self._rows, paths], parents[self._rows, paths]
        return decisions

    def _block(self, beliefs: Floats, depth: int, index: int) -> tuple[Bytes, Ints | None]:
        """Each path's codeword, and the path that it came from, if any has forked."""
        if self._stop[0]:
            return np.zeros(beliefs.shape[1:], np.uint8), None
        if depth == len(self._spec.kernels):
            return self._decide(beliefs[..., 0], index)
        kernel, origins = self._spec.kernels[depth], None
        beliefs = beliefs.reshape(*beliefs.shape[:3], kernel.size, -1)
        inputs, count = np.zeros(beliefs.shape[1:], np.uint8), beliefs.shape[-1]
        for row in range(kernel.size):
            child = (_table_child if kernel.has_table else _matrix_child)(
                kernel, beliefs, inputs, row
            )
            word, parents = self._block(child - child.max(axis=0), depth + 1, index + row * count)
            if parents is not None:
                beliefs, inputs = beliefs[:, self._rows, parents], inputs[self._rows, parents]
                origins = parents if origins is None else origins[self._rows, parents]
            inputs[:, :, row] = word
        return _outputs(kernel, inputs).reshape(*inputs.shape[:2], -1), origins

    def _decide(self, beliefs: Floats, index: int) -> tuple[Bytes, Ints | None]:
        if self._size > 1:
            beliefs = self._metrics + (beliefs - np.logaddexp(*beliefs))
        pending = self._take_sums(index)
        if self._spec.parts.sizes[index] == 1:
            bits = self._frozen_values[:, index, None] ^ pending
            self._metrics = np.where(bits, beliefs[1], beliefs[0])
            return bits[..., None], None
        candidates = np.concatenate(list(beliefs), axis=1)  # a tie goes to the bit 0
        kept = np.argsort(-candidates, axis=1, kind="stable")[:, : self._size]
        bits, parents = (kept // beliefs.shape[2]).astype(np.uint8), kept % beliefs.shape[2]
        self._metrics = candidates[self._rows, kept]
        self._forks.append((parents, bits))
        if len(self._register.slot):
            added = (bits ^ pending[self._rows, parents])[..., None] * self._register.added[index]
            self._sums = self._sums[self._rows, parents] ^ added
        return bits[..., None], parents if self._size > 1 else None

    def _take_sums(self, index: int) -> Bytes:
        """What the precoder adds at this index, for each frame and path."""
        if not len(self._register.slot) or (slot := int(self._register.slot[index])) == NO_SLOT:
            return np.zeros(self._metrics.shape, np.uint8)
        bits = self._sums[..., slot >> 5] >> (slot & 31) & 1
        self._sums[..., slot >> 5] ^= bits << (slot & 31)
        return np.asarray(bits, np.uint8)


def _outputs(kernel: Kernel, inputs: Bytes) -> Bytes:
    """Apply the kernel along the last axis but one."""
    if kernel.has_table:
        first, second = inputs[:, :, 0], inputs[:, :, 1]
        return np.stack([kernel.table[first, second].astype(np.uint8), second], axis=2)
    assert kernel.matrix is not None
    return (kernel.matrix.T @ inputs % 2).astype(np.uint8)


def _table_child(kernel: Kernel, beliefs: Floats, inputs: Bytes, row: int) -> Floats:
    first, second, table = beliefs[:, :, :, 0], beliefs[:, :, :, 1], kernel.table
    if row == 0:
        return np.logaddexp(first[table[:, 0]] + second[0], first[table[:, 1]] + second[1])
    return np.where(table.T[:, inputs[:, :, 0]], first[1], first[0]) + second


def _matrix_child(kernel: Kernel, beliefs: Floats, inputs: Bytes, row: int) -> Floats:
    """The kernel's trellis, after taking away what the earlier children add to each output."""
    first_merge, first_register, first_term, left, right = (
        array[0] for array in programs_for((kernel,), share=False)
    )
    shifted = np.moveaxis(np.where(_outputs(kernel, inputs), beliefs[::-1], beliefs), 3, 0)
    registers = np.empty((first_register[first_merge[row + 1]], *shifted.shape[2:]))
    registers[0], registers[1 : 1 + 2 * kernel.size] = 0, np.concatenate(list(shifted))
    for merge in range(first_merge[row], first_merge[row + 1]):
        begin, end = first_register[merge : merge + 2]
        terms = slice(first_term[begin], first_term[end])
        products = registers[left[terms]] + registers[right[terms]]
        sums = np.logaddexp.reduceat(products, first_term[begin:end] - terms.start)
        registers[begin:end] = sums - sums.max(axis=0)
    return registers[-2:]
