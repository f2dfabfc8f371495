"""Numba's one-off compilation: noticing it, and getting it over with."""

from collections.abc import Callable
from typing import Any

from numba.core import event

import engine

MESSAGE = "Compiling the engine for this machine. This happens once, and takes up to half a minute."


class CompileWatcher(event.Listener):
    """Use it in a `with` block, or call `start` to watch for good."""

    def __init__(self, announce: Callable[[], object] = lambda: None) -> None:
        self._announce, self._depth = announce, 0

    @property
    def busy(self) -> bool:
        return self._depth > 0

    def start(self) -> "CompileWatcher":
        event.register("numba:compile", self)
        return self

    def __enter__(self) -> "CompileWatcher":
        return self.start()

    def __exit__(self, *exception: object) -> None:
        event.unregister("numba:compile", self)

    def on_start(self, _: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._announce()

    def on_end(self, _: Any) -> None:
        self._depth = max(0, self._depth - 1)


def compile_everything() -> None:
    """Take each compiled path once, so that nobody waits for it later."""
    for channel in engine.bsc(), engine.qsc():
        engine.polarize(channel, n=5, mu=4, bound="upper")
        engine.polarize(channel, n=5, mu=4, method="greedy").envelope()
        engine.simulate(engine.polarize(channel, n=5, mu=4).code(k=4), frames=1)
    engine.polarize(engine.qsc(), n=5, mu=4).code(k=4, partial=True)
    for kernel in "arikan", "reed-solomon":
        engine.estimate_capacities(engine.qsc(), kernel, n=1, frames=1)
    engine.simulate(engine.polarize(engine.qsc(), "reed-solomon", n=2, mu=4).code(k=4), frames=1)
