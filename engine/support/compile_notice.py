"""Telling a person who waits that the engine is being compiled."""

import sys
import threading
from typing import Any, TextIO

from numba.core import event

COMPILE_NOTICE = (
    "Compiling a part of the engine, which can take half a minute. Each part is compiled when it "
    "is first needed, and then kept."
)


class CompileNotice(event.Listener):
    """Prints the notice once in a process, and only on a terminal or in a notebook."""

    def __init__(self) -> None:
        self._first = threading.Lock()

    def on_start(self, compilation: Any) -> None:
        is_ours = str(compilation.data["dispatcher"].py_func.__module__).startswith("engine.")
        if is_ours and (stream := _watched_stream()) and self._first.acquire(blocking=False):
            from tqdm import tqdm  # it writes around a progress bar, but is slow to import

            tqdm.write(COMPILE_NOTICE, file=stream)

    def on_end(self, compilation: Any) -> None:
        pass


def _watched_stream() -> TextIO | None:
    if type(sys.stdout).__module__.startswith("ipykernel"):
        return sys.stdout  # a notebook would show standard error as a fault
    return sys.stderr if sys.stderr and sys.stderr.isatty() else None
