"""From rows that may have a title, labels, blanks and totals to a table."""

import re

import numpy as np

from engine.support.checks import shown
from engine.tables import labels, names
from engine.tables.frame import Frame, find_frame, numbers_of, require_one_set_of, require_one_table
from engine.tables.rows import Row, is_missing, left_out, make_row, some_of
from engine.tables.table import Along, Fits, Table, bad_cell, is_whole, plain_table, two_tables
from engine.tables.totals import without_totals

# Excel's row and column for the empty cells below a pivot table's source.
_PIVOT_BLANK = "(blank)"


def labelled_table(rows: list[Row], fits: Fits, notices: list[str]) -> Table:
    if any(row.joined == _PIVOT_BLANK for row in rows):
        rows = _without_pivot_blank(rows)
        notices.append(f"The pivot table's empty {shown(_PIVOT_BLANK)} was left out.")
    frame = find_frame(rows, fits)
    header, body = _header_and_body(frame, fits)
    skip = labels.label_columns(header, body, frame.width, fits)
    header, body, spare = _with_axis_name(frame, header, body, skip)
    require_one_table(header, body, skip > 0, notices)
    blanks = _blank_cells(header, body, skip, frame) if header is not None and skip else []
    table = plain_table(_filled(body, skip, frame) if blanks else body, frame.first_column, skip)
    if header is None:
        notices += labels.doubt_about_first_row(body, table.values, fits, skip > 0)
    table = table._replace(
        row_labels=_row_labels(header, body, skip, frame, notices) if skip else None,
        column_labels=header and [*header.cells, ""][skip : frame.width],
        doubtful=_doubtful_thousands(body),
        inputs_along=_inputs_along(header, frame.above) if header and skip else "",
    )
    require_one_set_of(table.column_labels or [], "column")
    if header is not None and header.is_number[1:].all() and not names.heads_labels(header.first):
        notices.append(f"Row {header.number} was read as column labels.")
    notices += left_out((row.number, row.text) for row in spare if _is_worth_naming(row))
    table = without_totals(table, fits, notices)
    if blanks:
        if not (is_whole(table.values) or fits(table.values)):
            raise bad_cell(*blanks[0], "")
        places = [f"row {row}, column {column}" for row, column in blanks]
        notices.append(f"Empty cells were read as 0: {some_of([f'({p})' for p in places])}.")
    return table


def _without_pivot_blank(rows: list[Row]) -> list[Row]:
    rows = [row for row in rows if row.joined != _PIVOT_BLANK]
    cells = [row.cells for row in rows]
    column = next((line.index(_PIVOT_BLANK) for line in cells if _PIVOT_BLANK in line[1:]), None)
    if column is None or any(row.cell(column) not in ("", _PIVOT_BLANK) for row in rows):
        return rows
    return [
        make_row(row.number, line[:column] + line[column + 1 :], row.open_ended)
        for row, line in zip(rows, cells, strict=True)
    ]


def _header_and_body(frame: Frame, fits: Fits) -> tuple[Row | None, list[Row]]:
    """The header, if any, has a cell for each column of the body."""
    first, *rest = frame.body
    above = _header_among(frame)
    adjacent = above is not None and above.number + 1 == first.number
    if labels.is_header(first, rest, frame.width, fits, adjacent):
        return first, rest
    return above, frame.body


def _header_among(frame: Frame) -> Row | None:
    above, body, _, width, _ = frame
    for row in reversed(above):
        cells, (numbers, values) = row.cells, numbers_of(row)
        if (
            row.width == width - 1
            and row.open_ended
            and names.heads_labels(row.first)
            and width > 3
        ):
            row = make_row(row.number, [*cells, ""])
        elif row.width == width - 1 > 1 and _has_row_labels(row, body):
            row = make_row(row.number, ["", *cells])
        elif row.is_number.all():
            plain_table([row, *body])  # raises: the row is not a header, but ragged
        if row.width == width and (len(numbers) < 2 or names.are_symbols(numbers, values)):
            if (
                len(set(row.cells[width > 2 :])) == 1
                and width > 1
                and row.number + 1 == body[0].number
            ):
                raise bad_cell(
                    row.number, frame.first_column + (cells[0] != cells[1]), cells[1]
                )  # such as -, -, -
            return row
    return None


def _has_row_labels(header: Row, body: list[Row]) -> bool:
    """Whether a header that lacks a corner stands over row labels. A title's words may not."""
    numbered = [row for row in body if row.is_number[0]]
    firsts = [row.first for row in numbered], np.array([row.values[0] for row in numbered])
    if not numbered or header.is_number.all():
        return names.may_be_labels(*firsts)
    sums = [np.nansum(row.values) for row in numbered]
    return names.are_symbols(*firsts) and not np.allclose(sums, 1, atol=0.1)


