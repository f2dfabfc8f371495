"""A Dask cluster, for the commands that can use one."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from engine.toolkit import InputError, shown
from explorer.cli.terminal import tell_notices

SCHEDULER_PATIENCE_SECONDS = 10


def add_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install the 'dask' extra") from None
    try:
        client = Client(address, timeout=SCHEDULER_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {shown(address)}: {error}") from None
    with client:
        if not client.nthreads():
            tell_notices(["The scheduler has no workers yet; waiting for one."])
        yield client
