"""Short guided steps, each with one idea and one live figure."""

import asyncio
from typing import Any

import panel as pn
import panel_material_ui as pmui

from engine.toolkit import KERNELS, InputError, decoding_effort, has_table, has_upper_bound
from explorer.comparison.entrants import chosen_kernels, kernel_entrants, table_kernels
from explorer.lessons import LESSONS, Lesson
from explorer.plots.capacities import sorted_chart
from explorer.plots.chart import Chart
from explorer.plots.codes import information_chart
from explorer.plots.kernels import curves_of, overlaid_chart
from explorer.plots.scaling import gap_chart
from explorer.plots.tree import alphabet_chart, drawn_levels, tree_chart
from explorer.settings import CORE, Settings, kernel_title
from explorer.views.compare import series_of
from explorer.views.figure import Figure
from explorer.views.layout import share, stack, toolbar, window_height, wrapping
from explorer.views.runner import Runner
from explorer.views.text import heading, paragraphs, text_pane
from explorer.views.view import View, explained

# Beyond this many plus steps, mu has usually cut the alphabet, and merging is no longer free.
LOSSLESS_STEPS = 3
SCALING_KERNELS = ("arikan", "t3", "k8", "k16", "reed-solomon")


class LessonsView(View):
    watches = ("lesson", "lesson_live", "max_error")

    def __init__(self, settings: Settings, runner: Runner) -> None:
        super().__init__(settings, runner)
        self.figure = Figure("lesson", window_height(200))
        self._prose = text_pane(styles={"font-size": "16px"})
        self._exercise = text_pane(styles={"font-size": "16px"})
        chooser = pmui.RadioButtonGroup(
            options={f"{k} {lesson.short}": k for k, lesson in enumerate(LESSONS, start=1)},
            value=settings.lesson,
            size="small",
            description="Choose a lesson.",
        )
        chooser.param.watch(
            lambda e: settings.param.update(lesson=e.new, lesson_live=False), "value"
        )
        apply = pmui.Button(
            label="Set the widgets",
            size="small",
            description="Put this lesson's settings in the sidebar; the figure then follows it.",
            on_click=lambda _: settings.apply(self._lesson().values | {"lesson_live": True}),
        )
        self.layout = stack(
            toolbar(explained(chooser)),
            wrapping(
                share(self._prose, apply, self._exercise, width=300),
                share(self.figure, width=480, grow=3),
            ),
        )
        settings.param.watch(self._follow_sidebar, CORE)

    async def refresh(self) -> None:
        lesson = self._lesson()
        with pn.io.hold():
            self._prose.object = heading(lesson.title) + paragraphs(lesson.prose)
            lead = "Try this." if self.settings.lesson_live else "Set the widgets, then try this."
            self._exercise.object = paragraphs([f"{lead} {lesson.exercise}"], "success")
        shown = self.settings if self.settings.lesson_live else Settings(**lesson.values)
        chart = await self._chart(lesson.figure, shown)
        with pn.io.hold():
            self.figure.show(chart)

    def _lesson(self) -> Lesson:
        return LESSONS[self.settings.lesson - 1]

    def _follow_sidebar(self, *_: Any) -> None:
        if self.is_shown:
            self.settings.lesson_live = True

    async def _chart(self, figure: str, settings: Settings) -> Chart:
        recipe, n, runner = settings.recipe(), settings.n, self.runner
        recipes = [recipe]
        if figure == "alphabets" and not has_table(recipe.kernel):
            raise InputError("this lesson counts the outputs of a 2×2 kernel; choose one of those")
        if figure == "scaling":
            return await self._scaling(settings)
        if figure == "band" and has_upper_bound(recipe):
            recipes.append(settings.recipe("upper"))
        elif figure == "kernels":
            entrants = kernel_entrants(
                chosen_kernels(recipe.channel.q, table_kernels(recipe.channel.q)), kernel_title
            )
            recipes = [recipe._replace(kernel=entrant.kernel) for entrant in entrants]
        n = min(
            n, {"tree": drawn_levels(recipe.kernel), "alphabets": LOSSLESS_STEPS}.get(figure, n)
        )
        histories = await runner.levels(recipes, n, base=recipe.kernel.size)
        levels, last = histories[0], [history[-1] for history in histories]
        if figure == "alphabets":
            reports = [await runner.node(recipe, k, 2**k - 1) for k in range(n + 1)]
            return alphabet_chart(last[0], reports)
        if figure == "kernels":
            labels, estimates = [one.label for one in entrants], await runner.estimates(last)
            return await asyncio.to_thread(overlaid_chart, curves_of(labels, last, estimates))
        draw = {
            "tree": lambda: tree_chart(levels),
            "ghosts": lambda: sorted_chart(last[0], earlier=levels[:-1]),
            "band": lambda: sorted_chart(last[0], upper=last[-1]),
            "code": lambda: information_chart(last[0], last[0].code(max_error=settings.max_error)),
        }
        return await asyncio.to_thread(draw[figure])

    async def _scaling(self, settings: Settings) -> Chart:
        recipe, max_error, runner = settings.recipe(), settings.max_error, self.runner
        names = [name for name in SCALING_KERNELS if not KERNELS[name].misfit(recipe.channel.q)]
        kernels = dict.fromkeys(chosen_kernels(recipe.channel.q, names))  # equal ones count once
        entrants = kernel_entrants(list(kernels), kernel_title)
        recipes = [recipe._replace(kernel=entrant.kernel) for entrant in entrants]
        histories = await runner.levels(recipes, settings.n, base=recipe.kernel.size)
        last = await runner.contest(entrants, [history[-1] for history in histories], max_error)
        series = await series_of(runner, histories, last, max_error)
        efforts = await asyncio.to_thread(lambda: [decoding_effort(one.kernel) for one in entrants])
        labels = (
            f"{one.label}: decoding × {effort:.2g}"
            for one, effort in zip(series, efforts, strict=True)
        )
        return gap_chart(
            [one._replace(label=label) for one, label in zip(series, labels, strict=True)],
            max_error,
        )
