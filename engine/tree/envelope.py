"""A ceiling on the sorted capacities, from their lower bounds alone.

A step conserves capacity. So what a node's bound lost on the way to its children is a budget
that the true capacities below that node share, and no others. The j-th largest capacity can
reach a height only if those budgets can lift j of the bounds to it.
"""

from collections.abc import Sequence

import numpy as np

from engine.support.arrays import Floats, Ints
from engine.support.jit import entry, unsigned

# Heights tried. Each takes one pass over the subchannels, so long codes get fewer.
MOST_HEIGHTS, PASS_BUDGET = 1024, 1 << 23
# A count this close below a whole number may be that number, rounded.
ROUNDING = 1e-6


def ceiling(levels: Sequence[Floats], top: float) -> Floats:
    """For lower bounds at each level, root first, a cap on the last level's sorted values.

    The root's value must be exact, and no value may pass `top`.
    """
    bounds, budgets = levels[-1], _local_budgets(levels)
    order = np.argsort(-bounds, kind="stable")
    descending, caps = bounds[order], np.empty(len(bounds))
    _pooled_caps(descending, budgets.sum(), caps)
    count = min(MOST_HEIGHTS, PASS_BUDGET // len(bounds))
    if (caps - descending).mean() * count > top:  # otherwise the heights lie too far apart to help
        heights, reached = np.linspace(top, 0, count, endpoint=False), np.empty(count)
        sizes = np.array([len(level) for level in levels])
        _count_reached(descending, order, budgets, sizes, heights, np.empty_like(budgets), reached)
        first_short = (reached + ROUNDING).astype(np.int64)
        ruled_out = np.searchsorted(first_short, np.arange(len(bounds)), side="right")
        caps = np.minimum(caps, np.r_[top, heights][ruled_out])
    return np.maximum(caps.clip(max=top), descending)[::-1]


def largest_losses(levels: Sequence[Floats]) -> Floats:
    """The most that each bound of the last level can have lost: all its ancestors' budgets."""
    sizes, losses = [len(level) for level in levels], np.zeros(len(levels[-1]))
    for budgets in np.split(_local_budgets(levels), np.cumsum(sizes[:-1]))[:-1]:
        losses += np.repeat(budgets, sizes[-1] // len(budgets))
    return losses


def _local_budgets(levels: Sequence[Floats]) -> Floats:
    """Each node's own loss, summed over its leaves. They are listed level by level."""
    length, below, budgets = len(levels[-1]), levels[-1], [np.empty(0)]
    for bounds in reversed(levels[:-1]):
        mean = below.reshape(len(bounds), -1).mean(axis=1)
        below = np.maximum(bounds, mean)
        budgets.append((below - mean) * (length / len(bounds)))
    return np.concatenate(budgets[::-1])


@entry
def _pooled_caps(descending: Floats, budget: float, caps: Floats) -> None:
    """The water level when the whole budget is poured over the j largest bounds."""
    first, pooled = 0, budget
    for j in range(len(descending)):
        pooled += descending[j]
        while first < j and descending[first] * (j + 1 - first) > pooled:
            pooled -= descending[first]
            first += 1
        caps[j] = pooled / (j + 1 - first)


@entry
def _count_reached(
    descending: Floats,
    order: Ints,
    budgets: Floats,
    sizes: Ints,
    heights: Floats,
    left: Floats,
    reached: Floats,
) -> None:
    """The most bounds that can reach each height, counting a part-paid one in part.

    The budgets form a polymatroid, so it is best to lift the nearest bound first, from the
    budget that the fewest others can use. `sizes` counts the nodes on each level.
    """
    for h in range(len(heights)):
        for node in range(len(left)):
            left[node] = budgets[node]
        reached[h] = 0.0
        for j in range(len(order)):
            need = owed = heights[h] - descending[j]
            depth, level_start = len(sizes) - 1, len(budgets)
            while depth and owed > 0:
                depth -= 1
                level_start -= sizes[depth]
                node = unsigned(level_start + order[j] * sizes[depth] // len(order))
                paid = min(owed, left[node])
                left[node] -= paid
                owed -= paid
            reached[h] += 1 - owed / need if need > 0 else 1.0
