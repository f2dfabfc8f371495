"""A code of any length: which way of reaching it is best, and k against the length."""

from functools import partial

from engine import Code, Level
from engine.codes import best_of
from engine.reduction import LevelRequest
from engine.selection import Requirements
from engine.studies import LengthPoint, k_against_length, plot_lengths, ways_to
from engine.studies.comparison import listed
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.compute.scheduler import Job
from explorer.plots.chart import Chart
from explorer.plots.lengths import WAYS, length_chart
from explorer.screens.designs import Designs
from explorer.state.names import kernel_title
from explorer.state.settings import Settings


async def levels_at_length(settings: Settings, work: ServiceClient) -> list[Level]:
    """A level for each way of reaching the chosen length; at full length, just one."""
    construction = settings.sidebar.construction()
    if not settings.code.length:
        return [(await work.levels([construction], settings.sidebar.n))[0][-1]]
    histories = await work.grow(
        ways_to(construction, settings.code.length), advice="Try a shorter length."
    )
    return [history[-1] for history in histories]


def chosen_level(settings: Settings, designs: Designs, requirements: Requirements) -> Level:
    """The level for the visitor's rate matching, or else for the best one."""
    codes = designs.codes
    wanted = [code for code in codes.values() if code.rate_matching == settings.code.rate_matching]
    chosen = best_of(wanted or codes.values(), requirements, designs.error_of)
    return next(level for level, code in codes.items() if code is chosen)


def ways_compared(designs: Designs, requirements: Requirements) -> str:
    """A sentence that ranks the rate matchings, by the bounds or estimates that chose the codes."""
    ways = {WAYS[code.rate_matching]: code for code in designs.codes.values() if code.rate_matching}
    if not ways:
        return ""
    if requirements.max_error is None:
        least = f"the least {'estimated error' if designs.estimates else 'error bound'}"
        best, plural, digits = f"has {least}", f"have {least}", 2 if designs.estimates else 3
        figures = {
            way: float(f"{min(1.0, designs.error_of(code)):.{digits}g}")
            for way, code in ways.items()
        }
        top, unit = min(figures.values()), ""
        if top == 1:  # such figures rank nothing
            return ""
    else:
        best, plural = "guarantees most", "guarantee most"
        if designs.estimates:
            best, plural = "carries most, by the estimate", "carry most, by the estimate"
        figures = {
            way: round(code.bits if requirements.partial else code.k, 1)
            for way, code in ways.items()
        }
        top, unit = max(figures.values()), " bits" if requirements.partial else ""
    length = next(iter(ways.values())).length
    winners = [way for way, figure in figures.items() if figure == top]
    others = [f"{figure:,.10g} by {way}" for way, figure in figures.items() if figure != top]
    value = f"{'k = ' if requirements.max_error is not None and not unit else ''}{top:,.10g}{unit}"
    claim = (
        f"At length {length:,}, {listed(winners)} {best if len(winners) == 1 else plural}: {value}"
    )
    return f"{claim}, against {listed(others)}." if others else f"{claim}."


def why_another_way(settings: Settings, code: Code) -> str:
    """A warning if the code does not have the rate matching that the visitor chose."""
    wanted = settings.code.rate_matching
    if code.rate_matching is None or wanted in ("best", code.rate_matching):
        return ""
    reason = "has too few subchannels for this code"
    if wanted == "shorten":
        reason = f"needs lower-triangular kernels, unlike {kernel_title(code.kernel)}"
    return f"{WAYS[wanted].capitalize()} {reason}, so this is {WAYS[code.rate_matching]}."


async def k_against_length_chart(
    settings: Settings, work: ServiceClient, code: Code, requirements: Requirements
) -> Chart:
    """Chart the whole symbols at the target error, for lengths from the N below to the N above."""
    construction, max_error = settings.sidebar.construction(), settings.code.max_error
    lengths = plot_lengths(construction, max(settings.sidebar.n, 1), code.length)
    requests = [way for length in lengths for way in ways_to(construction, length)]
    requirements = requirements._replace(rate=None, max_error=max_error, partial=False)
    points: list[LengthPoint] = await work.compute(
        ("lengths", requirements, *requests),
        await work.quote_in_turn(requests),
        partial(_measure, requests, requirements),
    )
    return await work.run(quotes.BRIEF, length_chart, points, code, max_error)


def _measure(
    requests: list[LevelRequest], requirements: Requirements, job: Job
) -> list[LengthPoint]:
    return k_against_length(
        requests, requirements, progress=job.report, cancel=job.cancel, workers=job.workers
    )
