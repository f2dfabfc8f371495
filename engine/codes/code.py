"""A polar code: an information set, with its encoder and decoder."""

import math
import threading
import warnings
from collections.abc import Callable, Hashable
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from engine.channels.channel import Channel
from engine.channels.schemes import SYMBOLS
from engine.codes import receiver, specification
from engine.codes.formats import code_from_json, code_json, code_pc, pc_notices
from engine.codes.frozen_values import draw_symbols, frozen_value_notices
from engine.codes.receiver import frames_at_once, require_list_size
from engine.codes.specification import CodeSpecification
from engine.kernels.kernel import Kernel
from engine.kernels.sequence import Kernels, length_of, name_of, simplest
from engine.support.arrays import Bytes, Floats, Ints, Mask, read_only
from engine.support.checks import InputError, flag, shown, whole_number
from engine.support.cluster import workers_for
from engine.support.display import html_table
from engine.support.files import FilePath, write_atomically
from engine.support.workers import Progress

# Frames that are given need no room of their own, so a job can take more than a simulation's.
BATCHES_IN_A_JOB = 4
HARD_BITS = (
    "llr holds only 0 and 1, as hard bits do. It takes log ratios, where 0 is an erasure and 1 "
    "favours the bit 0; for hard bits, give 1 - 2 * bits"
)


