"""Decoding speed beside other decoders, and error rates beside those that AFF3CT publishes."""

import importlib.util
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

import komm
import numpy as np

import engine
from benchmarks.harness import ROOT
from benchmarks.report import Rows, print_table, timed

# Runs in any release. It prints frames a second.
SIMULATION = """
import engine, timeit
code = engine.polarize(engine.bpsk(-0.5), n=11).code(k=1024)
run = lambda: engine.simulate(code, {frames}{options})
run()
print({frames} / min(timeit.repeat(run, number=1, repeat=3)))
"""
# From aff3ct/error_rate_references: the code, the list, and frame error rates by Eb/N0 in dB.
AFF3CT: list[tuple[dict[str, Any], int, dict[float, float]]] = [
    ({"length": 2048, "k": 1024, "crc": 32}, 2, {1.5: 0.181, 2: 0.020}),
    ({"length": 2048, "k": 1024, "crc": 32}, 8, {1.5: 0.0359, 2: 7.5e-4}),
    ({"length": 2048, "k": 1024, "crc": 32}, 32, {1.5: 0.00874, 2: 7.2e-5}),
    ({"length": 320, "k": 136, "crc": 24}, 32, {2: 0.0706, 3: 9.4e-4}),
    ({"length": 1024, "k": 512, "order": "5g"}, 1, {1.5: 0.370, 3: 0.00154}),
]
ENOUGH_ERRORS, MOST_FRAMES = 200, 300_000


def run(other: Path | None) -> None:
    print_table("Frames a second, for (2048, 1024) over BPSK at Eb/N0 = 2.5 dB", _speeds(other))
    print_table("Frame error rates, with 95% intervals", _error_rates())


def _speeds(other: Path | None) -> Rows:
    cases = [("simulate", ROOT, 16_000, ""), ("simulate, list of 8", ROOT, 2000, ", list_size=8")]
    cases.append(("simulate, list of 32", ROOT, 400, ", list_size=32"))
    for name, root, frames, options in [
        *cases,
        *([("simulate, other checkout", other, 3000, "")] if other else []),
    ]:
        command = [sys.executable, "-c", SIMULATION.format(frames=frames, options=options)]
        output = subprocess.check_output(
            command, cwd=root, env=os.environ | {"PYTHONPATH": str(root)}
        )
        yield {"decoder": name, "frames a second": float(output)}
    code, sigma = engine.polarize(engine.bpsk(-0.5), n=11).code(k=1024), (2 * 10**-0.05) ** -0.5
    random = np.random.default_rng(0)
    sent = 1.0 - 2 * code.encode(random.integers(2, size=(256, code.k)))
    ratios = 2 * random.normal(sent, sigma) / sigma**2
    theirs = komm.SCDecoder(komm.PolarCode(11, code.frozen), output_type="hard")
    decoders = {
        "decode_llr": partial(code.decode_llr, ratios),
        "komm": partial(theirs.decode, ratios),
    }
    if importlib.util.find_spec("sionna"):
        torch, polar = map(importlib.import_module, ("torch", "sionna.phy.fec.polar"))
        listed = polar.PolarSCLDecoder(np.array(code.frozen), code.length, list_size=8)
        decoders["Sionna, list of 8"] = partial(listed, torch.tensor(-ratios).float())
    for name, decode in decoders.items():
        yield {"decoder": name, "frames a second": len(ratios) / timed(decode)[1]}


def _error_rates() -> Rows:
    for options, list_size, published in AFF3CT:
        length, k = options["length"], options["k"]
        for ebn0_db, theirs in published.items():
            level = engine.polarize(
                engine.bpsk(ebn0_db=ebn0_db, rate=k / length), n=(length - 1).bit_length()
            )
            ours = engine.simulate(
                level.code(**options), MOST_FRAMES, list_size=list_size, errors=ENOUGH_ERRORS
            )
            extra = f"CRC-{options['crc']}" if "crc" in options else "5G order"
            low, high = ours.block_error_interval
            row = {"code": f"({length}, {k}), {extra}", "list": list_size, "Eb/N0": ebn0_db}
            yield row | {"AFF3CT": theirs, "ours": ours.block_error_rate, "from": low, "to": high}
