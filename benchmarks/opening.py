"""What opening the page costs, beside another checkout such as the last release."""

import asyncio
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks import harness
from benchmarks.report import Rows, print_table
from benchmarks.student import Student

STUDENTS = 30


def run(other: Path | None) -> None:
    print_table(
        "Opening the page, in seconds",
        _rows({"this": harness.ROOT} | ({"other": other} if other else {})),
    )


def _rows(checkouts: dict[str, Path]) -> Rows:
    for name, root in checkouts.items():
        with (
            tempfile.TemporaryDirectory() as cache,
            harness.explorer_server(root, NUMBA_CACHE_DIR=cache) as server,
        ):
            cold = asyncio.run(_join(server, 1))
        with harness.explorer_server(root) as server:
            asyncio.run(_join(server, 1))
            _wait_for_background_work(process := psutil.Process(server.pid))
            before = sum(process.cpu_times()[:2])
            together = asyncio.run(_join(server, STUDENTS))
            each = (sum(process.cpu_times()[:2]) - before) / STUDENTS
        yield {
            "checkout": name,
            "processor, a page": each,
            f"the last of {STUDENTS}": together,
            "first result, cold": cold,
        }


async def _join(server: harness.Server, count: int) -> float:
    start, students = time.perf_counter(), [Student() for _ in range(count)]
    await asyncio.gather(*(student.join(server.address) for student in students))
    seconds = time.perf_counter() - start
    for student in students:
        student.close()
    return seconds


def _wait_for_background_work(process: psutil.Process) -> None:
    time.sleep(1)
    psutil.wait_procs(process.children())
