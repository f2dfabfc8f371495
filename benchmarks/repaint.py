"""From a key press on a slider to the plot, in a real browser at the default settings."""

import statistics
from typing import Any

from benchmarks import harness
from benchmarks.report import Rows, print_table

# Keys that reach settings which the server has not seen yet.
CHANGES = {
    "Noise ε": ["ArrowRight"] * 8,
    "Outputs kept": ["ArrowRight"] * 3,
    "Steps n": ["ArrowRight"] * 3,
    "Inputs q": ["ArrowRight"] * 3,
}
SETTLE_MS = 2500
# Note the time of each key press, and of the first paint after each change of the plotted data.
# A plot is drawn anew when it gains a layer, so new plots are watched for too.
_RECORD = """() => {
    const watched = new Set(), page = Bokeh.documents[0]
    function watch(changed) {
        const plots = [...page.all_models].filter(model => model.type == "Figure")
        const view = plots.map(plot => Bokeh.index.find_one(plot)).find(Boolean)
        if (!view || watched.has(view)) return
        watched.add(view)
        const sources = view.model.renderers.map(drawn => drawn.data_source)
        sources.find(one => one.name == "Lower bound").change.connect(() => changed = true)
        view.repainted.connect(() => {
            if (changed) window.paints.push(performance.now() - window.pressed)
            changed = false
        })
    }
    watch(false)
    setInterval(watch, 20, true)
    const restart = () => Object.assign(window, {pressed: performance.now(), paints: []})
    addEventListener("keydown", restart, true)
}"""


def run() -> None:
    with harness.explorer_server() as server, harness.chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        print_table("Repaint, seconds", _changes(page, server.address))


def _changes(page: Any, address: str) -> Rows:
    for slider, keys in CHANGES.items():
        page.goto(address)
        page.get_by_text("Time taken").wait_for()
        page.wait_for_timeout(SETTLE_MS)
        page.evaluate(_RECORD)
        paints = []
        for key in keys:
            page.get_by_role("slider", name=slider).press(key)
            page.wait_for_timeout(SETTLE_MS)
            paints.append([ms / 1000 for ms in page.evaluate("window.paints")])
        first = [times[0] for times in paints]
        yield {
            "slider": slider,
            "first paint, median": statistics.median(first),
            "first paint, worst": max(first),
            "final paint, worst": max(times[-1] for times in paints),
        }
