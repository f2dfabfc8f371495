"""Workbooks and .npy files. Their sizes are checked before anything is unpacked."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.support.arrays import Floats
from engine.support.checks import InputError, shown
from engine.support.matrices import as_matrix
from engine.tables.rows import MAX_CELLS, Row, collect_rows, too_large

MAX_UNPACKED_BYTES = 400 << 20
# Sheets are read a row at a time. One row, or all other parts together, are held whole.
MAX_HELD_BYTES = 8 << 20
MAX_PARTS = 1000
_CHUNK_BYTES = 1 << 20


def npy_matrix(content: bytes) -> Floats:
    stream, layout = io.BytesIO(content), np.lib.format
    try:
        old = layout.read_magic(stream) == (1, 0)
        with warnings.catch_warnings(action="ignore"):
            header = (layout.read_array_header_1_0 if old else layout.read_array_header_2_0)(stream)
    except Exception as error:  # NumPy's tokenizer and parser raise many kinds
        raise InputError("the .npy file's header is damaged") from error
    shape, fortran_order, dtype = header
    if dtype.kind not in "biuf":
        raise InputError(
            f"the .npy file holds {dtype.name}, not real numbers; pickles are not read"
        )
    if (count := math.prod(shape)) > MAX_CELLS:
        raise too_large()
    try:
        values = np.frombuffer(content, dtype, count, stream.tell())
        values = values.reshape(shape, order="F" if fortran_order else "C")
    except ValueError:
        raise InputError("the .npy file is cut short") from None
    return as_matrix("the array", values)


def workbook_rows(content: bytes, notices: list[str]) -> list[Row]:
    """The rows of the first visible sheet that holds a table of numbers."""
    import openpyxl  # slow to import, and seldom needed

    try:
        _require_modest(zipfile.ZipFile(io.BytesIO(content)))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            fallback: list[Row] = []
            for sheet in sheets:
                rows = collect_rows(_lines(sheet))
                if sum(row.is_number.sum() > 1 for row in rows) > 1:
                    if len(sheets) > 1:
                        notices.append(f"Of {len(sheets)} sheets, {shown(sheet.title)} was read.")
                    return rows
                fallback = fallback or rows
            return fallback
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own
        raise InputError(
            "this is not a readable .xlsx workbook; save it as .xlsx or CSV"
        ) from error


def _lines(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some writers state them wrongly
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        yield number, ["" if value is None else str(value) for value in values]


def _require_modest(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    held = [part for part in parts if part.filename.endswith((".xml", ".rels"))]
    sheets = [part for part in held if "worksheets/" in part.filename]
    if (
        len(parts) > MAX_PARTS
        or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES
        or sum(part.file_size for part in held if part not in sheets) > MAX_HELD_BYTES
    ):
        raise InputError(
            f"the workbook is too large once unpacked; the limit is {MAX_UNPACKED_BYTES >> 20} MiB "
            f"in all, and {MAX_HELD_BYTES >> 20} MiB of text and styles"
        )
    cells = 0
    for sheet in sheets:
        with archive.open(sheet) as stream:
            in_one_row = 0
            while chunk := stream.read(_CHUNK_BYTES):
                in_one_row = 0 if b"row>" in chunk else in_one_row + len(chunk)
                cells += chunk.count(b"<") // 4  # a filled cell has four tags
                if in_one_row > MAX_HELD_BYTES or cells > MAX_CELLS:
                    raise too_large()
