"""The `polar-explorer` command. It imports nothing heavy, so that Ctrl-C is answered at once."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

FAILED, INTERRUPTED = 1, 130
_INTERRUPTED = "polar-explorer: interrupted"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    usual_hook, sys.unraisablehook = sys.unraisablehook, _unraisable
    try:
        with _leaving_at_once():
            from explorer.cli.commands import run

        return run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        print(_INTERRUPTED, file=sys.stderr)
        return INTERRUPTED
    except MemoryError:
        words = sys.argv[1:] if arguments is None else arguments
        print(f"polar-explorer: out of memory; lower {_what_to_lower(words)}", file=sys.stderr)
        return FAILED
    finally:
        sys.unraisablehook = usual_hook


def _what_to_lower(words: Sequence[str]) -> str:
    """Name the command's options that memory grows with."""
    given = {word.partition("=")[0] for word in words}
    lists = ["--list-size"] if "--list-size" in given else []
    if "search" in given:
        return "--candidates"
    if "--code" in given:
        return " or ".join([*lists, "the length of the code"])
    length = "-N" if given & {"-N", "--length"} else "-n"
    return f"{', '.join([*lists, length])} or --mu"


@contextmanager
def _leaving_at_once() -> Iterator[None]:
    """Exit at once on Ctrl-C, as a library that is interrupted while loading looks broken."""
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, _leave)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _unraisable(event: Any) -> None:
    """Honour a Ctrl-C that arrives in a callback of LLVM's, where Python would swallow it."""
    if event.exc_type is KeyboardInterrupt:
        _leave()
    sys.__unraisablehook__(event)


def _leave(*_: object) -> None:
    os.write(2, f"{_INTERRUPTED}\n".encode())
    os._exit(INTERRUPTED)
