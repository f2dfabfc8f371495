"""What a code is asked to be, and the checks that need no construction."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from engine.channels.rate_matching import KINDS, PUNCTURE, REPEAT, SHORTEN, RateMatching
from engine.channels.schemes import SYMBOLS
from engine.encoding.crc import Crc
from engine.encoding.crc_reader import resolve_crc
from engine.encoding.nr_format import NrFormat, nr_format
from engine.encoding.specification import require_framing, require_shortening
from engine.encoding.systematic import is_triangular, require_systematic_size
from engine.kernels.sequence import MAX_LENGTH, Kernels, distinct, length_of, steps_to_reach
from engine.reduction.construction import Construction
from engine.selection.index_lists import (
    FROZEN,
    INFO,
    LIST_KINDS,
    ORDER,
    IndexList,
    read_index_list,
)
from engine.selection.list_readings import Reading, indices_for
from engine.selection.reliability_sequences import is_named, named_order, order_title
from engine.support.arrays import Floats
from engine.support.checks import InputError, flag, one_of, probability, real_number, whole_number

BEST = "best"
RATE_MATCHINGS = (*KINDS, BEST)


class Demand(NamedTuple):
    """The arguments of `Level.code`, and then the link and the RNTI of `nr_code`."""

    k: int | None = None
    rate: float | None = None
    max_error: float | None = None
    partial: bool = False
    crc: int | str | None = None
    length: int | None = None
    systematic: bool = False
    info: Any = None
    order: Any = None
    rate_matching: str = SHORTEN
    frozen: Any = None
    least_reliable_first: bool = False
    bit_reversed: bool = False
    nr: str | None = None
    rnti: int = 0

    @property
    def names_a_set(self) -> bool:
        return self.info is not None or self.frozen is not None


def nr_demanded(demand: Demand) -> NrFormat:
    """The 5G format that is asked for. The standard decides all but the size."""
    for name, value in demand._asdict().items():
        if name not in ("k", "length", "nr", "rnti") and value != Demand._field_defaults[name]:
            raise InputError(f"{name} does not go with a 5G code, which takes only k and a length")
    return nr_format(demand.nr, demand.k, demand.length, demand.rnti)


def with_list_read(demand: Demand, length: int) -> Demand:
    """The requirements with their file read, since it may be a pipe. `length` is N."""
    if (own := own_list(demand, length)) is None:
        return demand
    changes: dict[str, Any] = {own[0].kind: own[1]}
    return demand._replace(**changes)


def own_list(demand: Demand, length: int) -> tuple[Reading, IndexList] | None:
    """The user's own order or set, and how to read it."""
    if demand.info is not None and demand.frozen is not None:
        raise InputError("give info or frozen, not both")
    sizes = demand.k, demand.rate, demand.max_error, demand.order
    if demand.names_a_set and any(value is not None for value in sizes):
        raise InputError(
            f"{INFO if demand.frozen is None else FROZEN} names the whole set, "
            f"so give none of k, rate, max_error and order"
        )
    kind = next((kind for kind in LIST_KINDS if getattr(demand, kind) is not None), None)
    if kind == ORDER and is_named(demand.order):
        kind = None
    is_reversed = flag("least_reliable_first", demand.least_reliable_first)
    if is_reversed and kind != ORDER:
        raise InputError("least_reliable_first goes with an order of your own")
    if flag("bit_reversed", demand.bit_reversed) and kind is None:
        raise InputError("bit_reversed goes with an order, info or frozen of your own")
    if kind is None:
        return None
    reading = Reading(kind, is_reversed, bool(demand.bit_reversed))
    return reading, read_index_list(kind, getattr(demand, kind), length)


