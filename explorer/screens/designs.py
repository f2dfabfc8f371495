"""Choosing a code: by the bounds where they are tight, or else by an estimate."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine import Code, Level
from engine.codes import code_on
from engine.resampling import Errors, TrueErrors
from engine.sampling import design_code
from engine.selection import Requirements
from engine.studies import possible_codes, possible_designs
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
        return float(self.estimates[code].value) if self.estimates else code.spec.summed_error

    def another(self, level: Level, requirements: Requirements) -> Code:
        return (
            design_code(self.errors[level], requirements).code
            if self.errors
            else code_on(level, requirements)
        )


async def designs_on(
    settings: Settings, levels: Sequence[Level], requirements: Requirements, work: ServiceClient
) -> Designs:
    choosing = quotes.choosing(*levels, partial=requirements.partial)
    # This comes first, so that a code is refused before any sampling.
    codes = await work.run(choosing, possible_codes, levels, requirements)
    if not await _wants_an_estimate(settings, list(codes), requirements, work):
        return Designs(codes, {}, {})
    errors = await work.true_errors(list(codes), requirements.partial)
    found = await work.run(
        quotes.in_turn(choosing, choosing), possible_designs, errors, requirements
    )
    return Designs(
        {level: one.code for level, one in found.items()},
        {one.level: one for one in errors},
        dict(found.values()),
    )


async def _wants_an_estimate(
    settings: Settings, levels: Sequence[Level], requirements: Requirements, work: ServiceClient
) -> bool:
    if settings.code.design != "auto":
        return settings.code.design == "estimate"
    if not any(level.is_loose for level in levels) or any(level.is_too_long for level in levels):
        return False
    quote = await work.quote_errors(levels, requirements.partial)
    return quote.seconds <= UNASKED_SECONDS and not work.service.excess(quote)
