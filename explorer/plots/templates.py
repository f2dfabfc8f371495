"""Bokeh figures for charts. HoloViews draws each kind once, and later ones are copied from it."""

import threading
from collections.abc import Hashable
from typing import Any

import holoviews as hv
from bokeh.core.serialization import Deserializer, Serializer
from bokeh.document import Document
from bokeh.util.serialization import make_globally_unique_id
from cachetools import LRUCache

from explorer.plots.chart import Axis, Chart
from explorer.plots.elements import overlay
from explorer.plots.legends import legend_place

_TEMPLATES: LRUCache[Hashable, Any] = LRUCache(64)
_LOCK = threading.Lock()


def new_figure(chart: Chart, kind: Hashable) -> Any:
    """A figure with a renderer for each layer, in order. Its data and words are yet to be set."""
    with _LOCK:
        if kind not in _TEMPLATES:
            _TEMPLATES[kind] = Serializer(deferred=False).encode(_drawn(_wordless(chart)))
        template = _TEMPLATES[kind]
    return Deserializer().deserialize(_with_new_ids(template, {}))


def _wordless(chart: Chart) -> Chart:
    """The chart without its words, since a template serves every visitor."""

    def blank(axis: Axis) -> Axis:
        return axis._replace(label="", ticks=tuple((place, "") for place, _ in axis.ticks))

    layers = [layer._replace(name=f"Layer {place}") for place, layer in enumerate(chart.layers)]
    legend = "below" if legend_place(chart) == "below" else chart.legend
    return chart._replace(
        legend=legend, title="", x=blank(chart.x), y=blank(chart.y), layers=layers
    )


def _drawn(chart: Chart) -> Any:
    # A spare document, which only this mode accepts. Bokeh's current one would keep every plot,
    # and may belong to another visitor, even one who has left.
    figure = (
        hv.renderer("bokeh").instance(mode="server").get_plot(overlay(chart), doc=Document()).state
    )
    drawn = {one.data_source.name: one for one in figure.renderers}
    figure.renderers = [drawn[layer.name] for layer in chart.layers]
    return figure


def _with_new_ids(value: Any, ids: dict[str, str]) -> Any:
    if isinstance(value, list | tuple):
        return [_with_new_ids(item, ids) for item in value]
    if not isinstance(value, dict):
        return value
    copy = {key: _with_new_ids(item, ids) for key, item in value.items()}
    if "id" in copy:
        copy["id"] = ids.get(copy["id"]) or ids.setdefault(copy["id"], make_globally_unique_id())
    return copy
