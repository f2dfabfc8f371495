"""Rows of cells, and the numbers in them."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Floats, Mask
from engine.support.checks import InputError
from engine.support.matrices import MAX_INPUTS, MAX_OUTPUTS

# Room beside the numbers for titles, labels and trailing separators.
MARGIN = 100
MAX_SIDE = MAX_OUTPUTS + MARGIN
MAX_CELLS = (MAX_INPUTS + 4) * MAX_SIDE
# Empty ones too: a little over a spreadsheet's full height.
MAX_LINES = 1_100_000
_LONGEST_NUMBER = 400
_BETWEEN_CELLS = "\x1f"
_SPELLINGS = str.maketrans({",": ".", "−": "-", "–": "-", "\u2044": "/", "D": "e", "d": "e"})


class Row(NamedTuple):
    number: int  # as the user's editor counts it
    joined: str  # one string takes a fraction of the memory of one a cell
    values: Floats
    is_number: Mask

    @property
    def cells(self) -> list[str]:
        return self.joined.split(_BETWEEN_CELLS)

    @property
    def first(self) -> str:
        return self.joined.partition(_BETWEEN_CELLS)[0]

    @property
    def width(self) -> int:
        return len(self.values)


def too_large() -> InputError:
    return InputError(
        f"the table is too large; the limit is {MAX_INPUTS} inputs by {MAX_OUTPUTS:,} outputs"
    )


def number_in(cell: str) -> float | None:
    """The value of a decimal, a fraction or a percentage.

    >>> [number_in(cell) for cell in ("0,25", "1/4", "25 %", "2.5E-1", "a quarter")]
    [0.25, 0.25, 0.25, 0.25, None]
    """
    if not 0 < len(cell) <= _LONGEST_NUMBER or "_" in cell or "," in (cell[0], cell[-1]):
        return None
    top, slash, bottom = cell.translate(_SPELLINGS).removesuffix("%").partition("/")
    try:
        value = float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        return None
    return value / 100 if cell.endswith("%") else value


def make_row(number: int, cells: list[str]) -> Row:
    joined = _BETWEEN_CELLS.join(cells)
    if joined.count(_BETWEEN_CELLS) >= len(cells):
        raise InputError(f"row {number} holds a control character, so this is not a text table")
    values, is_number = np.full(len(cells), math.nan), np.ones(len(cells), bool)
    careful = len(cells)
    if not re.search("[_,]", joined[len(cells[0]) :]):
        with suppress(ValueError):  # most rows are a label at most, and then plain decimals
            values[1:], careful = list(map(float, cells[1:])), 1
    for column in range(careful):
        if (value := number_in(cells[column])) is None:
            is_number[column] = False
        else:
            values[column] = value
    return Row(number, joined, values, is_number)


def collect_rows(lines: Iterable[tuple[int, list[str]]]) -> list[Row]:
    """The rows that are not empty, without trailing empty cells. Stops at once past a limit."""
    rows: list[Row] = []
    seen = wide = 0
    for number, cells in lines:
        seen += len(cells)
        if len(cells) > MAX_SIDE or seen > MAX_CELLS or len(rows) > MAX_SIDE or number > MAX_LINES:
            raise too_large()
        cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(make_row(number, cells))
            wide += len(cells) > MAX_INPUTS + MARGIN
            if wide > MAX_INPUTS + MARGIN:
                raise too_large()
    return rows
