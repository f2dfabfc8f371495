"""Patches for the messages between the server and a page."""

import contextvars
import functools
import warnings
from collections.abc import Callable
from typing import Any

from bokeh.server import session
from bokeh.util.warnings import BokehUserWarning
from panel.io import document

_INTERNALS = ("_dispatch_msgs", "_WRITE_MSGS", "_WRITE_BLOCK")


@functools.cache
def deliver_every_update() -> None:
    """Mend a race in Panel 1.9, which now and then leaves a page one update behind.

    Panel queues updates while a socket is busy. One that is queued just as the previous batch
    finishes loses its "to be sent" flag, and would wait for the visitor's next action.
    """
    if not all(hasattr(document, name) for name in _INTERNALS):
        return  # a later Panel, which sends its updates some other way
    dispatch = document._dispatch_msgs

    async def dispatch_whatever_is_queued(doc: Any) -> None:
        if doc in document._WRITE_MSGS:
            document._WRITE_BLOCK[doc] = True
        await dispatch(doc)

    document._dispatch_msgs = dispatch_whatever_is_queued


@functools.cache
def change_pages_on_one_thread() -> None:
    """Apply a visitor's change on the event loop, where Bokeh 3.10 would use another thread.

    In mid-paint it would be held with our own, and sent back late: a slider jumps to an old value.
    """
    if not hasattr(session, "_run_in_executor"):
        return

    async def run_here(work: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        return contextvars.copy_context().run(work, *args, **kwargs)

    session._run_in_executor = run_here
    session.ServerSession._run_in_executor = staticmethod(run_here)


@functools.cache
def accept_repeated_models() -> None:
    """Silence Bokeh's warning when a click sends a button that was added late back in full.

    The server keeps its own copy and handles the click, so Bokeh's warning tells a host nothing.
    """
    warnings.filterwarnings("ignore", "reference already known", BokehUserWarning)
