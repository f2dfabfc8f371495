"""A channel's noise, as the simulation's link draws it."""

from typing import Protocol

import numpy as np

from engine.channels.channel import Channel, joint_of
from engine.decoders.received import OutputAlphabet, Outputs
from engine.decoders.receiver import Receiver
from engine.sampling.source import Source, new_source, output_for
from engine.support.arrays import Bytes, Ints
from engine.support.jit import entry
from engine.support.random_bits import uniform


class Noise(Protocol):
    """What the link needs of a channel's noise.

    A draw depends on the seed, the frame's number and the channel use alone.
    """

    largest_batch: int  # of frames

    def frames_to_decode(self, batch: range, stop: Bytes) -> Ints:
        """The frames' numbers, without any that are known to be decoded rightly."""

    def frozen_values(self, frames: int, random: np.random.Generator) -> Bytes: ...

    def outputs(self, frames: Ints, words: Bytes) -> Outputs: ...


class ChannelNoise:
    """Each output is drawn from its input, under random frozen values.

    The union bound is an average over those values, so on an asymmetric channel it needs them.
    """

    def __init__(self, receiver: Receiver, channel: Channel, seed: int) -> None:
        self._spec, self.largest_batch = receiver.decoder.spec, receiver.frames_at_once
        self._source, self._alphabet = new_source(channel, seed), OutputAlphabet(joint_of(channel))

    def frames_to_decode(self, batch: range, stop: Bytes) -> Ints:
        return np.arange(batch.start, batch.stop)

    def frozen_values(self, frames: int, random: np.random.Generator) -> Bytes:
        return random.integers(self._spec.q, size=(frames, len(self._spec.ranking)), dtype=np.uint8)

    def outputs(self, frames: Ints, words: Bytes) -> Outputs:
        _transmit(self._source, frames, words, outputs := np.empty(words.shape, np.int64))
        return Outputs(outputs, self._alphabet)


@entry
def _transmit(source: Source, frames: Ints, words: Bytes, outputs: Ints) -> None:
    for row in range(len(frames)):
        for use in range(words.shape[1]):
            draw = uniform(source.key, frames[row], use)
            outputs[row, use] = output_for(source, words[row, use], draw)
