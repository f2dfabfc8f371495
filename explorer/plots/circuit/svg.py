"""SVG elements. Every value is escaped, so users' labels stay text."""

from html import escape
from typing import Any

from explorer.plots.chart import BLACK


def tag(name: str, inner: str = "", **attributes: Any) -> str:
    """An SVG element. `inner` is markup, and attribute values are text."""
    written = (
        f' {key.replace("_", "-")}="{escape(_plain(value))}"' for key, value in attributes.items()
    )
    return f"<{name}{''.join(written)}>{inner}</{name}>"


def _plain(value: Any) -> str:
    written = f"{value:.1f}" if isinstance(value, float) else str(value)
    return "".join(filter(str.isprintable, written))


def text(
    x: float, y: float, words: object, anchor: str = "middle", fill: str = BLACK, **more: Any
) -> str:
    return tag("text", escape(_plain(words)), x=x, y=y, text_anchor=anchor, fill=fill, **more)


def box(
    x: float, y: float, width: float, height: float, fill: str, stroke: str = BLACK, **more: Any
) -> str:
    """A rectangle that is centred on (x, y)."""
    return tag(
        "rect",
        x=x - width / 2,
        y=y - height / 2,
        width=width,
        height=height,
        rx=3,
        fill=fill,
        stroke=stroke,
        **more,
    )


def line(
    x: float,
    y: float,
    x2: float,
    y2: float,
    colour: str,
    width: float,
    inner: str = "",
    **more: Any,
) -> str:
    return tag("line", inner, x1=x, y1=y, x2=x2, y2=y2, stroke=colour, stroke_width=width, **more)


def button(action: str, label: str, inner: str) -> str:
    return tag(
        "g",
        tag("title", escape(_plain(label))) + inner,
        data_action=action,
        role="button",
        tabindex=0,
        aria_label=label,
    )
