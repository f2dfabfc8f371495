"""Figures for papers, and their numbers."""

import csv
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import engine
from explorer.plots.capacities import sorted_chart
from explorer.plots.chart import Chart, Layer, padded
from explorer.plots.files import csv_bytes, image_bytes, inches_of
from explorer.plots.legends import legend_place
from explorer.plots.sweeps import sweep_chart

CHART = sorted_chart(engine.polarize(engine.bec(0.5), n=2))


def rows_of(chart):
    return list(csv.DictReader(csv_bytes([chart]).decode("utf-8-sig").splitlines()))


def test_a_pdf_has_the_chosen_width_and_no_type_3_fonts():
    pdf = image_bytes([CHART], "pdf", inches_of("3.5in"))
    assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == 3.5 * 72
    assert b"/Type3" not in pdf


@pytest.mark.parametrize(("title", "shown"), [(None, True), ("", False), ("Mine & $x$", False)])
def test_svg_text_is_text_and_the_title_is_optional(title, shown):
    svg = ElementTree.fromstring(image_bytes([CHART], "svg", title=title))
    words = [node.text for node in svg.iter() if node.tag.endswith("}text")]
    assert "Capacity, bits" in words
    assert (CHART.title in words) == shown
    assert not title or title in words


@pytest.mark.parametrize("width", ["3.5", "wide", "-3in", "1in", "900cm", "nanin"])
def test_a_bad_width_is_refused(width):
    with pytest.raises(ValueError, match="width"):
        inches_of(width)


def test_a_curve_has_one_row_for_each_subchannel():
    rows = rows_of(CHART)
    assert {row["series"] for row in rows} == {"Ideal", "Exact"}
    exact = [row for row in rows if row["series"] == "Exact"]
    assert [float(row["Capacity, bits"]) for row in exact] == pytest.approx(
        np.array([1, 7, 9, 15]) / 16
    )
    assert not {"x1", "y1", "capacity"} & set(exact[0])
    assert list(exact[0])[-2:] == ["x", "y"]


def test_a_sweep_has_one_row_for_each_point():
    code = engine.polarize(engine.bec(), n=2).code(k=1)
    rows = rows_of(sweep_chart(engine.sweep(code, [engine.bec(0.7), engine.bec(0.9)], frames=500)))
    measured = [row for row in rows if row["frames"]]
    assert [row["series"] for row in measured] == ["No list"] * 2
    assert all(float(row["95% from"]) < float(row["Block error"]) for row in measured)
    assert not any("joined" in row["series"] or "interval" in row["series"] for row in rows)


@pytest.mark.parametrize(
    ("slopes", "place"), [([1], "top_left"), ([-1], "top_right"), ([1, -1], "below")]
)
def test_a_legend_takes_a_free_corner_or_goes_below(slopes, place):
    x = np.array([-1.0, 1.0])
    layers = [
        Layer("curve", "A line", {"x": x, "y": slope * x}, in_legend=True) for slope in slopes
    ]
    assert legend_place(Chart("", padded("", -1, 1), padded("", -1, 1), layers)) == place
