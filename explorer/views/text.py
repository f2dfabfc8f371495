"""The pane for `markup`."""

from typing import Any

import panel as pn

from explorer.patches.panes import TextPane
from explorer.screens.markup import TEXT_STYLE


def text_pane(html: str = "", **options: Any) -> pn.pane.HTML:
    options = {"sizing_mode": "stretch_width", "margin": (4, 10)} | options
    return TextPane(html, stylesheets=[TEXT_STYLE], disable_math=True, **options)


def sentence_pane() -> pn.pane.HTML:
    """The pane for the one sentence above a plot. It keeps a line free, so that nothing jumps."""
    styles = {"font-size": "1.03rem", "font-weight": "500", "min-height": "1.5rem"}
    return text_pane(margin=(0, 10), align="center", styles=styles)
