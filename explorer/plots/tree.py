"""The branching diagram, and one node's alphabet."""

import math
from collections.abc import Sequence

import numpy as np

from engine import Kernel, Level
from engine.toolkit import NodeReport
from explorer.plots.capacities import capacity_axis, describe, details
from explorer.plots.chart import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    Axis,
    Chart,
    Layer,
    blend,
    broken,
    counting,
    padded,
)
from explorer.plots.matrices import heat_map

# More nodes on a level would only fill the picture with ink.
MAX_DRAWN_NODES = 256
MAX_HEAT_MAP_SYMBOLS = 64


def drawn_levels(kernel: Kernel) -> int:
    return max(n for n in range(9) if kernel.size**n <= MAX_DRAWN_NODES)


def tree_chart(levels: Sequence[Level], node: tuple[int, int] | None = None) -> Chart:
    """Capacity against level. The path to `node`, a level and an index, is lit."""
    size = levels[0].kernel.size
    drawn, layers = levels[: drawn_levels(levels[0].kernel) + 1], []
    width, alpha = (4, 1.0) if len(drawn[-1].capacity) <= 9 else (2, 0.55)
    for branch in range(size):
        start = np.concatenate([np.empty(0), *(level.capacity for level in drawn[:-1])])
        end = np.concatenate([np.empty(0), *(level.capacity[branch::size] for level in drawn[1:])])
        depth = np.repeat(np.arange(len(drawn) - 1.0), size ** np.arange(len(drawn) - 1))
        edges = {"x": depth, "y": start, "x1": depth + 1, "y1": end}
        name = ("Minus", "Plus")[branch] if size == 2 else f"Row {branch}"
        colour, named = (
            blend(VERMILION, BLUE, branch / (size - 1)),
            size <= 4 or branch in (0, size - 1),
        )
        layers.append(Layer("segments", name, edges, colour, width, alpha=alpha, in_legend=named))
    parts = [
        {"x": np.full(size**level.n, float(level.n)), "y": level.capacity}
        | details(level, np.arange(size**level.n))
        for level in drawn
    ]
    nodes = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    layers.append(Layer("points", "Nodes", nodes, GREY, 6))
    last = len(drawn) - 1
    if node is not None:
        n, index = node
        along = np.array([levels[k].capacity[index // size ** (n - k)] for k in range(n + 1)])
        path, last = {"x": np.arange(n + 1.0), "y": along}, max(last, n)
        layers.append(Layer("curve", "Path", path, BLACK, 4))
        layers.append(Layer("points", "Chosen", {"x": [float(n)], "y": along[-1:]}, BLACK, 14))
    y_axis = capacity_axis(levels[0])
    return Chart(describe(levels[-1]), counting("Level", last), y_axis, layers)


def nearest_node(levels: Sequence[Level], x: float, y: float) -> tuple[int, int]:
    n = min(max(0, round(x)), len(levels) - 1)
    return n, int(abs(levels[n].capacity - y).argmin())


def posterior_chart(report: NodeReport) -> Chart:
    """On a line for q = 2, in a triangle for q = 3, and as a heat map above that."""
    posteriors, weights, q = report.posteriors, report.weights, report.posteriors.shape[1]
    if q == 2:
        x = posteriors[:, 1]
        stems = Layer("segments", "Stems", {"x": x, "y": 0 * x, "x1": x, "y1": weights}, size=2)
        tips = Layer("points", "Outputs", {"x": x, "y": weights, "probability": weights}, size=8)
        y_axis = Axis("Probability", 0, 1.1 * weights.max(initial=0.01))
        return Chart("Posteriors", padded("P(input 1 | output)", 0, 1), y_axis, [stems, tips])
    if q == 3:
        corners = np.array([[0, 0], [1, 0], [0.5, math.sqrt(0.75)]])
        x, y = (posteriors @ corners).T
        outside = 1.15 * corners - 0.15 * corners.mean(axis=0)
        names = {"x": outside[:, 0], "y": outside[:, 1], "text": ["0", "1", "2"]}
        layers = [
            Layer("curve", "Triangle", broken([tuple(corners[[0, 1, 2, 0]].T)]), GREY, 1.5),
            Layer("text", "Inputs", names, BLACK, 14),
            Layer("points", "Outputs", {"x": x, "y": y, "probability": weights}, size=8, alpha=0.7),
        ]
        blank = ((0.0, ""),)
        axes = Axis("", -0.15, 1.15, ticks=blank), Axis("", -0.12, 1.02, ticks=blank)
        return Chart("Posteriors; a corner is a sure input", *axes, layers)
    likeliest = np.argsort(-weights, kind="stable")[:MAX_HEAT_MAP_SYMBOLS]
    grid = posteriors[likeliest] if len(weights) else np.zeros((1, q))
    title = "Posteriors" + (f" of {len(grid)} outputs" if len(grid) < len(weights) else "")
    return heat_map(title, grid, "Input", "Output, likeliest first")


def alphabet_chart(level: Level, reports: Sequence[NodeReport]) -> Chart:
    """The number of outputs after +, ++, ...: with no merging, and with free merging."""
    q, outputs = level.channel.matrix.shape
    steps = np.arange(len(reports), dtype=float)
    series = {
        "With no merging": (float(q) ** (2**steps - 1) * float(outputs) ** 2**steps, VERMILION),
        "After lossless merging": ([report.unified or np.nan for report in reports], GREEN),
    }
    layers = []
    for name, (sizes, colour) in series.items():
        data = {"x": steps, "y": np.array(sizes, float)}
        layers.append(Layer("curve", name, data, colour, in_legend=True))
        layers.append(Layer("points", f"{name}: counts", data | {"outputs": data["y"]}, colour, 10))
    y_axis = Axis("Outputs", 0.5, 5 * float(layers[0].data["y"][-1]), log=True)
    return Chart(describe(level), counting("Plus steps", len(reports) - 1), y_axis, layers)
