"""Quotes for the work around the trees, which the service quotes itself. All are rough."""

from collections.abc import Iterable, Sequence

from engine import Channel, Code, Kernel, Level
from engine.studies import Search
from engine.toolkit import (
    MAX_COUNTED_SIZE,
    MAX_TRELLIS_SIZE,
    construction_of,
    core_count,
    estimating_bytes,
    estimating_seconds,
    has_table,
    length_of,
    message_sizes,
    sampling_bytes,
    sampling_seconds,
    simulation_bytes,
    simulation_seconds,
)
from explorer.compute.service import MIB, Quote

# For work whose size is capped, such as a chart of a few points.
BRIEF = Quote(0.01)
# Building the largest constellation's channel.
SIGNAL_SET = Quote(0.15, 32)
# For each subchannel.
DRAWING_SECONDS, DRAWING_BYTES = 1e-7, 48
CHOOSING_SECONDS, CHOOSING_BYTES = 3e-7, 64
# For each of a field's q multipliers, and each entry of its table.
MULTIPLIER_SECONDS = 3e-5
# For each entry of a channel's matrix. Setting a tree up looks for its symmetries.
SETUP_SECONDS, READING_SECONDS, ENTRY_BYTES = 1e-6, 5e-8, 40
# For each set of a kernel's outputs; and for each row and each way of splitting such a set.
PATTERN_SECONDS, PATTERN_BYTES, SPLIT_SECONDS = 7e-7, 64, 1e-9


def in_turn(*quotes: Quote) -> Quote:
    """
    >>> in_turn(Quote(1, 30), Quote(2, 20))
    Quote(seconds=3, mebibytes=30)
    """
    return Quote(
        sum(one.seconds for one in quotes), max((one.mebibytes for one in quotes), default=0)
    )


def drawing(*levels: Level) -> Quote:
    """Charts and readouts of these levels."""
    lengths = list(map(_subchannels, levels))
    return in_turn(
        reading(*(level.channel for level in levels[-1:])),
        *(Quote(DRAWING_SECONDS * length, DRAWING_BYTES * length / MIB) for length in lengths),
    )


def choosing(*levels: Level, partial: bool = False) -> Quote:
    """A code on each of these levels. Parts of symbols are tried in each of their sizes."""
    counts = [
        _subchannels(level) * (len(message_sizes(construction_of(level).q)) if partial else 1)
        for level in levels
    ]
    return in_turn(*(Quote(CHOOSING_SECONDS * n, CHOOSING_BYTES * n / MIB) for n in counts))


def reading(*channels: Channel, passes: int = 1) -> Quote:
    """Going over these channels' matrices, or building others of their size."""
    sizes = [channel.matrix.size for channel in channels]
    return in_turn(*(Quote(passes * READING_SECONDS * n, ENTRY_BYTES * n / MIB) for n in sizes))


def setting_up(channels: Iterable[Channel]) -> Quote:
    """A tree's root for each channel."""
    entries = [channel.matrix.size + channel.q**3 for channel in channels]
    return Quote(SETUP_SECONDS * sum(entries))


def exponents(*kernels: Kernel) -> Quote:
    """Past the size that is counted, they come from a formula or are refused."""
    sets = [2**kernel.size for kernel in set(kernels) if kernel.size <= MAX_COUNTED_SIZE]
    return in_turn(BRIEF, *(Quote(PATTERN_SECONDS * n, PATTERN_BYTES * n / MIB) for n in sets))


def planning(kernels: Iterable[Kernel]) -> Quote:
    """A trellis for each matrix. Larger ones are refused at once."""
    sizes = [one.size for one in kernels if not has_table(one) and one.size <= MAX_TRELLIS_SIZE]
    return in_turn(*(Quote(SPLIT_SECONDS * n * 3**n, PATTERN_BYTES * 2**n / MIB) for n in sizes))


def sampling(levels: Sequence[Level], frames: int) -> Quote:
    """It plans the decoders, so call it through `ServiceClient.with_decoders`."""
    cores = core_count()
    return Quote(
        sampling_seconds(levels, frames) / cores, sampling_bytes(levels, frames, cores) / MIB
    )


def estimating(levels: Sequence[Level], parts: bool, effort: int = 1) -> Quote:
    """Their true errors. It plans trellises, so call it through `ServiceClient.with_decoders`."""
    cores = core_count()
    return Quote(
        sum(estimating_seconds(level, parts, effort) for level in levels) / cores,
        sum(estimating_bytes(level, parts, cores, effort) for level in levels) / MIB,
    )


def simulating(code: Code, frames: int, list_sizes: Sequence[int] = (1,)) -> Quote:
    """It plans the decoder, so call it through `ServiceClient.with_decoders`."""
    cores = core_count()
    return Quote(
        sum(simulation_seconds(code, frames, size) for size in list_sizes) / cores,
        max(simulation_bytes(code, size, cores) for size in list_sizes) / MIB,
    )


def best_multiplier(q: int) -> Quote:
    return Quote(MULTIPLIER_SECONDS * q**3 / core_count())


def searching(search: Search) -> Quote:
    return Quote(search.seconds() / core_count())


def _subchannels(level: Level) -> int:
    return length_of(construction_of(level).digits(level.n))