class Code:
    """A polar code: an information set, with its encoder and decoders.

    Get one from `Level.code`, `nr_code` or `load_code`. Indices count from 0, with no bit reversal.

    Args:
        spec: Internal: those functions supply it.

    Attributes:
        info: The information set: the sorted indices that carry the message and then its CRC.
        frozen: The frozen set: all other indices, sorted.
        sizes: Shape (k,). Message symbol j is in `range(sizes[j])`. They are all q, or 2 under
            "multilevel" and "bicm", unless the code was made with `partial=True`.
        error_bound: The union bound: the summed error probability over `info`. It bounds the block
            error of plain successive cancellation, on average over the frozen values. It says
            nothing of a list decoder, which usually does much better.

    >>> from engine import bec, polarize
    >>> code = polarize(bec(0.5), n=2).code(k=2)
    >>> code.info.tolist(), code.frozen.tolist(), code.rate
    ([2, 3], [0, 1], 0.5)
    >>> round(code.error_bound, 9)  # (7/16 + 1/16) / 2, as half of all guesses are right
    0.25
    """

    def __init__(self, spec: CodeSpecification) -> None:
        self._spec, self._construction = spec, spec.construction
        self.info = read_only(spec.info.copy())
        self.frozen = read_only(np.flatnonzero(spec.parts.sizes == 1))
        self.sizes = read_only(spec.parts.sizes[self.info[: spec.k]].astype(np.int64))
        self.error_bound = spec.error_bound

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """What to know before relying on this code."""
        return (*self._spec.notices, *frozen_value_notices(self._spec))

    @property
    def k(self) -> int:
        """The number of symbols in a message, without the CRC."""
        return len(self.sizes)

    @property
    def bits(self) -> float:
        """The information in one message, in bits: the sum of log2 of `sizes`."""
        return float(np.log2(self.sizes).sum())

    @property
    def length(self) -> int:
        """The block length: the channel uses of one codeword, after any rate matching."""
        return self._spec.length

    @property
    def rate_matching(self) -> str | None:
        """How the length is reached: "shorten", "puncture" or "repeat". None at full length."""
        matching = self._spec.rate_matching
        return matching.kind if matching and matching.length != matching.mother_length else None

    @property
    def rate(self) -> float:
        """The code rate, from 0 to 1: `bits / (length * log2 q)`, where q is the channel's.

        That is k / length if each message symbol takes q values.
        """
        return float((np.log2(self.sizes) / np.log2(self.channel.q)).sum()) / self.length

    @property
    def channel(self) -> Channel:
        """The channel for which `error_bound` holds."""
        return self._construction.channel

    @property
    def scheme(self) -> str:
        """The coded modulation: "symbols" for a q-ary code, or else "multilevel" or "bicm".

        Under the last two a message is bits, and a codeword the channel's symbols.
        """
        return self._construction.scheme

    @property
    def kernel(self) -> Kernel | Kernels:
        """The kernel of every step; or if they differ, the same as `kernels`."""
        return simplest(self._construction.kernel, len(self.kernels))

    @property
    def kernels(self) -> Kernels:
        """A tuple with the kernel of each polarization step, first step first."""
        return self._spec.kernels

    def random_frozen_values(self, seed: int = 0, frames: int | None = None) -> Ints:
        """Draw uniform frozen values, for both `encode` and `decode`.

        `error_bound` is an average over them. Zeros do as well only if the channel is symmetric
        under a linear kernel; otherwise the code has a notice.

        Args:
            seed: From 0 to 2^64 - 1. Equal seeds give equal values, on any machine.
            frames: Draw anew for each of this many frames. By default one draw serves all.

        Returns:
            A symbol for every subchannel, of shape (N,), or (frames, N).

        >>> from engine import polarize, z_channel
        >>> code = polarize(z_channel(0.1), n=3).code(k=2)
        >>> frozen = code.random_frozen_values(seed=7)
        >>> code.decode(np.eye(2)[code.encode([1, 0], frozen)], frozen).tolist()
        [1, 0]
        """
        rows = () if frames is None else (whole_number("frames", frames, 0, 10**9),)
        shape = (*rows, len(self._spec.ranking))
        return draw_symbols(self._spec.q, shape, whole_number("seed", seed, 0, 2**64 - 1))

    def encode(self, messages: ArrayLike, frozen_values: ArrayLike | None = None) -> Ints:
        """Encode messages into codewords.

        Args:
            messages: Integers of shape (frames, k), or (k,) for one frame. Column j is in
                `range(sizes[j])`.
            frozen_values: The symbols at the indices `frozen`, zero by default. The shape is
                (len(frozen),) or (frames, len(frozen)). The last axis may instead have a value for
                every subchannel, of which those count that are frozen or carry part of a symbol.

        Returns:
            Channel inputs from 0 to q - 1, of shape (frames, length), or (length,) for one frame.

        >>> from engine import bec, polarize
        >>> code = polarize(bec(0.5), n=2).code(k=2)
        >>> code.encode([[1, 0], [0, 1]]).tolist()  # the last two rows of F ⊗ F
        [[1, 0, 1, 0], [1, 1, 1, 1]]
        >>> code.encode([0, 0], frozen_values=[0, 1]).tolist()
        [1, 1, 0, 0]
        """
        symbols = _symbols("messages", messages, self.sizes)
        rows = np.atleast_2d(symbols)
        words = specification.encode(self._spec, rows, self._with_frozen(len(rows), frozen_values))
        return (words if symbols.ndim == 2 else words[0]).astype(np.int64)

    @overload
    def decode(
        self,
        likelihoods: ArrayLike,
        frozen_values: ArrayLike | None = None,
        *,
        list_size: int = 1,
        return_crc_status: Literal[False] = False,
    ) -> Ints: ...
    @overload
    def decode(
        self,
        likelihoods: ArrayLike,
        frozen_values: ArrayLike | None = None,
        *,
        list_size: int = 1,
        return_crc_status: Literal[True],
    ) -> tuple[Ints, Mask]: ...
    def decode(
        self,
        likelihoods: ArrayLike,
        frozen_values: ArrayLike | None = None,
        *,
        list_size: int = 1,
        return_crc_status: bool = False,
    ) -> Ints | tuple[Ints, Mask]:
        """Decode from likelihoods, by successive cancellation (SC) or SC list decoding.

        A tie goes to the smallest symbol.

        Args:
            likelihoods: Shape (frames, length, q), or (length, q) for one frame. Entry [f, j, x]
                is proportional to W(y_j | x), as in `channel.matrix.T[received]`, and is no
                logarithm. A row of zeros counts as an erasure.
            frozen_values: Those that `encode` was given.
            list_size: How many paths to keep, from 1 (plain SC) to 128. The likeliest that passes
                the CRC, if there is one, wins. If none passes, a message is still returned.
            return_crc_status: Also tell which frames pass the CRC. The code must have one.

        Returns:
            Messages of shape (frames, k). With `return_crc_status`, `(messages, passed)`, where
            `passed` is boolean, of shape (frames,). One frame comes without the frames' axis.

        >>> from engine import bec, polarize
        >>> code = polarize(bec(0.5), n=2).code(k=2)
        >>> received = [2, 1, 1, 2]  # the codeword 1111, with two erasures
        >>> code.decode(code.channel.matrix.T[received]).tolist()
        [0, 1]
        """
        values = self._likelihoods(likelihoods)
        frames = values.reshape(-1, *values.shape[-2:])
        decoded = self._decode(receiver.decode, frames, frozen_values, list_size, return_crc_status)
        return _as_asked(*decoded, values.ndim == 2, return_crc_status)

    def _decode(
        self,
        decode: Callable[..., tuple[Bytes, Mask]],
        frames: np.ndarray[Any, Any],
        frozen_values: ArrayLike | None,
        list_size: int,
        with_status: bool,
    ) -> tuple[Ints, Mask]:
        size = require_list_size(list_size, length_of(self.kernels), self.channel.q)
        if flag("return_crc_status", with_status) and self._spec.crc is None:
            raise InputError("return_crc_status needs a code with a CRC, such as code(k, crc=11)")
        step, are_zeros = BATCHES_IN_A_JOB * frames_at_once(self._spec, size), frozen_values is None
        offsets = self._with_frozen(
            min(step, len(frames)) if are_zeros else len(frames), frozen_values
        )
        messages, passed = np.empty((len(frames), self.k), np.int64), np.empty(len(frames), bool)

        def decode_part(part: slice, stop: Bytes) -> None:
            known = offsets[: len(frames[part])] if are_zeros else offsets[part]
            messages[part], passed[part] = decode(self._spec, frames[part], known, size, stop)

        parts = [slice(begin, begin + step) for begin in range(0, len(frames), step)]
        with workers_for(None, None, None) as workers:
            list(workers.run(partial(decode_part, part) for part in parts))
        return messages, passed

    @overload
    def decode_llr(
        self,
        llr: ArrayLike,
        frozen_values: ArrayLike | None = None,
        *,
        list_size: int = 1,
        return_crc_status: Literal[False] = False,
    ) -> Ints: ...
    @overload
    def decode_llr(
        self,
        llr: ArrayLike,
        frozen_values: ArrayLike | None = None,
        *,
        list_size: int = 1,
        return_crc_status: Literal[True],
    ) -> tuple[Ints, Mask]: ...
    def decode_llr(
        self,
        llr: ArrayLike,
        frozen_values: ArrayLike | None = None,
        *,
        list_size: int = 1,
        return_crc_status: bool = False,
    ) -> Ints | tuple[Ints, Mask]:
        """Decode a code for a binary-input channel from log-likelihood ratios.

        Args:
            llr: ln(W(y | 0) / W(y | 1)), of shape (frames, length), or (length,) for one frame.
                They may be infinite. For hard bits, give `1 - 2 * bits`.
            frozen_values, list_size, return_crc_status: As for `decode`.

        Returns:
            The same as `decode`.

        >>> from engine import bpsk, polarize
        >>> code = polarize(bpsk(0.0), n=2).code(k=1)  # a repetition code
        >>> code.decode_llr([-2.0, 0.5, -1.0, -3.0]).tolist()  # the sum is negative
        [1]
        """
        ratios = _numeric("llr", llr)
        if self.channel.q != 2:
            raise InputError(
                f"decode_llr is for binary codes on binary channels; with q = {self.channel.q}, "
                "give decode the likelihoods"
            )
        if ratios.ndim not in (1, 2) or ratios.shape[-1] != self.length:
            raise InputError(f"llr must have the shape (frames, {self.length}), not {ratios.shape}")
        if _are_hard_bits(ratios.flat[: self.length]) and _are_hard_bits(ratios) and ratios.any():
            warnings.warn(HARD_BITS, stacklevel=2)
        decoded = self._decode(
            receiver.decode_ratios,
            np.atleast_2d(ratios),
            frozen_values,
            list_size,
            return_crc_status,
        )
        return _as_asked(*decoded, ratios.ndim == 1, return_crc_status)

    def estimate_error(
        self,
        seed: int = 0,
        *,
        progress: Progress | None = None,
        cancel: threading.Event | None = None,
        workers: int | None = None,
        executor: Executor | None = None,
    ) -> tuple[float, float, float]:
        """Estimate the sum of the true error probabilities over `info`, however small it is.

        `error_bound` bounds this sum, which in turn bounds the block error of plain successive
        cancellation, and is close to it when small. The runs are independent of any that chose the
        code. Where the bound is tight nothing is sampled, and the interval is a pair of bounds.
        Past N = 65,536 the bound stands in, with a warning if it may be loose.

        Args:
            seed: From 0 to 2^64 - 1. Equal seeds give equal results.
            progress, cancel, workers, executor: As for `polarize`. They change no result.

        Returns:
            (value, low, high): the estimate and its 95% interval.

        >>> from engine import polarize, qam
        >>> code = polarize(qam(), "sasoglu", n=6).code(k=16)
        >>> value, low, high = code.estimate_error()
        >>> low < value < high < code.error_bound
        True
        """
        from engine.sampling.design import estimate_error  # which itself makes codes

        return estimate_error(self, seed, progress, cancel, workers, executor)

    def save(self, path: FilePath) -> None:
        """Write the code as JSON, for `load_code`. docs/formats.md has the format.

        Args:
            path: The file to write. One that exists is replaced.

        >>> import json, pathlib, tempfile
        >>> from engine import bec, polarize
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "code.json")
        ...     polarize(bec(0.5), n=2).code(k=2).save(path)
        ...     json.loads(path.read_text())["code"]["info"]
        [2, 3]
        """
        write_atomically(path, [self._json()])

    def save_pc(self, path: FilePath) -> None:
        """Write the reliability order in AFF3CT's .pc format, for a binary code under "arikan".

        The lines are N, the channel's type, its noise, and all N indices, most reliable first. The
        order of a shortened or punctured code suits only that length, and a warning says so.

        Args:
            path: The file to write. One that exists is replaced.

        >>> import pathlib, tempfile
        >>> from engine import bec, polarize
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "code.pc")
        ...     polarize(bec(0.5), n=3).code(k=4).save_pc(path)
        ...     path.read_text().splitlines()
        ['8', 'bec', '0.5', '7 6 5 3 4 2 1 0']
        """
        write_atomically(path, [self._pc()])
        for notice in pc_notices(self._spec):
            warnings.warn(notice, stacklevel=2)

    def _json(self) -> str:
        return code_json(self._spec)

    def _pc(self) -> str:
        return code_pc(self.channel, self.kernel, self._spec.ranking)

    def _with_frozen(self, frames: int, frozen_values: ArrayLike | None) -> Bytes:
        whole = len(self._spec.ranking)
        words = np.zeros((frames, whole), np.uint8)
        if frozen_values is not None:
            values = _numeric("frozen_values", frozen_values)
            given = np.arange(whole) if values.shape[-1:] == (whole,) else self.frozen
            values = _symbols("frozen_values", values, np.full(len(given), self._spec.q))
            if values.ndim == 2 and len(values) != frames:
                raise InputError(f"frozen_values has {len(values)} frames, not {frames}")
            words[:, given] = values
        return words

    def _likelihoods(self, likelihoods: ArrayLike) -> Floats:
        array, shape = _numeric("likelihoods", likelihoods), (self.length, self.channel.q)
        if array.ndim not in (2, 3) or array.shape[-2:] != shape:
            raise InputError(
                f"likelihoods must have the shape (frames, {shape[0]}, {shape[1]}), "
                f"not {array.shape}{self._right_call(array)}"
            )
        if array.size and not 0 <= array.min() <= array.max() < math.inf:
            wrong = array[~np.isfinite(array) | (array < 0)][0]
            raise InputError(
                f"likelihoods must be finite and not negative (not logarithms), but hold {wrong}"
                + "; for log ratios, use decode_llr" * bool(wrong < 0 and self.channel.q == 2)
            )
        return np.require(array, np.float64, ["C", "W"])

    def _right_call(self, array: np.ndarray[Any, Any]) -> str:
        if array.shape[-1:] != (self.length,):
            return ""
        if ((array >= 0) & (array == np.floor(array.astype(float)))).all():
            return "; for received symbols, use decode(code.channel.matrix.T[received])"
        return "; for log-likelihood ratios, use decode_llr" * (self.channel.q == 2)

    def _summary(self) -> dict[str, str]:
        spec, facts = self._spec, [f"N = {self.length:,}", f"k = {self.k:,}"]
        if parts := len(spec.parts.indices):
            facts.append(f"of which {parts:,} carry part of a symbol")
        if self.scheme != SYMBOLS:
            facts.append(f"{' + '.join(map(str, bits_on_levels(self)))} bits on the levels")
        if spec.nr:
            facts.append(f"5G {spec.nr.link}")
        if self.rate_matching:
            facts.append(str(spec.rate_matching))
        if spec.systematic:
            facts.append("systematic")
        if spec.crc:
            facts.append(str(spec.crc))
        if spec.nr and spec.nr.parity_bits:
            facts.append(f"{spec.nr.parity_bits} parity checks")
        if spec.nr and spec.nr.rnti:
            facts.append(f"RNTI {spec.nr.rnti}")
        return {
            "code": ", ".join(facts),
            **({"CRC polynomial": spec.crc.terms} if spec.crc else {}),
            "rate": f"{self.rate:.4f} ({self.bits / self.length:.4f} bits per channel use)",
            "block error": f"at most {self.error_bound:.3g}, without a list",
        }

    def __repr__(self) -> str:
        check = f"{self._spec.crc}, " if self._spec.crc else ""
        return (
            f"<Code N = {self.length}, k = {self.k}, {check}block error <= {self.error_bound:.3g} "
            f"on {self.channel.name}, {name_of(self.kernel)}>"
        )

    def _repr_html_(self) -> str:
        notes = {"note": " ".join(self.notices)} if self.notices else {}
        return html_table(
            "Polar code", self._construction.summary(len(self.kernels)) | self._summary() | notes
        )


