"""What a level keeps of the nodes above it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.codes.parts import Packed, pack
from engine.kernels.symmetry import Rules
from engine.steps.nodes import MEASURES, Nodes
from engine.support.arrays import Floats, Ints


class Leaves(NamedTuple):
    """Subchannels in index order."""

    measures: Floats  # (subchannels, 4)
    overlaps: Packed  # no columns unless a symbol has parts


def leaves_below(nodes: Nodes, rules: Rules, overlap_columns: Ints) -> Leaves:
    overlaps = nodes.child_overlaps.reshape(-1, nodes.child_overlaps.shape[-1])
    measures = nodes.child_measures.reshape(-1, len(MEASURES))
    return Leaves(measures, pack(overlaps, rules, overlap_columns))


def join_leaves(pieces: Iterable[Leaves]) -> Leaves:
    return Leaves(*map(np.concatenate, zip(*pieces, strict=True)))
