"""What every reduction receives."""

from typing import NamedTuple

import numpy as np

from engine.steps.nodes import BHATTACHARYYA, Nodes
from engine.steps.transform import PLUS, ROOT
from engine.support.arrays import Floats, Ints
from engine.support.jit import helper, inline

# The `size` of a child that no reduction has dealt with yet.
PENDING = -1
# Below this Bhattacharyya parameter a node has little capacity left to lose. What matters then
# is its descendants' error probability, so reductions preserve that parameter, not the entropy.
RELIABLE = 0.02


class Task(NamedTuple):
    """Children to be reduced. A reduction writes the pending ones' symbols and sizes."""

    parents: Nodes
    parent_row: Ints
    branch: Ints
    measures: Floats  # (children, 4), before reduction
    limit: Ints  # the most symbols this reduction may keep; 0 leaves the child pending
    children: Nodes


def product_sizes(task: Task) -> Ints:
    """How many symbols each child has at most, before any reduction."""
    size, order = task.parents.size[task.parent_row], task.parents.order[task.parent_row]
    per_pair = np.where(task.branch == PLUS, task.parents.symbols.shape[1], 1)
    return np.where(task.branch == ROOT, size, size * size * order * per_pair)


@inline
def is_reliable(task: Task, child: int) -> bool:
    return task.measures[child, BHATTACHARYYA] < RELIABLE


@helper
def finish(task: Task, child: int, symbols: Floats) -> None:
    """Store the symbols that have mass. Normalising stops rounding from doubling each level."""
    out, start, q = task.children.symbols, task.children.start[child], symbols.shape[1]
    size, whole = 0, 0.0
    for y in range(len(symbols)):
        mass = 0.0
        for x in range(q):
            mass += symbols[y, x]
        if mass > 0:
            for x in range(q):
                out[start + size, x] = symbols[y, x]
            size, whole = size + 1, whole + mass
    for y in range(start, start + size):
        for x in range(q):
            out[y, x] /= whole
    task.children.size[child] = size
