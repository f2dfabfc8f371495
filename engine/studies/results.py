"""A comparison's results. One figure beats another just if the table shows it so."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from engine.channels.schemes import SYMBOLS
from engine.kernels.program import decoding_products
from engine.kernels.sequence import as_tuple, length_of
from engine.sampling.figures_of_merit import FiguresOfMerit, Range
from engine.studies.entrants import Entrant, steps_text
from engine.support.checks import TooLargeError

# Exact figures that differ by fewer bits differ by rounding.
ROUNDING = 1e-9
# The table shows bits to this many decimals.
DIGITS = 3


class Result(NamedTuple):
    entrant: Entrant
    figures: FiguresOfMerit

    @property
    def length(self) -> int:
        """The channel uses."""
        return self.figures.level.channel_uses

    @property
    def has_own_step(self) -> bool:
        """A kernel that is larger than the length leaves a code that is all Arıkan's."""
        steps = self.figures.level.kernels
        return not steps or steps[0] == as_tuple(self.entrant.kernel)[0]

    @property
    def decoding_work(self) -> float | None:
        """A plain decoder's multiplications for each coded bit. None if it is too large to plan."""
        level = self.figures.level
        try:
            steps = sum(map(decoding_products, level.kernels)) / level.max_capacity
        except TooLargeError:
            return None
        demapping = 0 if level.scheme == SYMBOLS else level.channel.q / level.construction.levels
        return steps * length_of(level.kernels) / self.length + demapping

    @property
    def built_as(self) -> str:
        level = self.figures.level
        steps = steps_text(level.kernels, self.entrant.step_name) or "no step"
        rate_matching = level.construction.rate_matching
        return f"{steps}; {rate_matching}" if rate_matching else steps


def rounded(figure: Range, digits: int = DIGITS) -> Range:
    """As it is shown. A range is rounded outward, so that it stays true."""
    if figure.kind == "exact":
        return figure._replace(low=round(figure.low, digits), high=round(figure.high, digits))
    step = 10**digits
    low, high = math.floor(figure.low * step + 1e-9), math.ceil(figure.high * step - 1e-9)
    return figure._replace(low=low / step, high=high / step)


def is_below(one: Range, other: Range) -> bool:
    """Exact figures get as many decimals as it takes to tell them apart."""
    if one.kind == other.kind == "exact":
        return other.low - one.high > ROUNDING
    return rounded(one).high < rounded(other).low


def is_faster(one: Result, other: Result) -> bool:
    """A longer code that is ahead may owe that to its length."""
    return one.length <= other.length and is_below(one.figures.distance, other.figures.distance)


def fastest(results: Sequence[Result]) -> list[bool]:
    """For each, whether it may be the one that polarizes fastest."""
    return [not any(is_faster(other, one) for other in results) for one in results]


def fullest(results: Sequence[Result]) -> list[bool]:
    """For each, whether it may be the one that carries most."""
    bits = [result.figures.bits for result in results]
    return [not any(is_below(one, other) for other in bits) for one in bits]


def by_distance(results: Sequence[Result]) -> list[Result]:
    return sorted(results, key=lambda result: round(result.figures.distance.middle / ROUNDING))


def by_bits(results: Sequence[Result]) -> list[Result]:
    return sorted(results, key=lambda result: -round(result.figures.best_bits / ROUNDING))


def order(results: Sequence[Result]) -> list[list[Result]]:
    """Groups, least distance first. Each kernel is surely faster than all in the later groups."""
    ranked = by_distance(results)
    cuts = [
        cut
        for cut in range(len(ranked) + 1)
        if all(is_faster(one, other) for one in ranked[:cut] for other in ranked[cut:])
    ]
    return [ranked[begin:end] for begin, end in itertools.pairwise(cuts)]


def has_one_length(results: Sequence[Result]) -> bool:
    return len({result.length for result in results}) == 1
