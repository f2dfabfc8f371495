"""One level of the tree: the measures of its subchannels."""

import copy
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.channels.channel import Channel
from engine.channels.limits import true_capacity_text
from engine.channels.rate_matching import PUNCTURE, SHORTEN, RateMatching
from engine.channels.schemes import BICM, SYMBOLS
from engine.codes.code import Code
from engine.codes.demand import Demand, require_demand, with_list_read
from engine.codes.middle_levels import POLARIZED_WITHIN
from engine.codes.partial_order import has_partial_order, inherit_greatest, inherit_least
from engine.codes.parts import Packed
from engine.codes.selection import Candidates, best_of, choose_code, rank
from engine.kernels.erasures import partial_distances, pattern_counts
from engine.kernels.kernel import Kernel, generator_of, has_table
from engine.kernels.sequence import Kernels, length_of, simplest
from engine.reduction.construction import Construction, LevelRequest
from engine.steps.nodes import BHATTACHARYYA, CAPACITY, ENTROPY, ERROR
from engine.support.arrays import Floats, Ints, read_only, spread
from engine.support.checks import InputError
from engine.support.display import html_table
from engine.support.files import FilePath, write_atomically
from engine.tree.envelope import ceiling
from engine.tree.export import measures_csv
from engine.tree.leaves import Leaves
from engine.tree.positions import usable_indices

# An upper bound that underflows is raised to this, so that it stays a bound and never reads 0.
FLOOR = 1e-305
# A level remembers this many rate-matched constructions, so that trying another k is free.
MATCHED_LEVELS = 2
# Bounds are loose once they lose this share of the lesser of the channel's capacity and entropy.
LOOSE_SHARE = 0.01
# The longest code whose error probabilities are estimated. Their intervals are tested up to it.
MAX_ESTIMATED_LENGTH = 1 << 16
_USE_AN_ESTIMATE = (
    "These bounds are loose, so the code errs less than its bound says, and an estimate of the "
    "true errors would usually choose better: use estimate_capacities(...).code "
    "(--design estimate)."
)
_RAISE_MU = (
    "These bounds are loose, so the code errs less than its bound says. An estimate would choose "
    f"better, but goes up to N = {MAX_ESTIMATED_LENGTH:,}; at this length, raise mu."
)


