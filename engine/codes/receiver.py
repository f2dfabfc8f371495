"""From what is received to messages: rate recovery, the decoder that suits the code, and the CRC.

The arrays are already checked.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.channels.demapping import level_of_node
from engine.channels.rate_matching import KNOWN
from engine.codes.binary.beliefs import CERTAIN, from_likelihoods, from_ratios
from engine.codes.binary.cancellation import decode_frames
from engine.codes.binary.lists import decode_list
from engine.codes.decoding import MOST_LANE_NUMBERS, decode_paths, lanes_for
from engine.codes.encoding import encode_in_place
from engine.codes.log_domain import decode_in_logs
from engine.codes.rate_recovery import recover, recover_bits
from engine.codes.specification import CodeSpecification, encode
from engine.kernels.sequence import length_of
from engine.support.arrays import Bytes, Floats, Ints, Mask
from engine.support.checks import TooLargeError, whole_number
from engine.support.lanes import WIDTH

Frames = slice | Ints
MAX_LIST_SIZE = 128
# N q times the lanes: a thread's beliefs then take 2 GiB.
MOST_LIST_NUMBERS = 1 << 27
# A shorter check lets so many wrong words pass that trying a short list first would cost errors.
TRUSTED_CRC_WIDTH = 16
# A true log ratio of this size has the wrong sign less than once in 10^10.
SURE_RATIO = 24.0


class Decoded(NamedTuple):
    """Each frame's message: of the likeliest path that passes the CRC, or else of the likeliest."""

    messages: Bytes
    passed: Mask  # without a CRC, all do
    doubtful: Mask  # whether strong beliefs have clashed, so that saturation may matter


def require_list_size(list_size: object, mother_length: int, q: int) -> int:
    size = whole_number("list_size", list_size, 1, MAX_LIST_SIZE)
    numbers = mother_length * q * lanes_for(size)
    if size > 1 and numbers > MOST_LIST_NUMBERS:
        raise TooLargeError(
            f"a list of {size} would take {numbers >> 26} GiB at this length; "
            f"lower the list's size, or n"
        )
    return size


