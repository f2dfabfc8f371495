"""Rows that wrap, so that one layout serves a projector and a phone."""

from typing import Any

import panel as pn

from explorer.patches.panes import WrappingRow
from explorer.views.theme import PHONE

# A flex item is otherwise never narrower than its content.
SHRINKABLE = {"min-width": "0"}


def wrapping(*parts: Any) -> pn.Row:
    styles = {"flex-wrap": "wrap", "align-items": "flex-start"} | SHRINKABLE
    return WrappingRow(*parts, sizing_mode="stretch_width", styles=styles)


def toolbar(*controls: Any) -> pn.Row:
    for control in controls:
        control.param.update(
            align="center", margin=(8, 8), styles=control.styles | {"max-width": "95%"}
        )
    return wrapping(*controls)


def last_on_a_phone(part: Any) -> Any:
    """Move a part to the end on a phone, so that the plot is seen with its sliders."""
    part.stylesheets = [*part.stylesheets, f"{PHONE} {{ :host {{ order: 1; }} }}"]
    return part


def share(*parts: Any, width: int, grow: int = 1) -> pn.Column:
    """A column that wants `width` pixels, and takes `grow` shares of what is left in its row."""
    styles = {"flex": f"{grow} 1 {width / 16}rem", "max-width": "100%"} | SHRINKABLE
    return pn.Column(*parts, styles=styles)


def stack(*parts: Any) -> pn.Column:
    return pn.Column(*parts, sizing_mode="stretch_width", styles=SHRINKABLE)


def window_height(less: int, share: float = 1.0, least: int = 300) -> str:
    """A CSS height: a share of the window, once `less` pixels are set aside."""
    return f"clamp({least}px, calc((100vh - {less / 16}rem) * {share}), max({least}px, 70vw))"


# What the header, the tabs, a row of controls, a sentence and a line of notes leave for a plot.
MAIN_HEIGHT = window_height(270, least=340)
