"""Choosing the Code tab's code: by the bounds where they are tight, or else by an estimate."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine import Code, Level
from engine.studies import code_on, possible_codes, possible_designs
from engine.toolkit import Demand, Errors, TrueErrors, design, is_loose, is_too_long
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.state.settings import Settings

# An estimate that nobody asked for may take this long.
UNASKED_SECONDS = 10.0


class Designs(NamedTuple):
    """A code for each way of reaching the length. Without an estimate, the last two are empty."""

    codes: Mapping[Level, Code]
    errors: Mapping[Level, TrueErrors]
    estimates: Mapping[Code, Errors]

    def error_of(self, code: Code) -> float:
        """The error by which a code was chosen: its estimate, or else its bound."""
        return float(self.estimates[code].value) if self.estimates else code.error_bound

    def another(self, level: Level, demand: Demand) -> Code:
        return design(self.errors[level], demand).code if self.errors else code_on(level, demand)


async def designs_on(
    settings: Settings, levels: Sequence[Level], demand: Demand, work: ServiceClient
) -> Designs:
    choosing = quotes.choosing(*levels, partial=demand.partial)
    codes = await work.run(choosing, possible_codes, levels, demand)  # refuses before sampling
    if not await _wants_an_estimate(settings, list(codes), demand, work):
        return Designs(codes, {}, {})
    errors = await work.true_errors(list(codes), demand.partial)
    found = await work.run(quotes.in_turn(choosing, choosing), possible_designs, errors, demand)
    return Designs(
        {level: one.code for level, one in found.items()},
        {one.level: one for one in errors},
        dict(found.values()),
    )


async def _wants_an_estimate(
    settings: Settings, levels: Sequence[Level], demand: Demand, work: ServiceClient
) -> bool:
    if settings.code.design != "auto" and settings.code.more:
        return settings.code.design == "estimate"
    if not any(map(is_loose, levels)) or any(map(is_too_long, levels)):
        return False
    quote = await work.quote_errors(levels, demand.partial)
    return quote.seconds <= UNASKED_SECONDS and not work.service.excess(quote)
