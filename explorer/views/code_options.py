"""The Design tab's rarer choices, in the sidebar."""

from typing import Any

import panel_material_ui as pmui

from explorer.screens.chosen_code import may_use_parts_of_symbols
from explorer.screens.design import can_plot_lengths
from explorer.screens.nr import wants_nr
from explorer.screens.own_set import names_whole_set, wants_own_list
from explorer.state.settings import FIELDS
from explorer.views.controls import WIDE, folded
from explorer.views.layout import stack
from explorer.views.own_set import OwnSetPanel
from explorer.views.view import View

_KINDS = {
    "choose_from": pmui.Select,
    "design": pmui.Select,
    "rate_matching": pmui.Select,
    "partial": pmui.Switch,
    "lengths": pmui.Switch,
}


class CodeOptions:
    """It starts open if a link has set any of them."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._controls: dict[str, Any] = {
            name: view.control(kind, name, **WIDE)
            for name, kind in (_KINDS | {"max_error": pmui.Select}).items()
        }
        self._own_list = stack()
        self._own_set: OwnSetPanel | None = None
        first, *others = self._controls.values()
        self.layout = folded("Code options", stack(first, self._own_list, *others))
        if any(view.settings.value(name) != FIELDS[name].default for name in _KINDS):
            self.layout.active = [0]

    def follow(self) -> None:
        settings = self._view.settings
        code, plots_lengths = settings.code, can_plot_lengths(settings)
        self.layout.visible = not (wants_nr(settings) or code.designed)  # those leave nothing open
        acts = {
            "design": not names_whole_set(settings),
            "rate_matching": bool(code.length),
            "partial": may_use_parts_of_symbols(settings),
            "lengths": plots_lengths,
            # That plot needs a target, even if the code is chosen by its rate.
            "max_error": plots_lengths and code.lengths and code.choose_by == "rate",
        }
        for name, does in acts.items():
            self._controls[name].visible = does
        self._own_list.visible = wants_own_list(settings)
        if self._own_list.visible and self._own_set is None:
            self._own_set = OwnSetPanel(self._view)
            self._own_list.append(self._own_set.layout)
        if self._own_set is not None:
            self._own_set.follow()
