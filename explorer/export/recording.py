"""Screens as the data of a web page. Whatever several screens share is stored once."""

import base64
import gzip
import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.core.serialization import Serializer
from bokeh.embed import json_item

from explorer.plots.chart import Chart
from explorer.plots.live import LivePlot
from explorer.plots.thinning import coarse

# Numbers keep one digit more than hovering shows.
DIGITS = 5
Record = dict[str, Any]


class Recording:
    def __init__(self) -> None:
        self._pool: dict[str, int] = {}  # the place of each value, by its JSON
        self._plots: list[tuple[LivePlot, int]] = []

    def stored(self, value: Any) -> int:
        """The value's place in the pool."""
        text = json.dumps(value, separators=(",", ":"), ensure_ascii=False)
        return self._pool.setdefault(text, len(self._pool))

    def chart(self, chart: Chart) -> Record:
        """A figure that the dashboard would draw, and all that it would set to show this chart."""
        chart = coarse(chart)
        plot, figure = self._plot_for(chart)
        plot.show(chart)
        changes = [
            [model.id, name, Serializer().encode(getattr(model, name))]
            for model, name in plot.changeable()
        ]
        sources = [one.data_source for one in plot.figure.renderers if one.visible]
        data = {
            source.id: {name: self.stored(_listed(values)) for name, values in source.data.items()}
            for source, layer in zip(sources, chart.layers, strict=True)
            if layer.kind not in ("cells", "text")  # those are part of the figure
        }
        return {"figure": figure, "changes": self.stored(changes), "data": data}

    def packed(self, pages: Sequence[Record]) -> str:
        """The pages and the pool as gzipped JSON, in base64."""
        text = f'{{"pages":{json.dumps(pages)},"pool":[{",".join(self._pool)}]}}'
        return base64.b64encode(gzip.compress(text.encode(errors="replace"), mtime=0)).decode()

    def _plot_for(self, chart: Chart) -> tuple[LivePlot, int]:
        if known := next((one for one in reversed(self._plots) if one[0].can_show(chart)), None):
            return known
        plot = LivePlot(chart)
        plot.figure.update(sizing_mode="stretch_both", min_height=150, toolbar_location=None)
        self._plots.append((plot, self.stored(json_item(plot.figure))))
        return self._plots[-1]


def _listed(values: Any) -> list[Any]:
    """JSON has no NaN, so a gap is null."""
    if (array := np.asarray(values)).dtype.kind != "f":
        return list(array.tolist())
    return [float(f"{x:.{DIGITS}g}") if math.isfinite(x) else None for x in array.tolist()]
