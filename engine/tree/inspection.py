"""A close look at one node. Trees drop their alphabets, so its path is grown again."""

from typing import NamedTuple

import numpy as np

from engine.reduction.recipe import MAX_N
from engine.reduction.task import PENDING, product_sizes
from engine.reduction.unify import unify
from engine.steps.nodes import Nodes
from engine.support.arrays import Floats
from engine.support.checks import whole_number
from engine.support.workers import new_stop_flag
from engine.tree.growth import grow, prepare
from engine.tree.tree import Tree

# Classes are counted while their table holds no more numbers than this.
COUNTED_NUMBERS = 1 << 21


class NodeReport(NamedTuple):
    """A node's alphabet on its way from the parent's. Sizes count stored symbols."""

    raw: int
    unified: int | None  # None if there are too many to count
    kept: int  # 0 if the node is so polarized that it needs no alphabet
    posteriors: Floats  # (kept, q)
    weights: Floats  # (kept,), summing to 1


def inspect_node(tree: Tree, n: int, index: int) -> NodeReport:
    n = whole_number("n", n, 0, MAX_N)
    index = whole_number("index", index, 0, 2**n - 1)
    parent = node = tree._root
    for depth in range(n + 1):
        branch = np.array([(index >> (n - depth)) & 1])
        parent, node = node, grow(tree._plan, node, branch, depth, new_stop_flag())
    raw, unified = _sizes_before_reduction(tree, parent, index & 1, n)
    symbols = node.alphabet(0)
    weights = symbols.sum(axis=1)
    return NodeReport(raw, unified, len(symbols), symbols / weights[:, None], weights)


def _sizes_before_reduction(
    tree: Tree, parent: Nodes, branch: int, depth: int
) -> tuple[int, int | None]:
    plan = tree._plan
    task, _ = prepare(plan, parent, np.array([branch]), depth)
    raw = int(product_sizes(task)[0])
    if raw == 0:
        return 0, 0
    room = min(raw, COUNTED_NUMBERS // plan.q)
    node = task.children._replace(symbols=np.empty((room, plan.q)))
    unify(task._replace(limit=np.array([room]), children=node), plan.rules, new_stop_flag())
    return raw, None if node.size[0] == PENDING else int(node.size[0])
