"""Random frames through an encoder, a channel and a decoder.

Every u is drawn at random, frozen ones too, and the decoder is told the frozen values. The
union bound is an average over those values, so on an asymmetric channel it needs this.
"""

import operator
from typing import NamedTuple

import numpy as np

from engine.channels.channel import Channel, joint_of
from engine.codes.receiver import decode_quickly
from engine.codes.specification import CodeSpecification, encode
from engine.sampling.source import Source, new_source, output_for, uniform
from engine.support.arrays import Bytes, Floats, Mask
from engine.support.jit import entry


class Count(NamedTuple):
    frames: int = 0
    blocks: int = 0
    symbols: int = 0
    squares: int = 0  # of each frame's wrong symbols
    undetected: int = 0  # wrong blocks that pass the CRC

    def plus(self, other: "Count") -> "Count":
        return Count._make(map(operator.add, self, other))


def count_errors(messages: Bytes, decoded: Bytes, passed: Mask) -> Count:
    wrong = np.count_nonzero(decoded != messages, axis=1)
    totals = np.count_nonzero(wrong), wrong.sum(), wrong @ wrong, np.count_nonzero(wrong[passed])
    return Count(len(messages), *map(int, totals))


class Link:
    """A batch is seeded by its first frame's number, so it is the same wherever it runs."""

    def __init__(
        self, spec: CodeSpecification, channel: Channel, list_size: int, seed: int
    ) -> None:
        self._spec, self._list_size, self._seed = spec, list_size, seed
        self._source, self._likelihoods = new_source(channel, seed), joint_of(channel)

    def send(self, batch: range, stop: Bytes) -> Count:
        spec, random = self._spec, np.random.default_rng([self._seed, batch.start])
        q, sizes = spec.q, spec.parts.sizes
        offsets = random.integers(q, size=(len(batch), len(sizes)), dtype=np.uint8)
        messages = random.integers(q, size=(len(batch), spec.k), dtype=np.uint8)
        if len(spec.parts.indices):
            messages %= sizes[sizes > 1]  # each divides q
        likelihoods = np.empty((len(batch), spec.length, self._likelihoods.shape[1]))
        _transmit(
            self._source,
            self._likelihoods,
            batch.start,
            encode(spec, messages, offsets),
            likelihoods,
        )
        found = decode_quickly(spec, likelihoods, offsets, self._list_size, stop)
        return count_errors(messages, found.messages, found.passed)


@entry
def _transmit(source: Source, table: Floats, first_frame: int, words: Bytes, out: Floats) -> None:
    q = table.shape[1]
    for frame in range(len(out)):
        for j in range(out.shape[1]):
            draw = uniform(source.key, first_frame + frame, j)
            output = np.uint64(output_for(source, words[frame, j], draw))
            for x in range(q):
                out[frame, j, x] = table[output, x]
