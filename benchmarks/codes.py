"""Upper bounds beside lower ones."""

from functools import partial

import engine
from benchmarks.report import Rows, print_table, timed


def run() -> None:
    print_table("Upper bounds", _upper_bounds())


def _upper_bounds() -> Rows:
    for channel, n, mu in (
        (engine.qsc(4, 0.15), 4, 16),
        (engine.qsc(4, 0.15), 4, 64),
        (engine.bsc(0.11), 8, 16),
        (engine.qsc(4, 0.15), 10, 64),
        (engine.qam(16), 10, 32),
        (engine.qsc(16, 0.15), 10, 32),
        (engine.qam(64, 16.0), 8, 32),
    ):
        grow = partial(engine.polarize, channel, n=n, mu=mu)
        (lower, lower_seconds), (upper, seconds) = timed(grow), timed(partial(grow, bound="upper"))
        yield {
            "channel": channel.name,
            "n": n,
            "μ": mu,
            "lower's loss": lower.rate_loss,
            "overshoot": -upper.rate_loss,
            "s": seconds,
            "time over lower's": seconds / lower_seconds,
        }
