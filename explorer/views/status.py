"""What the runner has to say."""

from collections.abc import Callable
from functools import cached_property

import panel as pn
import panel_material_ui as pmui

from explorer.plots.dark import themed
from explorer.screens.markup import paragraphs
from explorer.views.layout import wrapping
from explorer.views.text import text_pane


class Status:
    """The `progress`, for the header, and the `notice`, for above the tab. Parts are built late."""

    def __init__(self, stop: Callable[..., None], run: Callable[..., None]) -> None:
        self._on_stop, self._on_run = stop, run
        self.progress = pn.Row(sizing_mode="stretch_width", styles={"justify-content": "end"})
        self.notice = wrapping()
        # It stays in sight, however far the visitor has scrolled.
        pinned = {"position": "sticky", "top": "0", "z-index": "2", "background": themed("#FFFFFF")}
        self.notice.styles = self.notice.styles | pinned

    def show(
        self, notice: str = "", kind: str = "warning", *, action: str = "", progress: str = ""
    ) -> None:
        """`action` is the label of the button that answers the notice, if there is one."""
        with pn.io.hold():
            if action:
                self._run.label = action
            if notice:
                self._notice.object = paragraphs([notice], kind)
            if progress:
                self._progress.object = paragraphs([progress], "plain")
            _fill(self.notice, [self._notice, *([self._run] if action else [])] if notice else [])
            _fill(self.progress, [self._progress, self._stop] if progress else [])

    @cached_property
    def _notice(self) -> pn.pane.HTML:
        return text_pane()

    @cached_property
    def _progress(self) -> pn.pane.HTML:
        return text_pane(
            sizing_mode=None, align="center", margin=(0, 4), styles={"color": "inherit"}
        )

    @cached_property
    def _stop(self) -> pmui.Button:
        return pmui.Button(
            label="Stop",
            size="small",
            color="warning",
            margin=2,
            align="center",
            on_click=self._on_stop,
        )

    @cached_property
    def _run(self) -> pmui.Button:
        return pmui.Button(label="Run", size="small", margin=(8, 10), on_click=self._on_run)


def _fill(layout: pn.Row | pn.Column, parts: list[object]) -> None:
    """Show just these parts. The others are hidden, which costs less than rebuilding them."""
    if new := [part for part in parts if part not in layout.objects]:
        layout.extend(new)
    for part in layout.objects:
        part.visible = part in parts
