"""The button that searches for a kernel, and what it shows."""

import threading

import panel as pn
import panel_material_ui as pmui

from engine import Kernel
from engine.studies.search import FOUND
from explorer.components import SaveButtons
from explorer.screens.markup import paragraphs
from explorer.screens.screen import Screen
from explorer.screens.search import search_screen
from explorer.state.settings import CHANNEL_SETTINGS
from explorer.views.figure import Figure
from explorer.views.layout import share, stack, toolbar, wrapping
from explorer.views.saving import saved_file
from explorer.views.text import text_pane
from explorer.views.view import View

START, FINISH = "Find a better kernel", "Stop, and keep the best"


class SearchPanel:
    """A search's `button`, for a toolbar, and its `layout`, empty until that is pressed."""

    def __init__(self, view: View) -> None:
        self._view, self._store = view, view.store
        self._enough: threading.Event | None = None  # while a search runs
        self.button = pmui.Button(
            label=START,
            size="small",
            description="Search for a table for this channel; on bits, for a matrix.",
            on_click=self._press,
        )
        self.layout = stack()
        self._store.watch(self._put_away, [*CHANNEL_SETTINGS, "own_channel", "scheme", "lesson"])

    def _build(self) -> None:
        self._figures = Figure("search-curves", "16rem"), Figure("search-score", "16rem")
        self._text = text_pane()
        file = saved_file(
            "kernel.csv",
            "Save the winner, for --kernel or read_kernel.",
            lambda: self._store.settings.sidebar.kernel_for(FOUND).text.encode(),
        )
        close = pmui.Button(label="Close", size="small", variant="text", on_click=self._put_away)
        self._actions = toolbar(SaveButtons({"Save the kernel": file}), close)
        plots = wrapping(*(share(figure, width=280) for figure in self._figures))
        self.layout.objects = [self._text, plots, self._actions]

    def _press(self, *_: object) -> None:
        if self._enough is not None:
            self._enough.set()
        else:
            self._view.runner.start(self._search)

    async def _search(self) -> None:
        winners = []
        self._enough, self.button.label = threading.Event(), FINISH

        def show(screen: Screen[Kernel]) -> None:
            winners.append(screen.result)
            with pn.io.hold():
                self._paint(screen)

        try:
            await search_screen(self._store.settings, self._view.runner.work, show, self._enough)
        except BaseException:  # also if it is cancelled
            self._put_away()
            raise
        finally:
            self._enough, self.button.label = None, START
        before = self._store.settings.compare.kernels
        ticked = tuple(dict.fromkeys((*before, FOUND))) if before else ()
        if winners[-1] == self._store.settings.sidebar.found_kernel and set(ticked) == set(before):
            await self._view.refresh()  # the search may have cut the tab's work short
        else:
            self._store.update({"found_kernel": winners[-1], "kernels": ticked})

    def _paint(self, screen: Screen[Kernel]) -> None:
        if not self.layout.objects:
            self._build()
        self.layout.visible, self._actions.visible = True, screen.result is not None
        self._text.object = paragraphs([screen.headline]) + paragraphs(screen.notes, "note")
        for figure in self._figures:
            figure.paint(screen)

    def _put_away(self, *_: object) -> None:
        self.layout.visible = False
