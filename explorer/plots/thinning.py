"""Choosing few enough points to repaint quickly, without changing what is seen."""

import numpy as np

from engine.support import Floats, Ints
from explorer.plots.chart import Chart, Layer, share_along

# Up to this many points are drawn whole.
MAX_POINTS = 4096
# Finer than the pixels of a projector.
CURVE_STEPS = 1000
# About as fine as the dots of a scatter plot.
CLOUD_COLUMNS, CLOUD_ROWS = 200, 70
FEW_MARKS, CURVE_ROWS = 300, 400


def thin_rising(values: Floats, limit: int = MAX_POINTS, steps: int = CURVE_STEPS) -> Ints:
    """Places on a rising curve. Neighbours are adjacent, or within 1 / steps on both axes."""
    if len(values) <= limit:
        return np.arange(len(values))
    across = np.linspace(0, len(values) - 1, steps + 1).astype(np.int64)
    up = np.searchsorted(values, np.linspace(values[0], values[-1], steps + 1))
    return np.unique(np.r_[across, up, up - 1].clip(0, len(values) - 1))


def thin_cloud(values: Floats, top: float) -> Ints:
    """One index from each occupied cell of a grid, so that lone points survive."""
    index = np.arange(len(values))
    if len(values) <= MAX_POINTS:
        return index
    row = np.rint(values / top * CLOUD_ROWS).astype(np.int64)
    chosen = np.full((CLOUD_COLUMNS, CLOUD_ROWS + 1), -1)
    chosen[index * CLOUD_COLUMNS // len(values), row] = index
    return np.sort(chosen[chosen >= 0])


def coarse(chart: Chart) -> Chart:
    """The chart without marks that lie on top of others, for a page with hundreds of charts."""
    return chart._replace(layers=[_coarse(layer, chart) for layer in chart.layers])


def _coarse(layer: Layer, chart: Chart) -> Layer:
    if len(layer.data["x"]) <= FEW_MARKS or layer.kind not in ("points", "curve", "band"):
        return layer
    x = share_along(layer.data["x"], chart.x)
    heights = np.array(
        [share_along(layer.data[y], chart.y) for y in ("y", "y1") if y in layer.data]
    )
    if layer.kind == "points":
        cells = np.rint([x * CLOUD_COLUMNS, heights[0] * 2 * CLOUD_ROWS]) // (
            1 if layer.alpha else 2
        )
        kept = np.sort(np.unique(cells, axis=1, return_index=True)[1])
    else:  # of each flat stretch, its two ends. A gap differs from everything
        rises = (np.diff(np.rint(heights * CURVE_ROWS)) != 0).any(axis=0)
        kept = np.flatnonzero(np.r_[True, rises] | np.r_[rises, True])
    return layer._replace(
        data={name: np.asarray(values)[kept] for name, values in layer.data.items()}
    )