def _with_axis_name(
    frame: Frame, header: Row | None, body: list[Row], skip: int
) -> tuple[Row | None, list[Row], list[Row]]:
    """The header, the body and all other rows. pandas names its index on a line of its own."""
    start = header.number if header else np.inf
    spare = [row for row in (*frame.above, *frame.below) if row.number != start]
    if header is None or not skip:
        return header, body, spare
    lone = [row for row in frame.above if row.number > start]
    while len(body) > 1 and not body[0].is_number.any() and not body[0].lacks_a_number:
        lone, body = [*lone, body[0]], body[1:]
    for row in lone:
        is_name = names.heads_labels(row.first) or not row.open_ended
        if row.width > skip and row.open_ended:
            raise bad_cell(row.number, frame.first_column + skip, row.cell(skip))
        if not is_name or row.first in header.cells[skip:] or row is not lone[-1]:
            raise bad_cell(row.number, frame.first_column + skip, "")
        header = make_row(header.number, [f"{row.text}\\{header.first}", *header.cells[1:]])
    return header, body, [row for row in spare if all(row is not name for name in lone)]


def _blank_cells(header: Row, body: list[Row], skip: int, frame: Frame) -> list[tuple[int, int]]:
    """A pivot table leaves its zeros blank. A whole row or column of blanks is something else."""
    blanks, used = [], np.zeros(frame.width, bool)
    for row in body:
        used[: row.width] |= row.is_number[: frame.width]
        if row.width < frame.width or not row.is_number[skip:].all():
            cells = row.cells + [""] * (frame.width - row.width) * row.open_ended
            found = [
                (row.number, frame.first_column + k)
                for k in range(skip, len(cells))
                if not cells[k]
            ]
            if len(found) == frame.width - skip:
                raise bad_cell(*found[0], "")
            blanks += found
    for column in (np.flatnonzero(~used[skip:]) + skip).tolist():
        if not header.cell(column):
            raise two_tables(f"column {frame.first_column + column} is empty")
    return blanks


def _filled(body: list[Row], skip: int, frame: Frame) -> list[Row]:
    padded = (row.cells + [""] * (frame.width - row.width) * row.open_ended for row in body)
    return [
        make_row(row.number, [*cells[:skip], *(cell or "0" for cell in cells[skip:])])
        for row, cells in zip(body, padded, strict=True)
    ]


def _row_labels(
    header: Row | None, body: list[Row], skip: int, frame: Frame, notices: list[str]
) -> list[str]:
    """Of several columns of labels, the last that is not a mere index."""
    columns = [[row.cell(k) for row in body] for k in range(skip)]
    named = [k for k in range(skip) if header is None or not names.is_index(header.cell(k))]
    chosen = next((k for k in reversed(named) if all(columns[k])), skip - 1)
    require_one_set_of(columns[chosen], "row")
    unnamed = header is None or not names.heads_labels(header.first)
    if skip > 1 or (unnamed and all(row.is_number[0] for row in body)):
        others = [str(frame.first_column + k) for k in range(skip) if k != chosen]
        notices.append(
            f"Column {frame.first_column + chosen} was read as row labels."
            + f" Left out, as further labels: column {some_of(others)}." * bool(others)
        )
    return columns[chosen]


def _inputs_along(header: Row, above: list[Row]) -> Along:
    """What the corner says, as in `sent\\received`, or with R's name for the columns above it."""
    down, _, across = header.first.partition("\\")
    across = across or "".join(row.text for row in above if row.number + 1 == header.number)
    roles = names.role(down), names.role(across)
    if roles == ("received", "sent"):
        return "columns"
    if roles == ("sent", "received"):
        return "rows"
    if "\\" in header.first and roles[0] == "received":
        return "columns"
    return "either" if roles[0] == "received" else ""


def _is_worth_naming(row: Row) -> bool:
    """Whether it holds a number, or may be a row of the table that lost its numbers."""
    return (
        row.open_ended
        or row.width > 1
        or is_missing(row.first)
        or bool(re.search(r"\d", row.joined))
    )


def _doubtful_thousands(body: list[Row]) -> str:
    grouped = re.compile(r"(?<![^\x1f])[1-9]\d{0,2}[.,]\d{3}(?![^\x1f])")
    if any(re.search("[.,]", grouped.sub("", row.joined[len(row.first) :])) for row in body):
        return ""  # other cells have decimals
    found = ((row, grouped.search(row.joined)) for row in body)
    return next((f"row {row.number}: {cell[0]!r}" for row, cell in found if cell), "")