def bits_on_levels(code: Code) -> list[int]:
    """Under a binary scheme, how many subchannels of each level carry the message or its CRC."""
    levels = code.info // length_of(code.kernels)
    return list(map(int, np.bincount(levels, minlength=code._construction.levels)))


def identity_of(code: Code) -> Hashable:
    """Codes with equal identities encode and decode alike, whatever their names."""
    spec = code._spec
    parts = spec.parts.sizes.tobytes(), spec.parts.codebooks.tobytes()
    return spec.construction, spec.kernels, parts, spec.crc, spec.systematic, spec.nr


def load_code(path: FilePath) -> Code:
    """Read a code that `Code.save` wrote. Its information set and bound are not recomputed.

    Args:
        path: The JSON file, from this release or an earlier one.

    >>> import tempfile
    >>> from engine import bec, polarize
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     polarize(bec(0.5), n=3).code(k=4).save(f"{folder}/code.json")
    ...     load_code(f"{folder}/code.json").info.tolist()
    [3, 5, 6, 7]
    """
    return Code(code_from_json(path))


def _are_hard_bits(ratios: np.ndarray[Any, Any]) -> bool:
    return bool(((ratios == 0) | (ratios == 1)).all())


def _as_asked(
    messages: Ints, passed: Mask, is_single: bool, with_status: bool
) -> Ints | tuple[Ints, Mask]:
    if is_single:
        messages, passed = messages[0], passed[0]
    return (messages, passed) if with_status else messages


def _symbols(name: str, values: ArrayLike, sizes: Ints) -> Bytes:
    array = _numeric(name, values)
    if array.ndim not in (1, 2) or array.shape[-1] != len(sizes):
        raise InputError(f"{name} must have the shape (frames, {len(sizes)}), not {array.shape}")
    wrong = (array < 0) | (array >= sizes)
    if array.dtype.kind == "f":
        wrong |= array != np.floor(array)
    if wrong.any():
        column = np.argwhere(wrong)[0, -1]
        place = f" in column {column} (see code.sizes)" if np.ptp(sizes) else ""
        raise InputError(
            f"{name} must be whole numbers from 0 to {sizes[column] - 1}{place}, "
            f"not {array[wrong][0]}"
        )
    return array.astype(np.uint8)


def _numeric(name: str, values: ArrayLike) -> np.ndarray[Any, Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must have rows of equal length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be an array of real numbers, not {shown(values)}")
    return array
