"""A 5G code on the Code tab, beside one that is designed for the channel."""

from collections.abc import Mapping

from engine import Code, Level
from engine.codes import code_on
from engine.sampling import Simulation
from engine.selection import Requirements, nr_request, required_nr_format
from engine.studies import designed_rival, nr_bounds, nr_requests, ways_to
from engine.support import Floats
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.compute.service import Quote
from explorer.screens.screen import Table
from explorer.state.settings import Settings

SECONDS_FOR_A_CODE = 5e-4


def wants_nr(settings: Settings) -> bool:
    return settings.code.more and settings.code.nr != "off"


def has_fixed_size(settings: Settings) -> bool:
    return wants_nr(settings) and settings.code.nr == "broadcast"


def nr_requirements(settings: Settings) -> Requirements:
    if has_fixed_size(settings):
        return Requirements(nr=settings.code.nr)
    return Requirements(
        settings.code.k,
        length=settings.code.length or settings.sidebar.full_length(),
        nr=settings.code.nr,
    )


async def nr_and_rival(settings: Settings, work: ServiceClient) -> tuple[Level, Code, Code]:
    """5G's level and code, and a rival code, which may also use 5G's rate matching."""
    construction, requirements = settings.sidebar.construction(), nr_requirements(settings)
    size = required_nr_format(requirements)
    requests = [nr_request(construction, size), *ways_to(construction, size.length)]
    levels = [history[-1] for history in await work.grow(requests)]
    code = await work.run(quotes.choosing(levels[0]), code_on, levels[0], requirements)
    return levels[0], code, await work.run(quotes.choosing(*levels), designed_rival, code, levels)


async def nr_curve(code: Code, work: ServiceClient) -> tuple[Floats, Floats]:
    """The bounds of the standard's own codes of this length, against their rates."""
    requests = await work.run(quotes.BRIEF, nr_requests, code)
    levels = [history[-1] for history in await work.grow(list(requests))]
    quote = Quote(SECONDS_FOR_A_CODE * sum(map(len, requests.values())))
    return await work.run(quote, nr_bounds, dict(zip(levels, requests.values(), strict=True)))


def rivals_table(codes: Mapping[Code, Mapping[int, Simulation]]) -> Table:
    """5G's code and then the rival, each with its simulations by the list's size."""
    rows = []
    for name, (code, runs) in zip(("5G", "Designed for this channel"), codes.items(), strict=True):
        row = {
            "Code": name,
            "Built": str(code.construction.rate_matching or "at full length"),
            "Error bound, no list": f"{min(1.0, code.error_bound):.3g}",
        }
        for size, run in runs.items():
            decoder, (low, high) = (
                f"list of {size}" if size > 1 else "no list",
                run.block_error_interval,
            )
            row[f"Simulated, {decoder} (95%)"] = f"{low:.2g}–{high:.2g}"
        rows.append(row)
    return Table(rows)
