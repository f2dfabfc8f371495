"""The tree as a branching diagram, with a close look at one node."""

import asyncio
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from engine import Level
from engine.toolkit import InputError, NodeReport, branch_path
from explorer.links import parse_path
from explorer.plots.tree import MAX_DRAWN_LEVEL, nearest_node, posterior_chart, tree_chart
from explorer.settings import Settings
from explorer.views.figure import Figure
from explorer.views.layout import share, stack, toolbar, window_height, wrapping
from explorer.views.runner import Runner
from explorer.views.text import figures, paragraphs, sentence, text_pane
from explorer.views.view import View

_SMALL_FIGURES = {"--figure-size": "17px", "--figure-width": "85px"}


class TreeView(View):
    watches = ("node",)

    def __init__(self, settings: Settings, runner: Runner) -> None:
        super().__init__(settings, runner)
        self._drawn: list[Level] = []
        self.diagram = Figure("tree", window_height(240), on_tap=self._tap)
        self.posteriors = Figure("posteriors", window_height(400, least=240))
        self._facts, self._note = text_pane(styles=_SMALL_FIGURES), text_pane()
        self._path = pmui.TextInput(
            label="Path",
            description="Type a node's steps, such as -++, or click the node in the diagram.",
            size="small",
            width=220,
        )
        self._path.param.watch(self._type_path, "value")
        moves = {
            "− step": ("Go to this node's worse child.", lambda path: path + "m"),
            "+ step": ("Go to this node's better child.", lambda path: path + "p"),
            "Back": ("Go to this node's parent.", lambda path: path[:-1]),
        }
        buttons = [
            pmui.Button(
                label=label,
                description=description,
                variant="outlined",
                size="small",
                on_click=partial(self._move, move),
            )
            for label, (description, move) in moves.items()
        ]
        self.layout = stack(
            toolbar(self._path, *buttons),
            wrapping(
                share(self.diagram, width=460, grow=3),
                share(self._facts, self.posteriors, width=330),
            ),
            self._note,
        )

    async def refresh(self) -> None:
        recipe, n, path = self.settings.recipe(), self.settings.n, self._shown_path()
        depth, index = len(path), int("0" + path.translate(str.maketrans("mp", "01")), 2)
        (levels,) = await self.runner.levels([recipe], max(depth, min(n, MAX_DRAWN_LEVEL)))
        report = await self.runner.node(recipe, depth, index)
        chart = await asyncio.to_thread(tree_chart, levels, (depth, index))
        self._drawn = levels[: MAX_DRAWN_LEVEL + 1]
        with pn.io.hold():
            self.diagram.show(chart)
            self.posteriors.show(posterior_chart(report))
            self._facts.object = figures(_facts(levels[depth], index, report))
            self._note.object = paragraphs([_explanation(n, report)], "note")
            if path == self._shown_path():
                self._path.value = branch_path(index, depth)

    def _shown_path(self) -> str:
        return str(self.settings.node[: self.settings.n])

    def _move(self, move: Any, *_: object) -> None:
        self.settings.node = move(self._shown_path())[: self.settings.n]

    def _tap(self, x: float, y: float) -> None:
        n, index = nearest_node(self._drawn, x, y)
        self.settings.node = branch_path(index, n, "mp")

    def _type_path(self, event: Any) -> None:
        try:
            path = parse_path(event.new)
            if len(path) > self.settings.n:
                raise InputError(f"a path has at most n = {self.settings.n} steps")
        except InputError as error:
            self._path.param.update(error_state=True, helper_text=sentence(error))
        else:
            self._path.param.update(error_state=False, helper_text="")
            if path != self._shown_path():
                self.settings.node = path


def _facts(level: Level, index: int, report: NodeReport) -> dict[str, str]:
    return {
        "Level, index": f"{level.n}, {index}",
        "Capacity": f"{level.capacity[index]:.4g}",
        "Entropy": f"{level.entropy[index]:.4g}",
        "Error": f"{level.error_probability[index]:.3g}",
        "Bhattacharyya": f"{level.bhattacharyya[index]:.3g}",
        "Raw outputs": f"{report.raw:,}",
        "Unified": "too many" if report.unified is None else f"{report.unified:,}",
        "Degraded": f"{report.kept:,}",
    }


def _explanation(n: int, report: NodeReport) -> str:
    depth = f"The first {MAX_DRAWN_LEVEL} levels are drawn. " * (n > MAX_DRAWN_LEVEL)
    if report.kept == 0:
        return depth + "This node is so polarized that it keeps no outputs."
    return depth + "Outputs that differ only by a symmetry of the kernel are stored and shown once."
