"""Choosing the information set."""

import math

import numpy as np

from engine.codes.order import has_universal_order, in_universal_order
from engine.kernels.asymptotics import ideal, in_bits
from engine.kernels.kernel import Kernel
from engine.reduction.recipe import Recipe
from engine.support.arrays import Floats, Ints
from engine.support.checks import InputError, probability, real_number, whole_number

# A subchannel this many bits from an intermediate level counts as settled there.
SETTLED_WITHIN = 0.02
# A smaller share near such a level may just be passing through it.
SHARE_WORTH_TELLING = 0.03


def rank(kernel: Kernel, error: Floats, log_overlap: Floats, capacity: Floats) -> Ints:
    """Indices by error probability; ties by log Z, then larger capacity, then larger index.

    The universal order overrules all four, where the kernel has one.
    """
    ranking = np.lexsort((-np.arange(len(error)), -capacity, log_overlap, error))
    return in_universal_order(ranking) if has_universal_order(kernel) else ranking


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
        f"The sasoglu kernel has no intermediate levels.",
    )
