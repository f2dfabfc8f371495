"""A slider with a box for typing an exact number."""

from typing import Any

import panel_material_ui as pmui


class NumberSlider(pmui.EditableFloatSlider):
    def _process_events(self, events: dict[str, Any]) -> None:
        if None in events.values():  # the box was left empty
            self.param.trigger("value")
        else:
            super()._process_events(events)
