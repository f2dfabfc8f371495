"""Charts on the page, with their save buttons."""

import asyncio
import io
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
import panel_material_ui as pmui
from bokeh.document import Document
from bokeh.models import Row

from explorer.plots.chart import Chart, Layer
from explorer.plots.elements import label_axes, overlay, source_columns
from explorer.plots.files import csv_bytes, image_bytes
from explorer.views.layout import stack

_REDRAWN = ("cells", "text")
# Four plots share a projector's row, and a phone's row holds one.
NARROWEST_PLOT = 220


def download_button(
    label: str, filename: str, description: str, content: Callable[[], bytes], **options: Any
) -> pmui.FileDownload:
    async def file() -> io.BytesIO:
        return io.BytesIO(await asyncio.to_thread(content))

    return pmui.FileDownload(
        callback=file, filename=filename, label=label, description=description, **options
    )


class Figure(pn.viewable.Viewer):
    """One chart, or several with linked axes.

    HoloViews builds the plot. While its layers stay the same, new data goes straight into
    their sources, which costs the server a tenth of a HoloViews update.
    """

    def __init__(
        self, filename: str, height: str, on_tap: Callable[[float, float], None] | None = None
    ) -> None:
        super().__init__()
        self.charts: tuple[Chart, ...] = ()
        self._on_tap, self._height = on_tap, height
        self._figures: list[Any] = []
        self._pane = pn.pane.Bokeh(sizing_mode="stretch_width")
        files: dict[str, tuple[str, Callable[[], bytes]]] = {
            "png": ("Save this plot as a picture.", partial(self._image, "png")),
            "svg": ("Save this plot as a vector drawing.", partial(self._image, "svg")),
            "csv": ("Save the plotted numbers as a table.", lambda: csv_bytes(self.charts)),
        }
        small: dict[str, Any] = {"variant": "text", "size": "small", "margin": 0}
        buttons = [
            download_button(kind.upper(), f"{filename}.{kind}", *file, **small)
            for kind, file in files.items()
        ]
        self._buttons = pn.Row(*buttons, align="end", visible=False, margin=(0, 10))
        frame = pn.Column(self._pane, sizing_mode="stretch_width", styles={"min-height": height})
        self._layout = stack(frame, self._buttons)

    def __panel__(self) -> pn.Column:
        return self._layout

    def show(self, *charts: Chart) -> None:
        if list(map(_structure, charts)) != list(map(_structure, self.charts)):
            self._draw(charts)
        else:
            for figure, old, new in zip(self._figures, self.charts, charts, strict=True):
                _update(figure, old, new)
            pn.io.push_notebook(self._pane)
        self.charts, self._buttons.visible = charts, True

    def _image(self, kind: str) -> bytes:
        return image_bytes(self.charts, kind)

    def _draw(self, charts: tuple[Chart, ...]) -> None:
        # A spare document, which only this mode accepts. Bokeh's current one would keep every
        # plot, and may belong to another visitor, even one who has left.
        renderer = hv.renderer("bokeh").instance(mode="server")
        first, *others = self._figures = [
            renderer.get_plot(overlay(chart), doc=Document()).state for chart in charts
        ]
        for figure in others:
            figure.update(x_range=first.x_range, y_range=first.y_range)
        if on_tap := self._on_tap:
            first.on_event("tap", lambda event: on_tap(event.x, event.y))
        styles = {"height": self._height, "flex": f"1 1 {NARROWEST_PLOT}px"}
        for figure in self._figures:
            figure.update(sizing_mode="stretch_width", min_height=150, styles=styles)
        self._pane.object = Row(
            children=self._figures, sizing_mode="stretch_width", styles={"flex-wrap": "wrap"}
        )


def _structure(chart: Chart) -> Hashable:
    """All that an update in place cannot change."""

    def fixed(layer: Layer) -> Hashable:
        redrawn = layer.data.values() if layer.kind in _REDRAWN else ()
        content = tuple(tuple(np.asarray(column).tolist()) for column in redrawn)
        return layer.kind, layer.name, layer[3:], tuple(layer.data), content

    axes = [(axis.log, bool(axis.ticks)) for axis in (chart.x, chart.y)]
    return tuple(map(fixed, chart.layers)), tuple(axes), chart.legend


def _update(figure: Any, old: Chart, new: Chart) -> None:
    sources = {drawn.data_source.name: drawn.data_source for drawn in figure.renderers}
    for layer in new.layers:
        if layer.kind not in _REDRAWN:
            sources[layer.name].data = source_columns(layer)
    for before, axis, span in (old.x, new.x, figure.x_range), (old.y, new.y, figure.y_range):
        if (before.low, before.high) != (axis.low, axis.high):  # otherwise the zoom stays
            span.update(start=axis.low, end=axis.high, reset_start=axis.low, reset_end=axis.high)
    label_axes(figure, new)
