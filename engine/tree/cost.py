"""What a tree will cost, worked out before it is grown. Good to a factor of about three."""

import math
from typing import NamedTuple

import numpy as np

from engine.reduction.methods import DEFAULT_METHOD, METHODS, too_many_classes
from engine.reduction.sample import SAMPLES_PER_CELL
from engine.steps.nodes import BHATTACHARYYA, CAPACITY, ENTROPY, LOSSY, Nodes
from engine.support.arrays import Floats, Ints
from engine.support.checks import TooLargeError
from engine.support.workers import new_stop_flag
from engine.tree.growth import Plan, all_children, unified

# Core-seconds for each basic step, fitted on a 2019 server core with AVX2.
PER_NODE = 1.5e-6
PER_ENTRY = 1.5e-9  # one number of the product alphabet, made and measured
PER_HASHED_ENTRY = 8e-9
PER_SEARCH_STEP = 6e-11  # one number of one symbol against one centre
PER_SIMPLEX_STEP = 2e-10
PER_TRIAL_MERGE = 3e-9
PER_LINE_STEP = 1.5e-7
# Beyond this a tree keeps only measures, and grows the rest depth-first.
NODE_BUDGET_BYTES = 192 << 20
MAX_BYTES = 16 << 30
# The probe for lossless growth follows this many nodes, and makes this many numbers from each.
PROBE_NODES, PROBE_ENTRIES = 3, 2_000_000
TYPICAL_NODES = 128


class Estimate(NamedTuple):
    level_seconds: Floats  # core-seconds to get level k + 1 from level k
    bytes: int  # at the peak
    kept_bytes: int

    @property
    def seconds(self) -> float:
        return float(self.level_seconds.sum())


def node_seconds(plan: Plan, symbols: Floats, size: Floats | Ints, lossless: bool) -> Floats:
    """The time to reduce `symbols` symbols to `size`, and to measure that node's children."""
    q, order = plan.q, len(plan.rules.automorphisms)
    measuring = PER_NODE + PER_ENTRY * size * (size * order) * q * (q + 8) / 8
    if lossless:
        return measuring + PER_HASHED_ENTRY * symbols * q
    making = PER_ENTRY * symbols * q
    if METHODS[plan.method].tries_all_pairs and not plan.upper:
        pairs = PER_TRIAL_MERGE * symbols**2 * q * len(plan.rules.shifts)
        return measuring + (PER_LINE_STEP * 3 * symbols if q == 2 else pairs)
    if q == 2:
        return measuring + 2 * making + PER_LINE_STEP * 3 * size
    step = PER_SIMPLEX_STEP * (q + 2) / 2 if plan.upper else PER_SEARCH_STEP
    searched = symbols + 3 * np.minimum(symbols, SAMPLES_PER_CELL * size)
    return measuring + making + step * searched * (size * order + 4 * q * plan.upper) * q


def child_symbols(plan: Plan, parent_size: Floats | Ints) -> Floats:
    """The mean number of symbols in a minus and a plus child, before any reduction."""
    pairs = np.square(parent_size, dtype=float) * len(plan.rules.automorphisms)
    return pairs * (plan.q + 1) / (4 if plan.rules.swap else 2)


def estimate(plan: Plan, root: Nodes, n: int) -> Estimate:
    """The cost of levels 1 to `n`. Raises TooLargeError if `exact` is sure to overflow."""
    widest, erasures = _lossless_sizes(plan, root, n), _typical_erasures(plan, root, n)
    if METHODS[plan.method].lossless and len(widest) < n:
        raise too_many_classes(plan.q)
    symbols, seconds, held, scratch = root.size.astype(float), [], 0.0, 0.0
    for depth in range(n):
        if depth < len(widest):
            size = np.full(1, float(widest[depth]))
        else:
            size = np.minimum(_typical_sizes(plan, erasures[depth], depth), symbols.max())
            symbols = np.minimum(symbols.max(), child_symbols(plan, size)) if depth else symbols
            scratch = max(scratch, _scratch_bytes(plan, symbols.max(), size.max()))
        seconds.append(2**depth * node_seconds(plan, symbols, size, depth < len(widest)).mean())
        held = 2**depth * 8 * (size.mean() * plan.q + 13 + 2 * len(plan.rules.class_size))
        symbols = child_symbols(plan, size)
    measures = level_bytes(plan) * 2**n
    peak = int(measures + 3 * min(held, NODE_BUDGET_BYTES) + scratch)
    return Estimate(np.array(seconds), peak, measures)


def level_bytes(plan: Plan) -> int:
    """For each last subchannel: every level so far, and the last twice while it is assembled."""
    return 100 + 6 * len(np.unique(plan.overlap_columns))


def require_feasible(plan: Plan, cost: Estimate) -> None:
    if cost.seconds > METHODS[plan.method].patience or cost.bytes > MAX_BYTES:
        need = (
            f"{cost.bytes / 2**30:,.0f} GiB" if cost.bytes > MAX_BYTES else duration(cost.seconds)
        )
        remedy = "use a" if plan.method == DEFAULT_METHOD else "use method 'fast', or a"
        raise TooLargeError(
            f"method {plan.method!r} cannot finish at n = {len(cost.level_seconds)}, "
            f"mu = {plan.mu}: it would need about {need}; {remedy} smaller n or mu"
        )


def duration(seconds: float) -> str:
    """A rough time in words.

    >>> duration(150), duration(7)
    ('2 minutes', '7 s')
    """
    for unit, length in ("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else f"{seconds:.2f} s"


def _lossless_sizes(plan: Plan, nodes: Nodes, n: int) -> list[int]:
    """The widest alphabet found at each depth, for as long as unification alone is enough."""
    plan = plan._replace(method="greedy", mu=plan.lossless_limit)  # needs no measures
    enough = max(2, math.isqrt(PROBE_ENTRIES // (plan.q**2 * len(plan.rules.automorphisms))))
    sizes: list[int] = []
    for depth in range(n):
        nodes = unified(plan, nodes, all_children(nodes, depth), depth, new_stop_flag()).children
        if (nodes.peak == LOSSY).any():
            break
        sizes.append(int(nodes.peak.max()))
        nodes = nodes.take(np.argsort(-nodes.size, kind="stable")[:PROBE_NODES])
        np.minimum(nodes.size, enough, out=nodes.size)
    return sizes


def _typical_erasures(plan: Plan, root: Nodes, n: int) -> list[Floats]:
    """A sample of each level of the erasure channel with the same capacity, as a stand-in."""
    levels = [root.child_measures[0, :, ENTROPY].clip(0, math.log2(plan.q)) / math.log2(plan.q)]
    for _ in range(n):
        e = np.sort(np.r_[levels[-1] ** 2, levels[-1] * (2 - levels[-1])])
        levels.append(e if len(e) <= TYPICAL_NODES else (e[::2] + e[1::2]) / 2)
    return levels


def _typical_sizes(plan: Plan, erasures: Floats, depth: int) -> Ints:
    measures, bits = np.zeros((len(erasures), 4)), math.log2(plan.q)
    measures[:, CAPACITY], measures[:, ENTROPY] = bits * (1 - erasures), bits * erasures
    measures[:, BHATTACHARYYA] = erasures
    return plan.lossy_limits(measures, np.full(len(erasures), len(plan.rules.automorphisms)), depth)


def _scratch_bytes(plan: Plan, symbols: float, size: float) -> float:
    if METHODS[plan.method].tries_all_pairs and not plan.upper:
        return 4 * symbols * (24 * plan.q + 100)
    return 16 * plan.q * size * (6 * SAMPLES_PER_CELL + 3 * len(plan.rules.automorphisms))
