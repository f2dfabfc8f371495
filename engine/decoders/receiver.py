"""From what is received to messages: a decoder's paths, of which the CRC picks one."""

from typing import NamedTuple

import numpy as np

from engine.decoders.interface import Decoder, lanes_for
from engine.decoders.log_domain import LogDomainDecoder
from engine.decoders.odds import CERTAIN
from engine.decoders.received import Received
from engine.encoding.specification import CodeSpecification, encode
from engine.support.arrays import WIDTH, Bytes, Ints, Mask
from engine.support.checks import InputError, TooLargeError, flag, whole_number

MAX_LIST_SIZE = 128
# N q times the lanes: a thread's beliefs then take 2 GiB.
MOST_LIST_NUMBERS = 1 << 27
# A shorter check lets so many wrong words pass that trying a short list first would cost errors.
TRUSTED_CRC_WIDTH = 16
# A true log ratio of this size has the wrong sign less than once in 10^10.
SURE_LLR = 24.0


def require_list_size(list_size: object, mother_length: int, q: int) -> int:
    size = whole_number("list_size", list_size, 1, MAX_LIST_SIZE)
    numbers = mother_length * q * lanes_for(size)
    if size > 1 and numbers > MOST_LIST_NUMBERS:
        raise TooLargeError(
            f"a list of {size} would take {numbers >> 26} GiB at this length; "
            f"lower the list's size, or n"
        )
    return size


def lists_to_try(
    spec: CodeSpecification, list_size: object, short_list_first: object
) -> tuple[int, ...]:
    """The lists' sizes, in turn. A frame goes on to the next only if no path passes the CRC."""
    size = require_list_size(list_size, spec.mother_length, spec.construction.channel.q)
    if short_list_first is None:
        short_list_first = spec.crc is not None and spec.crc.width >= TRUSTED_CRC_WIDTH
    elif flag("short_list_first", short_list_first) and spec.crc is None:
        raise InputError("short_list_first needs a code with a CRC, which tells when to stop")
    return (*(short for short in (1, WIDTH) if short < size and short_list_first), size)


class Decoded(NamedTuple):
    """Each frame's message: of the likeliest path that passes the CRC, or else of the likeliest."""

    messages: Bytes
    passed: Mask  # without a CRC, all do
    doubtful: Mask | None  # as in `Decisions`


class Receiver(NamedTuple):
    decoder: Decoder
    list_sizes: tuple[int, ...]  # from `lists_to_try`

    @property
    def frames_at_once(self) -> int:
        return self.decoder.frames_at_once(self.list_sizes[-1])

    @property
    def frame_seconds(self) -> float:
        return self.decoder.frame_seconds(self.list_sizes[-1])

    def decode(self, received: Received, frozen_values: Bytes, stop: Bytes) -> Decoded:
        """Decode a channel's true likelihoods, which clash only in a frame that is lost anyway."""
        decoded = self._with_list(self.list_sizes[0], received, frozen_values, stop)
        for size in self.list_sizes[1:]:
            if len(left := np.flatnonzero(~decoded.passed)):
                again = self._with_list(size, received.of_frames(left), frozen_values[left], stop)
                _overwrite(decoded, left, again)
        return decoded

    def decode_any(self, received: Received, frozen_values: Bytes, stop: Bytes) -> Decoded:
        """Decode whatever a user gives. Where saturation may matter, logarithms decide."""
        spec, decoded = self.decoder.spec, self.decode(received, frozen_values, stop)
        if not (self.decoder.saturates and LogDomainDecoder.suits(spec)):
            return decoded
        if len(left := _frames_in_doubt(spec, received, frozen_values, decoded)):
            careful = self._replace(decoder=LogDomainDecoder(spec))
            again = careful.decode(received.of_frames(left), frozen_values[left], stop)
            _overwrite(decoded, left, again)
        return decoded

    def _with_list(
        self, size: int, received: Received, frozen_values: Bytes, stop: Bytes
    ) -> Decoded:
        spec, frames = self.decoder.spec, len(received)
        kept = size if spec.crc else 1
        if spec.precoding:
            frozen_values, shift = spec.precoding.offsets(frozen_values)
        paths, doubtful = self.decoder.decide(received, frozen_values, size, kept, stop)
        if paths.shape != (shape := (frames, kept, len(spec.info))):
            name = type(self.decoder).__name__
            raise RuntimeError(f"{name}.decide gave symbols of shape {paths.shape}, not {shape}")
        if spec.precoding:
            paths = spec.precoding.messages(paths, shift)
        if spec.crc is None:
            return Decoded(paths[:, 0], np.ones(frames, bool), doubtful)
        passes = spec.crc.passes(paths.reshape(frames * kept, -1), spec.q).reshape(frames, kept)
        best = paths[np.arange(frames), passes.argmax(axis=1)] if kept > 1 else paths[:, 0]
        return Decoded(best[:, : spec.k], np.count_nonzero(passes, axis=1) > 0, doubtful)


def _overwrite(decoded: Decoded, frames: Ints, again: Decoded) -> None:
    for array, news in zip(decoded, again, strict=True):
        if array is not None and news is not None:
            array[frames] = news


def _frames_in_doubt(
    spec: CodeSpecification, received: Received, frozen_values: Bytes, decoded: Decoded
) -> Ints:
    """The frames with a clash, unless all their finite LLRs together cannot saturate."""
    doubtful = decoded.doubtful
    if doubtful is None:
        doubtful = _overrules_sure_llrs(spec, received, frozen_values, decoded.messages)
    if not len(frames := np.flatnonzero(doubtful)):
        return frames
    sizes = np.abs(received.of_frames(frames).llrs(), dtype=float)
    return frames[sizes.sum(axis=1, where=sizes < np.inf) > np.log(CERTAIN)]


def _overrules_sure_llrs(
    spec: CodeSpecification, received: Received, frozen_values: Bytes, messages: Bytes
) -> Mask:
    """If a decoder does not watch for clashes, its codewords have to tell."""
    if not received.may_have_llrs_above(SURE_LLR):
        return np.zeros(len(received), bool)
    sizes = np.abs(llrs := received.llrs(), dtype=float)
    is_sure = (sizes > SURE_LLR) & (sizes < np.inf)
    if is_sure.any():
        is_sure &= encode(spec, messages, frozen_values) != (llrs < 0)
    return np.count_nonzero(is_sure, axis=1) > 0
