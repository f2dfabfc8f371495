"""A channel as a weighted sample of its (input, output) pairs, called particles.

A particle holds sqrt(W(y | x + d) / W(y | x)) for each difference d from its true input x. The mean
of that root ratio is the pairwise Bhattacharyya parameter z(d), so drawing particles in proportion
to it finds the rare outputs that confuse x with x + d.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.support.arrays import Bytes, Floats, Ints
from engine.support.jit import helper, inline, signed, unsigned

# A slot is the room for one population. Its `first_` fields say where that starts in a pool.
SLOT = np.dtype(
    [
        (name, np.int64)
        for name in ("states", "room", "first_particle", "first_ratio", "first_state")
    ]
)
# Root ratios are cut to this range, so that products of their squares stay normal numbers.
LEAST_RATIO, MOST_RATIO = 1e-75, 1e70
# Particles are sorted into this many grades of reliability, or fewer for each true input.
GRADES, COARSER_BY_INPUT = 256, 3
# A smaller distance from a ratio of 1 is rounding.
LEAST_TELLING = 1e-20


class Pool(NamedTuple):
    slots: NDArray[Any]
    counts: Ints  # by slot
    telling: Floats  # by slot: the largest mean of `_telling` over the differences
    weights: Floats
    inputs: Bytes
    grades: Bytes
    ratios: Floats
    z: Floats
    shares: Floats


class Population(NamedTuple):
    """Weighted particles that stand for a channel.

    The root ratio at the difference 0 is always 1, so its place holds a boost, of mean 1.

    The boost favours the rare outputs that tell inputs apart, on which a poor node's best
    descendants depend.
    """

    states: int
    size: int
    weights: Floats  # they sum to 1
    inputs: Bytes
    grades: Bytes
    ratios: Floats  # flat, with a row for each particle
    z: Floats  # by difference, as is the next
    shares: Floats  # of the draws that make it


class Urn(NamedTuple):
    """A population that is ready for draws. It may be grouped by the true input."""

    order: Ints  # the particles by group, and then by grade
    ends: Ints  # of the sort's buckets
    first: Ints  # (groups + 1,): where each group starts in that order
    before: Floats  # weight times root ratio, summed over the group's earlier places; flat
    totals: Floats  # (groups, states)


class Draws(NamedTuple):
    particles: Ints  # while they are being found, the first place where each may be
    lasts: Ints  # and the last
    differences: Ints
    targets: Floats


def new_draws(room: int) -> Draws:
    return Draws._make([*np.zeros((3, room), np.int64), np.empty(room)])


def new_pool(slots: NDArray[Any]) -> Pool:
    particles, states = slots["room"].sum(), slots["states"].sum()
    return Pool(
        slots,
        np.zeros(len(slots), np.int64),
        np.zeros(len(slots)),
        np.empty(particles),
        np.empty(particles, np.uint8),
        np.empty(particles, np.uint8),
        np.empty((slots["room"] * slots["states"]).sum()),
        np.zeros(states),
        np.zeros(states),
    )


def new_urn(slots: NDArray[Any], q: int) -> Urn:
    return Urn(
        np.empty(slots["room"].max(), np.int64),
        np.empty(max(GRADES, q * GRADES >> COARSER_BY_INPUT) + 1, np.int64),
        np.empty(q + 1, np.int64),
        np.empty((slots["room"] * slots["states"]).max()),
        np.empty((q, slots["states"].max())),
    )


@inline
def population_in(pool: Pool, slot: int) -> Population:
    place = pool.slots[slot]
    first, end = place.first_particle, place.first_state + place.states
    return Population(
        place.states,
        pool.counts[slot],
        pool.weights[first:],
        pool.inputs[first:],
        pool.grades[first:],
        pool.ratios[place.first_ratio :],
        pool.z[place.first_state : end],
        pool.shares[place.first_state : end],
    )


@inline
def _telling(ratio: float) -> float:
    return min((1.0 - ratio) * (1.0 - ratio), 1.0)


@helper
def settle(pool: Pool, slot: int, telling: Floats) -> None:
    """Scale new particles to a mass of 1, and give them their boosts. `telling` is work space."""
    made = population_in(pool, slot)
    states, z, mass = unsigned(made.states), made.z, 0.0
    for i in range(made.size):
        mass += made.weights[i]
    for d in range(states):
        z[d] = telling[d] = 0.0
    for i in range(made.size):
        weight = made.weights[i] = made.weights[i] / mass
        row = unsigned(i) * states
        made.ratios[row] = 1.0
        for d in range(states):
            z[d] += weight * made.ratios[row + d]
            telling[d] += weight * _telling(made.ratios[row + d])
    told, most = 0, 0.0
    for d in range(states):
        told, most = told + (telling[d] > LEAST_TELLING), max(most, telling[d])
    pool.telling[slot] = most
    if told:
        for d in range(states):
            telling[d] = 0.5 / told / telling[d] if telling[d] > LEAST_TELLING else 0.0
        for i in range(made.size):
            row, boost = unsigned(i) * states, 0.5
            for d in range(states):
                boost += telling[d] * _telling(made.ratios[row + d])
            made.ratios[row] = boost


@inline
def _bucket(source: Population, groups: int, i: int) -> int:
    if groups == 1:
        return unsigned(source.grades[i])
    return unsigned((source.inputs[i] * GRADES + source.grades[i]) >> COARSER_BY_INPUT)


@helper
def fill_urn(source: Population, groups: int, urn: Urn) -> None:
    """Evenly spaced draws from sorted particles vary far less than independent ones."""
    each = GRADES if groups == 1 else GRADES >> COARSER_BY_INPUT
    states, starts = unsigned(source.states), urn.ends[: groups * each + 1]
    for bucket in range(len(starts)):
        starts[bucket] = 0
    for i in range(source.size):
        starts[_bucket(source, groups, i) + unsigned(1)] += 1
    for bucket in range(1, len(starts)):
        starts[bucket] += starts[bucket - 1]
    for group in range(groups + 1):
        urn.first[group] = starts[group * each]
    for i in range(source.size):
        bucket = _bucket(source, groups, i)
        urn.order[unsigned(starts[bucket])] = i
        starts[bucket] += 1
    for group in range(groups):
        sums = urn.totals[group]
        for d in range(states):
            sums[d] = 0.0
        for place in range(urn.first[group], urn.first[group + 1]):
            i = unsigned(urn.order[unsigned(place)])
            weight, row, out = source.weights[i], i * states, unsigned(place) * states
            for d in range(states):
                urn.before[out + d] = sums[d]
                sums[d] += weight * source.ratios[row + d]


@inline
def ask(urn: Urn, draws: Draws, number: int, group: int, difference: int, quantile: float) -> None:
    """Ask for a particle of this group, in proportion to its weight times a root ratio."""
    at, group = unsigned(number), unsigned(group)
    draws.particles[at], draws.lasts[at] = urn.first[group], urn.first[group + unsigned(1)] - 1
    draws.differences[at] = difference
    draws.targets[at] = quantile * urn.totals[group, unsigned(difference)]


@helper
def draw(urn: Urn, states: int, draws: Draws, count: int) -> None:
    """Find what was asked for. The bisections advance together, so that none waits for a load."""
    places, stride, widest = draws.particles, 1, 0
    for at in range(count):
        widest = max(widest, draws.lasts[at] - places[at])
    while 2 * stride <= widest:
        stride *= 2
    while stride:
        for at in range(count):
            place = places[at]
            ahead = min(place + stride, draws.lasts[at])
            before = urn.before[unsigned(ahead * states + draws.differences[at])]
            places[at] = place + ((ahead - place) & -signed(before <= draws.targets[at]))
        stride >>= 1
    for at in range(count):
        places[at] = urn.order[unsigned(places[at])]
