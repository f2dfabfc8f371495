"""Scale, memory, start-up, and what incremental work and cancelling cost."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from functools import partial
from typing import Any

import engine
from benchmarks.harness import ROOT
from benchmarks.report import Rows, print_table, timed

FIRST_RESULT = "import engine; engine.polarize(engine.qsc(4, 0.15), n=6, mu=16)"
CANCEL_AFTER_SECONDS = (0.3, 0.7, 1.5)


def run() -> None:
    print_table("Scale", _scale())
    print_table("Import and a first result, in a new process", _startup())
    print_table("Incremental work: qSC(4, 0.15), μ = 32", _incremental())
    print_table("Cancelling", _cancelling())


def _scale() -> Rows:
    for q, eps, n, mu in (5, 0.2, 16, 32), (5, 0.2, 20, 32), (16, 0.15, 12, 300):
        seconds = timed(partial(engine.polarize, engine.qsc(q, eps), n=n, mu=mu))[1]
        peak = _peak_mebibytes(
            f"import engine; engine.polarize(engine.qsc({q}, {eps}), {n=}, {mu=})"
        )
        yield {"channel": f"qSC({q}, {eps})", "n": n, "μ": mu, "s": seconds, "peak MiB": peak}


def _startup() -> Rows:
    with tempfile.TemporaryDirectory() as cache:
        start = partial(_python, FIRST_RESULT, NUMBA_CACHE_DIR=cache)
        yield {"cold cache, s": timed(start, runs=1)[1], "warm cache, s": timed(start)[1]}


def _incremental() -> Rows:
    tree = engine.Tree(engine.qsc(4, 0.15))
    steps = {"n = 15 from nothing": 15, "then n = 16": 16, "then n = 12": 12}
    yield {name: timed(partial(tree.level, n), runs=1)[1] for name, n in steps.items()}


def _cancelling() -> Rows:
    cases: dict[str, tuple[Any, ...]] = {
        "fast": (engine.qsc(16, 0.15), "arikan", 14, 300),
        "fast, upper bound": (engine.qam(64), "arikan", 12, 128, "fast", "upper"),
        "greedy": (engine.qsc(4, 0.15), "arikan", 9, 32, "greedy"),
    }
    for name, (channel, kernel, n, *settings) in cases.items():
        delays = []
        for after in CANCEL_AFTER_SECONDS:
            tree, cancel = engine.Tree(channel, kernel, *settings), threading.Event()
            start = time.perf_counter()
            threading.Timer(after, cancel.set).start()
            with suppress(engine.Cancelled):
                tree.level(n, cancel=cancel)
            delays.append(time.perf_counter() - start - after)
        yield {"method": name, "longest wait, s": max(delays)}


def _python(source: str, **variables: str) -> str:
    command = [sys.executable, "-c", source]
    return subprocess.check_output(command, cwd=ROOT, env=os.environ | variables, text=True)


def _peak_mebibytes(source: str) -> int:
    """From Linux's record for the process: `getrusage` would include its parent's memory."""
    status = _python(f"{source}; print(open('/proc/self/status').read())")
    return int(status.split("VmHWM:")[1].split()[0]) // 1024
