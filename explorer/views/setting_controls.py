"""The control for each of the sidebar's and the lessons' settings."""

import math
from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui

from engine.studies import FOUND
from engine.toolkit import (
    MAX_N,
    PARAMETERS,
    USUAL_REED_SOLOMON,
    WITH_MULTIPLIER,
    first_steps,
    has_gray_labels,
    length_of,
    most_steps,
)
from explorer.patches.widgets import Select
from explorer.state.names import STEP_BY_STEP
from explorer.state.settings import KERNEL_TITLES, Settings
from explorer.state.tabs import TABS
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
    """A control is built when it is first asked for. `last_n` may shorten the slider of n."""

    def __init__(self, settings: Settings, last_n: Callable[[], int] = lambda: MAX_N) -> None:
        self._settings, self._last_n = settings, last_n
        self._controls: dict[tuple[str, str], Control | Typed] = {}

    def follow(self) -> None:
        for control in self._controls.values():
            control.follow()

    def get(self, name: str, place: str = "") -> Any:
        """Each place has a widget of its own."""
        if (name, place) not in self._controls:
            build = self._parameter if name in PARAMETERS else self._setting
            self._controls[name, place] = build(name)
        return self._controls[name, place].layout

    def _parameter(self, name: str) -> Control | Typed:
        about, settings = PARAMETERS[name], self._settings
        if name == "labelling":
            return setting_control(
                Select, settings, name, self._labels, options=list(about.choices), **WIDE
            )
        if about.choices:
            return setting_control(Select, settings, name, options=list(about.choices), **WIDE)
        if about.stops:
            return Typed(
                settings, name, stops_control(settings, name, about.stops, show_value=False)
            )
        return (
            number_control(settings, name, about.usual) if about.bounds else Typed(settings, name)
        )

    def _setting(self, name: str) -> Control | Typed:
        settings = self._settings
        if name == "pi":
            return Typed(settings, name)
        if name in ("belief0", "belief1"):
            return number_control(settings, name)
        if name == "log_ratios":
            return setting_control(pmui.Switch, settings, name, align="center")
        if name == "mu":
            return stops_control(settings, name, MU_STOPS)
        if name == "n":
            return setting_control(pmui.IntSlider, settings, name, self._steps, start=0, **SLIDER)
        states: dict[str, Callable[[], dict[str, Any]]] = {
            "kernel": self._kernels,
            "level": self._levels,
            "size": self._sizes,
            "gamma": self._multipliers,
        }
        choose = {"channel": settings.choose_channel, "kernel": settings.choose_kernel}.get(name)
        about = settings.param[name]
        options = getattr(about, "names", None) or list(getattr(about, "objects", ()))
        return setting_control(
            Select, settings, name, states.get(name, dict), choose, options=options, **WIDE
        )

    def _kernels(self) -> dict[str, Any]:
        settings = self._settings
        options = {
            title: name
            for name, title in KERNEL_TITLES.items()
            if name != FOUND or settings.found_kernel is not None
        }
        is_mixed = settings.has_mixed_steps()
        return {
            "options": options | ({"Set step by step": STEP_BY_STEP} if is_mixed else {}),
            "value": STEP_BY_STEP if is_mixed else settings.kernel_name(),
            "disabled_options": list(settings.misfits()),
        }

    def _labels(self) -> dict[str, Any]:
        given = self._settings.arguments()
        return {
            "value": given.get("labelling", self._settings.labelling),
            "disabled": not has_gray_labels(given.get("order", 2)),
        }

    def _levels(self) -> dict[str, Any]:
        count = self._settings.bit_levels()
        return {"options": list(range(count)), "value": self._settings.level_in_use()}

    def _steps(self) -> dict[str, Any]:
        settings, kernel = self._settings, self._settings.all_kernels()
        lengths = [length_of(first_steps(kernel, n)) for n in range(most_steps(kernel) + 1)]
        last = min(range(len(lengths)), key=lambda n: abs(math.log(lengths[n] / LAST_LENGTH)))
        return {
            "end": max(min(last, self._last_n()), settings.n),
            "label": f"Steps n (N = {lengths[settings.n]:,})",
        }

    def _sizes(self) -> dict[str, Any]:
        q, size = (
            self._settings.alphabet(),
            self._settings.kernel_size() or USUAL_REED_SOLOMON,
        )
        return {"options": {f"{k}×{k}": k for k in range(2, q + 1)}, "value": min(q, size)}

    def _multipliers(self) -> dict[str, Any]:
        settings = self._settings
        in_use = settings.step_names(max(settings.n, 1))
        matters = WITH_MULTIPLIER in in_use or TABS[settings.tab].uses_every_kernel
        return {
            "options": {"default": 0} | {str(g): g for g in range(1, settings.alphabet())},
            "value": settings.multiplier() or 0,
            "disabled": WITH_MULTIPLIER in settings.misfits() or not matters,
        }
