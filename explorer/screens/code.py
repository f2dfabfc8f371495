"""From the curve to a code: choose it, and test it."""

import itertools
import math
from functools import partial
from typing import NamedTuple

import numpy as np

from engine import Code, Level, simulate
from engine.channels import SYMBOLS
from engine.codes import code_on
from engine.encoding import NEEDS_RANDOM_FROZEN_VALUES, message_sizes
from engine.resampling import Errors
from engine.sampling import ABOUT_AN_ESTIMATE, Simulation
from engine.selection import Requirements
from engine.studies import design_gain
from engine.support import Floats, share_of
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.compute.scheduler import Job
from explorer.plots.codes import Measured, error_chart, information_chart
from explorer.screens.designs import Designs, designs_on
from explorer.screens.lengths import (
    chosen_level,
    k_against_length_chart,
    levels_at_length,
    ways_compared,
    why_another_way,
)
from explorer.screens.nr import nr_and_rival, nr_curve, rivals_table, wants_nr
from explorer.screens.own_set import (
    NOT_GIVEN_YET,
    names_whole_set,
    naming_controls,
    wants_own_list,
    with_own_list,
)
from explorer.screens.screen import Screen, Show, accumulating
from explorer.screens.wording import without_blanks
from explorer.state.settings import Settings

# Besides the chosen code, those with these bounds are simulated: there, errors are seen.
SIMULATED_BOUNDS = (0.01, 0.05, 0.25, 1.0)
ABOUT_FROZEN_VALUES = (
    "These errors are for random frozen values, known to both ends. Zeros may do much worse here."
)


class ChosenCode(NamedTuple):
    level: Level
    code: Code | None  # None while it is being chosen


def has_parts_of_symbols(level: Level) -> bool:
    return len(message_sizes(level.construction.q)) > 1


def code_requirements(settings: Settings, level: Level) -> Requirements:
    requirements = Requirements(partial=settings.code.partial and has_parts_of_symbols(level))
    if settings.code.choose_by == "rate":
        requirements = requirements._replace(rate=settings.code.rate)
    else:
        requirements = requirements._replace(max_error=settings.code.max_error)
    if not settings.code.more:
        return requirements
    requirements = requirements._replace(crc=settings.code.crc)
    if wants_own_list(settings):
        return with_own_list(requirements._replace(partial=False), settings)
    order = settings.code.choose_from
    return requirements._replace(order=None if order == "own" else order)


def simulated_lists(settings: Settings) -> tuple[int, ...]:
    """The list sizes to simulate: the highlighted ones, if their buttons are shown."""
    return settings.code.lists if settings.code.more and settings.code.lists else (1,)


async def code_screen(
    settings: Settings, work: ServiceClient, show: Show[ChosenCode], *, simulating: bool = False
) -> None:
    """Show a level alone, then the code, and then its simulation and other lengths if asked for."""
    if wants_nr(settings):
        return await _nr_screen(settings, work, show, simulating)
    frames, sizes = settings.code.frames, simulated_lists(settings)
    levels = await levels_at_length(settings, work)
    # The code may be refused, and the controls that can mend that must be there by then.
    show(Screen(result=ChosenCode(levels[0], None)))
    requirements = code_requirements(settings, levels[0])
    designs = await designs_on(settings, levels, requirements, work)
    level = chosen_level(settings, designs, requirements)
    code = designs.codes[level]
    add = accumulating(show)
    drawing = quotes.in_turn(
        quotes.drawing(level), quotes.choosing(level, partial=requirements.partial)
    )
    add(
        (await work.run(drawing, _screen_of, settings, level, code, {}, designs))._replace(
            headline=ways_compared(designs, requirements)
        )
    )
    if simulating:
        bounds = () if requirements.names_a_set else SIMULATED_BOUNDS
        targets = [requirements._replace(rate=None, max_error=bound) for bound in bounds]
        choosing = quotes.choosing(level, partial=requirements.partial)
        others = [await work.run(choosing, designs.another, level, one) for one in targets]
        measured = await simulations(work, code, others, frames, sizes)
        add(await work.run(drawing, _screen_of, settings, level, code, measured, designs))
    if settings.code.lengths and not wants_own_list(settings):  # such a list is for one length
        chart = await k_against_length_chart(settings, work, code, requirements)
        add(Screen(charts={"k-against-length": (chart,)}))


async def _nr_screen(
    settings: Settings, work: ServiceClient, show: Show[ChosenCode], simulating: bool
) -> None:
    level, code, rival = await nr_and_rival(settings, work)
    curve = await nr_curve(code, work)

    async def draw(of_code: Measured, of_rival: Measured) -> None:
        drawing = quotes.in_turn(quotes.drawing(level), quotes.choosing(level))
        screen = await work.run(drawing, _screen_of, settings, level, code, of_code, curve=curve)
        runs = {
            one: {size: by_rate[one.rate] for size, by_rate in measured.items()}
            for one, measured in ((code, of_code), (rival, of_rival))
        }
        show(
            screen._replace(
                headline=design_gain(code, rival), tables={"rivals": rivals_table(runs)}
            )
        )

    await draw({}, {})
    if simulating:
        frames, sizes = settings.code.frames, simulated_lists(settings)
        await draw(*[await simulations(work, one, [], frames, sizes) for one in (code, rival)])


