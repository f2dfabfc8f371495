"""The Polarize tab's settings."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

from engine.reduction import Construction
from explorer.state.fields import Field

MAX_PINS = 4


class Pin(NamedTuple):
    construction: Construction | None  # None if it came from a link, and is built when drawn
    n: int
    query: str  # the link that would show it

    def is_like(self, other: "Pin") -> bool:
        return self.query == other.query and other.construction in (None, self.construction)


@dataclass(frozen=True)
class PolarizeSettings:
    display: Annotated[
        str,
        Field(
            help="Show the capacities in rising order, in decoding order, or as a histogram.",
            choices={"Sorted": "sorted", "By index": "index", "Histogram": "histogram"},
        ),
    ] = "sorted"
    band: Annotated[
        bool, Field("Upper bound", "Shade up to the upper bound: the truth lies within the band.")
    ] = False
    # Until the visitor chooses, it is shown wherever the rate loss is visible.
    estimate: Annotated[
        bool | None,
        Field("Estimate", "Draw a Monte Carlo estimate of the true capacities, as points."),
    ] = None
    ghosts: Annotated[bool, Field("Earlier n", "Show the curves for smaller n in grey.")] = False
    pins: tuple[Pin, ...] = ()
