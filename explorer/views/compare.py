"""Every kernel that fits, on one channel."""

import asyncio

import panel as pn
import panel_material_ui as pmui

from engine.kernels.asymptotics import ideal
from explorer import comparison
from explorer.plots.kernels import overlaid_chart, side_by_side_charts, unpolarized_chart
from explorer.service import Histories
from explorer.settings import CUSTOM, Settings
from explorer.views.figure import Figure
from explorer.views.layout import share, stack, toolbar, window_height, wrapping
from explorer.views.runner import Runner
from explorer.views.text import paragraphs, table, text_pane
from explorer.views.view import View


class CompareView(View):
    title = "Compare kernels"
    watches = ("arrangement", "max_error", "rank_gamma")

    def __init__(self, settings: Settings, runner: Runner) -> None:
        super().__init__(settings, runner)
        self.curves = Figure("kernels", window_height(225, 0.56, 260))
        self.shares = Figure("unpolarized", window_height(225, 0.44, 180))
        self._table = text_pane(styles={"max-height": "40vh", "overflow": "auto"})
        self._rank = self.control(pmui.Switch, "rank_gamma")
        self.layout = stack(
            toolbar(
                self.choice("arrangement"),
                self.control(pmui.Select, "max_error", width=170),
                self._rank,
            ),
            self.curves,
            wrapping(share(self._table, width=480, grow=2), share(self.shares, width=300)),
        )

    async def refresh(self) -> None:
        settings, misfits = self.settings, self.settings.misfits()
        recipe, n, max_error = settings.recipe(), settings.n, settings.max_error
        own = None if CUSTOM in misfits else settings.own_kernel
        kernels = comparison.fitting_kernels(recipe.channel.q, settings.multiplier(), own)
        recipes = [recipe._replace(kernel=kernel) for kernel in kernels]
        self._rank.disabled = "mori-tanaka" in misfits
        await self._paint(await self.runner.levels(recipes, n), max_error)
        if settings.rank_gamma and not self._rank.disabled:
            recipes = [
                recipe._replace(kernel=k) for k in comparison.multiplier_kernels(recipe.channel)
            ]
            levels = [history[-1] for history in await self.runner.levels(recipes, n)]
            records = await asyncio.to_thread(comparison.multiplier_records, levels, max_error)
            ranking = table(comparison.as_text(records, max_error))
            self._table.object = paragraphs([comparison.verdict(records)]) + ranking

    async def _paint(self, histories: Histories, max_error: float) -> None:
        levels = [history[-1] for history in histories]
        overlaid = self.settings.arrangement == "overlaid"
        charts, shares, records, notes = await asyncio.to_thread(
            lambda: (
                [overlaid_chart(levels)] if overlaid else side_by_side_charts(levels),
                unpolarized_chart(histories),
                comparison.kernel_records(levels, max_error),
                [ideal(level.channel, level.kernel).note for level in levels],
            )
        )
        with pn.io.hold():
            self.curves.show(*charts)
            self.shares.show(shares)
            notes += comparison.cautions(levels)
            rows = comparison.as_text(records, max_error)
            self._table.object = table(rows) + "<p></p>" + paragraphs(notes, "note")