def frames_at_once(spec: CodeSpecification, list_size: int) -> int:
    """Some milliseconds' work, in whole vectors where they are used."""
    numbers = max(length_of(spec.kernels), spec.length) * spec.construction.channel.q
    if spec.is_plain_binary:
        return WIDTH * max(1, (1 << 17) // max(numbers, 256) // list_size)
    return WIDTH * max(1, (1 << 16) // numbers // list_size) if numbers <= MOST_LANE_NUMBERS else 1


def decode(
    spec: CodeSpecification, likelihoods: Floats, offsets: Bytes, list_size: int, stop: Bytes
) -> tuple[Bytes, Mask]:
    """The messages, and whether each passes the CRC."""
    found = decode_quickly(spec, likelihoods, offsets, list_size, stop)
    if likelihoods.shape[2] > 2:
        return found.messages, found.passed
    if not (found.doubtful.any() if spec.is_plain_binary else _has_sure_ratios(likelihoods)):
        return found.messages, found.passed
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.log(likelihoods[..., 0]) - np.log(likelihoods[..., 1])
    ratios[np.isnan(ratios)] = 0
    return _without_saturation(spec, found, ratios, offsets, list_size, stop)


def decode_quickly(
    spec: CodeSpecification, likelihoods: Floats, offsets: Bytes, list_size: int, stop: Bytes
) -> Decoded:
    """Enough for a channel's true likelihoods, which clash only in a frame that is lost anyway."""
    if spec.is_plain_binary:
        return decode_bits(spec, from_likelihoods(likelihoods), offsets, list_size, stop)
    beliefs = _root_beliefs(spec, likelihoods, offsets)

    def paths_of(frames: Frames, size: int, kept: int) -> Bytes:
        return decode_paths(spec.decoder, beliefs[frames], offsets[frames], size, kept, stop)[0]

    return Decoded(
        *_best_paths(spec, paths_of, len(offsets), list_size), np.zeros(len(offsets), bool)
    )


def decode_ratios(
    spec: CodeSpecification, ratios: Floats, offsets: Bytes, list_size: int, stop: Bytes
) -> tuple[Bytes, Mask]:
    """`decode` on a binary channel, from log-likelihood ratios."""
    if not spec.is_plain_binary:
        beliefs = from_ratios(ratios)
        likelihoods = 1 + np.stack([beliefs, -beliefs], axis=-1).clip(0)
        found = decode_quickly(spec, likelihoods, offsets, list_size, stop)
    elif list_size == 1 and not spec.rate_matching:
        found = decode_bits(spec, ratios, offsets, 1, stop, are_ratios=True)
    else:
        found = decode_bits(spec, from_ratios(ratios), offsets, list_size, stop)
    return _without_saturation(spec, found, ratios, offsets, list_size, stop)


def _without_saturation(
    spec: CodeSpecification,
    found: Decoded,
    ratios: Floats,
    offsets: Bytes,
    list_size: int,
    stop: Bytes,
) -> tuple[Bytes, Mask]:
    """Decode the frames in doubt again, unless all their finite ratios together cannot saturate."""
    messages, passed, doubtful = found
    if not spec.is_plain_binary:
        doubtful = _overrules_sure_ratios(spec, messages, ratios, offsets)
    if doubtful.any():
        again = np.flatnonzero(doubtful)
        sizes = np.abs(ratios[again], dtype=float)
        again = again[sizes.sum(axis=1, where=sizes < np.inf) > np.log(CERTAIN)]

        def paths_of(frames: Frames, size: int, kept: int) -> Bytes:
            paths = decode_in_logs(spec, ratios[again[frames]], offsets[again[frames]], size, stop)
            paths = paths[:, np.arange(kept) % paths.shape[1]]
            return spec.precoding.in_order(paths) if spec.precoding else paths

        if len(again):
            messages[again], passed[again] = _best_paths(spec, paths_of, len(again), list_size)
    return messages, passed


def _has_sure_ratios(likelihoods: Floats) -> bool:
    """Or may have. It is quicker than their logarithms."""
    least = likelihoods.min(initial=np.inf) or likelihoods.min(
        where=likelihoods > 0, initial=np.inf
    )
    return bool(least < likelihoods.max(initial=0) * np.exp(-SURE_RATIO))


def _overrules_sure_ratios(
    spec: CodeSpecification, messages: Bytes, ratios: Floats, offsets: Bytes
) -> Mask:
    """The general decoder does not watch for clashes, so its codewords have to tell."""
    sizes = np.abs(ratios, dtype=float)
    is_sure = (sizes > SURE_RATIO) & (sizes < np.inf)
    if is_sure.any():
        is_sure &= encode(spec, messages, offsets) != (ratios < 0)
    return np.count_nonzero(is_sure, axis=1) > 0


def decode_bits(
    spec: CodeSpecification,
    beliefs: Floats,
    offsets: Bytes,
    list_size: int,
    stop: Bytes,
    *,
    are_ratios: bool = False,
) -> Decoded:
    """`decode_quickly` for a plain binary code, from a belief for each use of the channel.

    Without a list or rate matching, these may be log-likelihood ratios, which saves a pass.

    The code is linear, so what the frozen values add to the codeword is taken away first.
    """
    clashed = np.zeros(len(beliefs), bool)
    if spec.rate_matching:
        beliefs, clashed = recover_bits(spec.rate_matching, beliefs)
    shown_at_info = None
    if offsets.any():
        encode_in_place(coset := offsets * (spec.parts.sizes == 1), spec.kernels)
        if spec.rate_matching:
            coset[:, spec.rate_matching.copies() == KNOWN] = 0
        beliefs = beliefs * (1.0 - 2 * coset)
        shown_at_info = coset[:, spec.info] if spec.systematic else None
    found = decode_mother_bits(spec, beliefs, list_size, stop, shown_at_info, are_ratios=are_ratios)
    return found._replace(doubtful=found.doubtful | clashed)


def decode_mother_bits(
    spec: CodeSpecification,
    beliefs: Floats,
    list_size: int,
    stop: Bytes,
    added: Bytes | None = None,
    *,
    are_ratios: bool = False,
) -> Decoded:
    """The same from all N positions, with frozen zeros. `added` goes onto each path's decisions."""
    decoder, beliefs = spec.binary_decoder, np.ascontiguousarray(beliefs, np.float64)
    doubtful = np.zeros(len(beliefs), bool)

    def paths_of(frames: Frames, size: int, kept: int) -> Bytes:
        if size == 1:
            path, doubtful[frames] = decode_frames(
                decoder, beliefs[frames], stop, are_ratios=are_ratios
            )
            paths = path[:, None]
        else:
            paths, doubtful[frames] = decode_list(decoder, beliefs[frames], size, kept, stop)
        if spec.precoding:
            paths = spec.precoding.in_order(paths)
        return paths if added is None else paths ^ added[frames, None]

    return Decoded(*_best_paths(spec, paths_of, len(beliefs), list_size), doubtful)


def lists_tried(spec: CodeSpecification, list_size: int) -> list[int]:
    """A frame goes on to the next size only if no path has passed the CRC."""
    is_trusted = spec.crc is not None and spec.crc.width >= TRUSTED_CRC_WIDTH
    return [*(size for size in (1, WIDTH) if size < list_size and is_trusted), list_size]


def _best_paths(
    spec: CodeSpecification,
    paths_of: Callable[[Frames, int, int], Bytes],
    frames: int,
    list_size: int,
) -> tuple[Bytes, Mask]:
    """`paths_of(frames, size, kept)` decodes with a list, and gives the likeliest few paths."""
    crc, k, passed = spec.crc, spec.k, np.ones(frames, bool)
    if crc is None or list_size == 1:
        best = paths_of(slice(None), list_size, 1)[:, 0]
        return best[:, :k], crc.passes(best, spec.q) if crc else passed
    messages, left = np.empty((frames, k), np.uint8), np.arange(frames)
    for size in lists_tried(spec, list_size):
        paths = paths_of(left, size, size)
        passes = crc.passes(paths.reshape(len(left) * size, -1), spec.q).reshape(len(left), size)
        messages[left] = paths[np.arange(len(left)), passes.argmax(axis=1), :k]
        if not len(left := left[~passes.any(axis=1)]):
            break
    passed[left] = False
    return messages, passed


def _root_beliefs(spec: CodeSpecification, likelihoods: Floats, offsets: Bytes) -> Floats:
    """What the decoder starts from: N positions, or under a scheme N for each of its nodes."""
    frames, q = len(likelihoods), likelihoods.shape[2]
    if split := spec.construction.bit_levels:
        likelihoods = split.demapper.beliefs(likelihoods).reshape(-1, spec.length, 2)
        by_level = offsets.reshape(frames, len(split.channels), -1)
        offsets = by_level[:, level_of_node(q)].reshape(len(likelihoods), -1)
    if spec.rate_matching:
        likelihoods = recover(spec.rate_matching, spec.kernels, likelihoods, offsets)
    return np.ascontiguousarray(likelihoods).reshape(frames, -1, spec.q)
