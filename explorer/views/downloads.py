"""The Code tab's files, which are built within the host's limits like any other work."""

import io
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import panel_material_ui as pmui

from engine import Cancelled, Code, Kernel, Level
from engine.storage import code_json, code_pc, measures_csv, pc_notices
from engine.support import TooLargeError
from explorer.compute.client import ServiceClient
from explorer.compute.scheduler import Job
from explorer.compute.service import MIB, Quote, Service
from explorer.screens.markup import paragraphs
from explorer.views.layout import stack, toolbar
from explorer.views.text import text_pane

# On its way to the browser a file is held as bytes, as base64, and within a message.
COPIES, SECONDS_PER_BYTE = 6, 5e-8
BYTES_PER_ENTRY = 24


class Download(NamedTuple):
    filename: str
    description: str
    option: str  # the command's option that writes the same file
    pieces: Callable[[Level, Code], Iterable[str]]
    bytes_per_subchannel: int
    holds_channel: bool = False

    def quote(self, level: Level) -> Quote:
        size = self.bytes_per_subchannel * len(level.capacity)
        size += self.holds_channel * BYTES_PER_ENTRY * level.channel.matrix.size
        return Quote(size * SECONDS_PER_BYTE, COPIES * size / MIB)


PC = "AFF3CT .pc"
DOWNLOADS = {
    "Code as JSON": Download(
        "code.json",
        "Save the code, for load_code.",
        "--save",
        lambda _, code: [code_json(code.spec)],
        24,
        True,
    ),
    "All measures": Download(
        "measures.csv",
        "Save a row for each subchannel.",
        "--csv",
        lambda level, _: measures_csv(level),
        120,
    ),
    PC: Download(
        "code.pc",
        "Save a binary code's reliability order.",
        "--pc",
        lambda _, code: [code_pc(code.spec)],
        20,
    ),
}


class Downloads:
    def __init__(self, service: Service, abandoned: Callable[[], bool] = lambda: False) -> None:
        # Pressing a file's button is consent enough.
        self._work = ServiceClient(service, abandoned=abandoned, has_consent=lambda: True)
        self._service, self._note = service, text_pane()
        self._chosen: tuple[Level, Code] | None = None
        self._buttons = {
            label: pmui.FileDownload(
                callback=partial(self._file, download),
                filename=download.filename,
                label=label,
                description=download.description,
                variant="outlined",
                size="small",
            )
            for label, download in DOWNLOADS.items()
        }
        self.layout = stack(toolbar(*self._buttons.values()), self._note)
        self.layout.visible = False

    def offer(self, level: Level, code: Code) -> None:
        self._chosen, self.layout.visible, notes = (level, code), True, list[str]()
        for label, download in DOWNLOADS.items():
            applies = label != PC or (
                level.channel.q == 2 and level.kernel == Kernel.named("arikan", 2)
            )
            excess = self._service.excess(download.quote(level))
            self._buttons[label].disabled = bool(excess) or not applies
            if label == PC and applies:
                notes += pc_notices(code.spec)
            if excess and applies:
                notes.append(f"{label}: {excess} Use polar-explorer construct {download.option}.")
        self._note.object = paragraphs(notes, "note")

    async def _file(self, download: Download) -> io.BytesIO | None:
        if self._chosen is None:
            return None
        for button in self._buttons.values():
            button.data = None  # the browser saves only on a change, and this may be the same file
        quote, build = download.quote(self._chosen[0]), partial(_build, download, *self._chosen)
        try:
            file: io.BytesIO = await self._work.compute(("download", object()), quote, build)
        except (TooLargeError, Cancelled):  # a browser may ask although the button is disabled
            return None
        return file


def _build(download: Download, level: Level, code: Code, job: Job) -> io.BytesIO:
    file = io.BytesIO()
    for piece in download.pieces(level, code):
        if job.cancel.is_set():
            raise Cancelled
        file.write(piece.encode())
    file.seek(0)
    return file
