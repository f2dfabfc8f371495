"""Monte Carlo checks: a code's error rates, and each subchannel's capacity.

Every u is drawn at random, frozen ones too, and the decoder is told the frozen values. The
union bound is an average over those values, so on an asymmetric channel it needs this.
"""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from engine.channels.channel import Channel, require_channel
from engine.codes.code import BATCH_NUMBERS, Code
from engine.codes.codec import decode_in_place, encode_in_place
from engine.codes.parts import Parts, whole_symbols
from engine.codes.selection import parts_bound
from engine.kernels.kernel import Kernel, resolve_kernel
from engine.reduction.recipe import MAX_N
from engine.support.arrays import Bytes, Floats, Ints
from engine.support.checks import InputError, shown, whole_number
from engine.support.display import html_table
from engine.support.workers import Progress, run_jobs, thread_count, thread_pool
from engine.tree.tree import polarize

Tally = TypeVar("Tally")
MAX_FRAMES = 10**9
MAX_SEED = 2**64 - 1
# One frame's likelihoods, N times q: 512 MiB, and twice that for the decoder's work.
MAX_FRAME_NUMBERS = 1 << 26
BATCHES_IN_FLIGHT = 256
_Z_95 = 1.959964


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


class CapacityEstimate(NamedTuple):
    """Each subchannel's estimated capacity and its standard error, in bits."""

    capacity: Floats
    standard_error: Floats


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
    link, bound = _Link(channel, code._table, code._parts, frames, seed), code.error_bound
    if channel != code.channel:
        n, recipe = code.length.bit_length() - 1, code._recipe
        level = polarize(
            channel, code.kernel, n, recipe.mu, recipe.method, cancel=cancel, workers=workers
        )
        bound = parts_bound(level._candidates(), code._parts)

    def wrong_symbols(digits: Bytes, offsets: Bytes, likelihoods: Floats) -> Ints:
        decode_in_place(likelihoods, code._parts, code._table, offsets)
        return np.count_nonzero(offsets != digits, axis=1)

    blocks = symbols = squares = 0
    for wrong in link.run(wrong_symbols, progress, cancel, workers):
        blocks += int(np.count_nonzero(wrong))
        symbols, squares = symbols + int(wrong.sum()), squares + int(wrong @ wrong)
    return _rates(link.frames, code.k, blocks, symbols, squares, bound)


def estimate_capacities(
    channel: Channel,
    kernel: str | Kernel = "arikan",
    n: int = 10,
    frames: int = 1000,
    seed: int = 0,
    *,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    workers: int | None = None,
) -> CapacityEstimate:
    """Estimate each subchannel's capacity with a decoder that is told every earlier symbol.

    It shares no code with the tree, so it checks the bounds independently.
    """
    q, length = require_channel(channel).q, 2 ** whole_number("n", n, 0, MAX_N)
    table = resolve_kernel(kernel, q).table.astype(np.uint8)
    parts = whole_symbols(resolve_kernel(kernel, q), np.arange(0), length)
    link = _Link(channel, table, parts, frames, seed)

    def entropy_moments(_: Bytes, sent: Bytes, likelihoods: Floats) -> Floats:
        seen = np.empty_like(likelihoods)
        decode_in_place(likelihoods, parts, table, sent, seen)
        seen /= seen.sum(axis=2, keepdims=True)
        entropy = -(seen * np.log2(seen)).sum(axis=2)
        return np.array([entropy.sum(axis=0), (entropy**2).sum(axis=0)])

    batches = link.run(entropy_moments, progress, cancel, workers)
    mean, square = sum(batches, np.zeros((2, length))) / link.frames
    variance = (square - mean**2).clip(0) / max(1, link.frames - 1)
    return CapacityEstimate((math.log2(q) - mean).clip(0), np.sqrt(variance))


def simulation_seconds(q: int, n: int, frames: int) -> float:
    """Rough core-seconds: drawing each symbol, then n levels of q-by-q products."""
    return frames * 2**n * (6e-8 + n * (4e-9 + 4e-10 * q * q))


def require_sampling(frames: int, seed: int) -> tuple[int, int]:
    return whole_number("frames", frames, 1, MAX_FRAMES), whole_number("seed", seed, 0, MAX_SEED)


def wilson_interval(rate: float, trials: float) -> tuple[float, float]:
    """The 95% score interval, which stays sensible when no error was seen."""
    prior = _Z_95**2 / trials
    reach = math.sqrt(prior * rate * (1 - rate) + prior**2 / 4)
    low, high = ((rate + prior / 2 + sign * reach) / (1 + prior) for sign in (-1, 1))
    return max(0.0, min(rate, low)), min(1.0, max(rate, high))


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
        self, channel: Channel, table: Bytes, parts: Parts, frames: int, seed: int
    ) -> None:
        length = len(parts.sizes)
        self.frames, self._seed = require_sampling(frames, seed)
        if length * channel.q > MAX_FRAME_NUMBERS:
            raise InputError(
                f"simulation takes N times q up to {MAX_FRAME_NUMBERS:,}, "
                f"not {length * channel.q:,}; use a smaller n"
            )
        self._table, self._parts = table, parts
        self._likelihoods = np.ascontiguousarray(channel.matrix.T)
        cumulative = channel.matrix.cumsum(axis=1)
        self._cumulative = cumulative / cumulative[:, -1:]
        self._batch = max(1, BATCH_NUMBERS // (length * channel.q))

    def _send(self, begin: int, tally: Callable[[Bytes, Bytes, Floats], Tally]) -> Tally:
        random = np.random.default_rng([self._seed, begin])
        shape = min(self._batch, self.frames - begin), len(self._parts.sizes)
        q, sizes, in_part = len(self._table), self._parts.sizes, self._parts.indices
        drawn, draws = random.integers(q, size=shape, dtype=np.uint8), random.random(shape)
        digits, offsets = drawn * (sizes == q), drawn * (sizes < q)
        digits[:, in_part] = random.integers(sizes[in_part], size=(shape[0], len(in_part)))
        words, received = self._parts.symbols(digits, offsets), np.empty(shape, np.int64)
        encode_in_place(words, self._table)
        for x, cumulative in enumerate(self._cumulative):
            places = words == x
            received[places] = np.searchsorted(cumulative, draws[places], side="right")
        return tally(digits, offsets, self._likelihoods.take(received, axis=0))

    def run(
        self,
        tally: Callable[[Bytes, Bytes, Floats], Tally],
        progress: Progress | None,
        cancel: threading.Event | None,
        workers: int | None,
    ) -> Iterator[Tally]:
        """Each batch's tally, in order, so that sums do not depend on the threads."""
        begins = range(0, self.frames, self._batch)
        with thread_pool(thread_count(workers)) as (pool, _):
            for first in range(0, len(begins), BATCHES_IN_FLIGHT):
                wave = begins[first : first + BATCHES_IN_FLIGHT]
                jobs, early, due = [partial(self._send, b, tally) for b in wave], {}, 0
                for number, result in run_jobs(pool, jobs, cancel):
                    early[number] = result
                    while due in early:
                        yield early.pop(due)
                        due += 1
                    if progress is not None:
                        progress((first + due) / len(begins))
