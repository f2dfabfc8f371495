"""A polar code: an information set, with its encoder and decoder."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.channels.channel import Channel
from engine.codes.codec import decode_in_place, encode_in_place
from engine.codes.formats import code_from_json, code_json, code_pc
from engine.codes.parts import Parts, whole_symbols
from engine.kernels.kernel import Kernel
from engine.reduction.recipe import Recipe
from engine.support.arrays import Bytes, Floats, Ints, read_only
from engine.support.checks import InputError, shown
from engine.support.display import html_table
from engine.support.files import FilePath, write_atomically
from engine.support.workers import core_count, run_jobs, thread_pool

# Likelihoods given to one thread at a time: some milliseconds' work.
BATCH_NUMBERS = 1 << 16


class Code:
    """A polar code, made by `Level.code` or `load_code`.

    Attributes:
        info, frozen: The sorted indices that carry the message, and those that do not.
        sizes: Message column j is in `range(sizes[j])`. They are all q unless the code is partial.
        error_bound: The summed error probability over `info`. It bounds the block error of
            successive cancellation, on average over the frozen values.
        notices: What to know before relying on this code.

    >>> from engine import bec, polarize
    >>> code = polarize(bec(0.5), n=2).code(k=2)
    >>> code.encode([[0, 1]]).tolist()
    [[1, 1, 1, 1]]
    >>> code.decode([[[1, 1], [0, 1], [0, 1], [1, 1]]]).tolist()
    [[0, 1]]
    """

    def __init__(
        self,
        recipe: Recipe,
        ranking: Ints,
        k: int,
        error_bound: float,
        notices: tuple[str, ...],
        parts: Parts | None = None,
    ) -> None:
        self._recipe, self._ranking = recipe, ranking
        self._parts = parts or whole_symbols(recipe.kernel, ranking[:k], len(ranking))
        self.info = read_only(np.flatnonzero(self._parts.sizes > 1))
        self.frozen = read_only(np.flatnonzero(self._parts.sizes == 1))
        self.sizes = read_only(self._parts.sizes[self.info].astype(np.int64))
        self.error_bound, self.notices = error_bound, notices

    @property
    def k(self) -> int:
        """The number of columns in a message."""
        return len(self.info)

    @property
    def bits(self) -> float:
        """The information in one message."""
        return float(np.log2(self.sizes).sum())

    @property
    def length(self) -> int:
        """N, the number of symbols in a codeword."""
        return len(self._ranking)

    @property
    def rate(self) -> float:
        """k / N, where a part counts as its share of a symbol. Times log2 q, it is in bits."""
        return float((np.log2(self.sizes) / np.log2(self.channel.q)).sum()) / self.length

    @property
    def channel(self) -> Channel:
        return self._recipe.channel

    @property
    def kernel(self) -> Kernel:
        return self._recipe.kernel

    def encode(self, messages: ArrayLike, frozen_values: ArrayLike | None = None) -> Ints:
        """Messages (frames, k) to codewords (frames, N). One frame may come without that axis.

        `frozen_values` is (N - k,) or (frames, N - k), and zero by default. It may also give a
        value for each of the N indices, of which the frozen ones count, and those with a part.
        """
        symbols = _symbols("messages", messages, self.sizes)
        offsets = self._with_frozen(len(np.atleast_2d(symbols)), frozen_values)
        digits = np.zeros_like(offsets)
        digits[:, self.info] = symbols
        words = self._parts.symbols(digits, offsets)
        encode_in_place(words, self.kernel)
        return (words if symbols.ndim == 2 else words[0]).astype(np.int64)

    def decode(self, likelihoods: ArrayLike, frozen_values: ArrayLike | None = None) -> Ints:
        """Likelihoods (frames, N, q) to messages (frames, k), by successive cancellation.

        `likelihoods[f, j, x]` is proportional to W(y_j | x): `channel.matrix.T[received]`.
        A tie goes to the smallest symbol, and a row of zeros counts as an erasure.
        """
        values = self._likelihoods(likelihoods)
        frames = values.reshape(-1, *values.shape[-2:])
        words = self._with_frozen(len(frames), frozen_values)
        step = max(1, BATCH_NUMBERS // (self.length * self.channel.q))
        jobs = [
            partial(decode_in_place, frames[part], self._parts, self.kernel, words[part])
            for part in (slice(begin, begin + step) for begin in range(0, len(frames), step))
        ]
        with thread_pool(core_count()) as (pool, _):
            list(run_jobs(pool, jobs, None))
        messages = words[:, self.info].astype(np.int64)
        return messages if values.ndim == 3 else messages[0]

    def save(self, path: FilePath) -> None:
        """Write the code as JSON, for `load_code`."""
        write_atomically(path, [self._json()])

    def save_pc(self, path: FilePath) -> None:
        """Write a binary code's reliability order in AFF3CT's format."""
        write_atomically(path, [self._pc()])

    def _json(self) -> str:
        stored = self._recipe, self._ranking, self.k, self.error_bound, self.notices, self._parts
        return code_json(*stored)

    def _pc(self) -> str:
        return code_pc(self._recipe, self._ranking)

    def _with_frozen(self, frames: int, frozen_values: ArrayLike | None) -> Bytes:
        words = np.zeros((frames, self.length), np.uint8)
        if frozen_values is not None:
            values = _numeric("frozen_values", frozen_values)
            given = np.arange(self.length) if values.shape[-1:] == (self.length,) else self.frozen
            values = _symbols("frozen_values", values, np.full(len(given), self.channel.q))
            if values.ndim == 2 and len(values) != frames:
                raise InputError(f"frozen_values has {len(values)} frames, not {frames}")
            words[:, given] = values
        return words

    def _likelihoods(self, likelihoods: ArrayLike) -> Floats:
        array, shape = _numeric("likelihoods", likelihoods), (self.length, self.channel.q)
        if array.ndim not in (2, 3) or array.shape[-2:] != shape:
            raise InputError(
                f"likelihoods must have the shape (frames, {shape[0]}, {shape[1]}), "
                f"not {array.shape}"
            )
        if array.size and not 0 <= array.min() <= array.max() < math.inf:
            wrong = array[~np.isfinite(array) | (array < 0)][0]
            raise InputError(
                f"likelihoods must be finite and not negative (not logarithms), but hold {wrong}"
            )
        return np.require(array, np.float64, ["C", "W"])

    def _summary(self) -> dict[str, str]:
        parts = len(self._parts.indices)
        of_parts = f", of which {parts:,} carry part of a symbol" if parts else ""
        return {
            "code": f"N = {self.length:,}, k = {self.k:,}{of_parts}",
            "rate": f"{self.rate:.4f} ({self.bits / self.length:.4f} bits per channel use)",
            "block error": f"at most {self.error_bound:.3g}",
        }

    def __repr__(self) -> str:
        return (
            f"<Code N = {self.length}, k = {self.k}, block error <= {self.error_bound:.3g} "
            f"on {self.channel.name}, {self.kernel.name}>"
        )

    def _repr_html_(self) -> str:
        notes = {"note": " ".join(self.notices)} if self.notices else {}
        return html_table("Polar code", self._recipe.summary() | self._summary() | notes)


def load_code(path: FilePath) -> Code:
    """Read a code that `Code.save` wrote."""
    return Code(*code_from_json(path))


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
