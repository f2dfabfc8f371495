"""Random inputs and outputs of a channel, in compiled code.

A draw depends on the seed, the frame and the position alone. So threads cannot change it, and
every kernel meets the same noise.
"""

from typing import NamedTuple

import numpy as np

from engine.channels.channel import Channel, joint_of
from engine.support.arrays import Bytes, Floats, Ints, Singles
from engine.support.jit import inline, signed, unsigned
from engine.support.random_bits import seed_key

# With this many guides for each possible (x, y), a search seldom takes a step. More than the most
# would only miss the cache.
GUIDES_PER_CELL, FEWEST_GUIDES, MOST_GUIDES = 8, 1024, 1 << 17
# Beliefs below this become 0, so that a product of two is never a slow subnormal float32.
LEAST_BELIEF = 1e-18


class Source(NamedTuple):
    key: np.uint64
    cumulative: Floats  # over the cells (x, y) that can occur
    guides: Ints  # the first cell that each equal slice of [0, 1) meets
    inputs: Bytes  # each cell's x
    outputs: Ints  # and its y
    posteriors: Singles  # (outputs, q)


def new_source(channel: Channel, seed: int) -> Source:
    joint = joint_of(channel)
    inputs, outputs = np.nonzero(joint.T)
    cumulative = np.cumsum(joint[outputs, inputs])
    cumulative /= cumulative[-1]
    count = (
        1 << (min(MOST_GUIDES, max(FEWEST_GUIDES, GUIDES_PER_CELL * len(inputs))) - 1).bit_length()
    )
    posteriors = joint / joint.sum(axis=1, keepdims=True)
    return Source(
        seed_key(seed),
        cumulative,
        np.bincount(np.ceil(cumulative * count).astype(np.int64))[:count].cumsum(),
        inputs.astype(np.uint8),
        np.ascontiguousarray(outputs),
        np.where(posteriors < LEAST_BELIEF, 0, posteriors).astype(np.float32),
    )


@inline
def guide_at(source: Source, draw: float) -> int:
    """A cell at or shortly before the one that holds this draw."""
    return source.guides[unsigned(signed(draw * len(source.guides)))]


@inline
def step_on(source: Source, cell: int, draw: float) -> int:
    """The next cell if the draw lies beyond this one, without a branch."""
    return cell + (source.cumulative[unsigned(cell)] <= draw)


@inline
def cell_from(source: Source, cell: int, draw: float) -> int:
    """The cell that holds this draw, searching on from an earlier one."""
    while source.cumulative[unsigned(cell)] <= draw:
        cell += 1
    return cell


@inline
def cell_at(source: Source, draw: float) -> int:
    return cell_from(source, guide_at(source, draw), draw)


@inline
def draw_for(source: Source, x: int, draw: float) -> float:
    """A uniform draw, moved into the equal share of the cells that the input x has."""
    return (x + draw) * ((1 - 2.0**-52) / source.posteriors.shape[1])


@inline
def output_for(source: Source, x: int, draw: float) -> int:
    return source.outputs[unsigned(cell_at(source, draw_for(source, x, draw)))]
