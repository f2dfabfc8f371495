"""A Dask cluster, for the commands that can use one."""

import argparse
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from engine.support import InputError, shown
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
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask: install the 'dask' extra") from None
    for name in "distributed", "distributed.client":  # their tracebacks would repeat our line
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=SCHEDULER_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {shown(address)}: {error}") from None
    try:
        if not client.nthreads():
            tell_notices(["The scheduler has no workers yet; waiting for one."])
            client.wait_for_workers(1)
        yield client
    except ImportError as error:  # from a worker that joined later
        raise InputError(str(error)) from None
    except KilledWorker:
        raise InputError(
            "one job stopped every Dask worker that tried it; is memory short?"
        ) from None
    except Exception as error:  # Dask has many ways to say so
        if isinstance(error, InputError) or client.status == "running":
            raise
        raise InputError(f"lost the connection to the scheduler {shown(address)}") from None
    finally:
        client.close(timeout=1)
