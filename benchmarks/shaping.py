"""Shaped codes beside uniform ones: the time of a simulation, and what shaping gains."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

import engine
from benchmarks.report import Rows, print_table, processor_seconds

TURNS, FRAMES, ENOUGH_ERRORS, MOST_FRAMES = 9, 8192, 500, 10**6


class Case(NamedTuple):
    name: str
    signal_set: Callable[..., engine.Channel]  # from Es/N0
    scheme: str
    k: int
    uniform_db: float
    shaped_db: float  # of the distribution, whose energy is less than the codewords'

    def codes(self) -> list[engine.Code]:
        shaped = self.signal_set(self.shaped_db).with_inputs("best")
        return [
            engine.polarize(channel, n=10, scheme=self.scheme).code(self.k)
            for channel in (shaped, self.signal_set(self.uniform_db))
        ]


CASES = (
    Case("on-off keying", engine.ook, "symbols", 256, -0.9, -2.1),
    Case("8-ASK", partial(engine.ask, 8), "multilevel", 1792, 9.6, 8.7),
    Case("16-QAM", partial(engine.qam, 16, decision="soft"), "multilevel", 2304, 8.1, 7.6),
)


def run() -> None:
    print_table("A shaped simulation's time, over a uniform one's, at N = 1,024", _times())
    print_table("Frame error rates, at the codewords' measured Es/N0", _gains())


def _times() -> Rows:
    """The median of the turns' ratios, at about equal error rates."""
    for case in CASES:
        codes = case.codes()
        row: dict[str, object] = {"signal set": case.name, "k": case.k}
        for size in 1, 8, 32:
            frames = FRAMES // size
            calls = [partial(engine.simulate, one, frames, list_size=size) for one in codes]
            turns = np.array([list(map(processor_seconds, calls)) for _ in range(TURNS)])
            row[f"list of {size}"] = float(np.median(turns[:, 0] / turns[:, 1]))
        yield row


def _gains() -> Rows:
    for case in CASES:
        for code in case.codes():
            result = engine.simulate(code, MOST_FRAMES, errors=ENOUGH_ERRORS)
            low, high = result.block_error_interval
            is_shaped = code.channel.is_shaped
            yield {
                "signal set": case.name,
                "inputs": "best" if is_shaped else "uniform",
                "Es/N0": result.measured_snr_db if is_shaped else case.uniform_db,
                "frame error rate": result.block_error_rate,
                "from": low,
                "to": high,
            }
