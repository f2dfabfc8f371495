"""The main plot: the sorted capacities against the ideal curve."""

import asyncio
from typing import Any

import panel_material_ui as pmui

from engine.kernels import most_steps, nearest_steps
from explorer.patches.widgets import answering
from explorer.screens.polarize import (
    FinishedCurve,
    are_ghosts_available,
    is_band_available,
    is_estimate_on,
    polarize_screen,
)
from explorer.screens.screen import Screen
from explorer.state.parts.polarize import MAX_PINS, Pin
from explorer.state.settings import CORE, FIELDS
from explorer.state.store import Store
from explorer.state.tabs import LESSONS_TAB
from explorer.views.figure import Figure
from explorer.views.layout import MAIN_HEIGHT, toolbar
from explorer.views.runner import Runner
from explorer.views.stage import Stage
from explorer.views.view import View

STEP_SECONDS = 0.9
# Play runs up to the current n, or to this length if n is too small to be worth watching.
SHORTEST_PLAY, USUAL_LENGTH = 2, 1024
# Drawn here, since a notebook has no icon font without the internet.
_ICON = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10"><path d="{}"/></svg>'
_PLAY_ICON, _PAUSE_ICON = _ICON.format("M2 1l7 4l-7 4z"), _ICON.format("M2 1h2v8H2zM6 1h2v8H6z")


class PolarizeView(View):
    watches = ("display", "band", "estimate", "ghosts", "pins")

    def __init__(self, store: Store, runner: Runner) -> None:
        super().__init__(store, runner)
        self.figures = (Figure("capacities", "Capacities", MAIN_HEIGHT, width=480, grow=99),)
        self._plays, self._goal, self._paused_at = 0, 0, -1
        self._shown: Pin | None = None
        self._play = pmui.Toggle(
            label="Play",
            icon=_PLAY_ICON,
            size="small",
            description="Step through n from 0, with the earlier levels in grey.",
        )
        answering(self._play).param.watch(self._toggle_play, "value")
        self._pin = pmui.Button(
            label="Pin this curve",
            variant="outlined",
            size="small",
            description="Keep this curve on the plot, to compare it with other settings.",
            on_click=self._add_pin,
        )
        self._unpin: pmui.Button | None = None
        self._band = self.control(pmui.Switch, "band")
        self._ghosts = self.control(pmui.Switch, "ghosts")
        # Not bound to its setting, which is unset while the rate loss decides.
        about = FIELDS["estimate"]
        self._estimate = pmui.Switch(label=about.label, description=about.help, size="small")
        answering(self._estimate).param.watch(self._switch_estimate, "value")
        self._estimating = False
        self._toolbar = toolbar(
            self._play, self.choice("display"), self._band, self._estimate, self._ghosts, self._pin
        )
        lessons = pmui.Button(
            label="New to this? Take the lessons",
            variant="text",
            size="small",
            margin=(0, 4),
            align="center",
            on_click=lambda _: store.update({"tab": LESSONS_TAB}),
        )
        self._stage = Stage(self._toolbar, *self.figures, aside=lessons, plot_first=True)
        self.layout, self.results = self._stage.layout, self._stage.results
        store.watch(self._enable_controls, ["display", "pins", *CORE])
        self._enable_controls()

    async def refresh(self) -> None:
        await polarize_screen(self.settings, self.runner.work, self.show)

    def paint(self, screen: Screen[FinishedCurve]) -> None:
        self._stage.paint(screen, self._charts)
        curve = screen.result
        self._shown = None if curve is None else curve.pin
        if curve is not None:
            self._estimating = is_estimate_on(self.settings, curve.has_visible_loss)
            self._estimate.value = self._estimating

    def _switch_estimate(self, event: Any) -> None:
        if event.new != self._estimating:
            self._estimating = event.new
            self.store.update({"estimate": event.new})

    def _enable_controls(self, *_: object) -> None:
        self._band.disabled = not is_band_available(self.settings)
        self._ghosts.disabled = not are_ghosts_available(self.settings)
        if self.settings.polarize.pins and self._unpin is None:
            self._unpin = pmui.Button(
                label="Unpin",
                variant="text",
                size="small",
                margin=(8, 0),
                align="center",
                on_click=lambda _: self.store.update({"pins": ()}),
            )
            self._toolbar.append(self._unpin)
        if self._unpin is not None:
            self._unpin.visible = bool(self.settings.polarize.pins)

    def _add_pin(self, *_: object) -> None:
        """Pin the curve on the screen, which after a refusal is not that of the settings."""
        pins = self.settings.polarize.pins
        if self._shown is not None and not any(map(self._shown.is_like, pins)):
            self.store.update({"pins": (*pins, self._shown)[-MAX_PINS:]})

    async def _toggle_play(self, *_: object) -> None:
        self._plays += 1
        self._play.icon = _PAUSE_ICON if self._play.value else _PLAY_ICON
        sidebar, play = self.settings.sidebar, self._plays
        if not self._play.value:
            self._paused_at = sidebar.n
            return
        first = sidebar.n + 1
        if not sidebar.n == self._paused_at < self._goal <= most_steps(sidebar.current_kernel()):
            usual = nearest_steps(sidebar.current_kernel(), USUAL_LENGTH)
            first, self._goal = 0, sidebar.n if sidebar.n >= SHORTEST_PLAY else usual
        for n in range(first, self._goal + 1):
            self.store.update({"n": n, "ghosts": True})
            await asyncio.sleep(STEP_SECONDS)
            while self.runner.busy and not self.runner.abandoned():
                await asyncio.sleep(0.05)
            if play != self._plays:
                return
            if (
                self.settings.sidebar.n != n
                or not self.is_shown
                or self.runner.halted
                or self.runner.abandoned()
            ):
                break
        self._goal, self._play.value = 0, False
