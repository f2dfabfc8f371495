"""A kernel for each step, chosen one by one."""

from typing import Any

import panel_material_ui as pmui

from explorer.patches.widgets import Select
from explorer.screens.markup import paragraphs
from explorer.state.choices import choose_kernel, choose_step
from explorer.state.names import KERNEL_TITLES
from explorer.state.store import Store
from explorer.views.controls import Control
from explorer.views.layout import stack, wrapping
from explorer.views.text import text_pane

_ABOUT = "Step 1 meets the channel, and is an index's top digit. A larger n repeats the last step."


class StepsPanel:
    """A select for each step, built when it is first shown."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._controls: list[Control] = []
        self._switch = pmui.Switch(
            label="Set the steps one by one",
            value=bool(store.settings.sidebar.step_kernels),
            description="Give each step a kernel of its own.",
            size="small",
        )
        self._switch.param.watch(self._switched, "value")
        self._selects = wrapping()
        self._opened = stack(self._selects, text_pane(paragraphs([_ABOUT], "note")))
        self.layout = stack(self._switch, self._opened)
        self.follow()

    def follow(self) -> None:
        if self._store.settings.sidebar.step_kernels:
            self._switch.value = True
        self._opened.visible = self._switch.value
        count = self._store.settings.sidebar.n if self._switch.value else 0
        for step, control in enumerate(self._controls):
            control.layout.visible = step < count
            if step < count:
                control.follow()
        new = [self._control(step) for step in range(len(self._controls), count)]
        if new:
            self._controls += new
            self._selects.extend([control.layout for control in new])

    def _switched(self, event: Any) -> None:
        settings = self._store.settings
        if not event.new and settings.sidebar.step_kernels:
            self._store.update(choose_kernel(settings, settings.sidebar.step_names(1)[0]))
        self.follow()

    def _control(self, step: int) -> Control:
        def state() -> dict[str, Any]:
            sidebar = self._store.settings.sidebar
            return {
                "options": {KERNEL_TITLES[name]: name for name in sidebar.fitting_kernels()},
                "value": sidebar.step_names(step + 1)[step],
            }

        def choose(name: str) -> None:
            self._store.update(choose_step(self._store.settings, step, name))

        return Control(Select, state, choose, label=f"Step {step + 1}", width=112, margin=(8, 4))
