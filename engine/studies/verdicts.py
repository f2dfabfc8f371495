"""A comparison's outcome in one line."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from engine.kernels.kernel import Kernel
from engine.studies.duels import Duel
from engine.studies.entrants import listed
from engine.studies.outcome import Outcome, Standings
from engine.studies.results import ROUNDING, Result, has_one_length
from engine.tree.subchannels import MAX_ESTIMATED_LENGTH

MOST_WORDS = 20


def verdict(outcome: Outcome) -> str:
    """The fullest wording that a class can take in at once."""
    wordings = list(_wordings(outcome))
    return next((one for one in wordings if len(one.split()) <= MOST_WORDS), wordings[-1])


def _wordings(outcome: Outcome) -> Iterator[str]:
    """From the longest to the shortest."""
    standings = outcome.standings
    ranked, leader = standings.ranked, standings.ranked[0]
    doubted = [(rival, duel) for rival, duel in outcome.duels if not duel.is_won]
    if not leader.has_own_step:
        yield f"No step of these kernels fits a length of {leader.length:,}: each code is Arıkan's."
    elif not has_one_length(ranked):
        yield from _of_unequal_lengths(ranked)
    elif len(ranked) == 1:
        if standings.unfit:
            unfit = listed(list(map(_name, standings.unfit)))
            yield f"{_name(leader)} carries {_carried(leader)}; no step of {unfit} fits here."
        yield from _of_one(leader)
    elif not any(one.figures.bits.high for one in ranked):
        yield f"None of these codes reaches an error of {outcome.max_error:g}."
    elif doubted:
        yield from _of_a_doubted_lead(standings, *doubted[0])
    elif len(standings.tied) == 1:
        yield from _of_a_winner(outcome)
    elif standings.is_a_tie:
        yield from _of_a_tie(standings, outcome.elsewhere.channel.name if outcome.elsewhere else "")
    elif leader.length > MAX_ESTIMATED_LENGTH:
        limit = f"N = {MAX_ESTIMATED_LENGTH:,}"
        yield f"The bounds cannot tell which carries most, and estimates stop at {limit}."
    else:
        for names in _namings(standings):
            yield f"{names} may each carry most: their ranges overlap."


def _name(result: Result) -> str:
    return result.entrant.names[0]


def _carried(result: Result) -> str:
    """With the word that says what kind of number it is, unless it is exact."""
    figures = result.figures
    if figures.bits.kind == "bounds":
        return f"at least {math.floor(100 * figures.bits.low + 1e-9) / 100:.2f} bits a use"
    return f"{'about ' * (figures.bits.kind == 'estimate')}{figures.best_bits:.2f} bits a use"


def _amount(bits: float) -> str:
    """
    >>> _amount(0.1432), _amount(0.0039)
    ('0.14', '0.004')
    """
    return (
        f"{bits:.2f}" if bits >= 0.0095 else np.format_float_positional(bits, 1, fractional=False)
    )


def _of_a_winner(outcome: Outcome) -> Iterator[str]:
    winner, second, *_ = outcome.standings.ranked
    claim = f"{_name(winner)} carries most: {_carried(winner)}"
    if duel := next((duel for rival, duel in outcome.duels if rival is second), None):
        yield f"{claim}; simulated at that rate, {_name(second)} errs {_oftener(duel)}."
        yield f"{claim}, as simulation confirms."
    elif "bounds" in (winner.figures.bits.kind, second.figures.bits.kind):
        lead = winner.figures.bits.low - second.figures.bits.high
        yield f"{claim}, at least {_amount(_rounded(lead, math.floor))} more than {_name(second)}."
    else:
        lead = winner.figures.best_bits - second.figures.best_bits
        yield f"{claim}, {_amount(lead)} more than {_name(second)}."
    yield f"{claim}."


def _oftener(duel: Duel) -> str:
    if duel.least_ratio < 2:
        return "more often"
    return f"over {_rounded(duel.least_ratio, math.floor):,.0f} times as often"


def _rounded(value: float, way: Callable[[float], int]) -> float:
    """To two decimals, or to one digit if that takes more or the value is above 1.

    >>> _rounded(0.0234, math.ceil), _rounded(0.0039, math.floor), _rounded(38.2, math.floor)
    (0.03, 0.003, 30.0)
    """
    power = math.floor(math.log10(value))
    unit = 10.0 ** (power if value > 1 else min(power, -2))
    return round(way(round(value / unit, 6)) * unit, 12)


def _of_a_doubted_lead(standings: Standings, rival: Result, duel: Duel) -> Iterator[str]:
    leader = standings.ranked[0]
    one, other, rate = _name(leader), _name(rival), f"{duel.bits:.2f} bits a use"
    if duel.is_lost:
        yield f"Simulated at {rate}, {other} errs less often than {one}, whatever the sums say."
        yield f"Simulated at {rate}, {other} errs less often than the leader."
    elif duel.has_errors:
        for names in listed(list(map(_name, standings.tied))), "the best":
            yield f"Simulated at {rate}, {other} ties with {names}; the sums overstate its errors."
    else:
        cause = "unconfirmed: these errors are too rare to simulate"
        lead = f"{one} leads with {_carried(leader)}"
        yield f"{lead}; its gain over {other} is unconfirmed, as errors are too rare."
        yield f"A gain over {other} is {cause}."


def _of_a_tie(standings: Standings, elsewhere: str) -> Iterator[str]:
    closeness = "exactly"
    if standings.spread > ROUNDING:
        closeness = f"within {_amount(_rounded(standings.spread, math.ceil))} bits a use"
    for offer in [f"; they differ on {elsewhere}"] * bool(elsewhere) + [""]:
        for names in _namings(standings):
            yield f"{names} tie {closeness}{offer}."


def _namings(standings: Standings) -> Iterator[str]:
    tied, is_gamma = standings.tied, bool(standings.tied[0].entrant.gamma)
    if is_gamma:
        yield "γ = " + listed(list(map(str, sorted(one.entrant.gamma or 0 for one in tied))))
    else:
        yield listed(list(map(_name, tied)))
    which = "All" if len(tied) == len(standings.ranked) else "The best"
    yield f"{which} {len(tied)} {'multipliers' if is_gamma else 'kernels'}"


def _of_one(result: Result) -> Iterator[str]:
    if result.entrant.gamma:
        yield "This field has only the multiplier 1."
    elif len(result.entrant.kernels) == 1:
        yield f"{_name(result)} carries {_carried(result)}. Choose another kernel to compare with."
        yield "Choose another kernel to compare with."
    else:
        q = result.figures.level.construction.q
        yield f"For q = {q} these kernels make the same subchannels, and carry {_carried(result)}."


def _of_unequal_lengths(results: Sequence[Result]) -> Iterator[str]:
    lengths = [result.length for result in results]
    unequal = f"Lengths from {min(lengths):,} to {max(lengths):,} cannot rank the kernels"
    exponents = {
        one.entrant.label: round(kernel.scaling_exponent or math.inf, 3)
        for one in results
        if isinstance(kernel := one.entrant.kernel, Kernel)
    }
    best = [label for label, exponent in exponents.items() if exponent == min(exponents.values())]
    if len(best) < len(exponents):
        yield f"{unequal}; on erasures, {listed(best)} would polarize fastest as N grows."
    yield f"{unequal}."
