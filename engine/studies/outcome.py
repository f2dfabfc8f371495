"""Which entrant carries most, and what it takes to be sure of that."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from engine.channels.schemes import SYMBOLS
from engine.sampling.cached_estimates import EstimateCache
from engine.studies.duels import DUEL_CORE_SECONDS, Duel, fight
from engine.studies.results import Result, by_bits, has_one_length, is_below
from engine.studies.tie_breaks import OtherChannel, separating_channel, separating_seconds
from engine.support.cluster import Workers

# Ranges that overlap are a tie only if they are all within this many bits a use.
WIDEST_TIE = 0.1


class Standings(NamedTuple):
    """By the sums over subchannels."""

    ranked: list[Result]  # most bits first, without the kernels that have no step of their own
    tied: list[Result]  # the leader, and those that are not surely behind it
    unfit: list[Result]  # those with no step of their own

    @property
    def spread(self) -> float:
        """Those that tie are within this many bits a use of each other."""
        bits = [one.figures.bits for one in self.tied]
        return max(one.high for one in bits) - min(one.low for one in bits)

    @property
    def is_a_tie(self) -> bool:
        is_close = len(self.tied) > 1 and self.spread <= WIDEST_TIE
        return is_close and has_one_length(self.ranked) and self.ranked[0].figures.best_bits > 0

    @property
    def binary_rivals(self) -> list[Result]:
        """Those behind the leader that have another scheme than it has, and a binary one."""
        schemes = SYMBOLS, self.ranked[0].figures.level.scheme
        behind = [one for one in self.ranked if not any(one is other for other in self.tied)]
        rivals = [one for one in behind if one.figures.level.scheme not in schemes]
        return rivals if has_one_length(self.ranked) else []


class Outcome(NamedTuple):
    standings: Standings
    max_error: float
    duels: list[tuple[Result, Duel]]  # the leader's, with each binary rival
    elsewhere: OtherChannel | None  # where those that tie differ


def standings_of(results: Sequence[Result]) -> Standings:
    ranked = by_bits([one for one in results if one.has_own_step] or results)
    tied = [one for one in ranked if not is_below(one.figures.bits, ranked[0].figures.bits)]
    return Standings(ranked, tied, [one for one in results if not one.has_own_step])


def decide(
    cache: EstimateCache, results: Sequence[Result], max_error: float, seed: int, running: Workers
) -> Outcome:
    standings, duels, elsewhere = standings_of(results), [], None
    leader, tied = standings.ranked[0], standings.tied
    for rival in standings.binary_rivals:
        about = "duel", max_error, seed, leader.figures.bits
        levels = leader.figures.level, rival.figures.level
        work = partial(fight, leader, rival, max_error, seed, running)
        duels.append((rival, cache.finding(about, levels, work)))
    if standings.is_a_tie and all(duel.is_won for _, duel in duels):
        elsewhere = cache.finding(
            ("elsewhere", max_error, seed),
            [one.figures.level for one in tied],
            partial(separating_channel, tied, max_error, seed, running),
        )
    return Outcome(standings, max_error, duels, elsewhere)


def deciding_seconds(results: Sequence[Result]) -> float:
    """Rough core-seconds."""
    standings = standings_of(results)
    separating = separating_seconds(standings.tied) if standings.is_a_tie else 0.0
    return DUEL_CORE_SECONDS * len(standings.binary_rivals) + separating
