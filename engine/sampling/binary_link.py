"""`Link` for a plain binary code, which is linear.

With random frozen values the codeword is uniform, so a position's input and output are drawn
together. What is kept is the belief in the bit that was sent, as if the word were all zeros. Nearly
every frame then decodes to zeros with no tie on the way, and would be right whatever its message.
Only the other frames get a random message, since a decoder's ties favour zeros.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.channels.channel import Channel, joint_of
from engine.channels.rate_matching import KNOWN
from engine.codes.binary.beliefs import CERTAIN, CERTAIN_IN_SINGLE, from_likelihoods, of_both
from engine.codes.binary.blocks import WORD_SHIFT, BinaryDecoder, Blocks, new_blocks, start_of
from engine.codes.binary.cancellation import cancel_successively
from engine.codes.receiver import decode_mother_bits, frames_at_once, lists_tried
from engine.codes.specification import CodeSpecification, mother_words
from engine.kernels.symmetry import is_invariant
from engine.sampling.link import Count, count_errors
from engine.sampling.source import random_bits, seed_key
from engine.support.arrays import Bytes, Floats, Ints, Mask, Singles
from engine.support.jit import entry, inline, unsigned
from engine.support.lane_bits import lane_count
from engine.support.lanes import lane, splat

_FLIP = np.array([[1, 0]])


class Noise(NamedTuple):
    """Walker's alias table: a draw's top bits pick a row, and the rest one of its two beliefs."""

    key: np.uint64
    shift: np.uint64
    thresholds: NDArray[np.uint64]
    beliefs: Floats  # (2 rows,)
    singles: Singles  # the same, within the limits of float32
    copies: Ints  # that are sent of each position


def suits_binary_link(spec: CodeSpecification, channel: Channel) -> bool:
    """It draws the copies of a bit apart, which is right only if their noise ignores that bit."""
    is_repeated = spec.rate_matching is not None and spec.rate_matching.copies().max() > 1
    return spec.is_plain_binary and (not is_repeated or is_invariant(joint_of(channel), _FLIP))


class BinaryLink:
    def __init__(
        self, spec: CodeSpecification, channel: Channel, list_size: int, seed: int
    ) -> None:
        self._spec, self._list_size, self._seed = spec, list_size, seed
        copies = (
            spec.rate_matching.copies() if spec.rate_matching else np.ones(spec.length, np.int64)
        )
        self._noise = _new_noise(channel, seed, copies)

    def send(self, batch: range, stop: Bytes) -> Count:
        spec, frames = self._spec, np.arange(batch.start, batch.stop)
        if lists_tried(spec, self._list_size)[0] == 1:
            blocks = new_blocks(len(self._noise.copies), np.float32)
            is_right = np.zeros(len(batch), bool)
            _find_right_frames(
                spec.binary_decoder, blocks, self._noise, batch.start, is_right, stop
            )
            frames = frames[~is_right]
        random, step = (
            np.random.default_rng([self._seed, batch.start]),
            frames_at_once(spec, self._list_size),
        )
        total = Count(len(batch) - len(frames))
        for begin in range(0, len(frames), step):
            total = total.plus(self._send_messages(frames[begin : begin + step], random, stop))
        return total

    def _send_messages(self, frames: Ints, random: np.random.Generator, stop: Bytes) -> Count:
        spec, shape = self._spec, (len(frames), len(self._noise.copies))
        messages = random.integers(2, size=(len(frames), spec.k), dtype=np.uint8)
        words, beliefs = mother_words(spec, messages, np.zeros(shape, np.uint8)), np.empty(shape)
        _receive(self._noise, frames, words, beliefs)
        found = decode_mother_bits(spec, beliefs, self._list_size, stop)
        return count_errors(messages, found.messages, found.passed)


def _new_noise(channel: Channel, seed: int, copies: Ints) -> Noise:
    joint = joint_of(channel)
    of_outputs = from_likelihoods(joint)
    beliefs, cells = np.unique(np.r_[of_outputs, -of_outputs], return_inverse=True)
    bits = max(1, (len(beliefs) - 1).bit_length())
    shares = np.bincount(cells, joint.T.ravel(), 2**bits) * (2**bits / joint.sum())
    rows = np.arange(2**bits)
    aliases = rows.copy()
    _pair_up(shares, aliases)
    thresholds = (rows.astype(np.uint64) << np.uint64(64 - bits)) + (
        shares.clip(0, 1 - 2.0**-53) * 2.0 ** (64 - bits)
    ).astype(np.uint64)
    table = np.resize(beliefs, 2**bits)[np.column_stack([rows, aliases]).ravel()]
    singles = np.clip(table, -CERTAIN_IN_SINGLE, CERTAIN_IN_SINGLE).astype(np.float32)
    return Noise(seed_key(seed), np.uint64(64 - bits), thresholds, table, singles, copies)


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


@inline
def _entry_for(noise: Noise, frame: int, use: int) -> int:
    bits = random_bits(noise.key, frame, use)
    row = unsigned(bits >> noise.shift)
    return row + row + unsigned(bits >= noise.thresholds[row])


@inline
def _belief_at(noise: Noise, frame: int, position: int) -> float:
    copies = noise.copies[position]
    if copies < 1:
        return CERTAIN if copies == KNOWN else 0.0
    belief = noise.beliefs[_entry_for(noise, frame, position)]
    for copy in range(1, copies):
        again = noise.beliefs[_entry_for(noise, frame, position + copy * len(noise.copies))]
        belief = lane(of_both(splat(belief), splat(again))[0], 0)
    return belief


@entry
def _receive(noise: Noise, frames: Ints, words: Bytes, beliefs: Floats) -> None:
    for row in range(len(frames)):
        for position in range(words.shape[1]):
            sign = 1.0 - 2.0 * words[row, position]
            beliefs[row, position] = sign * _belief_at(noise, frames[row], position)


@entry
def _find_right_frames(
    decoder: BinaryDecoder, blocks: Blocks, noise: Noise, begin: int, is_right: Mask, stop: Bytes
) -> None:
    width = lane_count(blocks.beliefs)
    root = blocks.beliefs[start_of(blocks, 0, decoder.length) :]
    for first in range(0, len(is_right), width):
        if stop[0]:
            return
        for position in range(decoder.length):
            at = unsigned(position * width)
            if noise.copies[position] == 1:
                for place in range(width):
                    entry_ = _entry_for(noise, begin + first + place, position)
                    root[at + unsigned(place)] = noise.singles[entry_]
            else:
                for place in range(width):
                    belief = _belief_at(noise, begin + first + place, position)
                    root[at + unsigned(place)] = min(
                        max(belief, -CERTAIN_IN_SINGLE), CERTAIN_IN_SINGLE
                    )
        in_doubt = cancel_successively(decoder, blocks)
        for place in range(min(width, len(is_right) - first)):
            wrong = in_doubt >> place & 1
            for row in range(max(1, decoder.length >> WORD_SHIFT)):
                wrong |= blocks.words[row, place]
            is_right[first + place] = wrong == 0
