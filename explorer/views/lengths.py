"""The Code tab's ways of reaching a length, and its plot of k against the length."""

from typing import Any

import panel_material_ui as pmui

from explorer.screens.markup import paragraphs
from explorer.screens.own_set import wants_own_list
from explorer.screens.screen import Screen
from explorer.views.figure import Figure
from explorer.views.layout import stack, toolbar, window_height
from explorer.views.text import text_pane
from explorer.views.view import View


class LengthsPanel:
    def __init__(self, view: View) -> None:
        self._store = view.store
        self._way = view.control(pmui.Select, "rate_matching", width=140)
        self._finding = text_pane(
            sizing_mode=None, styles={"font-weight": "600", "flex": "1 1 20rem"}
        )
        self._figure = Figure("k-against-length", window_height(400, least=260))
        self._figure.layout.visible = False
        self._switch = view.control(pmui.Switch, "lengths")
        self.layout = stack(toolbar(self._way, self._switch, self._finding), self._figure)

    def follow(self) -> None:
        """Follow the settings, and clear what was shown for the previous code."""
        self._way.visible = bool(self._store.settings.code.length)
        self._switch.visible = not wants_own_list(self._store.settings)
        self._finding.object, self._figure.layout.visible = "", False

    def paint(self, screen: Screen[Any]) -> None:
        self._finding.object = paragraphs([screen.headline], "lead")
        if "k-against-length" in screen.charts:
            self._figure.layout.visible = True
            self._figure.paint(screen)
