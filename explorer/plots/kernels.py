"""Several kernels on one channel."""

from collections.abc import Sequence

import numpy as np

from engine import Level
from explorer.plots.capacities import SHARE_AXIS, capacity_axis, curve_layer, ideal_layers
from explorer.plots.chart import PALETTE, Chart, Layer, counting, padded

_COLOURS = dict(zip(("arikan", "mori-tanaka", "sasoglu"), PALETTE, strict=False))
# Thinner lines lie on top, so that equal curves all stay visible.
_WIDTHS = (5, 3.5, 2, 1.5)


def colour_of(level: Level) -> str:
    return _COLOURS.get(level.kernel.name, PALETTE[4])


def overlaid_chart(levels: Sequence[Level]) -> Chart:
    layers = []
    for level in levels:
        marks, limit = ideal_layers(level, f"{level.kernel.name}, ideal", colour_of(level))
        layers += [marks, limit._replace(in_legend=False)]
    layers += [
        curve_layer(level, level.kernel.name, colour_of(level), _WIDTHS[number % len(_WIDTHS)])
        for number, level in enumerate(levels)
    ]
    title = f"{levels[0].channel.name}, n = {levels[0].n}; dashed: each kernel's ideal"
    return Chart(title, SHARE_AXIS, capacity_axis(*levels), layers)


def side_by_side_charts(levels: Sequence[Level]) -> list[Chart]:
    charts = []
    for level in levels:
        name = level.kernel.name
        layers = [
            *ideal_layers(level, f"{name}, ideal"),
            curve_layer(level, name, colour_of(level)),
        ]
        plain = [layer._replace(in_legend=False) for layer in layers]
        x_axis = SHARE_AXIS._replace(label="Share of subchannels")
        charts.append(Chart(f"{name}, n = {level.n}", x_axis, capacity_axis(level), plain))
    return charts


def unpolarized_chart(histories: Sequence[Sequence[Level]]) -> Chart:
    layers = []
    for number, levels in enumerate(histories):
        data = {"x": np.arange(len(levels)), "y": np.array([one.unpolarized for one in levels])}
        name, width = f"{levels[0].kernel.name}, unpolarized", _WIDTHS[number % len(_WIDTHS)]
        layers.append(Layer("curve", name, data, colour_of(levels[0]), width))
    x_axis = counting("Steps n", max(map(len, histories)) - 1)
    return Chart("Still unpolarized", x_axis, padded("Share", 0, 1), layers)
