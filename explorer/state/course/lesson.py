"""One lesson: an idea, a figure with its controls, and a question."""

from typing import Any, NamedTuple

from explorer.state.parts.channel import family_values

NOISE = "0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9"
CLEAN_CIRCUIT = {"sent": (), "received": (), "step": 0, "rate": 0.5, "mask": "", "clicked": -1}


class Lesson(NamedTuple):
    number: int  # in links, where it never changes
    short: str
    title: str
    prose: tuple[str, ...]
    exercise: str
    answer: str
    figure: str
    values: dict[str, Any]
    # Each setting that has a control, with the values that an exported page holds for it.
    controls: dict[str, str]
    formulas: tuple[str, ...] = ()  # in LaTeX, each short enough for a phone
    trial: str = ""  # the experiment in explorer/components/trial.js, if it has one


def tree_values(family: str, n: int, mu: int = 32) -> dict[str, Any]:
    usual = {"kernel": "arikan", "step_kernels": (), "scheme": "symbols", "method": "fast"}
    usual["inputs"] = "uniform"
    return family_values(family) | usual | {"length": 0, "n": n, "mu": mu}
