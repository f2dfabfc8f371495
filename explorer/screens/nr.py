"""A 5G code beside one that is designed for the channel."""

from collections.abc import Mapping

from engine import Code, Level
from engine.channels import SYMBOLS
from engine.codes import code_on
from engine.encoding import BINARY_ARIKAN
from engine.kernels import as_tuple
from engine.sampling import Simulation
from engine.selection import Requirements, nr_request, required_nr_format
from engine.studies import designed_rival, nr_bounds, nr_requests, ways_to
from engine.support import Floats
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.compute.service import Quote
from explorer.screens.remedies import MendableError
from explorer.screens.screen import Table
from explorer.screens.wording import decoder_text, interval
from explorer.state.choices import choose_kernel
from explorer.state.parts.channel import family_values
from explorer.state.settings import Settings

SECONDS_FOR_A_CODE = 5e-4


def wants_nr(settings: Settings) -> bool:
    return settings.code.nr != "off"


def has_fixed_size(settings: Settings) -> bool:
    return settings.code.nr == "broadcast"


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
    _require_the_standards_kernel(settings)
    construction, requirements = settings.sidebar.construction(), nr_requirements(settings)
    size = required_nr_format(requirements)
    requests = [nr_request(construction, size), *ways_to(construction, size.length)]
    levels = [history[-1] for history in await work.grow(requests)]
    code = await work.run(quotes.choosing(levels[0]), code_on, levels[0], requirements)
    return levels[0], code, await work.run(quotes.choosing(*levels), designed_rival, code, levels)


def _require_the_standards_kernel(settings: Settings) -> None:
    sidebar, arikan = settings.sidebar, choose_kernel(settings, "arikan")
    if (q := sidebar.inputs()) > 2:
        raise MendableError(
            f"a 5G code needs a binary channel, and this one has {q} inputs",
            "Use BPSK",
            family_values("bpsk") | dict(arikan) | {"scheme": SYMBOLS},
        )
    if set(as_tuple(sidebar.construction().kernel)) != {BINARY_ARIKAN}:
        raise MendableError("a 5G code needs Arıkan's kernel", "Use Arıkan's kernel", arikan)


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
            row[f"Simulated, {decoder_text(size)} (95%)"] = interval(*run.block_error_interval)
        rows.append(row)
    return Table(rows)
