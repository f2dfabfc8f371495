"""The Code tab's further choices, and its plot of block error against the channel."""

import panel as pn
import panel_material_ui as pmui

from engine import Code
from engine.support import InputError
from explorer.compute.client import NeedsConsent
from explorer.screens.markup import paragraphs
from explorer.screens.screen import Screen
from explorer.screens.sweep import SweepState, sweep_screen
from explorer.state.parts.code import LIST_SIZES
from explorer.state.settings import Settings
from explorer.views.controls import Control
from explorer.views.figure import Figure
from explorer.views.layout import stack, toolbar, window_height
from explorer.views.text import text_pane
from explorer.views.view import View, compact


class SweepPanel:
    def __init__(self, view: View) -> None:
        store = view.store
        lists = Control(
            pmui.CheckButtonGroup,
            lambda: {"value": list(store.settings.code.lists)},
            lambda sizes: store.update({"lists": tuple(sorted(sizes))}),
            options={f"List {size}" if size > 1 else "No list": size for size in LIST_SIZES},
        )
        store.watch(lambda _: lists.follow(), ["lists"])
        self.figure, self._note = Figure("block-error", window_height(380)), text_pane()
        self._time_left = text_pane(sizing_mode=None, styles={"flex": "1 1 20rem"})
        self._view, self._is_running = view, False
        self._pause = pmui.Button(size="small", variant="outlined", on_click=self._pause_or_go_on)
        close = pmui.Button(
            label="Close",
            size="small",
            variant="text",
            on_click=lambda _: store.update({"sweep": "off"}),
        )
        self._plot = stack(toolbar(self._time_left, self._pause, close), self.figure, self._note)
        self._plot.visible = False
        self._own_choices = (
            view.control(pmui.Select, "choose_from", width=190),
            view.control(pmui.Select, "design", width=130),
            view.control(pmui.Select, "crc", width=105),
        )
        store.watch(self._show_choices, ["nr"])
        self._show_choices()
        self.layout = stack(
            toolbar(
                view.control(pmui.Select, "nr", width=130),
                *self._own_choices,
                compact(lists.layout),
                view.control(pmui.Select, "errors", width=120),
                pmui.Button(label="Sweep the channel", size="small", on_click=self._start),
            ),
            self._plot,
        )

    def _show_choices(self, *_: object) -> None:
        for control in self._own_choices:  # a 5G code leaves none of these open
            control.visible = self._view.settings.code.nr == "off"

    def hide_plot(self) -> None:
        self._plot.visible = False

    async def refresh(self, settings: Settings, code: Code | None) -> None:
        try:
            await sweep_screen(settings, self._view.runner.work, self._show, code=code)
        except (InputError, NeedsConsent):
            self.hide_plot()  # the plot belongs to another code
            raise
        finally:
            self._is_running, self._pause.label = False, "Go on"

    def _show(self, screen: Screen[SweepState]) -> None:
        with pn.io.hold():
            self._plot.visible = True
            self._note.object = paragraphs(screen.notes, "note")
            self._time_left.object = paragraphs([screen.headline], "lead")
            if screen.result is not None:
                self._is_running, is_finished = screen.result
                self._pause.label = "Pause" if self._is_running else "Go on"
                self._pause.visible = not is_finished
            self.figure.paint(screen)

    def _pause_or_go_on(self, *_: object) -> None:
        if self._is_running:
            self._view.store.update({"sweep": "paused"})
        else:
            self._start()

    def _start(self, *_: object) -> None:
        # A sweep that the host or the visitor has stopped still counts as running.
        if self._view.settings.code.sweep == "running":
            self._view.runner.start(self._view.refresh)
        self._view.store.update({"sweep": "running"})
