"""The channel and the kernel themselves, and the place to bring one's own."""

import asyncio

import panel as pn

from engine.toolkit import FAMILIES, kernel_note
from explorer.plots.matrices import channel_chart, constellation_chart, kernel_chart
from explorer.settings import Settings
from explorer.views.editor import Editor
from explorer.views.figure import Figure
from explorer.views.layout import share, stack, window_height, wrapping
from explorer.views.runner import Runner
from explorer.views.text import paragraphs, text_pane
from explorer.views.view import View


class ChannelView(View):
    def __init__(self, settings: Settings, runner: Runner) -> None:
        super().__init__(settings, runner)
        height = window_height(200, 0.52, 260)
        self.matrix, self.table = Figure("channel", height), Figure("kernel", height)
        self.constellation = Figure("constellation", height)
        self._beside = share(self.constellation, width=250, grow=2)
        self._notes, self.editor = text_pane(), Editor(settings, runner)
        self.layout = stack(
            wrapping(
                share(self.matrix, width=340, grow=4),
                self._beside,
                share(self.table, width=250, grow=2),
            ),
            self._notes,
            self.editor,
        )

    async def refresh(self) -> None:
        settings, recipe = self.settings, self.settings.recipe()
        matrix, note = await asyncio.to_thread(
            lambda: (channel_chart(recipe.channel), kernel_note(recipe.kernel))
        )
        family = FAMILIES.get(settings.channel)
        with pn.io.hold():
            self.matrix.show(matrix)
            self.table.show(kernel_chart(recipe.kernel))
            self._beside.visible = bool(family and family.constellation)
            if family and family.constellation:
                points = family.constellation(settings.arguments())
                self.constellation.show(constellation_chart(points, settings.labelling))
            self._notes.object = paragraphs([note], "note")
