"""The estimate's time beside the bound's, and how narrow the envelope is."""

from functools import partial
from typing import Any

import numpy as np

import engine
from benchmarks.report import Rows, print_table, timed

# By n: what is asked for, and the reference's frames. Sorting averages the noise away, so the long
# curve needs few frames.
RUNS: dict[int, tuple[dict[str, Any], int]] = {
    10: ({"tolerance": 0.01}, 8000),
    16: ({"frames": 16}, 512),
}
CASES = (
    (engine.bsc(0.11), "arikan"),
    (engine.z_channel(0.3), "arikan"),
    (engine.qsc(4, 0.15), "sasoglu"),
    (engine.typewriter(7, 0.3), "mori-tanaka"),
    (engine.oec(), "sasoglu"),
    (engine.qam(), "arikan"),
    (engine.qam(), "mori-tanaka"),
    (engine.qam(), "sasoglu"),
    (engine.qsc(16, 0.15), "sasoglu"),
    (engine.oec(), "arikan"),
    (engine.qec(16, 0.5), "arikan"),
)


def run() -> None:
    print_table("Estimates: mean error, and time over that of the bound at n = 10", _speeds())
    print_table("Overshoot at n = 10, μ = 32", _envelopes())


def _speeds() -> Rows:
    """Errors are against a longer run with another seed, whose own noise they include."""
    for channel, kernel in CASES:
        level, bound_seconds = timed(partial(engine.polarize, channel, kernel, 10))
        row: dict[str, object] = {"channel": channel.name, "kernel": kernel}
        row |= {"bound's loss": round(abs(level.rate_loss), 9), "its s": bound_seconds}
        for n, (amount, frames) in RUNS.items():
            run = partial(engine.estimate_capacities, channel, kernel, n)
            estimate, seconds = timed(partial(run, **amount))
            pair = np.array([estimate.capacity, run(frames, seed=1).capacity])
            error = abs(np.subtract(*(pair if n == 10 else np.sort(pair)))).mean()
            row |= {f"n = {n}: error": float(error), f"n = {n}: time": seconds / bound_seconds}
        yield row


def _envelopes() -> Rows:
    for channel in engine.bsc(0.11), engine.qsc(4, 0.15), engine.qsc(16, 0.15), engine.qam():
        high = engine.polarize(channel).envelope()[1]
        upper = np.sort(engine.polarize(channel, bound="upper").capacity)
        curves = {"upgrade": upper, "envelope": high, "band": np.minimum(upper, high)}
        yield {"channel": channel.name} | {
            name: float(curve.mean() - channel.capacity) for name, curve in curves.items()
        }
