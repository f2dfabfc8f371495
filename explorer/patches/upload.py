"""A file button whose size limit the server enforces."""

from typing import Any

import panel_material_ui as pmui
import param

CHUNK_BYTES = 1 << 20


class Upload(pmui.FileInput):
    """A file input whose size limit the server enforces. The stock one trusts the browser."""

    refused = param.Event(doc="A file was larger than the limit.")
    _rename = {**pmui.FileInput._rename, "refused": None}  # noqa: RUF012

    def __init__(self, max_bytes: int, **params: Any) -> None:
        super().__init__(chunk_size=CHUNK_BYTES, **params)
        self._max_bytes, self._received = max_bytes, 0

    def _handle_msg(self, msg: dict[str, Any]) -> None:
        if msg["status"] == "upload_event":
            within, self._received = (
                self._received <= self._max_bytes,
                self._received + len(msg["data"]),
            )
            if (msg["total_chunks"] - 1) * CHUNK_BYTES > self._max_bytes:
                self._received = self._max_bytes + 1
            if self._received > self._max_bytes:
                self._forget()
                self.refused = within
                return
        elif msg["status"] == "initializing":
            self._received = 0
            self._forget()
        super()._handle_msg(msg)

    def _forget(self) -> None:
        self._buffer.clear()
        self._file_buffer.clear()
