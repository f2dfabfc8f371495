"""Thirty students on one server, each moving a slider every five seconds, beside one huge job."""

import asyncio
import random
import time

import numpy as np
import psutil

from benchmarks import harness
from benchmarks.report import print_table
from benchmarks.student import Student

STUDENTS, PAUSE_SECONDS, ROUNDS = 30, 5.0, 48
# It runs for longer than the benchmark does.
HUGE_JOB = "channel=qsc&q=16&n=16&mu=1024"
# Small enough to fill up early, which shows whether memory then stays level.
CACHE_MIB = 128
MEMORY_SAMPLES = 8


def run() -> None:
    limits = {"POLAR_EXPLORER_MAX_SECONDS": "1e5", "POLAR_EXPLORER_CACHE_MIB": str(CACHE_MIB)}
    with harness.explorer_server(**limits) as server:
        asyncio.run(_lecture(server))


async def _lecture(server: harness.Server) -> None:
    lecturer, *students = everyone = [Student() for _ in range(STUDENTS + 1)]
    start = time.perf_counter()
    await asyncio.gather(*(_join(student, server.address) for student in students))
    joining = time.perf_counter() - start
    await lecturer.open(f"{server.address}?{HUGE_JOB}")
    await lecturer.wait_for("Run it?")
    lecturer.click("Run")
    await lecturer.wait_for("Computing")
    memory, *waits = await asyncio.gather(
        _watch_memory(server.pid), *(_take_part(one, seed) for seed, one in enumerate(students))
    )
    for student in everyone:
        student.close()
    median, tail, worst = np.percentile(waits, [50, 95, 100])
    row = {"changes": np.size(waits), "median": median, "95th percentile": tail, "worst": worst}
    row |= {"errors": len(harness.logged_errors(server.log)), "all joining at once": joining}
    print_table("Classroom: seconds to the first update", [row])
    step = ROUNDS * PAUSE_SECONDS / MEMORY_SAMPLES
    print_table("Server memory, MiB", [{f"{step * k:.0f} s": m for k, m in enumerate(memory, 1)}])


async def _join(student: Student, address: str) -> None:
    await student.open(address)
    await student.wait_for("n = 10,")


async def _take_part(student: Student, seed: int) -> list[float]:
    """Every change is to a channel that this student has not had, named in the plot's title."""
    chance, waits = random.Random(seed), []
    noises = iter(chance.sample(range(505, 4000, 10), ROUNDS))
    q, eps, due = 4, 0.15, time.perf_counter() + chance.uniform(0, PAUSE_SECONDS)
    for round_number in range(ROUNDS):
        await asyncio.sleep(due - time.perf_counter())
        start, due = time.perf_counter(), due + PAUSE_SECONDS
        if round_number % 3 == 2:
            q = chance.choice([other for other in range(3, 9) if other != q])
            student.set("Inputs q", q)
        else:
            eps = next(noises) / 10_000
            student.set("Noise ε", eps)
        await student.wait_for(f"qSC({q}, {eps})")
        waits.append(time.perf_counter() - start)
    return waits


async def _watch_memory(pid: int) -> list[float]:
    samples = []
    for _ in range(MEMORY_SAMPLES):
        await asyncio.sleep(ROUNDS * PAUSE_SECONDS / MEMORY_SAMPLES)
        samples.append(psutil.Process(pid).memory_info().rss >> 20)
    return samples
