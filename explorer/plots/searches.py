"""A search for a kernel, while it runs."""

import math

import numpy as np

from engine.studies.search import SearchState
from explorer.plots.capacities import SHARE_AXIS
from explorer.plots.chart import BLUE, GREY, VERMILION, Chart, Layer, padded


def leader_chart(state: SearchState) -> Chart:
    """The sorted capacities of the first kernel, the best named one, and the best so far."""
    first, best = state.leaders[0], state.leaders[-1]
    layers = []
    for name, leader, colour, width in (
        ("At the start", first, GREY, 2),
        ("Best named", state.named, BLUE, 5),
        ("Best so far", best, VERMILION, 2.5),
    ):
        count = len(leader.capacities)
        data = {"x": (np.arange(count) + 0.5) / count, "y": np.sort(leader.capacities)}
        layers.append(
            Layer(
                "curve",
                name,
                data,
                colour,
                width,
                "dotted" if best.is_sampled else "solid",
                in_legend=True,
            )
        )
    title = (
        f"Rough estimates, N = {len(best.capacities)}"
        if best.is_sampled
        else "On an erasure channel, N from 256"
    )
    y_axis = padded("Capacity, bits", 0, math.log2(best.kernel.q))
    return Chart(title, SHARE_AXIS, y_axis, layers)


def score_chart(state: SearchState, measure: str, candidates: int) -> Chart:
    tried = np.array([*(leader.tried for leader in state.leaders), state.tried], float)
    scores, named = np.array([leader.score for leader in state.leaders]), state.named.score
    falling = {"x": np.repeat(tried, 2)[1:-1], "y": np.repeat(scores, 2)}
    level = {"x": np.array([0.0, candidates]), "y": np.full(2, named)}
    layers = [
        Layer("curve", "Best named", level, BLUE, 2, "dashed", in_legend=True),
        Layer("curve", "Best so far", falling, VERMILION, 3, in_legend=True),
    ]
    low, high = min(scores.min(), named), max(scores.max(), named)
    # A range of a tenth at least keeps differences within the noise from looking large.
    y_axis = padded(measure.capitalize(), min(low, 0.9 * high), high)
    title = (
        f"Rough scores, N = {len(state.named.capacities)}"
        if state.named.is_sampled
        else "Less is better"
    )
    return Chart(title, padded("Candidates tried", 0, candidates), y_axis, layers)
