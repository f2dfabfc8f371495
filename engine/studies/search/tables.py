"""The search for a q-by-q table, by the subchannels' mean distance from 0 or log2 q.

Three sets of frames are kept apart: one finds a shortlist, one confirms its best against the
named kernels, and one gives the figures that are reported.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from engine.channels.channel import Channel
from engine.kernels.catalogue import WITH_MULTIPLIER, table_kernels
from engine.kernels.isotopes import Isotope, all_isotopes
from engine.kernels.kernel import Kernel
from engine.sampling.figures_of_merit import Range
from engine.sampling.sampler import frame_seconds
from engine.sampling.table_scores import fresh_distance
from engine.studies.search.confirmation import (
    BATCHES,
    CONFIRMING_STEPS,
    LAST_BATCH_FRAMES,
    confirm,
    penalty,
)
from engine.studies.search.interface import FOUND, Leader, SearchResult, SearchState
from engine.studies.search.successive_halving import (
    REDUCTION_FACTOR,
    ROUNDS,
    SEARCH_STEPS,
    Halving,
    Scored,
    effort_for,
    new_halving,
    surviving_isotopes,
    surviving_new_tables,
    survivors_of,
)
from engine.studies.search.wording import about_tables
from engine.support.arrays import Bytes
from engine.support.cluster import Workers

USUAL_CANDIDATES = 1000
# Up to this q, the candidates are all the Latin squares.
LISTED_UP_TO = 4
BATCH_SIZE, FEWEST_BATCHES_AT_ONCE, MOST_GENERATIONS = 125, 2, 16
SHORTLIST, NAMED_SHORTLIST = 4, 2
REPORTED_FRAMES = 1024
_SEARCHING, _CONFIRMING, _REPORTING, _DRAWING = range(4)
_BEST_MULTIPLIERS: WeakKeyDictionary[Channel, Kernel] = WeakKeyDictionary()

Batch = Callable[[Bytes], list[tuple[Scored, Isotope]]]


class TableSearch:
    measure = "distance"

    def __init__(self, channel: Channel, candidates: int | None, seed: int) -> None:
        self._channel, self._q = channel, channel.q
        self._seeds = np.random.SeedSequence(seed).generate_state(4).tolist()
        self._named = _named_tables(self._q)
        self._listed = all_isotopes(self._q) if self._q <= LISTED_UP_TO else []
        self.candidates = candidates or USUAL_CANDIDATES
        if self._listed:
            self.candidates = min(self.candidates, len(self._listed))
        self._effort = effort_for(self._q)
        # More candidates have more luck, which takes more frames to outweigh.
        depth = math.ceil(math.sqrt(self.candidates / USUAL_CANDIDATES))
        self._rounds = tuple(self._effort * frames for frames in (*ROUNDS[:-1], ROUNDS[-1] * depth))
        self._tried = 0
        self._rivals: list[Kernel] = []
        self._shortlist: list[tuple[Scored, Isotope]] = []

    def seconds(self) -> float:
        arikan = Kernel.named("arikan", self._q)
        each = sum(frames / REDUCTION_FACTOR**k for k, frames in enumerate(self._rounds))
        searched = self.candidates * each + len(self._named) * self._rounds[-1] / 3
        decided = 2 * BATCHES * LAST_BATCH_FRAMES + 2 * REPORTED_FRAMES
        return (
            searched * frame_seconds((arikan,) * SEARCH_STEPS, self._q)
            + self._effort * decided * frame_seconds((arikan,) * CONFIRMING_STEPS, self._q)
            + 1e-4 * self.candidates
        )

    def states(self, workers: Workers) -> Iterator[SearchState]:
        halving = new_halving(self._channel, self._rounds, self._seeds[_SEARCHING])
        kernels = list(self._named)
        tables = [kernel.table for kernel in kernels]
        (first,), named = workers.run(
            partial(survivors_of, halving, some, are_named=True) for some in (tables[:1], tables)
        )
        named.sort(key=lambda one: one.distance + penalty(kernels[one.place]))
        self._rivals = [kernels[one.place] for one in named[:NAMED_SHORTLIST]]
        leaders = self._leader(kernels[0], first), self._leader(self._rivals[0], named[0])
        state = SearchState(0, leaders[-1], leaders)
        yield state
        for generation in self._generations():
            batches = [self._batch(halving, places) for places in generation]
            for places, survivors in zip(generation, workers.run(batches), strict=True):
                self._tried += len(places)
                state = self._with_survivors(state, survivors)
                yield state

    def _generations(self) -> list[list[range]]:
        """The batches that can run at once, since they start from the same leaders."""
        every = range(self.candidates)
        batches = [every[first : first + BATCH_SIZE] for first in every[::BATCH_SIZE]]
        at_once = max(FEWEST_BATCHES_AT_ONCE, math.ceil(len(batches) / MOST_GENERATIONS))
        return [batches[first : first + at_once] for first in range(0, len(batches), at_once)]

    def _batch(self, halving: Halving, places: range) -> Batch:
        if self._listed:
            order = np.random.default_rng(self._seeds[_DRAWING]).permutation(len(self._listed))
            return partial(surviving_isotopes, halving, [self._listed[order[k]] for k in places])
        leaders = [isotope for _, isotope in self._shortlist]
        seed = self._seeds[_DRAWING], places.start
        return partial(surviving_new_tables, halving, leaders, len(places), seed)

    def _with_survivors(
        self, state: SearchState, survivors: list[tuple[Scored, Isotope]]
    ) -> SearchState:
        """The state after a batch. Of tables with equal scores, only the earlier stays."""
        by_score = {one[0].distance: one for one in [*self._shortlist, *survivors][::-1]}
        self._shortlist = [by_score[score] for score in sorted(by_score)[:SHORTLIST]]
        leaders = state.leaders
        for scored, isotope in self._shortlist[:1]:
            if scored.distance < leaders[-1].score:
                leaders += (self._leader(Kernel(isotope.table, name=FOUND), scored),)
        return SearchState(self._tried, state.named, leaders)

    def _leader(self, kernel: Kernel, scored: Scored) -> Leader:
        return Leader(
            self._tried, kernel, scored.distance, math.log2(self._q) - scored.entropies, True
        )

    def conclude(self, workers: Workers) -> SearchResult:
        found = [Kernel(isotope.table, name=FOUND) for _, isotope in self._shortlist]
        rival, winner = confirm(
            self._channel, self._rivals, found, self._seeds[_CONFIRMING], workers
        )
        frames, seed = self._effort * REPORTED_FRAMES, self._seeds[_REPORTING]
        figures = [
            Range(*interval, "estimate")
            for interval in workers.run(
                partial(fresh_distance, self._channel, kernel, CONFIRMING_STEPS, frames, seed)
                for kernel in dict.fromkeys([winner, rival])
            )
        ]
        result = SearchResult(
            winner, rival, self._named[rival], self._tried, figures[0], figures[-1], frames, ()
        )
        return result._replace(sentences=about_tables(result, len(self._listed)))


def _named_tables(q: int) -> dict[Kernel, str]:
    """Each table once, by its first name. Arıkan's comes first."""
    named: dict[Kernel, str] = {}
    for name in table_kernels(q):
        for gamma in range(1, q) if name == WITH_MULTIPLIER else [None]:
            title = f"{name} with γ = {gamma}" if gamma else name
            named.setdefault(Kernel.named(name, q, gamma), title)
    return named


def best_multiplier(channel: Channel, workers: Workers) -> Kernel:
    """Mori and Tanaka's kernel with the usual multiplier, unless another is clearly better."""
    if (known := _BEST_MULTIPLIERS.get(channel)) is not None:
        return known
    q = channel.q
    usual = Kernel.named(WITH_MULTIPLIER, q)
    kernels = [Kernel.named(WITH_MULTIPLIER, q, gamma) for gamma in range(1, q)]
    halving = new_halving(channel, tuple(effort_for(q) * frames for frames in ROUNDS), _SEARCHING)
    (survivors,) = workers.run(
        [partial(survivors_of, halving, [one.table for one in kernels], are_named=True)]
    )
    challengers = [kernels[one.place] for one in survivors[:NAMED_SHORTLIST]]
    _, best = confirm(channel, [usual], challengers, _CONFIRMING, workers)
    best = Kernel(best.table, name=f"best multiplier ({1 + kernels.index(best)})")
    return _BEST_MULTIPLIERS.setdefault(channel, best)
