"""Telling a table's numbers from its title and labels."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Floats
from engine.support.checks import InputError, plain_name, shown
from engine.tables.rows import Row, make_row

# Whether a block of numbers is what the caller expects. It settles if 0, 1, 2 are labels.
Fits = Callable[[Floats], bool]
_CORNER = re.compile(r"|.*[\\/|].*|x|u1?|in(put|dex)?s?|sent|tx|true|from|symbol", re.IGNORECASE)
_TOTALS = ("total", "totals", "sum", "all")


class Table(NamedTuple):
    values: Floats
    row_numbers: Sequence[int]  # where each row and column stands in the file
    column_numbers: Sequence[int]
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    notices: tuple[str, ...] = ()
    doubtful: str = ""  # a cell such as 1,234, which may or may not be over a thousand


def plain_table(rows: list[Row], first_column: int = 1, skip: int = 0) -> Table:
    """Rows that hold only numbers, after `skip` cells."""
    if not rows:
        raise InputError("it is empty: there is no row of numbers")
    usual = _usual_row(rows)
    for row in rows:
        if not row.is_number[skip:].all():
            column = skip + int(row.is_number[skip:].argmin())
            raise InputError(
                f"row {row.number}, column {first_column + column}: {_fault(row.cells[column])}"
            )
        if row.width != usual.width:
            raise InputError(
                f"row {row.number} is ragged: it ends at column {first_column + row.width - 1}, "
                f"and row {usual.number} at column {first_column + usual.width - 1}"
            )
    columns = range(first_column + skip, first_column + usual.width)
    return Table(np.array([row.values[skip:] for row in rows]), [r.number for r in rows], columns)


def labelled_table(rows: list[Row], fits: Fits) -> Table:
    """The numbers in rows that may have a title, a header and a column of labels."""
    notices: list[str] = []
    above, body, indent = _find_body(rows)
    header: Row | None
    if _is_header(body[0], body[1:]):
        header, body = body[0], body[1:]
    else:
        header = _header_among(above, body)
    width = _usual_row(body).width
    labelled = _has_text_labels(body) or (
        header is not None and (not header.first or header.width < width) and _may_be_labels(body)
    )
    table = plain_table(body, 1 + indent, int(labelled))
    if not fits(table.values):
        strip_row, strip_column = _numeric_labels(table.values, fits, header, labelled)
        if strip_row:
            header, body = body[0], body[1:]
            notices.append(f"Row {header.number} was read as column labels.")
        if strip_column:
            labelled = True
            notices.append(f"Column {1 + indent} was read as row labels.")
        table = plain_table(body, 1 + indent, int(labelled))
    elif header is None:
        notices += _doubt_about_first_row(body, table.values, fits, labelled)
    count = table.values.shape[1]
    return _without_totals(
        table._replace(
            row_labels=[row.first for row in body] if labelled else None,
            column_labels=header.cells[-count:] if header and header.width >= count else None,
            notices=tuple(notices),
            doubtful=_doubtful_thousands(body),
        )
    )


def _fault(cell: str) -> str:
    if not cell:
        return "the cell is empty"
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?[-. ]+[A-Z][a-z]{2}$", cell):
        return f"{shown(cell)} is a date; a spreadsheet may have made it from a fraction"
    if re.fullmatch(r"\d{1,3}([\s,.']\d{3})+([.,]\d+)?", cell[:40]):
        return f"{shown(cell)} is not a number; remove the thousands separators"
    return f"{shown(cell)} is not a number"


def _usual_row(rows: list[Row]) -> Row:
    width = Counter(row.width for row in rows).most_common(1)[0][0]
    return next(row for row in rows if row.width == width)


def _counts_up(values: Floats) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _has_text_labels(body: list[Row]) -> bool:
    """One word among numbers is a slip, unless the numbers count up, as in 0, 1, e."""
    numbers = np.array([row.values[0] for row in body if row.is_number[0]])
    words = [row.first for row in body if row.first and not row.is_number[0]]
    return bool(words) and body[-1].width > 1 and (not len(numbers) or _counts_up(numbers))


def _may_be_labels(body: list[Row]) -> bool:
    values = np.array([row.values[0] for row in body if row.is_number[0]])
    distinct = len({row.first for row in body}) == len(body)
    return distinct and bool((values == np.round(values)).all() or (abs(values - 0.5) > 0.5).any())


def _find_body(rows: list[Row]) -> tuple[list[Row], list[Row], int]:
    """The rows above the table, the table, and the number of empty columns to its left."""
    numeric = [row for row in rows if row.is_number[1:].any()] or [
        row for row in rows if row.is_number.any()
    ]
    if not numeric:
        example = f" (row {rows[-1].number} starts with {shown(rows[-1].first)})" if rows else ""
        raise InputError(f"it is empty: there is no row of numbers{example}")
    while not rows[-1].is_number.any() and rows[-1].number > numeric[-1].number + 1:
        rows = rows[:-1]  # a note, set apart below the table
    usual = _usual_row(numeric[::-1])
    alike = [row for row in numeric if row.width == usual.width]
    indent = min(len(row.joined) - len(row.joined.lstrip("\x1f")) for row in alike)
    if indent:
        rows = [
            row if any(row.cells[:indent]) else make_row(row.number, row.cells[indent:])
            for row in rows
        ]
    start, width = 0, usual.width - indent
    while start + 1 < len(rows) and _is_title(rows[start], rows[start + 1], width):
        start += 1
    return rows[:start], rows[start:], indent


def _is_title(row: Row, below: Row, width: int) -> bool:
    """Text that cannot be a row of the table with a slip in it."""
    if row.is_number.all():
        return row.width == width - 1 and _counts_up(row.values)  # a header with no corner
    if re.fullmatch(r"[\d\s.,;|%]+", row.joined):
        return row.width == width and not below.is_number.any()
    if not row.is_number.any() or not below.is_number[1:].any():
        return row.width < width or not row.is_number[1:].any()
    if row.width == width:
        return row.number + 1 < below.number and not row.is_number[0] and below.is_number[0]
    if row.is_number[1:].all() and below.first and not below.is_number[0]:
        return row.number + 1 < below.number  # else it is a labelled row, and ragged
    return not row.is_number[0] or _counts_up(row.values[row.is_number])


def _header_among(above: list[Row], body: list[Row]) -> Row | None:
    width = _usual_row(body).width
    for row in reversed(above):
        if row.is_number.all() and not _may_be_labels(body):
            plain_table([row, *body])  # raises: the row is not a header, but ragged
        numbers = row.values[row.is_number]
        spans = row.width == width or (row.width == width - 1 > 1 and _labels_beside(row, body))
        if spans and (not len(numbers) or _counts_up(numbers)):
            return row
    return None


def _labels_beside(header: Row, body: list[Row]) -> bool:
    """Whether a header that lacks a corner stands over row labels. A title's words may not."""
    if _has_text_labels(body) or header.is_number.all():
        return True
    firsts = np.array([row.values[0] for row in body])
    return _counts_up(firsts) and not np.allclose([row.values.sum() for row in body], 1, atol=0.1)


