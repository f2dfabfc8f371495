"""Libraries' scripts, for a page that must work without a network."""

from importlib.util import find_spec
from pathlib import Path

from bokeh.resources import Resources


def bokeh_script() -> str:
    return "\n".join(Resources(mode="inline", components=["bokeh"]).js_raw)


def katex_script() -> str:
    """The source of Panel's own copy of KaTeX, which Panel has no function to find."""
    panel = Path(find_spec("panel").origin).parent  # type: ignore[union-attr, arg-type]
    return next((panel / "dist/bundled/katex").rglob("katex.min.js")).read_text("utf-8")
