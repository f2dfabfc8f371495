"""Precoded codes: their decoding beside plain codes', their weights, and the search for them."""

import time
from functools import partial

import numpy as np

import engine
from benchmarks.report import Rows, print_table, processor_seconds, timed

TAPS, TURNS, BITS = "1011011", 11, 1 << 19
# N, k, the list, Eb/N0 in dB, and the frame error rate read from a published plot: the first three
# from arXiv:2408.05422, and the last from arXiv:2011.04930.
PUBLISHED = (
    (128, 64, 8, 3.0, 0.0011),
    (256, 128, 8, 2.5, 0.0013),
    (512, 256, 8, 2.0, 0.0051),
    (128, 64, 128, 2.5, 0.0015),
)
ENOUGH_ERRORS, MOST_FRAMES = 500, 10**6


def run() -> None:
    print_table("A PAC code's time in decode_llr, over that of the plain code", _decoding())
    print_table("Seconds for minimum_weight at N = 1,024", _weights())
    print_table("Frame error rates of search_code, on other frames", _searches())


def _decoding() -> Rows:
    """The median of the turns' ratios, for the same set and the same noise."""
    random, sigma = np.random.default_rng(0), 10**-0.125
    for n, order in (7, "reed-muller"), (8, None), (10, None):
        level, length = engine.polarize(engine.bpsk(sigma=sigma), n=n), 2**n
        codes = [level.code(length // 2, order=order, precoder=one) for one in (TAPS, None)]
        row: dict[str, object] = {"N": length, "set": order or "ours"}
        for size in 2, 8, 32, 128:
            frames = BITS // length // max(1, size // 8)
            messages = random.integers(2, size=(frames, length // 2))
            noise = random.normal(0, sigma, (frames, length))
            calls = [
                partial(
                    code.decode_llr,
                    2 * (1 - 2 * code.encode(messages) + noise) / sigma**2,
                    list_size=size,
                )
                for code in codes
            ]
            turns = np.array([list(map(processor_seconds, calls)) for _ in range(TURNS)])
            row[f"list of {size}"] = float(np.median(turns[:, 0] / turns[:, 1]))
        yield row


def _weights() -> Rows:
    level = engine.polarize(engine.bpsk(0.0), n=10)
    for k, order in (512, None), (512, "reed-muller"), (638, "reed-muller"), (848, "reed-muller"):
        codes = {
            "plain": level.code(k, order=order),
            "PAC": level.code(k, order=order, precoder=TAPS),
            "CRC-11": level.code(k - 11, order=order, crc=11),
        }
        times = {name: timed(code.minimum_weight)[1] for name, code in codes.items()}
        yield {"subchannels": k, "set": order or "ours"} | times


def _searches() -> Rows:
    for length, k, size, ebn0_db, published in PUBLISHED:
        start = time.process_time()
        code = engine.search_code(engine.bpsk(ebn0_db=ebn0_db, rate=k / length), k, length, size)
        seconds = time.process_time() - start
        result = engine.simulate(code, MOST_FRAMES, list_size=size, errors=ENOUGH_ERRORS)
        low, high = result.block_error_interval
        yield {
            "code": f"({length}, {k})",
            "list": size,
            "Eb/N0": ebn0_db,
            "published": published,
            "ours": result.block_error_rate,
            "from": low,
            "to": high,
            "processor seconds": seconds,
        }
