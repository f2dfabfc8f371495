"""A user's path, which may end in # and a part of the file."""

import os

from engine.readers.files import file_bytes
from engine.readers.picking import picked
from engine.support.files import FilePath


def file_and_part(path: FilePath) -> tuple[str, str]:
    """Split a path at its #. The longest start that names a file wins."""
    whole = file = os.fsdecode(path)
    while not os.path.exists(os.path.expanduser(file)):
        file, mark, _ = file.rpartition("#")
        if not mark:
            return whole, ""
    return (whole, "") if os.path.isdir(file) else (file, whole[len(file) + 1 :])


def names_a_file(text: str) -> bool:
    return os.path.exists(os.path.expanduser(file_and_part(text)[0]))


def content_at(path: FilePath, encoding: str | None = None) -> bytes | str:
    file, part = file_and_part(path)
    return picked(file_bytes(file), part, encoding)
