"""A tab's screen as a web page, with the sliders that a lecturer picks."""

import pkgutil
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from engine.reduction import LevelRequest
from engine.support import InputError, Progress, TooLargeError
from engine.tree import duration
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.compute.scheduler import OVERRUN
from explorer.compute.service import Quote
from explorer.export.page import html_bytes, page_record, screen_record
from explorer.export.recording import Record, Recording
from explorer.export.sliders import Slider, all_positions
from explorer.screens.screen import Screen
from explorer.state.settings import Settings
from explorer.state.tabs import CIRCUIT_TAB, TABS, TEST_TAB

MOST_MEGABYTES = 25
# The size of a page's scripts, before any screen.
EMPTY_MEGABYTES = 1.3
# A sweep that is running gets this much longer.
SWEEP_SECONDS = 20
RECORDING_SECONDS = 0.03
PACKING = Quote(0.4, 100)


class PageQuote(NamedTuple):
    screens: int
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        screens = "1 screen" if self.screens == 1 else f"{self.screens:,} screens"
        return f"{screens}: about {duration(max(1, self.seconds))}, and {self.megabytes:.1f} MB."


async def finished_screen(settings: Settings, work: ServiceClient) -> Screen[Any]:
    """What the tab shows once all its work is done."""
    shown: list[Screen[Any]] = []
    draw = pkgutil.resolve_name(f"explorer.screens.{TABS[settings.tab].screen}")
    options = {"sweep_seconds": SWEEP_SECONDS} if settings.tab == TEST_TAB else {}
    await draw(settings, work, shown.append, **options)
    return shown[-1]


async def quote_tab(start: Settings, sliders: Sequence[Slider], work: ServiceClient) -> PageQuote:
    """Estimate a page's time and size from its trees and its middle screen, or refuse it."""
    if start.tab == CIRCUIT_TAB:
        raise InputError("the circuit is exported with the lessons; choose another tab, or those")
    positions = await work.run(Quote(0.4), all_positions, start, sliders)
    trees = await work.quote_in_turn(await work.run(Quote(0.4), _deepest_trees, positions))
    require_within(PageQuote(len(positions), trees.seconds, 0), work)
    middle = positions[len(positions) // 2]
    await work.levels([middle.sidebar.construction()], middle.sidebar.n)
    began, recording = time.monotonic(), Recording()
    screen = await finished_screen(middle, work)
    seconds = trees.seconds + len(positions) * (time.monotonic() - began + RECORDING_SECONDS)
    record = await work.run(quotes.BRIEF, screen_record, screen, recording)
    megabytes = EMPTY_MEGABYTES + len(positions) * len(recording.packed([record])) / 1e6
    return require_within(PageQuote(len(positions), seconds, megabytes), work)


async def tab_page(
    start: Settings, sliders: Sequence[Slider], work: ServiceClient, progress: Progress
) -> bytes:
    recording, screens = Recording(), []
    deadline = time.monotonic() + OVERRUN * work.service.limits.max_seconds
    for settings in (positions := await work.run(Quote(0.4), all_positions, start, sliders)):
        screen = await finished_screen(settings, work)
        screens.append(await work.run(quotes.BRIEF, screen_record, screen, recording))
        progress(len(screens) / len(positions))
        if time.monotonic() > deadline:
            raise TooLargeError(
                "this ran well past the limit on time; give the sliders fewer values"
            )
    _require_movement(sliders, screens)
    pages = [page_record(start, sliders, screens)]
    page = await work.run(
        PACKING, html_bytes, f"Polar explorer: {TABS[start.tab].title}", pages, recording
    )
    require_within(PageQuote(len(positions), 0, len(page) / 1e6), work)
    return page


def _deepest_trees(positions: Sequence[Settings]) -> list[LevelRequest]:
    """Each tree at its largest n, since a smaller n of the same tree costs nothing."""
    by_depth = sorted(positions, key=lambda settings: settings.sidebar.n)
    deepest = {settings.sidebar.construction(): settings.sidebar.n for settings in by_depth}
    return [LevelRequest(*tree) for tree in deepest.items()]


def require_within(quote: PageQuote, work: ServiceClient) -> PageQuote:
    advice, seconds = "give the sliders fewer values, or lower n", work.service.limits.max_seconds
    if quote.seconds > seconds:
        raise TooLargeError(
            f"this page would take about {duration(quote.seconds)}, and the limit is "
            f"{duration(seconds)}; {advice}"
        )
    if quote.megabytes > MOST_MEGABYTES:
        raise TooLargeError(
            f"this page would have {quote.megabytes:.0f} MB, and the limit is "
            f"{MOST_MEGABYTES} MB; {advice}"
        )
    return quote


def _require_movement(sliders: Sequence[Slider], screens: list[Record]) -> None:
    grid = np.array(screens, object).reshape([len(slider.values) for slider in sliders])
    for axis, slider in enumerate(sliders):
        if (grid == grid.take([0], axis)).all():
            raise InputError(f"{slider.key} changes nothing on this tab, so it cannot be a slider")