def _is_header(row: Row, below: list[Row]) -> bool:
    """Whether a first row that holds some numbers is sure to be labels."""
    if not below or row.is_number.all() or row.width != _usual_row(below).width:
        return False
    if not row.is_number[1:].all() and _counts_up(row.values[row.is_number]):
        return True
    if row.is_number[0] or not (_has_text_labels(below) or _may_be_labels(below)):
        return False
    numbered_rows = all(other.is_number[0] for other in below)
    numbered_columns = _counts_up(row.values[1:])
    return not row.first or (
        numbered_columns and (numbered_rows or bool(_CORNER.fullmatch(row.first[:80])))
    )


def _numeric_labels(
    values: Floats, fits: Fits, header: Row | None, labelled: bool
) -> tuple[int, int]:
    """Whether the first row, and the first column, of numbers that do not fit are labels."""
    may_row = (header is None or values.shape[1] > 2) and len(values) > 2 and _counts_up(values[0])
    may_column = not labelled and values.shape[1] > 2 and _counts_up(values[:, 0])
    if header is not None and not labelled:
        if not header.is_number[0] and header.is_number[1:].any() and _counts_up(values[:, 0]):
            return 0, 1
        if len(set(values[:, 0])) == len(values) and values.shape[1] > 2 and fits(values[:, 1:]):
            return 0, 1
    if may_row and (fits(values[1:]) or not may_column):
        labels, rest, place, answer = values[0], values[1:], "row", (1, 0)
    elif may_column:
        labels, rest, place, answer = values[:, 0], values[:, 1:], "column", (0, 1)
    else:
        return 0, 0
    if len(labels) > 2 or fits(rest) or (rest != np.round(rest)).any():
        return answer
    if header is not None and _CORNER.fullmatch(header.first[:80]):
        return answer
    raise _ambiguous(place, f"{labels[0]:g}, {labels[1]:g}")


def _ambiguous(place: str, content: str) -> InputError:
    return InputError(
        f"the first {place} holds {content}, which may be labels or data; "
        f"delete it if it is labels, or else put a {place} of text labels before it"
    )


def _doubt_about_first_row(
    body: list[Row], values: Floats, fits: Fits, labelled: bool
) -> list[str]:
    """pandas heads two columns with 0,1, which is also a row of probabilities."""
    if values.shape[1] != 2 or len(body) < 3 or body[0].cells[-2:] != ["0", "1"]:
        return []
    by_hand = any(cell.isdigit() for row in body[1:] for cell in row.cells[-2:])
    if fits(values[1:]) and not by_hand and not labelled:
        raise _ambiguous("row", "0, 1")
    return [f"Row {body[0].number} was read as data. If its 0, 1 are labels, delete that row."]


def _doubtful_thousands(body: list[Row]) -> str:
    grouped = re.compile(r"(?<![^\x1f])[1-9]\d{0,2}[.,]\d{3}(?![^\x1f])")
    if any(re.search("[.,]", grouped.sub("", row.joined[len(row.first) :])) for row in body):
        return ""  # other cells have decimals
    found = ((row, grouped.search(row.joined)) for row in body)
    return next((f"row {row.number}: {cell[0]!r}" for row, cell in found if cell), "")


def _ends_in_totals(labels: list[str], values: Floats) -> bool:
    return plain_name(labels[-1]) in _TOTALS and np.allclose(values[:-1].sum(axis=0), values[-1])


def _without_totals(table: Table) -> Table:
    """Counts often come with their margins."""
    values, rows, columns = table.values, table.row_labels, table.column_labels
    note = "The totals in {} were left out."
    if rows and _ends_in_totals(rows, values):
        table = table._replace(
            values=values[:-1],
            row_labels=rows[:-1],
            notices=(*table.notices, note.format(f"row {table.row_numbers[-1]}")),
        )
    if columns and _ends_in_totals(columns, values.T):
        table = table._replace(
            values=table.values[:, :-1],
            column_labels=columns[:-1],
            notices=(*table.notices, note.format(f"column {table.column_numbers[-1]}")),
        )
    return table
