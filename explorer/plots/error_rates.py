"""Measured error rates as marks, which say how far each can be trusted."""

import itertools
import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from engine.sampling import Simulation
from engine.support import Floats
from explorer.plots.chart import BLACK, PALETTE, Layer
from explorer.state.parts.code import LIST_SIZES

# With fewer errors, chance alone may put a point at twice its true rate, and so above a bound.
FEW_ERRORS = 10
_KEYS: dict[Any, str] = {"ring": f"Under {FEW_ERRORS} errors", "limit": "No errors: at most this"}


def decoder_name(list_size: int, *, has_crc: bool) -> str:
    if list_size > 1:
        return f"List of {list_size}"
    return "No list, CRC unused" if has_crc else "No list"


def list_colours(sizes: Collection[int]) -> dict[int, str]:
    """A colour for each list. Those of the page keep theirs, whichever others are shown."""
    order = LIST_SIZES if set(sizes) <= set(LIST_SIZES) else sizes
    return dict(zip(order, itertools.cycle(PALETTE[1:])))


def axis_floor(results: Collection[Simulation], at_most: float) -> float:
    """A power of ten below every mark."""
    least = min((_height(result) / 2 for result in results), default=at_most)
    return float(10.0 ** math.floor(math.log10(min(least, at_most))))


def measured_layers(
    name: str,
    x: Floats,
    results: Sequence[Simulation],
    colour: str,
    floor: float,
    *,
    joined: bool = False,
) -> list[Layer]:
    below, above = np.reshape([result.block_error_interval for result in results], (-1, 2)).T
    markers = np.array([_marker(result) for result in results], str)
    data = {
        "x": x,
        "y": np.array([_height(result) for result in results]),
        "errors": np.array([result.block_errors for result in results], int),
        "frames": np.array([result.frames for result in results], int),
        "95% from": below,
        "95% to": above,
    }

    def marks(marker: Any, label: str) -> Layer:
        chosen = {column: values[markers == marker] for column, values in data.items()}
        return Layer("points", label, chosen, colour, 10, in_legend=marker == "disc", marker=marker)

    seen, firm = markers != "limit", markers == "disc"
    bars = {"x": x[seen], "y": below[seen].clip(floor), "x1": x[seen], "y1": above[seen]}
    line = {"x": x[firm], "y": data["y"][firm]}
    layers = [Layer("segments", f"{name}, 95% interval", bars, colour, 2, is_drawing=True)]
    if joined:
        layers.append(
            Layer("curve", f"{name}, joined", line, colour, 1.5, "dotted", is_drawing=True)
        )
    return [
        *layers,
        marks("disc", name) if firm.any() else _key(name, colour, "disc"),
        marks("ring", f"{name}, few errors"),
        marks("limit", f"{name}, upper limit"),
    ]


def marker_keys(results: Collection[Simulation]) -> list[Layer]:
    """Entries of the legend, for the special markers that are in use."""
    used = set(map(_marker, results))
    return [_key(key, BLACK, marker) for marker, key in _KEYS.items() if marker in used]


def _key(name: str, colour: str, marker: Any) -> Layer:
    """An entry of the legend alone. A layer without any point would have no mark there."""
    nowhere = {"x": np.array([np.nan]), "y": np.array([np.nan])}
    return Layer(
        "points", name, nowhere, colour, 10, in_legend=True, marker=marker, is_drawing=True
    )


def _marker(result: Simulation) -> str:
    if result.block_errors >= FEW_ERRORS:
        return "disc"
    return "ring" if result.block_errors else "limit"


def _height(result: Simulation) -> float:
    return result.block_error_rate or result.block_error_interval[1]
