"""The Test tab: simulate the chosen code, or sweep its channel."""

import panel_material_ui as pmui

from explorer.components import File
from explorer.screens.chosen_code import chosen_code
from explorer.screens.error_rates import Tested, error_rates_screen
from explorer.screens.list_design import can_design_for_list, design_for_list
from explorer.screens.screen import Screen
from explorer.screens.sweep import swept_parameter
from explorer.state.parts.code import CODE_CHOICES, LIST_SIZES
from explorer.state.settings import CORE
from explorer.state.store import Store
from explorer.views.controls import Control, button
from explorer.views.downloads import code_files
from explorer.views.figure import Figure
from explorer.views.layout import MAIN_HEIGHT, toolbar
from explorer.views.outcome import Outcome
from explorer.views.runner import Runner
from explorer.views.stage import Stage
from explorer.views.view import View, compact


class ErrorRatesView(View):
    watches = (*CODE_CHOICES, "designed", "lists", "frames", "simulate", "errors", "sweep")

    def __init__(self, store: Store, runner: Runner) -> None:
        super().__init__(store, runner)
        self._tested: Tested | None = None
        self.figures = (
            Figure("errors", "Error against rate", MAIN_HEIGHT, width=480, grow=99),
            Figure("block-error", "The sweep", MAIN_HEIGHT, width=480, grow=99),
        )
        self._lists = Control(
            pmui.CheckButtonGroup,
            lambda: {"value": list(self.settings.code.list_sizes())},
            self._choose_lists,
            options={f"List {size}" if size > 1 else "No list": size for size in LIST_SIZES},
        )
        self._design = button(
            "Design for this list",
            "Search for the best code of this size under the longest list.",
            lambda _: runner.start(self._design_for_list),
        )
        self._outcome = Outcome(store)
        self._sweep = button("Sweep the channel", "Plot the error against the noise.", self._go_on)
        self._pause = button("Pause", "Hold the sweep, or let it go on.", self._pause_or_go_on)
        self._of_rates = (
            self.control(pmui.Select, "frames", width=115),
            button(
                "Simulate",
                "Send random messages with this code, and a few others.",
                lambda _: self._ask_for("simulate", True),
                "contained",
            ),
            self._sweep,
        )
        self._of_sweep = (
            self.control(pmui.Select, "errors", width=140),
            self._pause,
            button("Close the sweep", "Plot the error against the rate.", self._close, "text"),
        )
        controls = toolbar(
            compact(self._lists.layout), self._design, *self._of_rates, *self._of_sweep
        )
        self._stage = Stage(controls, *self.figures)
        self.layout, self.results = self._stage.layout, self._stage.results
        self.layout.insert(-1, self._outcome.layout)
        store.watch(self._follow, [*CORE, *self.watches])
        self._follow()

    async def refresh(self) -> None:
        try:
            await error_rates_screen(self.settings, self.runner.work, self.show)
        finally:
            self._pause.label = "Go on"

    def paint(self, screen: Screen[Tested]) -> None:
        self._tested = screen.result
        self._stage.paint(screen, self._charts)
        if screen.result and (sweep := screen.result.sweep):
            self._pause.label = "Pause" if sweep.is_running else "Go on"
            self._pause.visible = not sweep.is_finished and self.settings.code.sweep != "off"

    def files(self) -> list[File]:
        chosen = self._tested.chosen if self._tested else None
        return [*super().files(), *code_files(chosen, self.runner.service)]

    def _follow(self, *_: object) -> None:
        is_sweep = self.settings.code.sweep != "off"
        for control in (*self._of_rates, *self._of_sweep):
            control.visible = is_sweep == (control in self._of_sweep)
        self._sweep.visible &= swept_parameter(self.settings) is not None
        self._design.visible = can_design_for_list(self.settings)
        self._lists.follow()

    async def _design_for_list(self) -> None:
        settings, work = self.settings, self.runner.work
        found = await design_for_list(settings, work, (await chosen_code(settings, work)).code)
        self.store.update(found.changes)
        self._outcome.tell(" ".join(found.sentences))

    def _choose_lists(self, sizes: list[int]) -> None:
        if sizes:
            self.store.update({"lists": tuple(sorted(sizes))})
        self._lists.follow()  # the last one stays

    def _pause_or_go_on(self, *_: object) -> None:
        self._ask_for("sweep", "paused" if self._pause.label == "Pause" else "running")

    def _go_on(self, *_: object) -> None:
        self._ask_for("sweep", "running")

    def _close(self, *_: object) -> None:
        self.store.update({"sweep": "off"})

    def _ask_for(self, name: str, value: object) -> None:
        # Work that the host or the visitor has stopped is still in the settings.
        if self.settings.value(name) == value:
            self.runner.start(self.refresh)
        self.store.update({name: value})
