"""Jobs that many tabs share, in lanes by their expected length."""

import bisect
import math
import os
import sys
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from cachetools import TTLCache

from engine.support import TooLargeError, core_count
from engine.tree import duration

# A job never queues behind one from a longer lane, and takes the processor from it.
LANE_SECONDS = (0.5, 20.0)
LANE_NICENESS = (0, 8, 16)
SLOW_LANE_JOBS = 2
# Estimates are rough, so a job is cut off only at this multiple of the time limit.
OVERRUN = 2
# A visitor counts as active for this long after asking for anything.
ACTIVE_SECONDS = 6.0


class Job:
    """Work in hand. It goes on for as long as somebody holds it."""

    def __init__(self, key: Hashable, max_seconds: float, workers: int) -> None:
        self.key, self._max_seconds, self.workers = key, max_seconds, workers
        self.future: Future[Any] = Future()
        self.cancel = threading.Event()
        self.holders = 0
        self.started: float | None = None
        self.progress = 0.0
        self.partial: Any = None

    def report(self, progress: float) -> None:
        self.progress = progress
        self.require_in_time()

    def restart_clock(self) -> None:
        if self.started:
            self.started = time.monotonic()

    def require_in_time(self) -> None:
        if self.started and time.monotonic() - self.started > OVERRUN * self._max_seconds:
            raise TooLargeError(
                f"This ran well past the server's limit of {duration(self._max_seconds)}, "
                f"and was stopped. Try a smaller n or μ."
            )

    def run(self, work: Callable[["Job"], Any]) -> Any:
        self.started = time.monotonic()
        return work(self)


class Scheduler:
    def __init__(self, max_seconds: float) -> None:
        self._max_seconds = max_seconds
        self._jobs: dict[Hashable, Job] = {}
        self._active: TTLCache[Hashable, bool] = TTLCache(math.inf, ACTIVE_SECONDS)
        self._lock = threading.Lock()
        widths = core_count() + 2, SLOW_LANE_JOBS, SLOW_LANE_JOBS
        self._lanes = [
            ThreadPoolExecutor(width, "polar-lane", _lower_priority, (niceness,))
            for width, niceness in zip(widths, LANE_NICENESS, strict=True)
        ]

    def hold(self, key: Hashable, seconds: float, work: Callable[[Job], Any]) -> Job:
        """Join the job with this key, or start one. Pair each call with `release`."""
        with self._lock:
            if key not in self._jobs:
                lane = bisect.bisect(LANE_SECONDS, seconds)
                # When the cores are taken anyway, splitting a short job only adds overhead.
                crowded = lane == 0 and len(self._jobs) >= core_count()
                job = self._jobs[key] = Job(key, self._max_seconds, 1 if crowded else core_count())
                job.future = self._lanes[lane].submit(job.run, work)
            self._jobs[key].holders += 1
            return self._jobs[key]

    def release(self, job: Job) -> None:
        with self._lock:
            job.holders -= 1
            if job.holders == 0:
                del self._jobs[job.key]
                job.cancel.set()
                job.future.cancel()

    def others_beside(self, visitor: Hashable) -> int:
        """Count this visitor as active. Returns how many others are."""
        with self._lock:
            self._active[visitor] = True
            return len(self._active) - 1

    @property
    def waiting(self) -> int:
        """How many requests are waiting for a result."""
        with self._lock:
            return sum(job.holders for job in self._jobs.values())

    def stop_everything(self) -> None:
        with self._lock:
            for job in self._jobs.values():
                job.cancel.set()
                job.future.cancel()


def _lower_priority(niceness: int) -> None:
    """Lower the priority of the calling thread and of those it starts, on Linux."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(niceness)
