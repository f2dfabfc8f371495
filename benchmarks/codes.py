"""Upper bounds beside lower ones, and the decoder beside komm's."""

from functools import partial

import komm
import numpy as np

import engine
from benchmarks.report import Rows, print_table, timed

FRAMES = 200


def run() -> None:
    print_table("Upper bounds", _upper_bounds())
    print_table("Decoding BSC(0.11), N = 1024, k = 380", _decoders())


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


def _decoders() -> Rows:
    channel, random = engine.bsc(0.11), np.random.default_rng(0)
    code = engine.polarize(channel, n=10).code(k=380)
    messages = random.integers(2, size=(FRAMES, code.k))
    received = code.encode(messages) ^ (random.random((FRAMES, code.length)) < 0.11)
    likelihoods = channel.matrix.T[received]
    ratios = np.log(likelihoods[..., 0] / likelihoods[..., 1])
    theirs = komm.SCDecoder(komm.PolarCode(10, code.frozen), output_type="hard")
    for name, decode in (
        ("ours", partial(code.decode, likelihoods)),
        ("komm", partial(theirs.decode, ratios)),
    ):
        decoded, seconds = timed(decode)
        wrong = int((decoded != messages).any(axis=1).sum())
        yield {"decoder": name, "frames a second": FRAMES / seconds, f"wrong of {FRAMES}": wrong}