def _screen_of(
    settings: Settings,
    level: Level,
    code: Code,
    measured: Measured,
    designs: Designs | None = None,
    curve: tuple[Floats, Floats] | None = None,
) -> Screen[ChosenCode]:
    errors = designs.errors.get(level) if designs else None
    estimate = designs.estimates.get(code) if designs else None
    # The readouts give the estimate beside the bound.
    told_elsewhere = ABOUT_AN_ESTIMATE, NEEDS_RANDOM_FROZEN_VALUES
    notices = [one for one in code.notices if not one.startswith(told_elsewhere)]
    why_empty = _why_empty(settings, level) if code.k == 0 else ""
    waiting = NOT_GIVEN_YET if wants_own_list(settings) and not settings.code.indices else ""
    return Screen(
        charts={
            "information-set": (information_chart(level, code, by_estimate=errors is not None),),
            "errors": (error_chart(level, code, measured, settings.code.partial, errors, curve),),
        },
        readouts=_readouts(
            code, measured, simulated_lists(settings), _beside_the_bound(settings, level, estimate)
        ),
        warnings=without_blanks(
            waiting, why_another_way(settings, code), why_empty, *map(naming_controls, notices)
        ),
        notes=without_blanks(
            f"The check is {crc}: {crc.terms}." if (crc := code.crc) else "",
            ABOUT_FROZEN_VALUES * (NEEDS_RANDOM_FROZEN_VALUES in code.notices),
        ),
        result=ChosenCode(level, code),
    )


def _beside_the_bound(settings: Settings, level: Level, estimate: Errors | None) -> dict[str, str]:
    if estimate is None:
        return {}
    value, low, high = (min(1.0, one) for one in estimate)
    reach = max(high - value, value - low) / (value or 1)
    readouts, requirements = {}, code_requirements(settings, level)
    if requirements.max_error is not None:
        sure = code_on(level, requirements)
        readouts = {"Guaranteed k": f"{sure.k:,}"}
        if requirements.partial:  # k then says little of what a code carries
            readouts = {"Guaranteed bits": f"{sure.bits / sure.length:.4f}"}
    return readouts | {"Error, estimate": f"{value:.2g} ± {math.ceil(100 * reach)}%"}


def _readouts(
    code: Code, measured: Measured, sizes: tuple[int, ...], estimated: dict[str, str]
) -> dict[str, str]:
    readouts = {"Length": f"{code.length:,}", "Information k": f"{code.k:,}"}
    if in_part := np.count_nonzero(code.sizes < code.construction.q):
        readouts["In part"] = f"{in_part:,}"
    if code.scheme != SYMBOLS:
        readouts["Bits on the levels"] = " + ".join(map(str, code.bits_by_bit_level))
    readouts |= {
        "Rate": f"{code.rate:.4f}",
        "Bits a use": f"{code.bits / code.length:.4f}",
        **estimated,
        "Error bound": f"{min(1.0, code.error_bound):.3g}",
    }
    runs = {size: by_rate[code.rate] for size, by_rate in measured.items() if code.rate in by_rate}
    for size in sizes:
        name, run = f"Errors, list of {size}" if size > 1 else "Errors seen", runs.get(size)
        if run or not estimated:  # the row is full, so no place is kept
            readouts[name] = f"{run.block_errors:,} in {run.frames:,}" if run else "–"
    if runs and (undetected := runs[max(runs)].undetected_errors) is not None:
        readouts["Undetected"] = f"{undetected:,}"
    return readouts


def _why_empty(settings: Settings, level: Level) -> str:
    if names_whole_set(settings):
        return "Your set leaves no symbol for the message."
    if settings.code.choose_by == "rate":
        return "This rate leaves no symbol for the message. Raise it, or raise n."
    return (
        f"No code meets the target of {settings.code.max_error:g}. The best subchannel's bound "
        f"is {level.error_probability.min():.2g}. Raise n, or the target."
    )


async def simulations(
    work: ServiceClient, code: Code, others: list[Code], frames: int, sizes: tuple[int, ...]
) -> Measured:
    """Simulate the chosen code, and each of the others that has a different rate."""
    codes = {one.rate: one for one in (*others, code) if one.k}
    quote = await work.with_decoders(
        code.kernels, partial(quotes.simulating, code, len(codes) * frames, sizes)
    )
    measured: Measured = await work.compute(
        ("simulate", frames, sizes, *(code.identity for code in codes.values())),
        quote,
        partial(_simulate, codes, frames, sizes),
        advice="Try fewer frames, shorter lists, or a smaller n.",
    )
    return measured


def _simulate(codes: dict[float, Code], frames: int, sizes: tuple[int, ...], job: Job) -> Measured:
    measured: dict[int, dict[float, Simulation]] = {size: {} for size in sizes}
    for done, (size, rate) in enumerate(runs := list(itertools.product(sizes, codes))):
        progress = share_of(job.report, done, len(runs))
        measured[size][rate] = simulate(
            codes[rate], frames, list_size=size, progress=progress, cancel=job.cancel
        )
    return measured
