"""The channel and the kernel themselves, and the place to bring one's own."""

from explorer.screens.channel import DrawnKernel, channel_screen
from explorer.screens.markup import paragraphs
from explorer.screens.screen import Screen
from explorer.state.names import CUSTOM
from explorer.state.parts.kernel import is_editable
from explorer.state.store import Store
from explorer.views.editor import Editor
from explorer.views.figure import Figure
from explorer.views.kernel import KernelPanel
from explorer.views.layout import last_on_a_phone, stack, window_height, wrapping
from explorer.views.runner import Runner
from explorer.views.text import sentence_pane
from explorer.views.view import View

_HEIGHT, _SQUARE = window_height(310, least=320), "19rem"


class ChannelView(View):
    def __init__(self, store: Store, runner: Runner) -> None:
        super().__init__(store, runner)
        self.matrix = Figure("channel", "The channel", _HEIGHT, width=300, grow=3)
        self.constellation = Figure("constellation", "Constellation", _SQUARE, width=280)
        self.kernel, self.editor = KernelPanel(store, runner, _HEIGHT), Editor(store, runner)
        self.figures = self.matrix, self.constellation, self.kernel.numbers, self.kernel.curve
        self.constellation.layout.visible = self.kernel.curve.layout.visible = False
        self._sentence, plots = sentence_pane(), [figure.layout for figure in self.figures]
        table = self.kernel.numbers.layout
        table.styles = table.styles | {"max-width": "min(100%, 30rem)"}  # if alone in a row
        self.kernel.facts.styles = self.kernel.facts.styles | {"flex": "1 0 90%"}
        self.layout = stack(
            last_on_a_phone(self.editor.controls),
            self.editor.outcome.layout,
            self._sentence,
            wrapping(*plots, self.kernel.facts, self.editor.layout),
        )
        self.results = self._sentence, *plots, self.kernel.facts
        self.editor.outcome.layout.param.watch(self._make_way, "visible")

    async def refresh(self) -> None:
        self.editor.fill_grid()
        self._place_the_editor()
        await channel_screen(self.settings, self.runner.work, self.show)

    def paint(self, screen: Screen[DrawnKernel]) -> None:
        self._sentence.object = paragraphs([screen.headline], "lead")
        if "channel" in screen.charts:
            self.matrix.paint(screen)
            self.constellation.layout.visible = "constellation" in screen.charts
            self.constellation.paint(screen)
        self.kernel.paint(screen)
        if "kernel" in screen.charts:
            self.kernel.curve.layout.visible = self.kernel.is_editable

    def _make_way(self, *_: object) -> None:
        self._sentence.visible = not self.editor.outcome.layout.visible

    def _place_the_editor(self) -> None:
        """While the visitor's own matrix is in use, it stands first, with its grid beside it."""
        sidebar, first = self.settings.sidebar, None
        if sidebar.kernel_name() == CUSTOM and not is_editable(sidebar.current_kernel()):
            first = self.kernel.numbers
        if sidebar.channel == CUSTOM and (first is None or self._edits_the_channel()):
            first = self.matrix
        for figure in self.figures:
            figure.layout.styles = figure.layout.styles | {
                "order": "-2" if figure is first else "0"
            }
        place = {"order": "-1", "flex": "1 1 30rem"} if first else {"order": "0", "flex": "1 0 90%"}
        self.editor.layout.styles = self.editor.layout.styles | place

    def _edits_the_channel(self) -> bool:
        return self.settings.editor.editing == "channel"
