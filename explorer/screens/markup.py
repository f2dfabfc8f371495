"""A screen's text as HTML. Everything passes through `escape`, so users' text stays text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from explorer.screens.readouts import READOUTS
from explorer.screens.screen import Screen

TEXT_STYLE = """
:host, main { font-size: 0.94rem; line-height: 1.4; overflow-wrap: anywhere; }
p { margin: 0 0 0.5em; }
h3 { margin: 0 0 0.4em; font-size: 1.25rem; }
.lead { margin: 0; }
.verdict { font-weight: 600; }
.plain { margin: 0; white-space: nowrap; }
.note, dt, th { font-size: 0.875rem; font-weight: 400; }
.note, dt > span, th { opacity: 0.8; }
.warning, .error, .success { padding: 8px 12px; border-left: 4px solid; }
.warning { border-color: #E69F00; background: #E69F0022; }
.error { border-color: #D55E00; background: #D55E0022; }
.success { border-color: #009E73; background: #009E7322; }
summary { cursor: pointer; }
dl { display: flex; flex-wrap: wrap; gap: 0.4rem 1.1rem; margin: 0; }
dl > div { flex: 1 1 var(--figure-width, 7.8rem); }
dt[tabindex] > span { text-decoration: underline dotted; cursor: help; }
dt small { display: none; font-size: 0.8rem; }
dt:focus small { display: block; }
dd { margin: 0; font-size: var(--figure-size, 1.35rem); font-weight: 600; white-space: nowrap; }
table { border-collapse: collapse; width: 100%; overflow-wrap: normal; }
th, td { padding: 4px 8px; text-align: right; border-bottom: 1px solid #8886; }
@media (min-width: 1100px) { td { white-space: var(--cells, normal); } }
td span { white-space: nowrap; }
td i { filter: var(--figure-filter, none); }
td i { display: inline-block; width: 0.8em; height: 0.8em; margin-right: 6px; border-radius: 50%; }
th:first-child, td:first-child { text-align: left; }
"""
# This filter turns white to near black, and keeps the hues by which the text names the curves.
DARK_FILTER = "invert(0.93) hue-rotate(180deg)"


def paragraphs(texts: Iterable[str], kind: str = "") -> str:
    role = " role='alert'" * (kind in ("warning", "error"))
    return "".join(f"<p class='{kind}'{role}>{escape(text)}</p>" for text in texts if text)


def heading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>"


def figures(values: Mapping[str, str]) -> str:
    """Readouts as HTML. Each explains itself on hover, on a tap, or from the keyboard."""

    def item(name: str, value: str) -> str:
        about = escape(READOUTS[name])
        term = (
            "<dt tabindex='0' "
            f"title='{about}'><span>{escape(name)}</span><small>{about}</small></dt>"
        )
        return f"<div>{term}<dd>{escape(value)}</dd></div>"

    return f"<dl>{''.join(item(*pair) for pair in values.items())}</dl>"


def revealed(summary: str, text: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{paragraphs([text])}</details>"


def table(rows: Sequence[Mapping[str, str]], colours: Sequence[str] = ()) -> str:
    """An HTML table. With `colours`, each row begins with a key to its curve."""

    def line(tag: str, cells: Iterable[str], key: str = "") -> str:
        first, *others = (re.sub(r"\S+", r"<span>\g<0></span>", escape(cell)) for cell in cells)
        return f"<tr>{''.join(f'<{tag}>{cell}</{tag}>' for cell in (key + first, *others))}</tr>"

    keys = [f"<i style='background: {escape(colour)}'></i>" for colour in colours] or [""] * len(
        rows
    )
    body = "".join(line("td", row.values(), key) for row, key in zip(rows, keys, strict=True))
    return f"<table>{line('th', rows[0])}{body}</table>"


def findings(screen: Screen[Any]) -> str:
    """A screen's readouts, tables and notes."""
    readouts = figures(screen.readouts) if screen.readouts else ""
    tables = "".join(table(*one) for one in screen.tables.values())
    return readouts + tables + paragraphs(screen.notes)
