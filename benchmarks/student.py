"""A browser tab without the browser: thirty real ones would leave the server no processor."""

import asyncio
import itertools
import json
import re
from collections.abc import Iterator
from typing import Any

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

# Long enough to be the last of thirty who join at once.
PATIENCE_SECONDS = 150


class Student:
    """Opens a session, moves its sliders and reads the server's messages, in Bokeh's protocol."""

    async def open(self, address: str) -> None:
        page = await AsyncHTTPClient().fetch(
            address, connect_timeout=PATIENCE_SECONDS, request_timeout=PATIENCE_SECONDS
        )
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        socket = f"ws{address.removeprefix('http').partition('?')[0]}/ws"
        self._socket = await websocket_connect(socket, subprotocols=["bokeh", token])
        await self.wait_for('"ACK"')
        self._send("PULL-DOC-REQ", {})
        document = json.loads(await self.wait_for('"roots"'))
        labelled = [
            (state["attributes"]["label"], {"id": state["id"]})
            for state in _objects(document)
            if "label" in state.get("attributes", {})
        ]
        self._boxes = {
            label: box
            for (label, _), (name, box) in itertools.pairwise(labelled)
            if name == "Value"
        }
        self._event("document_ready")

    async def join(self, address: str) -> None:
        """Open the default page, and wait for its plot."""
        await self.open(address)
        await self.wait_for("n = 10,")

    def type(self, label: str, text: str) -> None:
        """Into the box beside the slider with this label."""
        self._patch(kind="ModelChanged", model=self._boxes[label], attr="value", new=text)

    def click(self, label: str, message: str) -> None:
        """A button that came with this message."""
        self._event(
            "dom_event",
            model=_widgets(json.loads(message))[label],
            node="click",
            data={"type": "map"},
        )

    async def wait_for(self, text: str) -> str:
        """The next message that holds this text."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            while (message := await self._socket.read_message()) is not None:
                if isinstance(message, str) and text in message:
                    return message
        raise ConnectionError("the server closed the session")

    def close(self) -> None:
        self._socket.close()

    def _event(self, name: str, **values: object) -> None:
        entries = {"type": "map", "entries": list(values.items())}
        event = {"type": "event", "name": name, "values": entries}
        self._patch(kind="MessageSent", msg_type="bokeh_event", msg_data=event)

    def _patch(self, **event: object) -> None:
        self._send("PATCH-DOC", {"events": [event]})

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in {"msgid": kind, "msgtype": kind}, {}, content:
            self._socket.write_message(json.dumps(part))


def _widgets(content: Any) -> dict[str, dict[str, str]]:
    return {
        state["attributes"]["label"]: {"id": model["id"]}
        for model in _objects(content)
        for state in _objects(model.get("attributes", {}).get("data"))
        if "label" in state.get("attributes", {})
    }


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from _objects(item)
