"""Several kernels on one channel."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from engine import Kernel, Level
from engine.channels import BICM, MULTILEVEL
from engine.kernels import KERNELS, Kernels, length_of
from engine.sampling import Estimate, Range, is_tight
from engine.studies.comparison import Result, fastest, fullest
from engine.support import Floats
from explorer.plots.capacities import (
    SHARE_AXIS,
    band_layer,
    curve_layer,
    ideal_layers,
    kind_of,
    size_text,
    staircase,
)
from explorer.plots.chart import (
    BLACK,
    GREY,
    LEVEL_COLOURS,
    PALETTE,
    Axis,
    Chart,
    Layer,
    counting,
    padded,
)
from explorer.plots.estimates import sorted_estimate

_COLOURS = dict(zip(KERNELS, itertools.cycle(PALETTE), strict=False))
_SCHEME_COLOURS = {MULTILEVEL: LEVEL_COLOURS[3], BICM: GREY}
_WIDTHS = (5.5, 4, 2.5, 1.5)
# Wide enough for any tick's label, so that plots beside each other have one size.
AXIS_ROOM, BAND_ALPHA = 72, 0.2
# A zoom keeps the part where the curves are this share of their largest distance apart.
ZOOM_SHARE, ZOOM_POINTS, LEAST_SPREAD = 0.5, 501, 1e-9


class Curve(NamedTuple):
    """One kernel's level, and the estimate that is drawn unless the bound is tight."""

    label: str
    colour: str
    level: Level
    estimate: Estimate | None

    @property
    def kind(self) -> str:
        if self.estimate is not None and not is_tight(self.level):
            return "estimate"
        return kind_of(self.level).lower()

    @property
    def capacities(self) -> Floats:
        """The capacities that are drawn in front."""
        if self.estimate is not None and self.kind == "estimate":
            return self.scale * self.estimate.capacity
        return self.scale * self.level.capacity

    @property
    def scale(self) -> int:
        """The factor that turns a binary scheme's capacities into bits a use of the channel."""
        return self.level.construction.bit_level_count

    def scaled(self, layers: Sequence[Layer]) -> list[Layer]:
        return [
            layer._replace(
                data=self._in_bits(layer.data), marks=layer.marks and self._in_bits(layer.marks)
            )
            for layer in layers
        ]

    def _in_bits(self, data: dict[str, Any]) -> dict[str, Any]:
        return data | {y: self.scale * data[y] for y in ("y", "y1") if y in data}


def _colours(kernels: Sequence[Kernel | Kernels]) -> list[str]:
    """A colour for each curve. A named kernel keeps its own, unless an earlier one took it."""
    colours: list[str] = []
    for kernel in kernels:
        own = PALETTE[4] if isinstance(kernel, tuple) else _COLOURS.get(kernel.name, PALETTE[4])
        choices = [own, *PALETTE[3:], *PALETTE[:3], GREY, BLACK]
        colours.append(next((colour for colour in choices if colour not in colours), BLACK))
    return colours


def curves_of(
    labels: Sequence[str], levels: Sequence[Level], estimates: Sequence[Estimate | None]
) -> list[Curve]:
    colours = _colours([level.kernel for level in levels])
    return list(map(Curve, labels, colours, levels, estimates))


def result_curves(results: Sequence[Result]) -> list[Curve]:
    of_kernels = iter(
        _colours([one.candidate.kernel for one in results if not one.candidate.scheme])
    )
    colours = [
        _SCHEME_COLOURS.get(one.candidate.scheme or "") or next(of_kernels) for one in results
    ]
    return [
        Curve(one.candidate.short_label, colour, one.figures.level, one.figures.estimate)
        for one, colour in zip(results, colours, strict=True)
    ]


def setting(level: Level, among: Sequence[Level] = ()) -> str:
    """The channel and the size: by n, unless that would not mean one length for them all."""
    by_steps = all(
        one.channel_uses == length_of(one.kernels) == 2**one.n for one in (level, *among)
    )
    return (
        f"{level.channel.name}, {size_text(level) if by_steps else f'N = {level.channel_uses:,}'}"
    )


def shared_setting(levels: Sequence[Level]) -> str:
    shortest, *longer = sorted({level.channel_uses for level in levels})
    if not longer:
        return setting(levels[0], levels)
    return f"{levels[0].channel.name}, N = {shortest:,} to {longer[-1]:,}"


def kinds_text(kinds: Iterable[str]) -> str:
    """
    >>> kinds_text(["estimate", "exact", "estimate"])
    'estimated or exact'
    """
    words = {"estimate": "estimated", "exact": "exact"}
    return " or ".join(sorted({words.get(kind, "bounded") for kind in kinds}))


def line_width(place: int) -> float:
    """A curve's width. Thinner lines lie on top, so that equal curves all stay visible."""
    return _WIDTHS[min(place, len(_WIDTHS) - 1)]


def overlaid_chart(curves: Sequence[Curve], *, bands: bool = False) -> Chart:
    layers = _ideals(curves)
    for curve in curves if bands else ():
        layers += [
            one._replace(in_legend=False) for one in _bounds(curve, f"{curve.label}, bounds")
        ]
    layers += [_front(one, f"{one.label}, {one.kind}", place) for place, one in enumerate(curves)]
    levels = [curve.level for curve in curves]
    kinds = kinds_text(one.kind for one in curves) + "; bounds shaded" * bands
    title = f"Capacities, {kinds}\n{shared_setting(levels)}"
    return Chart(title, SHARE_AXIS, _bits_axis(levels), layers, "below")


