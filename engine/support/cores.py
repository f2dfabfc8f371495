"""How many cores this process can really use."""

import functools
import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def core_count() -> int:
    is_known = hasattr(os, "sched_getaffinity")
    allowed = len(os.sched_getaffinity(0)) if is_known else os.cpu_count() or 1
    return max(1, math.ceil(min(allowed, cpu_quota())))


@functools.cache
def cpu_quota(root: Path = Path("/")) -> float:
    """The cores that Linux's control groups allow. A container sees all of its host's."""
    return min(_quotas(root), default=math.inf)


def _quotas(root: Path) -> Iterator[float]:
    """The quotas of a control group and of its ancestors, which all limit it."""
    groups = {Path()}
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text(errors="replace").splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = Path(name.lstrip("/"))
                groups |= {own, *own.parents}
    mount = root / "sys/fs/cgroup"
    for group in groups:
        old = mount / "cpu" / group
        for files in (
            [mount / group / "cpu.max"],
            [old / "cpu.cfs_quota_us", old / "cpu.cfs_period_us"],
        ):
            with suppress(OSError, ValueError):  # "max" is no limit, and neither is -1
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    yield quota / period
