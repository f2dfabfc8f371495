"""A code's error rates, measured.

Every u is drawn at random, frozen ones too, and the decoder is told the frozen values. The
union bound is an average over those values, so on an asymmetric channel it needs this.
"""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.channels.channel import Channel, require_channel
from engine.codes.code import BATCH_NUMBERS, Code
from engine.codes.codec import decode_in_place, decoding_products, encode_in_place
from engine.codes.parts import Parts
from engine.codes.selection import parts_bound
from engine.kernels.kernel import Kernel, has_table
from engine.reduction.recipe import steps_for
from engine.sampling.intervals import wilson_interval
from engine.sampling.limits import require_frame, require_sampling
from engine.support.arrays import Ints
from engine.support.checks import InputError, shown
from engine.support.display import html_table
from engine.support.workers import Progress, run_in_order, thread_count, thread_pool
from engine.tree.tree import polarize


@dataclass(frozen=True)
class Simulation:
    """Measured error rates with 95% confidence intervals, beside the union bound."""

    frames: int
    block_errors: int
    block_error_rate: float
    block_error_interval: tuple[float, float]
    symbol_errors: int
    symbol_error_rate: float
    symbol_error_interval: tuple[float, float]
    error_bound: float

    def _summary(self) -> dict[str, str]:
        def with_interval(rate: float, interval: tuple[float, float]) -> str:
            return f"{rate:.3g} ({interval[0]:.3g} to {interval[1]:.3g})"

        return {
            "frames": f"{self.frames:,}",
            "block error": with_interval(self.block_error_rate, self.block_error_interval),
            "union bound": f"{self.error_bound:.3g}",
            "symbol error": with_interval(self.symbol_error_rate, self.symbol_error_interval),
        }

    def _repr_html_(self) -> str:
        return html_table("Simulation, with 95% intervals", self._summary())


def simulate(
    code: Code,
    frames: int = 1000,
    seed: int = 0,
    *,
    channel: Channel | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    workers: int | None = None,
) -> Simulation:
    """Send random messages and count the decoder's errors. Equal seeds give equal results.

    On another `channel` than the code's own, the bound is recomputed for that channel.

    >>> from engine import bsc, polarize
    >>> simulate(polarize(bsc(0.0), n=4).code(k=8), frames=10).block_errors
    0
    """
    if not isinstance(code, Code):
        raise InputError(f"code must be a Code, such as level.code(k=4), not {shown(code)}")
    channel = code.channel if channel is None else require_channel(channel)
    if channel.q != code.channel.q:
        raise InputError(f"channel has q = {channel.q}, but the code has q = {code.channel.q}")
    link, bound = _Link(channel, code.kernel, code._parts, frames, seed), code.error_bound
    if channel != code.channel:
        n, recipe = steps_for(code.length, code.kernel), code._recipe
        level = polarize(
            channel, code.kernel, n, recipe.mu, recipe.method, cancel=cancel, workers=workers
        )
        bound = parts_bound(level._candidates(), code._parts)
    blocks = symbols = squares = 0
    for wrong in link.wrong_symbols(progress, cancel, workers):
        blocks += int(np.count_nonzero(wrong))
        symbols, squares = symbols + int(wrong.sum()), squares + int(wrong @ wrong)
    return _rates(link.frames, code.k, blocks, symbols, squares, bound)


def simulation_seconds(kernel: Kernel, n: int, frames: int) -> float:
    """Rough core-seconds: drawing each symbol, then n levels of products."""
    each = 8e-10 if has_table(kernel) else 4e-9
    return float(frames * kernel.size**n * (6e-8 + n * (4e-9 + each * decoding_products(kernel))))


def _rates(
    frames: int, k: int, blocks: int, symbols: int, squares: int, bound: float
) -> Simulation:
    block_rate, symbol_rate = blocks / frames, symbols / (frames * max(1, k))
    # Errors come in bursts, so the symbols count for as many trials as their variance implies.
    spread = squares * frames - symbols**2
    trials = frames**2 * symbols * (frames * k - symbols) / frames / spread if spread else frames
    return Simulation(
        frames,
        blocks,
        block_rate,
        wilson_interval(block_rate, frames),
        symbols,
        symbol_rate,
        wilson_interval(symbol_rate, trials),
        bound,
    )


class _Link:
    """Random frames through an encoder and a channel, in batches seeded by their number."""

    def __init__(
        self, channel: Channel, kernel: Kernel, parts: Parts, frames: int, seed: int
    ) -> None:
        length = require_frame(len(parts.sizes), channel.q)
        self.frames, self._seed = require_sampling(frames, seed)
        self._kernel, self._parts = kernel, parts
        self._likelihoods = np.ascontiguousarray(channel.matrix.T)
        cumulative = channel.matrix.cumsum(axis=1)
        self._cumulative = cumulative / cumulative[:, -1:]
        self._batch = max(1, BATCH_NUMBERS // (length * channel.q))

    def _send(self, begin: int) -> Ints:
        random = np.random.default_rng([self._seed, begin])
        shape = min(self._batch, self.frames - begin), len(self._parts.sizes)
        q, sizes, in_part = self._kernel.q, self._parts.sizes, self._parts.indices
        drawn, draws = random.integers(q, size=shape, dtype=np.uint8), random.random(shape)
        digits, offsets = drawn * (sizes == q), drawn * (sizes < q)
        digits[:, in_part] = random.integers(sizes[in_part], size=(shape[0], len(in_part)))
        words, received = self._parts.symbols(digits, offsets), np.empty(shape, np.int64)
        encode_in_place(words, self._kernel)
        for x, cumulative in enumerate(self._cumulative):
            places = words == x
            received[places] = np.searchsorted(cumulative, draws[places], side="right")
        decode_in_place(
            self._likelihoods.take(received, axis=0), self._parts, self._kernel, offsets
        )
        return np.count_nonzero(offsets != digits, axis=1)

    def wrong_symbols(
        self, progress: Progress | None, cancel: threading.Event | None, workers: int | None
    ) -> Iterator[Ints]:
        """For each batch, how many symbols each of its frames got wrong."""
        begins, threads = range(0, self.frames, self._batch), thread_count(workers)
        with thread_pool(threads) as (pool, _):
            jobs = (partial(self._send, begin) for begin in begins)
            for done, wrong in enumerate(run_in_order(pool, jobs, cancel, 4 * threads), start=1):
                yield wrong
                if progress is not None:
                    progress(done / len(begins))
