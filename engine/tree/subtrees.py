"""Depth-first growth of whole subtrees, for levels too large to hold or sent to other machines."""

import numpy as np

from engine.kernels.symmetry import Rules
from engine.steps.nodes import Nodes
from engine.support.arrays import Bytes
from engine.support.workers import new_stop_flag
from engine.tree.growth import Plan, all_children, grow
from engine.tree.leaves import Leaves, join_leaves, leaves_below

# Large enough to hide Python's overhead, small enough that a stack of them costs little.
BATCH_BYTES = 2 << 20


def descend(plan: Plan, nodes: Nodes, depth: int, n: int, stop: Bytes) -> list[Leaves]:
    """The leaves below `nodes`, which lie at `depth`, for each level from `depth + 2` to `n`."""
    if depth + 1 == n:
        return []
    count = len(nodes.size)
    if count > 1 and nodes.own_bytes > BATCH_BYTES:
        halves = nodes.take(slice(count // 2)), nodes.take(slice(count // 2, None))
        parts = [descend(plan, half, depth, n, stop) for half in halves]
        return [join_leaves(pair) for pair in zip(*parts, strict=True)]
    children = grow(plan, nodes, all_children(nodes, depth + 1), depth + 1, stop)
    return [leaves_below(plan, children), *descend(plan, children, depth + 1, n, stop)]


def descend_elsewhere(plan: Plan, nodes: Nodes, depth: int, n: int) -> list[Leaves]:
    """`descend` in another process, where arrays may arrive read-only and force a recompile."""
    rules = Rules._make(p.copy() if isinstance(p, np.ndarray) else p for p in plan.rules)
    nodes = Nodes._make(map(np.copy, nodes))
    return descend(plan._replace(rules=rules), nodes, depth, n, new_stop_flag())
