"""Timing, and tables in Markdown."""

import time
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

Result = TypeVar("Result")
Rows = Iterable[Mapping[str, object]]
# A shared machine only ever adds time, so the best run is the most repeatable figure.
RUNS, ENOUGH_SECONDS = 5, 6.0


def timed(work: Callable[[], Result], runs: int = RUNS) -> tuple[Result, float]:
    """The result, and the best time of `runs` runs, or of fewer if they are long."""
    times: list[float] = []
    while len(times) < runs and sum(times) < ENOUGH_SECONDS:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def print_table(title: str, rows: Rows) -> None:
    """Each row appears as soon as it is measured."""
    print(f"\n## {title}\n")
    for number, row in enumerate(rows):
        if number == 0:
            print(f"| {' | '.join(row)} |\n|{'---|' * len(row)}")
        print(f"| {' | '.join(map(_cell, row.values()))} |", flush=True)


def _cell(value: object) -> str:
    return f"{float(f'{value:.3g}'):g}" if isinstance(value, float) else str(value)


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start