class Level:
    """Bounds on the subchannels (synthetic channels) after n polarization steps.

    Get one from `polarize` or `Tree.level`. The four measures are read-only float64 arrays of shape
    (N,), or (m N,) under "multilevel" and "bicm" on 2^m inputs, whose subchannels have q = 2. They
    are in index order, which is the order of decoding: the first step gives the top digit of an
    index, and the minus branch is the digit 0.

    With `bound="lower"` each capacity is at most the true one, and each entropy, error
    probability and Bhattacharyya parameter at least the true one. `"upper"` is the reverse.

    Args:
        construction, measures, log_z, pairwise_z, previous: Internal: a `Tree` supplies them.

    >>> from engine import bec, polarize
    >>> level = polarize(bec(0.5), n=2)
    >>> level.bhattacharyya.round(9).tolist()  # a step turns Z into 2 Z - Z^2 and Z^2
    [0.9375, 0.5625, 0.4375, 0.0625]
    >>> level.ranking.tolist()
    [3, 2, 1, 0]
    """

    # A shortened or punctured level, which only the engine makes, holds just these subchannels.
    _usable: Ints | None = None

    def __init__(
        self,
        construction: Construction,
        measures: Floats,
        log_z: Floats,
        pairwise_z: Packed,
        previous: "Level | None",
    ) -> None:
        self._construction, self._measures, self._pairwise_z = (
            construction,
            read_only(measures),
            pairwise_z,
        )
        self._log_z = log_z
        earlier = () if previous is None else previous._capacities
        self._capacities: tuple[Floats, ...] = (*earlier, self.capacity)  # from the root on
        self._matched: dict[RateMatching, Level] = {}

    @property
    def capacity(self) -> Floats:
        """Each subchannel's symmetric capacity, in bits, from 0 to log2 q."""
        return self._measures[CAPACITY]

    @property
    def entropy(self) -> Floats:
        """Each subchannel's H(input | output), in bits: log2 q - capacity, but precise if tiny."""
        return self._measures[ENTROPY]

    @property
    def error_probability(self) -> Floats:
        """Each subchannel's probability of a MAP error, given all earlier symbols."""
        return self._measures[ERROR]

    @property
    def bhattacharyya(self) -> Floats:
        """Each subchannel's Bhattacharyya parameter Z, averaged over pairs of distinct inputs."""
        return self._measures[BHATTACHARYYA]

    @property
    def rate_loss(self) -> float:
        """The capacity lost to quantisation: I(W) less the mean of `capacity`, in bits.

        It is the bounds' mean error, and negative for upper bounds. Under "multilevel" and "bicm"
        it is in bits a channel use, and counts from the sum of `level_capacities`.
        """
        construction = self._construction
        return construction.capacity - construction.levels * float(self.capacity.mean())

    @property
    def scheme(self) -> str:
        """The coded modulation: "symbols" for a q-ary code, or else "multilevel" or "bicm"."""
        return self._construction.scheme

    @property
    def level_capacities(self) -> Floats:
        """The capacity of each bit level of the channel's input, in bits a channel use.

        They add up to I(W), less what BICM gives up. Under "symbols" the only entry is I(W).
        """
        return np.array([root.capacity for root in self._construction.roots])

    @property
    def _uses(self) -> int:
        """Of the channel."""
        return len(self.capacity) // self._construction.levels

    @property
    def _top(self) -> float:
        """The capacity of a perfect subchannel."""
        return math.log2(self._construction.q)

    @property
    def _merging_loss(self) -> float:
        """In bits a subchannel. Unlike `rate_loss`, it allows for repeated symbols."""
        return float(self._capacities[0].mean() - self._capacities[-1].mean())

    @property
    def _is_loose(self) -> bool:
        """Whether the error bounds are too far from the truth to choose a good code by."""
        real = float(np.mean([one.capacity for one in self._construction.received]))
        erased = real - self._construction.capacity / self._construction.levels
        scale = max(min(real, self._top - real), 1e-9)
        return self._merging_loss + erased > LOOSE_SHARE * scale

    @property
    def unpolarized(self) -> float:
        """The share of subchannels whose `capacity` lies between 1% and 99% of log2 q."""
        margin = POLARIZED_WITHIN * self._top
        return float(np.mean((self.capacity > margin) & (self.entropy > margin)))

    @property
    def n(self) -> int:
        """The number of polarization steps."""
        return len(self._capacities) - 1

    @property
    def channel(self) -> Channel:
        """The channel W that was polarized."""
        return self._construction.channel

    @property
    def kernel(self) -> Kernel | Kernels:
        """The kernel of every step; or if they differ, the same as `kernels`."""
        return simplest(self._construction.kernel, self.n)

    @property
    def kernels(self) -> Kernels:
        """A tuple with the kernel of each polarization step, first step first."""
        return self._construction.kernels(self.n)

    @cached_property
    def ranking(self) -> Ints:
        """The reliability order: every index, least `error_probability` first."""
        return self._ranking_by(self.error_probability, self.capacity)

    def _ranking_by(self, errors: Floats, capacity: Floats) -> Ints:
        ordered = has_partial_order(self.kernels, self._construction.rate_matching)
        levels = self._construction.levels
        return read_only(rank(errors, self._log_z, capacity, partial_order=ordered, levels=levels))

    def envelope(self) -> tuple[Floats, Floats]:
        """Lower and upper bounds on the sorted capacities of the subchannels.

        One of them is `capacity`, sorted. The other follows from the rate loss.

        Returns:
            (low, high), in bits, each with the shape of `capacity`. The true capacities, sorted
            upward, lie between the two.

        >>> from engine import bsc, polarize
        >>> low, high = polarize(bsc(0.11), n=8).envelope()
        >>> bool((low <= high).all()), bool((high - low).max() < 0.01)
        (True, True)
        """
        return self._envelope

    @cached_property
    def _envelope(self) -> tuple[Floats, Floats]:
        top, bounds = self._top, read_only(np.sort(self.capacity))
        if self._construction.bound == "lower":
            caps, rate_matching = ceiling(self._capacities, top), self._construction.rate_matching
            # The subchannels that were left out are the worst if punctured, and else the best.
            is_punctured = rate_matching is not None and rate_matching.kind == PUNCTURE
            return bounds, read_only(caps[-len(bounds) :] if is_punctured else caps[: len(bounds)])
        floor = top - ceiling([top - capacity for capacity in self._capacities], top)[::-1]
        return read_only(np.minimum(floor, bounds)), bounds

    def code(
        self,
        k: int | None = None,
        *,
        rate: float | None = None,
        max_error: float | None = None,
        partial: bool = False,
        crc: int | str | None = None,
        length: int | None = None,
        systematic: bool = False,
        info: ArrayLike | FilePath | None = None,
        order: ArrayLike | FilePath | None = None,
        rate_matching: str = SHORTEN,
        frozen: ArrayLike | FilePath | None = None,
        least_reliable_first: bool = False,
        bit_reversed: bool = False,
    ) -> Code:
        """Construct a polar code, by default on the most reliable subchannels.

        Give one of `k`, `rate`, `max_error`, `info` and `frozen`. The level must have
        `bound="lower"`.

        Args:
            k: The number of information symbols, without the CRC; bits under "multilevel" and
                "bicm".
            rate: k / length, from 0 to 1, rounded down to a whole k. Under "multilevel" and "bicm"
                on 2^m inputs, k / (m length).
            max_error: Take the largest k whose `error_bound` on the block error is at most this.
            partial: Let a subchannel carry part of a symbol (a divisor of q values), where that
                gains. `k` and `rate` then ask for at least as many bits as that many whole symbols
                hold. It goes with none of `crc`, `systematic`, `info`, `frozen` and `order`.
            crc: A CRC's length (6, 8, 11, 16, 24 or 32), its name ("24a", "24b" or "24c"), or a
                polynomial such as "x^4+x+1" or 0x107. It takes subchannels besides the k.
            length: How many symbols to send, if not N. The subchannels are then constructed
                again, for the positions that are really sent.
            systematic: Make `codewords[:, code.info]` the message, and then its CRC. Puncturing
                moves those positions down by N - length.
            info: Your own information set, as indices from 0 or a mask. Like `frozen` and
                `order`, it may also be text, or a file's path.
            order: The reliability order to choose by: "5g" (for N up to 1,024), "reed-muller", or
                all the indices, most reliable first. By default `ranking`.
            rate_matching: How to reach `length`. Below N, "shorten" drops the last positions
                and "puncture" the first. Above N, "repeat" sends the first ones again. "best"
                takes the least bound, or with `max_error` the most bits, of those that apply.
            frozen: Your own frozen set, in the forms of `info`.
            least_reliable_first: Your `order` runs the other way.
            bit_reversed: Your `order`, `info` or `frozen` has its indices' digits reversed.

        >>> from engine import bec, oec, polarize
        >>> polarize(bec(0.5), n=3).code(k=4).info.tolist()
        [3, 5, 6, 7]
        >>> polarize(oec((0, 1, 0)), n=1).code(max_error=1e-9, partial=True).sizes.tolist()
        [2, 2]
        >>> polarize(bec(0.3), n=10).code(max_error=1e-3, length=600, rate_matching="best").k
        276
        """
        demand = Demand(
            k,
            rate,
            max_error,
            partial,
            crc,
            length,
            systematic,
            info,
            order,
            rate_matching,
            frozen,
            least_reliable_first,
            bit_reversed,
        )
        demand = with_list_read(demand, length_of(self._construction.digits(self.n)))
        self._require_lower_bound()
        ways = require_demand(demand, self._construction, self.n)
        return best_of(
            (choose_code(self._under(way)._candidates(), demand) for way in ways), demand
        )

    def _under(self, rate_matching: RateMatching | None) -> "Level":
        """The level for the positions that this rate matching sends."""
        from engine.tree.tree import level_for  # a tree is made of levels

        if rate_matching is None:
            return self
        if (level := self._matched.get(rate_matching)) is None:
            level = level_for(
                LevelRequest(self._construction.for_code(self.n, rate_matching), self.n)
            )
            self._matched = dict([*self._matched.items(), (rate_matching, level)][-MATCHED_LEVELS:])
        return level

    @property
    def _code_construction(self) -> Construction:
        return self._construction.for_code(self.n, self._construction.rate_matching)

    @property
    def _indices(self) -> Ints:
        """The index of each subchannel that this level holds."""
        return np.arange(len(self.capacity)) if self._usable is None else self._usable

    def _candidates(self, ranking: Ints | None = None, scores: Floats | None = None) -> Candidates:
        """By default they are ranked and scored by the bounds."""
        self._require_lower_bound()
        useless, advice = 1 - 1 / self._construction.q, ""
        if scores is None and self._is_loose:
            advice = (
                _USE_AN_ESTIMATE if length_of(self.kernels) <= MAX_ESTIMATED_LENGTH else _RAISE_MU
            )
        ranking = self.ranking if ranking is None else ranking
        if self._usable is not None:
            unusable = np.setdiff1d(np.arange(len(self._capacities[-1])), self._usable)
            ranking = np.r_[self._usable[ranking], unusable[::-1]]
        bounds = self._in_mother_code(self.error_probability, useless)
        return Candidates(
            self._code_construction,
            self.kernels,
            ranking,
            len(self.capacity),
            bounds,
            bounds if scores is None else self._in_mother_code(scores, useless),
            self._in_mother_code(self._pairwise_z, 0),
            self.capacity,
            advice,
        )

    def _in_mother_code(self, rows: NDArray[Any], fill: float) -> NDArray[Any]:
        """With `fill` for the subchannels that rate matching removes."""
        if self._usable is None:
            return rows
        return spread(rows, self._usable, len(self._capacities[-1]), fill)

    def _require_lower_bound(self) -> None:
        if self._construction.bound != "lower":
            raise InputError(
                "a code needs bound='lower': with bound='upper' the error probabilities are "
                "too small, and would not bound its error"
            )

    def save_csv(self, path: FilePath) -> None:
        """Write a CSV file with a row for each subchannel: its index, path and four measures.

        A path has m for minus and p for plus; docs/formats.md has those of larger kernels.

        Args:
            path: The file to write. One that exists is replaced.

        >>> import pathlib, tempfile
        >>> from engine import bec, polarize
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "subchannels.csv")
        ...     polarize(bec(0.5), n=1).save_csv(path)
        ...     header, minus, plus = path.read_text().splitlines()
        >>> header
        'index,path,capacity,entropy,error_probability,bhattacharyya'
        >>> minus[:3], [round(float(cell), 9) for cell in minus.split(",")[2:]]
        ('0,m', [0.25, 0.75, 0.375, 0.75])
        """
        write_atomically(path, self._csv())

    def _csv(self) -> Iterator[str]:
        has_levels = self.scheme != SYMBOLS
        return measures_csv(self._measures, self._indices, self.kernels, has_levels=has_levels)

    def _named_by(self, construction: Construction) -> "Level":
        """The same numbers under equal settings, whose channel and kernel may have other names."""
        level = copy.copy(self)
        level._construction, level._matched = construction, {}
        return level

    @property
    def _nbytes(self) -> int:
        derived = 4 * self._log_z.nbytes  # with room for the ranking and the envelope
        of_mother = 0 if self._usable is None else 5 * self._capacities[-1].nbytes
        return self._measures.nbytes + self._pairwise_z.nbytes + derived + of_mother

    def _summary(self) -> dict[str, str]:
        gap = "rate loss" if self._construction.bound == "lower" else "overshoot"
        best = true_capacity_text(self.channel)
        return self._construction.summary(self.n) | {
            "subchannels": f"{len(self.capacity):,} (n = {self.n})",
            "I(W)": f"{self.channel.capacity:.6f} bits",
            **({"true capacity": f"{best}, with the best inputs"} if best else {}),
            **self._level_summary(),
            "mean capacity": f"{self.capacity.mean():.6f} bits",
            gap: f"{abs(self.rate_loss):.3g} bits",
            "unpolarized": f"{self.unpolarized:.1%}",
        }

    def _level_summary(self) -> dict[str, str]:
        if self.scheme == SYMBOLS:
            return {}
        levels = ", ".join(f"{capacity:.4f}" for capacity in self.level_capacities)
        summary = {"level capacities": f"{levels} bits"}
        if self.scheme == BICM:
            summary["BICM gives up"] = f"{self._construction.given_up:.6f} bits"
        return summary

    def __repr__(self) -> str:
        settings = ", ".join(self._construction.summary(self.n).values())
        return f"<Level n = {self.n} of {settings}: rate loss {self.rate_loss:.3g}>"

    def _repr_html_(self) -> str:
        return html_table("Polarization level", self._summary())


