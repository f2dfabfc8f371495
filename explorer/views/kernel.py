"""The kernel's table or matrix. A binary matrix can be edited by clicking its cells."""

import panel as pn

from engine import Kernel
from engine.kernels import require_matrix
from engine.support import InputError, Ints
from explorer.screens.channel import DrawnKernel, kernel_part, refused_matrix_part
from explorer.screens.markup import figures, paragraphs
from explorer.screens.screen import Screen
from explorer.state.choices import choose_own_kernels
from explorer.state.names import CUSTOM
from explorer.state.store import Store
from explorer.views.figure import Figure
from explorer.views.runner import Runner
from explorer.views.text import text_pane


class KernelPanel:
    def __init__(self, store: Store, runner: Runner, height: str) -> None:
        self._store, self._runner = store, runner
        self.numbers = Figure("kernel", "The kernel", height, self._flip, width=280, grow=2)
        self.curve = Figure("kernel-curve", "Its capacities", height, width=280, grow=3)
        self.facts = text_pane(styles={"--figure-size": "1.1rem"})
        self._editable: Ints | None = None  # what is drawn, which may be singular on the way

    @property
    def is_editable(self) -> bool:
        return self._editable is not None

    def paint(self, screen: Screen[DrawnKernel]) -> None:
        if "kernel" in screen.charts and screen.result is not None:
            self._editable = screen.result.editable_matrix
            self.numbers.paint(screen)
            if screen.warnings:
                self.facts.object = paragraphs(screen.warnings, "warning")
            else:
                self.facts.object = figures(screen.readouts) + paragraphs(screen.notes, "note")
        self.curve.paint(screen)

    async def _refresh_numbers(self) -> None:
        screen = await kernel_part(self._store.settings.sidebar.current_kernel(), self._runner.work)
        with pn.io.hold():
            self.paint(screen)

    def _flip(self, x: float, y: float) -> None:
        matrix, row, column = self._editable, round(y), round(x)
        if matrix is None or not (0 <= row < len(matrix) and 0 <= column < len(matrix)):
            return
        matrix[row, column] ^= 1
        try:
            require_matrix(matrix.astype(float), 2, range(len(matrix)), range(len(matrix)))
        except InputError as error:
            self.paint(refused_matrix_part(matrix, error))
        else:
            kernel = Kernel.from_matrix(matrix, 2)
            settings = self._store.settings
            unchanged = (settings.sidebar.kernel, settings.sidebar.own_kernel) == (CUSTOM, kernel)
            self._store.update(choose_own_kernels(settings, kernel))
            if unchanged:
                self._runner.start(self._refresh_numbers)
