"""The channel and the kernel themselves, and the place to bring one's own."""

from explorer.screens.channel import DrawnKernel, channel_screen
from explorer.screens.screen import Screen
from explorer.state.names import CUSTOM
from explorer.state.store import Store
from explorer.views.editor import Editor
from explorer.views.figure import Figure
from explorer.views.kernel import KernelPanel
from explorer.views.layout import share, stack, window_height, wrapping
from explorer.views.runner import Runner
from explorer.views.view import View


class ChannelView(View):
    def __init__(self, store: Store, runner: Runner) -> None:
        super().__init__(store, runner)
        height = window_height(200, 0.52, 260)
        self.matrix, self.kernel = Figure("channel", height), KernelPanel(store, runner, height)
        self._curve = share(self.kernel.curve, width=280, grow=3)
        self._curve.visible = False
        self.constellation = Figure("constellation", height)
        self._beside = share(self.constellation, width=250, grow=2)
        self.editor = Editor(store, runner)
        self.layout = stack(
            wrapping(
                share(self.matrix, width=280, grow=3),
                self._beside,
                share(self.kernel.numbers, width=280, grow=3),
                self._curve,
            ),
            self.kernel.facts,
            self.editor,
        )

        self.results = self.matrix.layout, self._curve

    async def refresh(self) -> None:
        self.editor.fill_grid()
        in_use = CUSTOM in (self.settings.sidebar.channel, self.settings.sidebar.kernel_name())
        editor = self.editor.layout  # it comes first while the visitor's own matrix is in use
        editor.styles = editor.styles | {
            "order": "-1" if in_use and not self.kernel.is_editable else "0"
        }
        await channel_screen(self.settings, self.runner.work, self.show)

    def paint(self, screen: Screen[DrawnKernel]) -> None:
        if "channel" in screen.charts:
            self.matrix.paint(screen)
            self._beside.visible = "constellation" in screen.charts
            self.constellation.paint(screen)
        self.kernel.paint(screen)
        if "kernel" in screen.charts:
            self._curve.visible = self.kernel.is_editable
