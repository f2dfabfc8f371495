"""Stock widgets, made safe against what a browser may send back."""

from typing import Any

import panel_material_ui as pmui


class Select(pmui.Select):
    """A select whose options may change. It ignores a notebook's echo of them, which has labels."""

    def _process_events(self, events: dict[str, Any]) -> None:
        super()._process_events({key: new for key, new in events.items() if "options" not in key})


def answering(widget: Any) -> Any:
    """Remove Panel's delay from a widget: the runner already drops the changes it cannot follow."""
    widget._debounce = 0
    return widget
