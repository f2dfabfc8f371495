"""What a search for a kernel tells, while it runs and at its end."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from engine.kernels.kernel import Kernel
from engine.sampling.figures_of_merit import Range
from engine.support.arrays import Floats
from engine.support.cluster import Workers

FOUND = "found"


class Leader(NamedTuple):
    """The best kernel after so many were tried. A sampled score flatters the one that it chose."""

    tried: int
    kernel: Kernel
    score: float  # less is better
    capacities: Floats  # of a short code's subchannels
    is_sampled: bool


class SearchState(NamedTuple):
    tried: int
    named: Leader  # the best of the named kernels
    leaders: tuple[Leader, ...]  # each that was ahead for a time, in turn


class SearchResult(NamedTuple):
    kernel: Kernel
    rival: Kernel  # the best named kernel
    rival_name: str
    tried: int
    figure: Range
    rival_figure: Range
    frames: int  # behind the figures; 0 if they are exact
    sentences: tuple[str, ...]

    @property
    def is_new(self) -> bool:
        return self.kernel.name == FOUND


class Search(Protocol):
    measure: str  # the name of its score
    candidates: int

    def seconds(self) -> float:
        """Rough core-seconds for the whole search."""

    def states(self, workers: Workers) -> Iterator[SearchState]: ...

    def conclude(self, workers: Workers) -> SearchResult:
        """Judge the best so far. It may be called at any point of the search."""