def next_level(construction: Construction, previous: Level | None, leaves: Leaves) -> Level:
    """A level from its raw measures, with rounding kept within range."""
    q, measures = construction.q, leaves.measures.T.copy()
    noiseless = construction.channel._measures[BHATTACHARYYA] == 0
    floor = 0.0 if noiseless or construction.bound == "upper" else FLOOR
    for row, most in enumerate((math.log2(q), math.log2(q), 1 - 1 / q, 1.0)):
        measures[row].clip(0.0 if row == CAPACITY else floor, most, out=measures[row])
    kernels = construction.kernels(0 if previous is None else previous.n + 1)
    if has_partial_order(kernels, construction.rate_matching):
        for errors in measures[ERROR].reshape(construction.levels, -1):
            (inherit_least if construction.bound == "lower" else inherit_greatest)(errors)
    log_z = np.log(np.maximum(measures[BHATTACHARYYA], FLOOR))
    if previous is not None:
        lost = np.flatnonzero(measures[BHATTACHARYYA] <= FLOOR)
        parent, branch = np.divmod(lost, kernels[-1].size)
        power, count = _leading_terms(kernels[-1])
        log_z[lost] = power[branch] * previous._log_z[parent] + np.log(count[branch])
    level = Level(construction, measures, log_z, leaves.pairwise_z, previous)
    rate_matching = construction.rate_matching
    if rate_matching and rate_matching.length < rate_matching.mother_length == length_of(kernels):
        starts = rate_matching.mother_length * np.arange(construction.levels)
        level._usable = usable = (starts[:, None] + usable_indices(kernels, rate_matching)).ravel()
        level._measures = read_only(measures.take(usable, axis=1))
        level._log_z, level._pairwise_z = log_z[usable], leaves.pairwise_z[usable]
    return level


def _leading_terms(kernel: Kernel) -> tuple[Ints, Floats]:
    """Past underflow log Z is carried on: each child's Z is about count * Z ** power."""
    if has_table(kernel):
        return np.array([1, 2]), np.array([2.0, 1.0])
    power = partial_distances(generator_of(kernel))
    return power, pattern_counts(generator_of(kernel))[0, np.arange(kernel.size), power]
