"""Choosing few enough points to repaint quickly, without changing what is seen."""

import numpy as np

from engine.toolkit import Floats, Ints

# Up to this many points are drawn whole.
MAX_POINTS = 4096
# Finer than the pixels of a projector.
CURVE_STEPS = 1000
# About as fine as the dots of a scatter plot.
CLOUD_COLUMNS, CLOUD_ROWS = 200, 70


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
