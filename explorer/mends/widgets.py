"""Stock widgets, made safe against what a browser may send back."""

from typing import Any

import panel_material_ui as pmui
import param


class NumberSlider(pmui.EditableFloatSlider):
    """A slider with a box for typing an exact number. The box may be left empty."""

    value = param.Number(0.0, allow_None=True)
    value_throttled = param.Number(0.0, allow_None=True, constant=True)

    def _process_events(self, events: dict[str, Any]) -> None:
        if None in events.values():
            self.param.trigger("value")
        else:
            super()._process_events(events)


class Select(pmui.Select):
    """For options that change. A notebook echoes them as labels, which are not valid values."""

    def _process_events(self, events: dict[str, Any]) -> None:
        super()._process_events({key: new for key, new in events.items() if "options" not in key})


def answer_at_once(widget: Any) -> None:
    """The runner already drops the changes that it cannot keep up with."""
    widget._debounce = 0
