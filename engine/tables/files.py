"""From a file's bytes to a table. The content decides the form, never the name."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from engine.support.checks import InputError, shown
from engine.support.files import FilePath
from engine.tables.binary import npy_matrix, workbook_rows
from engine.tables.delimited import split_lines
from engine.tables.layout import Fits, Table, labelled_table, plain_table
from engine.tables.literals import find_literal, split_literal
from engine.tables.rows import collect_rows, make_row

# A file's bytes, pasted text, or the cells of a grid that has no labels.
Content = bytes | str | list[list[str]]
# numpy.savetxt writes the largest channel in 153 MiB.
MAX_FILE_BYTES = 192 << 20
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls or an encrypted workbook",
    b"MATLAB 5.0 MAT": "a .mat file",
    b"MATLAB 7.3 MAT": "a .mat file",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF",
    **{bytes([0x80, protocol]): "a pickle" for protocol in range(2, 6)},
}


@contextmanager
def naming_errors(path: FilePath) -> Iterator[str]:
    """Yield the file's name, and put it in front of any error about the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file's path, not {shown(path)}")
    name = Path(path).name or str(path)
    try:
        yield name
    except InputError as error:
        raise type(error)(f"{shown(name)}: {error}") from None


def file_bytes(path: FilePath) -> bytes:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            _require_small(os.fstat(file.fileno()).st_size)
            return file.read(MAX_FILE_BYTES + 1)  # a pipe has no size
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}") from None


def read_table(content: Content, fits: Fits, encoding: str | None = None) -> Table:
    _require_small(len(content))
    if isinstance(content, list):
        # The grid counts from 0, as the plot beside it does.
        return plain_table([make_row(k, cells) for k, cells in enumerate(content)], first_column=0)
    notices: list[str] = []
    with np.errstate(all="ignore"):  # infinite cells are reported later, by row and column
        if isinstance(content, bytes) and content.startswith(b"\x93NUMPY"):
            values = npy_matrix(content)
            return Table(values, range(1, len(values) + 1), range(1, values.shape[1] + 1))
        if isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
            table = labelled_table(workbook_rows(content, notices), fits)
        else:
            text = content if isinstance(content, str) else _decoded(content, encoding, notices)
            text = text.replace("\r\n", "\n").replace("\r", "\n").strip("\ufeff\x1a")
            if "```" in text:  # copied from Markdown
                text = re.sub(r"(?m)^```\w*+[ \t]*+$", "", text)
            if literal := find_literal(text):
                return plain_table(collect_rows(split_literal(literal)))
            table = labelled_table(collect_rows(split_lines(text, notices)), fits)
    return table._replace(notices=(*notices, *table.notices))


def _require_small(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")


def _decoded(content: bytes, encoding: str | None, notices: list[str]) -> str:
    for start, kind in _FOREIGN.items():
        if content.startswith(start):
            raise InputError(f"this is {kind}, which is not read; save it as CSV, .xlsx or .npy")
    stated = encoding or _marked_encoding(content)
    try:
        text = content.decode(stated or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"encoding must be a name like 'cp1251', not {shown(encoding)}") from None
    except UnicodeError:
        if stated:
            raise InputError(f"it is not valid {stated} text") from None
        text = content.decode("cp1252", errors="replace")
        notices.append(
            "The text is not UTF-8, so labels were read as Windows-1252. The numbers are not "
            "affected. If labels look wrong, save it as UTF-8 or give its encoding."
        )
    if "\0" in text:
        raise InputError("this is neither text, nor .xlsx, nor .npy")
    return text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 4 * abs(even - odd) > len(start):  # digits in UTF-16 have a zero in every other byte
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
