"""Stopping work when Python exits."""

import threading
from collections.abc import Callable


def before_threads_are_joined(stop: Callable[[], None]) -> None:
    """Register a call for exit. `atexit` comes after the wait for thread pools, too late."""
    threading._register_atexit(stop)  # type: ignore[attr-defined]
