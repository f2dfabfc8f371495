"""Choosing the information set."""

import math
from typing import NamedTuple

import numpy as np

from engine.codes.code import Code
from engine.codes.ladder import Ladder, summed_error
from engine.codes.order import has_universal_order, in_universal_order
from engine.codes.parts import (
    Packed,
    Parts,
    best_codebooks,
    message_sizes,
    offset_shifts,
    part_bounds,
)
from engine.kernels.asymptotics import ideal, in_bits
from engine.kernels.kernel import Kernel
from engine.reduction.recipe import Recipe
from engine.support.arrays import Bytes, Floats, Ints
from engine.support.checks import InputError, flag, probability, real_number, whole_number

# A subchannel this many bits from an intermediate level counts as settled there.
SETTLED_WITHIN = 0.02
# A smaller share near such a level may just be passing through it.
SHARE_WORTH_TELLING = 0.03
# Sums that differ by a smaller share are equal.
ROUNDING = 1e-9


class Candidates(NamedTuple):
    """What is known of the subchannels that a code is chosen from."""

    recipe: Recipe
    ranking: Ints
    bounds: Floats  # on each whole symbol's error probability
    scores: Floats  # the errors to choose by: those bounds, or estimates
    overlaps: Packed
    capacity: Floats


class Demand(NamedTuple):
    """The arguments of `Level.code`."""

    k: int | None
    rate: float | None
    max_error: float | None
    partial: bool


def rank(kernel: Kernel, error: Floats, log_overlap: Floats, capacity: Floats) -> Ints:
    """Indices by error probability; ties by log Z, then larger capacity, then larger index.

    The universal order overrules all four, where the kernel has one.
    """
    ranking = np.lexsort((-np.arange(len(error)), -capacity, log_overlap, error))
    return in_universal_order(ranking) if has_universal_order(kernel) else ranking


def choose_code(candidates: Candidates, demand: Demand) -> Code:
    recipe, ranking = candidates.recipe, candidates.ranking
    summed = np.cumsum(candidates.bounds[ranking])
    k = dimension(summed, demand.k, demand.rate, demand.max_error)
    bound = float(summed[k - 1]) if k else 0.0
    if not flag("partial", demand.partial):
        return Code(recipe, ranking, k, bound, stranded_notice(recipe, candidates.capacity))
    return _code_with_parts(candidates, k, demand.max_error) or Code(recipe, ranking, k, bound, ())


def bounds_by_rate(candidates: Candidates, partial: bool) -> tuple[Floats, Floats]:
    """The rate and the union bound of every code but the empty one, from the smallest up."""
    kernel, ranking = candidates.recipe.kernel, candidates.ranking
    if not partial or len(message_sizes(kernel.q)) == 1:
        return np.arange(1, len(ranking) + 1) / len(ranking), np.cumsum(candidates.bounds[ranking])
    _, bounds = with_parts(candidates)
    ladder = Ladder(message_sizes(kernel.q), bounds, ranking)
    return ladder.bits[1:] / ladder.bits[-1], ladder.totals(bounds)[1:]


def with_parts(candidates: Candidates) -> tuple[Bytes, Floats]:
    """The best codebooks, and each subchannel's error bound at each of `message_sizes`."""
    kernel = candidates.recipe.kernel
    codebooks = best_codebooks(kernel, candidates.overlaps)
    return codebooks, part_bounds(kernel, candidates.overlaps, codebooks, candidates.bounds)


def parts_bound(candidates: Candidates, parts: Parts) -> float:
    """The union bound of a code that was chosen for another channel."""
    kernel = candidates.recipe.kernel
    bounds = part_bounds(kernel, candidates.overlaps, parts.codebooks, candidates.bounds)
    return summed_error(bounds, np.searchsorted(np.r_[1, message_sizes(kernel.q)], parts.sizes))


def _code_with_parts(candidates: Candidates, k: int, max_error: float | None) -> Code | None:
    """The best code with parts, if it beats the best `k` whole symbols."""
    kernel, ranking = candidates.recipe.kernel, candidates.ranking
    sizes, whole_bits = message_sizes(kernel.q), k * math.log2(kernel.q)
    if len(sizes) == 1:
        return None
    codebooks, bounds = with_parts(candidates)
    scores = np.minimum(bounds, candidates.scores[:, None])
    ladder = Ladder(sizes, scores, ranking)
    if max_error is None:
        rungs = int(np.searchsorted(ladder.bits, whole_bits * (1 - ROUNDING)))
        whole_score = candidates.scores[ranking[:k]].sum()
        gains = summed_error(scores, ladder.heights(rungs)) < whole_score * (1 - ROUNDING)
    else:
        rungs = ladder.rungs_within(bounds, max_error * (1 - ROUNDING))
        gains = ladder.bits[rungs] > whole_bits * (1 + ROUNDING)
    if not gains:
        return None
    heights = ladder.heights(rungs)
    parts = Parts(np.r_[1, sizes][heights].astype(np.uint8), codebooks, offset_shifts(kernel))
    used_first = ranking[np.argsort(heights[ranking] == 0, kind="stable")]
    used, bound = int(np.count_nonzero(heights)), summed_error(bounds, heights)
    return Code(candidates.recipe, used_first, used, bound, (), parts)


def dimension(summed: Floats, k: int | None, rate: float | None, max_error: float | None) -> int:
    """The k that one of the three arguments asks for. `summed[i]` is the bound for k = i + 1."""
    given = {"k": k, "rate": rate, "max_error": max_error}
    named = [name for name, value in given.items() if value is not None]
    if len(named) != 1:
        raise InputError(f"give one of k, rate and max_error, not {' and '.join(named) or 'none'}")
    if k is not None:
        return whole_number("k", k, 0, len(summed))
    if rate is not None:
        return int(probability("rate", rate) * len(summed))
    limit = real_number("max_error", max_error, 0, math.inf)
    return int(np.searchsorted(summed, limit, side="right"))


def stranded_notice(recipe: Recipe, capacity: Floats) -> tuple[str, ...]:
    """Tell of the capacity at intermediate levels, which whole symbols cannot use."""
    limit = ideal(recipe.channel, recipe.kernel)
    settled = np.zeros(len(capacity), bool)
    for height in limit.between:
        settled |= abs(capacity - height) < SETTLED_WITHIN
    if not limit.between or (not limit.known and settled.mean() < SHARE_WORTH_TELLING):
        return ()
    stranded, eventually = capacity[settled].sum() / len(capacity), ""
    if limit.known:
        steps = np.isin(limit.heights, limit.between)
        eventually = f", and {(limit.heights * limit.widths)[steps].sum():.3g} bits as n grows"
    return (
        f"{settled.mean():.0%} of the subchannels have settled at {in_bits(limit.between)}. "
        f"Whole-symbol selection leaves that capacity unused: {stranded:.3g} of "
        f"{recipe.channel.capacity:.3g} bits per channel use{eventually}. "
        f"A partial code, which carries parts of symbols, uses it.",
    )
