"""Figures that are copied from another visitor's."""

import numpy as np
import pytest
from bokeh.core.serialization import Serializer

import engine
from explorer.plots import templates
from explorer.plots.chart import Axis, Chart, Layer
from explorer.plots.live import LivePlot
from explorer.plots.matrices import channel_chart


def marks(word):
    data = {"x": np.arange(2.0), "y": np.arange(2.0)}
    layers = [
        Layer("curve", f"{word} curve", data, in_legend=True),
        Layer("points", f"{word} points", data | {"label": [word, word]}, in_legend=True),
    ]
    return Chart(word, Axis(word, 0, 1, ticks=((0, word),)), Axis(word, 0, 1), layers)


def matrix(word):
    return channel_chart(engine.Channel([[0.9, 0.1], [0.2, 0.8]], name=f"{word}.csv"))


@pytest.mark.parametrize("chart", [marks, matrix])
def test_a_figure_holds_no_word_of_the_first_visitor(chart):
    templates._TEMPLATES.clear()
    LivePlot(chart("secret"))
    sent = repr(Serializer(deferred=False).encode(LivePlot(chart("my own")).figure))
    assert len(templates._TEMPLATES) == 1
    assert "my own" in sent
    assert "secret" not in sent


def test_grid_lines_stand_at_the_ticks():
    axis = Axis("N", 1, 16, log=True, ticks=((1, "1"), (4, "4"), (16, "16")))
    curve = Layer("curve", "gap", {"x": [1.0, 16.0], "y": [1.0, 0.0]})
    figure = LivePlot(Chart("", axis, Axis("", 0, 1), [curve])).figure
    assert figure.xgrid.ticker.ticks == [1, 4, 16]
