"""From the curve to a code: choose it, and take it away."""

import panel_material_ui as pmui

from explorer.components import File
from explorer.screens.chosen_code import ChosenCode
from explorer.screens.design import design_screen
from explorer.screens.list_design import DISCARD
from explorer.screens.nr import has_fixed_size, wants_nr
from explorer.screens.own_set import names_whole_set
from explorer.screens.screen import Screen
from explorer.state.parts.code import CODE_CHOICES
from explorer.state.settings import CORE
from explorer.state.store import Store
from explorer.views.code_options import CodeOptions
from explorer.views.controls import Typed, button, number_control
from explorer.views.downloads import code_files
from explorer.views.figure import Figure
from explorer.views.layout import MAIN_HEIGHT, toolbar
from explorer.views.runner import Runner
from explorer.views.stage import Stage
from explorer.views.view import View


class DesignView(View):
    watches = (*CODE_CHOICES, "lengths", "designed")

    def __init__(self, store: Store, runner: Runner) -> None:
        super().__init__(store, runner)
        self._chosen: ChosenCode | None = None
        self.figures = (
            Figure("information-set", "Information set", MAIN_HEIGHT, width=340, grow=99),
            Figure("k-against-length", "k against length", MAIN_HEIGHT, width=340, grow=99),
        )
        length = Typed(store, "length", in_effect=lambda: self.settings.length_in_use())
        self._length = length.narrowed(110)
        self._k, self._rate = Typed(store, "k").narrowed(150), number_control(store, "rate")
        self._rate.narrowed(250)
        self._size_by = self.choice("choose_by")
        self._target = self.control(pmui.Select, "max_error", width=130)
        self._crc = self.control(pmui.Select, "crc", width=105)
        self._nr = self.control(pmui.Select, "nr", width=130)
        self._discard = button(
            DISCARD,
            "Go back to choosing by the bounds.",
            lambda _: store.update({"designed": None}),
        )
        controls = toolbar(
            self._length.layout,
            self._k.layout,
            self._size_by,
            self._target,
            self._rate.layout,
            self._crc,
            self._nr,
            self._discard,
        )
        self._further, self._stage = CodeOptions(self), Stage(controls, *self.figures)
        self.layout, self.results = self._stage.layout, self._stage.results
        self.options = self._further.layout
        store.watch(self._follow, [*CORE, *self.watches])
        self._follow()

    async def refresh(self) -> None:
        await design_screen(self.settings, self.runner.work, self.show)

    def paint(self, screen: Screen[ChosenCode]) -> None:
        self._chosen = screen.result
        self._stage.paint(screen, self._charts)

    def files(self) -> list[File]:
        return [*super().files(), *code_files(self._chosen, self.runner.service)]

    def _follow(self, *_: object) -> None:
        settings, is_nr = self.settings, wants_nr(self.settings)
        self._discard.visible = is_designed = settings.code.designed is not None and not is_nr
        has_choice = not (names_whole_set(settings) or is_nr or is_designed)
        for control in self._length, self._k, self._rate:
            control.follow()
        self._length.layout.visible = not (has_fixed_size(settings) or is_designed)
        self._k.layout.visible = is_nr and not has_fixed_size(settings)
        self._size_by.visible, self._crc.visible = has_choice, not (is_nr or is_designed)
        self._nr.visible = not is_designed
        self._rate.layout.visible = has_choice and settings.code.choose_by == "rate"
        self._target.visible = has_choice and settings.code.choose_by == "error"
        self._further.follow()