def side_by_side_charts(curves: Sequence[Curve], *, bands: bool = False) -> list[Chart]:
    x_axis = SHARE_AXIS._replace(label="Share of subchannels")
    levels = [curve.level for curve in curves]
    return [
        Chart(
            f"{curve.label}, {curve.kind}\n{setting(curve.level, levels)}",
            x_axis,
            _bits_axis(levels),
            [
                layer._replace(in_legend=False)
                for layer in (
                    *curve.scaled(ideal_layers(curve.level)),
                    *(_bounds(curve, "Bounds") if bands else ()),
                    _front(curve, curve.kind.capitalize(), 1),
                )
            ],
        )
        for curve in curves
    ]


def _ideals(curves: Sequence[Curve]) -> list[Layer]:
    """The ideal curves: the simplest in black, and any that differs in its kernel's colour."""
    steps = [curve.scaled(ideal_layers(curve.level))[-1] for curve in curves]
    usual = min(steps, key=lambda step: len(step.data["x"]))

    def is_usual(step: Layer) -> bool:
        pairs = [(step.data[name], usual.data[name]) for name in "xy"]
        return all(len(own) == len(its) and np.allclose(own, its) for own, its in pairs)

    own = [
        step._replace(name=f"{curve.label}, ideal", colour=curve.colour, in_legend=False)
        for curve, step in zip(curves, steps, strict=True)
        if not is_usual(step)
    ]
    return [usual, *own]


def zoomed(charts: Sequence[Chart], curves: Sequence[Curve]) -> list[Chart]:
    """The charts, cut to where the curves lie furthest apart. Equal curves stay whole."""
    shares = np.linspace(0, 1, ZOOM_POINTS)
    heights = np.array([np.quantile(curve.capacities, shares, method="hazen") for curve in curves])
    spread = np.ptp(heights, axis=0)
    if spread.max() < LEAST_SPREAD:
        return list(charts)
    apart = np.flatnonzero(spread >= ZOOM_SHARE * spread.max())
    part = slice(max(apart[0] - 1, 0), apart[-1] + 2)
    x, y = (shares[part][0], shares[part][-1]), (heights[:, part].min(), heights[:, part].max())
    return [
        chart._replace(
            x=padded(chart.x.label, *x), y=padded(chart.y.label, *y)._replace(room=AXIS_ROOM)
        )
        for chart in charts
    ]


def multiplier_charts(results: Sequence[Result], max_error: float) -> tuple[Chart, Chart]:
    """The distance and the bits carried, against gamma."""
    level, figures = results[0].figures.level, [one.figures for one in results]
    distances, bits = [one.distance for one in figures], [one.bits for one in figures]
    return (
        _multiplier_chart(level, "Distance from 0 or log₂ q, bits", distances, fastest(results)),
        _multiplier_chart(level, f"Bits a use at error {max_error:g}", bits, fullest(results)),
    )


def _multiplier_chart(
    level: Level, what: str, ranges: Sequence[Range], best: Sequence[bool]
) -> Chart:
    """A figure's range for gamma = 1, 2, ..., with those that may be the best marked."""
    gamma, (low, high) = np.arange(1.0, len(ranges) + 1), np.array([one[:2] for one in ranges]).T
    bars = {"x": gamma, "y": low, "x1": gamma, "y1": high}
    points = {"x": gamma, "y": (low + high) / 2, "γ": gamma, "from": low, "to": high}
    kinds = {"exact": "exact", "bounds": "bounds", "estimate": "95% intervals"}
    name = " or ".join(kinds[kind] for kind in kinds if any(one.kind == kind for one in ranges))
    layers = [Layer("segments", name.capitalize(), bars, BLACK, 2, in_legend=True, is_drawing=True)]
    for label, chosen, colour in (
        ("May be best", best, PALETTE[1]),
        ("Worse", ~np.array(best), PALETTE[5]),
    ):
        data = {column: values[np.array(chosen)] for column, values in points.items()}
        layers.append(Layer("points", label, data, colour, 10, in_legend=True))
    x_axis = padded("Multiplier γ", 0.5, len(ranges) + 0.5)._replace(
        ticks=counting("", len(ranges)).ticks[1:]
    )
    # Starting from 0 keeps differences within the noise from looking large.
    y_axis = padded(what, 0, 1.5 * high.max())
    return Chart(f"Mori–Tanaka's multipliers\n{setting(level)}", x_axis, y_axis, layers)


def _bits_axis(levels: Sequence[Level]) -> Axis:
    top = max(math.log2(level.channel.q) for level in levels)
    return padded("Capacity, bits", 0, top)._replace(room=AXIS_ROOM)


def _bounds(curve: Curve, name: str) -> list[Layer]:
    if curve.level.is_exact:
        return []
    band = band_layer(name, *curve.level.envelope())
    return curve.scaled([band._replace(colour=curve.colour, alpha=BAND_ALPHA)])


def _front(curve: Curve, name: str, place: int) -> Layer:
    layer = curve_layer(curve.level, name, curve.colour, line_width(place))
    if curve.estimate is not None and curve.kind == "estimate":
        x, y = staircase(curve.estimate.capacity)
        layer = layer._replace(data={"x": x, "y": y}, marks=sorted_estimate(curve.estimate))
    return curve.scaled([layer])[0]
