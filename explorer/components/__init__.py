"""Small parts of the page that run in the browser. Each has its script beside this file."""

import asyncio
import base64
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import param
from panel.custom import JSComponent


def script(name: str) -> str:
    return Path(__file__).with_name(f"{name}.js").read_text("utf-8")


class File(NamedTuple):
    name: str
    description: str
    content: Callable[..., bytes]  # a figure's is given the visitor's `width` and `title`


class SaveButtons(JSComponent):
    """A row of download buttons, at the cost of a single widget. With `menu`, they lie under it.

    A file's key is its button's label, which may come after a line with the heading of its group.
    """

    buttons = param.List()
    has_options = param.Boolean()  # for a figure's width and title
    menu = param.String()
    _esm = script("menu") + script("save")

    def __init__(self, files: dict[str, File], **params: Any) -> None:
        super().__init__(**params)
        self.offer(files)

    def offer(self, files: dict[str, File]) -> None:
        self._files = files
        self.buttons = [[label, file.description] for label, file in files.items()]

    async def _handle_msg(self, message: Any) -> None:
        if not (file := self._files.get(str(message["label"]))):
            return
        options = (str(message["width"]), bool(message["title"])) if self.has_options else ()
        try:
            content = base64.b64encode(await asyncio.to_thread(file.content, *options))
        except ValueError as error:
            self._send_msg({"error": str(error)})
        else:
            self._send_msg({"name": file.name, "content": content.decode()})


class Tick(NamedTuple):
    key: str
    label: str
    description: str
    is_ticked: bool
    is_locked: bool = False


class TickMenu(JSComponent):
    """A menu of check boxes. `tick` is told the key of one that has changed, and its new state."""

    label = param.String()
    items = param.List()
    _esm = script("menu") + script("ticks")

    def __init__(self, tick: Callable[[str, bool], None], **params: Any) -> None:
        self._tick = tick
        super().__init__(**params)

    def offer(self, ticks: Iterable[Tick]) -> None:
        self.items = list(map(list, ticks))

    def _handle_msg(self, message: Any) -> None:
        if any(key == message["key"] for key, *_ in self.items):
            self._tick(message["key"], bool(message["ticked"]))


class Drawing(JSComponent):
    """An SVG drawing, whose elements with a `data-action` answer clicks and keys."""

    svgs = param.List(["", ""])  # for a wide screen, and for a phone
    _esm = script("drawing")

    def __init__(self, act: Callable[[str], None], **params: Any) -> None:
        self._act = act
        super().__init__(**params)

    def _handle_msg(self, action: Any) -> None:
        self._act(str(action))


class Anchor(JSComponent):
    """A mark that scrolls into view when it appears, and whenever its `place` changes."""

    place = param.Integer()
    _esm = script("anchor")


class Address(JSComponent):
    """Keeps the address and the history in step with the page, and notices a lost connection."""

    query = param.String()
    _esm = script("echoes") + script("layouts") + script("text_size") + script("address")

    def __init__(self, visit: Callable[[str], None], **params: Any) -> None:
        self._visit = visit
        super().__init__(width=0, height=0, margin=0, **params)

    def _handle_msg(self, query: Any) -> None:
        self._visit(str(query))


class NotebookPatches(JSComponent):
    _esm = script("notebook")
