"""One job of the search for a table: make a batch of candidates, and thin it out.

This is successive halving: all are sampled on a few frames, and only the better ones on more.
Tables meet the same noise, so their differences are much surer than their scores.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.channels.channel import Channel
from engine.kernels.isotopes import Isotope, additions
from engine.kernels.partitions import stable_class_sizes
from engine.kernels.separation import averaged_over_shifts, pairwise_bhattacharyya, separate
from engine.sampling.table_scores import TableSampler, distances, table_sampler
from engine.support.arrays import Bytes, Floats, Ints

SEARCH_STEPS = 6
# The frames that each round has reached, before `effort_for`.
ROUNDS = (16, 64, 512)
# Of each round's tables, one in this many goes on.
REDUCTION_FACTOR = 6
# Of the named kernels half go on, and never fewer than these.
FEWEST_NAMED = 4
# These shares of the candidates are separated tables, and changes to a leader. The rest are random.
SEPARATED, CHANGED = 0.5, 0.4


class Scored(NamedTuple):
    distance: float
    place: int  # in the list of candidates
    entropies: Floats


class Halving(NamedTuple):
    """What all the batches of a search share."""

    sampler: TableSampler
    rounds: tuple[int, ...]  # the frames that each round has reached
    pairs: Ints  # as in `separation`
    additions: list[tuple[Ints, Ints]]  # each with the pairs averaged over its shifts


def effort_for(q: int) -> int:
    """A multiple of the usual frames: smaller tables are cheaper, and harder to tell apart."""
    return max(1, 16 // q)


def new_halving(channel: Channel, rounds: tuple[int, ...], seed: int) -> Halving:
    pairs = pairwise_bhattacharyya(channel)
    averaged = [(one.table, averaged_over_shifts(pairs, one.table)) for one in additions(channel.q)]
    return Halving(table_sampler(channel, SEARCH_STEPS, seed), rounds, pairs, averaged)


def survivors_of(
    halving: Halving, tables: Sequence[Ints], stop: Bytes, *, are_named: bool = False
) -> list[Scored]:
    """The tables that reach the last round, best first. A new one must polarize to two levels."""
    q, running, sums, done = len(tables[0]), np.arange(len(tables)), np.zeros((1, 1)), 0
    for frames in halving.rounds:
        if done:
            ranked = np.argsort(distances(sums / done, q), kind="stable").tolist()
            if frames == halving.rounds[-1] and not are_named:
                ranked = [k for k in ranked if stable_class_sizes(tables[running[k]]) == {q}]
            kept = ranked[
                : max(FEWEST_NAMED, len(running) // 2)
                if are_named
                else math.ceil(len(running) / REDUCTION_FACTOR)
            ]
            running, sums = running[kept], sums[kept]
            if not kept:
                return []
        sums = sums + halving.sampler.entropies(
            [tables[k] for k in running.tolist()], range(done, frames), stop
        )
        done = frames
    scores = distances(sums / done, q).tolist()
    return sorted(map(Scored, scores, running.tolist(), sums / done))


def surviving_isotopes(
    halving: Halving, isotopes: Sequence[Isotope], stop: Bytes
) -> list[tuple[Scored, Isotope]]:
    scored = survivors_of(halving, [isotope.table for isotope in isotopes], stop)
    return [(one, isotopes[one.place]) for one in scored]


def surviving_new_tables(
    halving: Halving, leaders: Sequence[Isotope], count: int, seed: Sequence[int], stop: Bytes
) -> list[tuple[Scored, Isotope]]:
    random = np.random.default_rng(seed)
    isotopes = [_candidate(halving, leaders, random) for _ in range(count)]
    distinct = {isotope.table.tobytes(): isotope for isotope in isotopes}
    return surviving_isotopes(halving, list(distinct.values()), stop)


def _candidate(
    halving: Halving, leaders: Sequence[Isotope], random: np.random.Generator
) -> Isotope:
    q, draw = len(halving.pairs), random.random()
    if draw < CHANGED and leaders:
        addition, *permutations = leaders[int(random.integers(len(leaders)))]
        changed = random.integers(len(permutations))
        permutations[changed] = swapped = permutations[changed].copy()
        places = random.permutation(q)[:2]
        swapped[places] = swapped[places[::-1]]
        return Isotope(addition, *permutations)
    addition, averaged = halving.additions[random.integers(len(halving.additions))]
    identity, pi = np.arange(q), random.permutation(q)
    rho = random.permutation(q) if random.integers(2) else identity
    if draw >= CHANGED + SEPARATED:
        return Isotope(addition, random.permutation(q), rho, pi)
    separate(halving.pairs, averaged, pi)
    return Isotope(addition, identity, rho, pi)
