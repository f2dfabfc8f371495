"""The control for each of the sidebar's and the lessons' settings."""

import math
from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui

from engine.channels import PARAMETERS, has_gray_labels
from engine.kernels import (
    MAX_N,
    USUAL_REED_SOLOMON,
    first_steps,
    length_of,
    most_steps,
)
from engine.studies.search import FOUND
from explorer.patches.widgets import Select
from explorer.state.choices import choose_channel, choose_kernel
from explorer.state.names import KERNEL_TITLES, STEP_BY_STEP
from explorer.state.parts.sidebar import SidebarSettings
from explorer.state.settings import FIELDS
from explorer.state.store import Store
from explorer.views.controls import (
    SLIDER,
    WIDE,
    Control,
    Typed,
    number_control,
    setting_control,
    stops_control,
)

MU_STOPS = (2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 200, 256, 300, 512, 1024)
LAST_LENGTH = 2**20


class SettingControls:
    """Builds each control when it is first asked for. `last_n` may shorten the slider of n."""

    def __init__(self, store: Store, last_n: Callable[[], int] = lambda: MAX_N) -> None:
        self._store, self._last_n = store, last_n
        self._controls: dict[tuple[str, str], Control | Typed] = {}

    @property
    def _sidebar(self) -> SidebarSettings:
        return self._store.settings.sidebar

    def follow(self) -> None:
        for control in self._controls.values():
            control.follow()

    def get(self, name: str, place: str = "") -> Any:
        """A setting's control. Each place on the page has a widget of its own."""
        if (name, place) not in self._controls:
            build = self._parameter if name in PARAMETERS else self._setting
            self._controls[name, place] = build(name)
        return self._controls[name, place].layout

    def _parameter(self, name: str) -> Control | Typed:
        about, store = PARAMETERS[name], self._store
        if name == "labelling":
            return setting_control(
                Select, store, name, self._labels, options=list(about.choices), **WIDE
            )
        if about.choices:
            return setting_control(Select, store, name, options=list(about.choices), **WIDE)
        if about.stops:
            return Typed(store, name, stops_control(store, name, about.stops, show_value=False))
        return number_control(store, name, about.usual) if about.bounds else Typed(store, name)

    def _setting(self, name: str) -> Control | Typed:
        store = self._store
        if name == "pi":
            return Typed(store, name)
        if name in ("belief0", "belief1", "ones"):
            return number_control(store, name)
        if name == "log_ratios":
            return setting_control(pmui.Switch, store, name, align="center")
        if name == "copies":
            start, end = map(int, FIELDS[name].bounds or ())
            return setting_control(pmui.IntSlider, store, name, start=start, end=end, **SLIDER)
        if name == "mu":
            return stops_control(store, name, MU_STOPS)
        if name == "n":
            return setting_control(pmui.IntSlider, store, name, self._steps, start=0, **SLIDER)
        states: dict[str, Callable[[], dict[str, Any]]] = {
            "kernel": self._kernels,
            "level": self._levels,
            "size": self._sizes,
            "gamma": self._multipliers,
        }
        choice = {"channel": choose_channel, "kernel": choose_kernel}.get(name)

        def choose(value: Any) -> None:
            store.update(choice(store.settings, value) if choice else {name: value})

        options = dict(FIELDS[name].choices)
        return setting_control(
            Select, store, name, states.get(name, dict), choose, options=options, **WIDE
        )

    def _kernels(self) -> dict[str, Any]:
        sidebar = self._sidebar
        options = {
            title: name
            for name, title in KERNEL_TITLES.items()
            if name != FOUND or sidebar.found_kernel is not None
        }
        is_mixed = sidebar.has_mixed_steps()
        return {
            "options": options | ({"Set step by step": STEP_BY_STEP} if is_mixed else {}),
            "value": STEP_BY_STEP if is_mixed else sidebar.kernel_name(),
            "disabled_options": list(sidebar.misfits()),
        }

    def _labels(self) -> dict[str, Any]:
        given = self._sidebar.arguments()
        return {
            "value": given.get("labelling", self._sidebar.parameters.labelling),
            "disabled": not has_gray_labels(given.get("order", 2)),
        }

    def _levels(self) -> dict[str, Any]:
        count = self._sidebar.bit_level_count()
        return {"options": list(range(count)), "value": self._store.settings.level_in_use()}

    def _steps(self) -> dict[str, Any]:
        sidebar, kernel = self._sidebar, self._sidebar.all_kernels()
        lengths = [length_of(first_steps(kernel, n)) for n in range(most_steps(kernel) + 1)]
        last = min(range(len(lengths)), key=lambda n: abs(math.log(lengths[n] / LAST_LENGTH)))
        return {
            "end": max(min(last, self._last_n()), sidebar.n),
            "label": f"Steps n (N = {lengths[sidebar.n]:,})",
        }

    def _sizes(self) -> dict[str, Any]:
        q, size = (
            self._sidebar.alphabet(),
            self._sidebar.kernel_size() or USUAL_REED_SOLOMON,
        )
        return {"options": {f"{k}×{k}": k for k in range(2, q + 1)}, "value": min(q, size)}

    def _multipliers(self) -> dict[str, Any]:
        sidebar = self._sidebar
        return {
            "options": {"default": 0} | {str(g): g for g in range(1, sidebar.alphabet())},
            "value": sidebar.multiplier() or 0,
        }
