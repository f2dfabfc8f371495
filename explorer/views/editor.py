"""A channel matrix or a kernel by upload, by paste, or in an editable grid."""

import threading
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import panel as pn
import panel_material_ui as pmui

from engine import Channel, Kernel
from engine.channels import NotNormalizedError, how_understood, parse_channel
from engine.kernels import KERNELS, Kernels, how_read, parse_kernel, resolve_kernels
from engine.readers import Content
from engine.support import InputError
from explorer.compute.service import MIB
from explorer.patches.upload import Upload
from explorer.screens.reading import read
from explorer.state.choices import choose_own_kernels
from explorer.state.names import CUSTOM
from explorer.state.parts.editor import MAX_GRID_SIDE
from explorer.state.settings import CORE
from explorer.state.store import Store
from explorer.views.controls import bound_widget, button
from explorer.views.file_part import PartPicker
from explorer.views.layout import share, toolbar, wrapping
from explorer.views.outcome import Outcome
from explorer.views.runner import Runner
from explorer.views.theme import GRID_STYLE
from explorer.views.view import compact

MAX_PASTE_CHARACTERS = 2_000_000
# The grid scrolls beyond this many rows.
MOST_ROWS_SHOWN, ROW_PIXELS = 8, 36
NORMALIZE_LABEL = "Normalize counts"