def require_demand(
    demand: Demand, construction: Construction, n: int
) -> Sequence[RateMatching | None]:
    """Refuse what is wrong whatever the subchannels are. Returns the ways to reach the length."""
    kernels, digits, q = construction.kernels(n), construction.digits(n), construction.q
    whole, subchannels = length_of(kernels), length_of(digits)
    length = (
        whole if demand.length is None else whole_number("length", demand.length, 1, MAX_LENGTH)
    )
    kind = one_of("rate_matching", demand.rate_matching, RATE_MATCHINGS)
    if construction.scheme != SYMBOLS:
        _require_possible_under(construction.scheme, demand, is_repeated=length > whole)
    ways = rate_matchings(kernels, length, kind)
    own, sent = own_list(demand, subchannels), construction.levels * length
    crc = require_size(demand, q, sent, min(sent, subchannels))
    indices = indices_for(*own, digits) if own else np.empty(0)
    if own is None and demand.order is not None:
        named_order(demand.order, kernels, np.arange(whole))
    if demand.systematic and demand.max_error is None:
        checks = crc.symbols(q) if crc else 0
        used = (
            len(indices)
            if demand.names_a_set
            else checks + dimension(np.zeros(whole), demand, length)
        )
        require_systematic_size(kernels, used)
    if demand.names_a_set and len(ways) > 1 and (indices % whole >= length).any():
        ways = [way for way in ways if way and way.kind != SHORTEN]
    return ways


def _require_possible_under(scheme: str, demand: Demand, *, is_repeated: bool) -> None:
    require_framing(scheme, is_repeated=is_repeated, systematic=bool(demand.systematic))
    if is_named(demand.order):
        raise InputError(
            f"{order_title(demand.order)} does not rank the levels of scheme {scheme!r} against "
            f"each other; leave order out, or give your own"
        )


def require_size(demand: Demand, q: int, length: int, usable: int) -> Crc | None:
    """Check the message against the subchannels that can carry it. Returns the CRC."""
    crc, systematic = resolve_crc(demand.crc), flag("systematic", demand.systematic)
    if flag("partial", demand.partial) and (
        crc or systematic or demand.order is not None or demand.names_a_set
    ):
        raise InputError("partial goes with none of crc, systematic, order, info and frozen")
    if (checks := crc.symbols(q) if crc else 0) > usable:
        raise InputError(
            f"the CRC alone takes {checks} symbols, and the code has room for {usable}"
        )
    if not demand.names_a_set:
        dimension(np.zeros(usable - checks), demand, length)
    return crc


def rate_matchings(kernels: Kernels, length: int, kind: str) -> Sequence[RateMatching | None]:
    """The ways of this kind from the kernels' N to the length. None stands for N itself."""
    whole = length_of(kernels)
    if length == whole:
        return [None]
    if length > whole:
        if kind not in (REPEAT, BEST):
            raise InputError(
                f"length must be at most N = {whole:,}, unless the rate matching is 'repeat'; "
                f"{length:,} needs {_steps_advice(kernels, length, 0)}"
            )
        return [RateMatching(REPEAT, whole, length)]
    if kind == REPEAT:
        raise InputError(
            f"'repeat' lengthens a code, but N = {whole:,} is above the length of {length:,}; "
            f"repeat one with {_steps_advice(kernels, length + 1, -1)}"
        )
    if kind == SHORTEN:
        require_shortening(kernels)
    possible = (SHORTEN, PUNCTURE) if is_triangular(kernels) else (PUNCTURE,)
    return [RateMatching(one, whole, length) for one in possible if kind in (one, BEST)]


def dimension(summed: Floats, demand: Demand, length: int) -> int:
    """The k that is asked for. `summed[i]` is the bound for k = i + 1."""
    given = {"k": demand.k, "rate": demand.rate, "max_error": demand.max_error}
    named = [name for name, value in given.items() if value is not None]
    if len(named) != 1:
        raise InputError(f"give one of k, rate and max_error, not {' and '.join(named) or 'none'}")
    if demand.k is not None:
        return whole_number("k", demand.k, 0, len(summed))
    if demand.rate is not None:
        nearly = probability("rate", demand.rate) * length  # 0.29 * 100 is just under 29
        return whole_number("k, from that rate,", int(nearly * (1 + 1e-15)), 0, len(summed))
    limit = real_number("max_error", demand.max_error, 0, math.inf)
    return int(np.searchsorted(summed, limit, side="right"))


def _steps_advice(kernels: Kernels, length: int, change: int) -> str:
    if len(distinct(kernels)) == 1:
        return f"n = {steps_to_reach(length, kernels[0]) + change}"
    return "fewer steps" if change else "more steps"
