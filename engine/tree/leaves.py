"""What a level keeps of the nodes above it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.encoding.parts import Packed, pack
from engine.kernels.kernel import Kernel
from engine.kernels.symmetry import Rules
from engine.support.arrays import Floats
from engine.transforms.nodes import Nodes


class Leaves(NamedTuple):
    """Subchannels in index order."""

    measures: Floats  # (subchannels, 4)
    pairwise_z: Packed  # no columns unless a symbol has parts


def leaves_below(nodes: Nodes, shares: Floats, rules: Rules, kernel: Kernel | None) -> Leaves:
    """The nodes' children. Only a code needs their pairwise parameters, and gives its `kernel`.

    Above the last level a child may have several position types. It then gets their mean, weighted
    by their `shares`, so that a step still conserves capacity.
    """
    measures, pairwise_z = (
        _mean_over_types(values, shares)
        for values in (nodes.child_measures, nodes.child_pairwise_z)
    )
    if kernel is None:
        return Leaves(measures, np.empty((len(measures), 0), np.uint16))
    return Leaves(measures, pack(pairwise_z, rules, kernel))


def join_leaves(pieces: Iterable[Leaves]) -> Leaves:
    return Leaves(*map(np.concatenate, zip(*pieces, strict=True)))


def _mean_over_types(values: Floats, shares: Floats) -> Floats:
    by_type = values.reshape(-1, *values.shape[2:])
    return by_type[:, 0] if len(shares) == 1 else (by_type * shares[:, None]).sum(axis=1)