class Editor(pn.viewable.Viewer):
    """Where one's own matrix is entered. A failure changes no setting, text or grid."""

    def __init__(self, store: Store, runner: Runner) -> None:
        super().__init__()
        self._store, self._runner = store, runner
        self._failed: tuple[Content, str, str] | None = None
        self._target = compact(bound_widget(pmui.RadioButtonGroup, store, "editing", label=""))
        limit = runner.service.limits.max_upload_mib
        self._upload = Upload(
            int(limit * MIB),
            label="Upload a file",
            uploaded_label="Upload a file",
            size="small",
            description=f"Read text, .xlsx, .npy, .npz or .mat, up to {limit:g} MiB.",
        )
        self._part = PartPicker(self._use)
        self._normalize = pmui.Checkbox(
            label=NORMALIZE_LABEL, size="small", description="Divide each row by its sum."
        )
        self._form = pmui.Select(
            label="Read as",
            options={"Whichever fits": "auto", "A table": "table", "A generator matrix": "matrix"},
            size="small",
            width=190,
            description="A table gives x0 by u0 and u1. A generator matrix G gives x = uG.",
        )
        self._text = pmui.TextAreaInput(
            label="Paste a matrix",
            placeholder="W = [3/4 1/4; 0.1 0.9];",
            description="Paste a matrix with a row for each input, or (sent, received) pairs.",
            rows=4,
            max_length=MAX_PASTE_CHARACTERS + 1,
            sizing_mode="stretch_width",
            margin=(6, 8),
        )
        self._grid = pn.widgets.Tabulator(
            show_index=True,
            titles={"index": ""},
            sortable=False,
            selectable=False,
            theme="simple",
            stylesheets=[GRID_STYLE],
            sizing_mode="stretch_width",
            margin=(6, 8),
        )
        self.outcome = Outcome(store, self._forget_failure)
        use_text = button("Use this text", "Read the text above.", self._use_text, "contained")
        self._grid_buttons = toolbar(
            button("Use this grid", "Read the grid above.", self._use_grid, "contained"),
            button("+ row", "Add a row.", partial(self._resize, 1, 0), "text"),
            button("− row", "Remove the last row.", partial(self._resize, -1, 0), "text"),
            button("+ column", "Add a column.", partial(self._resize, 0, 1), "text"),
            button("− column", "Remove the last column.", partial(self._resize, 0, -1), "text"),
        )
        self.controls = toolbar(
            self._target, self._upload, self._part.box, self._normalize, self._form
        )
        self.layout = wrapping(
            share(self._grid, self._grid_buttons, width=460),
            share(self._text, toolbar(use_text), width=300),
        )
        self._upload.param.watch(self._use_upload, "value")
        too_large = InputError(f"the file is larger than this server's limit of {limit:g} MiB")
        self._upload.param.watch(lambda _: self._complain(too_large), "refused")
        self._normalize.param.watch(self._retry, "value")
        self._form.param.watch(self._retry, "value")
        self._filled: Any = np.empty(0)
        store.watch(self.fill_grid, ["editing", *CORE])
        self.fill_grid()

    def __panel__(self) -> pn.Column:
        return self.layout

    def _use_upload(self, event: Any) -> None:
        if event.new is not None:
            self._part.take(event.new, self._upload.filename[:100])
            self._upload.value = None  # the same file may come again

    def _use_text(self, *_: object) -> None:
        text = self._text.value_input or self._text.value
        if len(text) > MAX_PASTE_CHARACTERS:
            self._complain(InputError("this text is too long to paste; upload it as a file"))
        else:
            self._use(text, "")

    def _use_grid(self, *_: object) -> None:
        """Read the grid. A cell that still shows what it was filled with keeps all its digits."""
        cells = self._grid.value.fillna("").astype(str).to_numpy().tolist()
        for row, values in zip(cells, self._filled.tolist(), strict=False):
            for column, value in enumerate(values[: len(row)]):
                row[column] = repr(value) if row[column] == _cell_text(value) else row[column]
        self._use(cells, "")

    def _retry(self, *_: object) -> None:
        if self._failed is not None:
            self._use(*self._failed)

    def _use(self, content: Content, filename: str, part: str = "") -> None:
        if not filename:
            self._part.forget()
        self._runner.start(partial(self._read, content, filename, part))

    async def _read(self, content: Content, filename: str, part: str) -> None:
        settings = self._store.settings
        if settings.editor.editing == "kernel":
            q = settings.sidebar.alphabet()
            parse: Any = partial(_fitting_kernel, q=q, form=self._form.value)
        else:
            name = filename or "custom channel"
            parse = partial(parse_channel, name=name, normalize=self._normalize.value)
        try:
            result = await read(self._runner.work, content, parse, part)
        except InputError as error:
            self._failed, self._part.is_refused = (content, filename, part), True
            self._complain(error, filename)
            return
        self._failed, self._part.is_refused = None, False
        if isinstance(result, Channel):
            self._store.update({"own_channel": result, "channel": CUSTOM})
            self.outcome.tell(" ".join([how_understood(result), *result.notices]))
        else:
            self._store.update(choose_own_kernels(self._store.settings, result))
            self.outcome.tell(f"Read {how_read(result)}")

    def _forget_failure(self) -> None:
        self._failed = None
        self._part.forget_if_refused()

    def _complain(self, error: InputError, filename: str = "") -> None:
        if isinstance(error, NotNormalizedError):
            error = InputError(error.naming(f"“{NORMALIZE_LABEL}”"))
        self.outcome.complain(error, filename)

    def fill_grid(self, *_: object) -> None:
        """Fill the grid with the channel or the kernel in use."""
        settings = self._store.settings
        is_channel = settings.editor.editing == "channel"
        if is_channel and settings.sidebar.channel_to_build():
            return  # the tab asks again, once that is built
        kernel = settings.sidebar.current_kernel()
        numbers = kernel.generator.matrix if kernel.is_from_matrix else kernel.table
        values = settings.sidebar.current_channel().matrix if is_channel else numbers
        self._normalize.visible, self._form.visible = is_channel, not is_channel
        self._grid.visible = self._grid_buttons.visible = max(values.shape) <= MAX_GRID_SIDE
        if self._grid.visible and not np.array_equal(values, self._filled):  # edits survive a new n
            self._filled = values
            self._show([list(map(_cell_text, row)) for row in values.tolist()])

    def _resize(self, rows: int, columns: int, *_: object) -> None:
        grid = self._grid.value
        height, width = (
            min(max(1, size + change), MAX_GRID_SIDE)
            for size, change in zip(grid.shape, (rows, columns), strict=True)
        )
        names = list(map(str, range(width)))
        self._show(grid.reindex(index=range(height), columns=names, fill_value="0").to_numpy())

    def _show(self, cells: Any) -> None:
        # The height travels with the next value. Were that the visitor's first edit, the browser
        # would rebuild the grid and drop what they are typing into the next cell.
        self._grid.height = ROW_PIXELS * (min(len(cells), MOST_ROWS_SHOWN) + 1) + 18
        self._grid.value = pd.DataFrame(cells, dtype=object).rename(columns=str)


def _cell_text(value: float) -> str:
    return f"{value:.4g}"


def _fitting_kernel(
    content: Content, q: int, form: str, cancel: threading.Event
) -> Kernel | Kernels:
    kernel = resolve_kernels(parse_kernel(content, CUSTOM, q=q, form=form, cancel=cancel), q)
    if isinstance(kernel, tuple) and len({one for one in kernel if one.name not in KERNELS}) > 1:
        raise InputError(
            "the page holds one kernel of your own, and this file has several; "
            "use polar-explorer construct --kernel"
        )
    return kernel
