"""From the curve to a code: choose it, test it, take it away."""

from functools import partial

import panel_material_ui as pmui

from engine import Code
from explorer.screens.code import ChosenCode, code_screen, has_parts_of_symbols
from explorer.screens.markup import figures, paragraphs, table
from explorer.screens.nr import has_fixed_size, wants_nr
from explorer.screens.own_set import names_whole_set, wants_own_list
from explorer.screens.screen import Screen
from explorer.state.settings import CORE
from explorer.state.store import Store
from explorer.views.controls import Typed, number_control
from explorer.views.downloads import Downloads
from explorer.views.figure import Figure
from explorer.views.layout import share, stack, toolbar, window_height, wrapping
from explorer.views.lengths import LengthsPanel
from explorer.views.own_set import OwnSetPanel
from explorer.views.runner import Runner
from explorer.views.sweep import SweepPanel
from explorer.views.text import text_pane
from explorer.views.view import View


class CodeView(View):
    watches = (
        "choose_by",
        "max_error",
        "rate",
        "partial",
        "more",
        "choose_from",
        "design",
        "indices",
        "least_reliable_first",
        "bit_reversed",
        "crc",
        "length",
        "rate_matching",
        "lengths",
        "sweep",
        "nr",
        "k",
        "lists",
        "errors",
    )

    def __init__(self, store: Store, runner: Runner) -> None:
        super().__init__(store, runner)
        height = window_height(360, least=280)
        self.curve, self.errors = Figure("information-set", height), Figure("errors", height)
        self._figures, self._notes = (
            text_pane(styles={"--figure-size": "1.25rem", "--figure-width": "6.2rem"}),
            text_pane(),
        )
        self._target = self.control(pmui.Select, "max_error", width=130)
        self._rate = number_control(store, "rate")
        store.watch(lambda _: self._rate.follow(), ["rate"])
        self._rate.layout.param.update(sizing_mode=None, width=280)
        self._partial = self.control(pmui.Switch, "partial")
        self._length = Typed(
            store,
            "length",
            in_effect=lambda: self.settings.code.length or self.settings.sidebar.full_length(),
        )
        self._length.layout.param.update(sizing_mode=None, width=124)
        store.watch(lambda *_: self._length.follow(), [*CORE, "length"])
        self._k = Typed(store, "k")
        self._k.layout.param.update(sizing_mode=None, width=140)
        store.watch(lambda _: self._k.follow(), ["k"])
        self._lengths: LengthsPanel | None = None
        self._ways = stack()
        run = pmui.Button(
            label="Simulate",
            size="small",
            description="Encode, send and decode random messages, with this code and a few others.",
            on_click=lambda _: runner.start(partial(self.refresh, simulating=True)),
        )
        self._further, self._own_list = stack(), stack()
        self._own_set: OwnSetPanel | None = None
        self._size_by = self.choice("choose_by")
        self._sweep: SweepPanel | None = None
        self._code: Code | None = None
        self._downloads = Downloads(runner.service)
        self.layout = stack(
            toolbar(
                self._length.layout,
                self._k.layout,
                self._size_by,
                self._target,
                self._rate.layout,
                self._partial,
                self.control(pmui.Select, "frames", width=120),
                run,
                self.control(pmui.Switch, "more"),
            ),
            self._further,
            self._own_list,
            self._ways,
            self._notes,
            self._figures,
            wrapping(share(self.curve, width=400), share(self.errors, width=340)),
            self._downloads.layout,
        )
        store.watch(
            self._show_choice, ["choose_by", "lengths", "more", "choose_from", "indices", "nr"]
        )
        self._show_choice()
        self.results = self.curve.layout, self.errors.layout, self._figures

    async def refresh(self, *, simulating: bool = False) -> None:
        self._show_more()  # the code may be refused, and these controls can mend that
        self._show_lengths()
        settings = self.settings
        await code_screen(settings, self.runner.work, self.show, simulating=simulating)
        if self._sweep is not None and settings.code.more and settings.code.sweep != "off":
            await self._sweep.refresh(settings, self._code)

    def paint(self, screen: Screen[ChosenCode]) -> None:
        if screen.result is None:
            return
        level, self._code = screen.result
        if self._code is None:
            self._partial.visible = has_parts_of_symbols(level) and not wants_own_list(
                self.settings
            )
            return
        if self._lengths is not None and "rivals" not in screen.tables:
            self._lengths.paint(screen)
        self.curve.paint(screen)
        self.errors.paint(screen)
        self._figures.object = figures(screen.readouts)
        rivals = screen.tables.get("rivals")
        gain = paragraphs([screen.headline], "verdict") + table(*rivals) if rivals else ""
        self._notes.object = (
            gain + paragraphs(screen.warnings, "warning") + paragraphs(screen.notes, "note")
        )
        self._downloads.offer(level, self._code)

    def _show_more(self) -> None:
        if self.settings.code.more and self._sweep is None:
            self._sweep = SweepPanel(self)
            self._further.append(self._sweep.layout)
        if self._sweep is not None and self.settings.code.sweep == "off":
            self._sweep.hide_plot()
        self._further.visible = self.settings.code.more

    def _show_lengths(self) -> None:
        code = self.settings.code
        wanted = bool(code.length or code.lengths or code.more)
        if wanted and self._lengths is None:
            self._lengths = LengthsPanel(self)
            self._ways.append(self._lengths.layout)
        if self._lengths is not None:
            self._lengths.follow()
        self._ways.visible = wanted and not wants_nr(self.settings)

    def _show_choice(self, *_: object) -> None:
        settings = self.settings
        self._size_by.visible = has_choice = not (names_whole_set(settings) or wants_nr(settings))
        self._length.layout.visible = not has_fixed_size(settings)
        self._k.layout.visible = wants_nr(settings) and not has_fixed_size(settings)
        self._partial.visible &= not wants_nr(settings)
        self._rate.layout.visible = has_choice and settings.code.choose_by == "rate"
        plots_lengths = settings.code.lengths and not (
            wants_own_list(settings) or wants_nr(settings)
        )
        self._target.visible = (has_choice and settings.code.choose_by == "error") or plots_lengths
        self._own_list.visible = wants_own_list(settings)
        if self._own_list.visible and self._own_set is None:
            self._own_set = OwnSetPanel(self)
            self._own_list.append(self._own_set.layout)
        if self._own_set is not None:
            self._own_set.follow()
