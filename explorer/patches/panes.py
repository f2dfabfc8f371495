"""Stock panes and layouts, without the habits that get in our way."""

from typing import Any

import panel as pn


class TextPane(pn.pane.HTML):
    """An HTML pane that does not resend its style sheets, as CDN links, with each new text."""

    priority = False  # never chosen by `pn.panel`

    def _update(self, ref: str, model: Any) -> None:
        model.text = self._transform_object(self.object)["object"]


class WrappingRow(pn.Row):
    """A row that can wrap. Panel keeps a plain row, and its parents, as wide as all its parts."""

    def _compute_sizing_mode(self, children: Any, props: Any) -> dict[str, Any]:
        return {"sizing_mode": self.sizing_mode}
