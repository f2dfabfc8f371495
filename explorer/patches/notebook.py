"""Showing the explorer and its plots in a notebook, with nothing from the internet."""

from typing import Any

import holoviews as hv
import panel as pn
import panel_material_ui as pmui
from bokeh.models import UIElement
from panel.io.notebook import patch_inline_stylesheets
from panel.models.esm import ReactiveESM

from explorer.components import NotebookPatches

_SHARES_SCRIPT = "polar-explorer: widgets share one script"


def extension() -> None:
    """Prepare a Jupyter notebook to show the dashboard and the plots. Call it once, before them.

    It loads Panel and HoloViews with their scripts inline, so the notebook needs no internet.
    Their settings change for the whole process.

    >>> import engine, explorer.plots
    >>> explorer.extension()  # doctest: +SKIP
    >>> plot = explorer.plots.plot_capacities(engine.polarize(engine.bec(0.5), n=3))
    """
    pn.extension("tabulator", "katex", inline=True)
    hv.extension("bokeh", inline=True, logo=False)
    hooks = pn.viewable.Viewable._preprocessing_hooks
    hooks += [hook for hook in (_inline_styles, _drop_spare_scripts) if hook not in hooks]


def is_served() -> bool:
    """Whether this is a server's page, as opposed to a notebook or a script."""
    return pn.state.curdoc is not None and pn.state.curdoc.session_context is not None


def sharing_one_script(layout: Any) -> pn.Column:
    """Make widgets share one script. Offline, each would bring its own 1.6 MB copy.

    One tab's worth is more than Jupyter lets a message hold. The browser only runs the first
    copy that it meets, so a hidden widget at the top carries it for all the others.
    """
    carrier = pmui.Divider(visible=False)
    patch = NotebookPatches(margin=0, height=0)
    return pn.Column(carrier, layout, patch, sizing_mode="stretch_width", tags=[_SHARES_SCRIPT])


def _drop_spare_scripts(_: Any, root: Any) -> None:
    for column in root.select({"tags": _SHARES_SCRIPT}):
        carrier, layout, _ = column.children
        for widget in layout.select({"type": ReactiveESM}):
            # Panel 1.11 shares one copy itself, as a model.
            if isinstance(widget.esm, str) and widget.bundle == carrier.bundle != "url":
                widget.esm = ""


def _inline_styles(_: Any, root: Any) -> None:
    """Inline the styles of the layouts around HoloViews' plots, which it leaves on a CDN."""
    if not is_served():
        for model in root.select({"type": UIElement}):
            patch_inline_stylesheets(model)
