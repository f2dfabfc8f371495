"""The channel, the kernel, n and mu."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param
from param.parameterized import batch_call_watchers

from engine import Kernel
from engine.toolkit import (
    FAMILIES,
    KERNELS,
    PARAMETERS,
    WITH_MULTIPLIER,
    InputError,
    generator_of,
    has_table,
    nearest_steps,
)
from explorer.examples import EXAMPLES
from explorer.links import parse_list
from explorer.mends.widgets import NumberSlider, Select, answer_at_once
from explorer.settings import CORE, CUSTOM, KERNEL_TITLES, Settings
from explorer.tabs import EDITOR_TAB
from explorer.views.layout import stack
from explorer.views.text import paragraphs, sentence, text_pane
from explorer.views.view import control

MU_STOPS = (2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 200, 256, 300, 512, 1024)
LAST_LENGTH = 2**20
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (8, 10)}
_SLIDER: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (2, 10)}


class Sidebar(pn.viewable.Viewer):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings, self._mirroring = settings, False
        self._presets = pmui.MenuButton(
            label="The paper's examples",
            items=[{"label": example.title} for example in EXAMPLES],
            description="Load one of the six examples of Gulcu, Ye and Barg.",
            variant="outlined",
            on_click=lambda event: self._load(event["label"]),
            **_WIDE,
        )
        self._channel = self._indirect(Select, "channel", self._choose_channel, **_WIDE)
        self._kernel = self._indirect(Select, "kernel", self._choose_kernel, **_WIDE)
        self._gamma = self._indirect(Select, "gamma", options={"default": 0}, **_WIDE)
        self._size = self._indirect(Select, "size", options={"2": 2}, value=2, **_WIDE)
        self._mu = self._indirect(pmui.DiscreteSlider, "mu", options=self._mu_stops(), **_SLIDER)
        self._n = control(pmui.IntSlider, settings, "n", **_SLIDER)
        self._reasons = text_pane(margin=(0, 12))
        self._parameters = {name: self._parameter(name) for name in PARAMETERS}
        words = [
            w for name, w in self._parameters.items() if isinstance(getattr(settings, name), str)
        ]
        numbers = [widget for widget in self._parameters.values() if widget not in words]
        advanced = pmui.Accordion(
            ("Advanced", stack(control(pmui.Select, settings, "method", **_WIDE), self._gamma)),
            ("What these do", text_pane(paragraphs(_explanations(), "note"), margin=0)),
            title_variant="body1",
            variant="outlined",
            disable_gutters=True,
            **_WIDE,
        )
        self.layout = stack(
            self._presets,
            self._channel,
            *numbers,
            pn.Row(*words, sizing_mode="stretch_width"),
            self._kernel,
            self._size,
            self._reasons,
            self._n,
            self._mu,
            advanced,
        )
        for widget in self.layout.select(pn.widgets.WidgetBase):
            answer_at_once(widget)
        settings.param.watch(self._mirror, CORE)
        self._mirror()

    def __panel__(self) -> pn.Column:
        return self.layout

    def _parameter(self, name: str) -> Any:
        about, settings = PARAMETERS[name], self._settings
        if about.choices:
            return control(pmui.Select, settings, name, **_WIDE)
        if about.bounds is None:
            return self._indirect(
                pmui.TextInput, name, partial(self._type_list, name), value="", **_WIDE
            )
        if isinstance(settings.param[name], param.Integer):
            return control(pmui.IntSlider, settings, name, **_SLIDER)
        ends = zip(
            ("start", "end", "fixed_start", "fixed_end"),
            (*(about.usual or about.bounds), *about.bounds),
            strict=True,
        )
        return control(NumberSlider, settings, name, format="0[.][000000]", **dict(ends), **_SLIDER)

    def _indirect(
        self, kind: Any, name: str, choose: Callable[[Any], None] | None = None, **options: Any
    ) -> Any:
        """A widget whose value is not simply its setting's. `_mirror` keeps it up to date."""
        parameter = self._settings.param[name]
        if kind is Select:
            options = {"options": getattr(parameter, "names", None)} | options
        widget = kind(label=parameter.label, description=parameter.doc, size="small", **options)

        def changed(event: Any) -> None:
            if self._mirroring:
                return
            if choose is None:
                setattr(self._settings, name, event.new)
            else:
                choose(event.new)

        widget.param.watch(changed, "value")
        return widget

    def _load(self, title: str) -> None:
        self._settings.load(next(example for example in EXAMPLES if example.title == title))

    def _choose_channel(self, family: str) -> None:
        with batch_call_watchers(self._settings):
            self._settings.choose_channel(family)
            if family == CUSTOM:
                self._settings.tab = EDITOR_TAB

    def _choose_kernel(self, name: str) -> None:
        settings = self._settings
        with batch_call_watchers(settings):
            if name == CUSTOM and settings.own_kernel is None:
                now = settings.current_kernel()
                settings.own_kernel = (
                    Kernel(now.table)
                    if has_table(now)
                    else Kernel.from_matrix(generator_of(now).rows, now.q)
                )
                settings.tab = EDITOR_TAB
            settings.kernel = name

    def _type_list(self, name: str, text: str) -> None:
        box = self._parameters[name]
        try:
            setattr(self._settings, name, parse_list(name, text))
        except InputError as error:
            box.param.update(error_state=True, helper_text=sentence(error))
        else:
            box.param.update(error_state=False, helper_text="")

    def _mu_stops(self) -> list[int]:
        return sorted({*MU_STOPS, self._settings.mu})

    def _mirror(self, *events: Any) -> None:
        self._mirroring = True
        try:
            with pn.io.hold():
                self._show_channel({event.name for event in events} or set(CORE))
                self._show_kernel()
                kernel, n = self._settings.current_kernel(), self._settings.n
                end = max(nearest_steps(kernel, LAST_LENGTH), n)
                self._n.param.update(end=end, label=f"Steps n (N = {kernel.size**n:,})")
                if self._settings.mu not in self._mu.options:
                    self._mu.options = self._mu_stops()
                    self._mu.param.trigger("value")
                self._mu.value = self._settings.mu
        finally:
            self._mirroring = False

    def _show_channel(self, changed: set[str]) -> None:
        family = self._channel.value = self._settings.channel
        used = () if family == CUSTOM else FAMILIES[family].parameters
        for name, widget in self._parameters.items():
            widget.visible = name in used
            if isinstance(widget, pmui.TextInput) and changed & {name, "channel"}:
                text = ", ".join(f"{value:.10g}" for value in getattr(self._settings, name))
                widget.param.update(value=text, error_state=False, helper_text="")

    def _show_kernel(self) -> None:
        settings, misfits = self._settings, self._settings.misfits()
        self._kernel.param.update(value=settings.kernel_name(), disabled_options=list(misfits))
        reasons = [
            f"{KERNEL_TITLES[name]} {reason}."
            for name, reason in misfits.items()
            if name in (settings.kernel, WITH_MULTIPLIER, CUSTOM)
        ]
        named, q = KERNELS.get(settings.kernel_name()), settings.current_channel().q
        self._size.visible = bool(named and named.parameter == "size")
        if self._size.visible:
            sizes = {f"{size}×{size}": size for size in range(2, q + 1)}
            self._size.param.update(options=sizes, value=settings.current_kernel().size)
        self._reasons.param.update(object=paragraphs(reasons, "note"), visible=bool(reasons))
        multipliers = {"default": 0} | {str(g): g for g in range(1, q)}
        self._gamma.param.update(
            options=multipliers,
            value=settings.multiplier() or 0,
            disabled=WITH_MULTIPLIER in misfits,
        )


def _explanations() -> list[str]:
    """The tooltips again, for the keyboard and for touch screens."""
    parameters = (Settings.param[name] for name in CORE)
    return [f"{parameter.label}. {parameter.doc}" for parameter in parameters if parameter.doc]
