"""Text with one row a line: CSV, TSV, and columns set apart by spaces."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from engine.support.checks import InputError
from engine.tables.rows import MAX_CELLS, MAX_LINES, MAX_SIDE, number_in, too_large

SPACES = " "
# A tie goes to the earlier one: commas and spaces also occur within cells.
SEPARATORS = ("\t", ";", "|", ",", SPACES)
SAMPLE_LINES, SAMPLE_CHARACTERS = 150, 2000
# A spreadsheet's error value, such as #DIV/0!, is a bad cell and not a comment.
_COMMENT = re.compile(r"\s*+(?:#(?!N/A|[A-Z/0]{3,6}[!?])|%|//|[|:+ ]*+---[-|:+ ]*+$)")
_TRAILING_COMMENT = re.compile(r"(?<=[\d%])[ \t]++#(?!N/A|[A-Z/0]{3,6}[!?])[^,;\t\"]*+$")


def split_lines(text: str, notices: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells."""
    if text.count("\n") > MAX_LINES:
        raise too_large()
    lines = text.split("\n")
    comments = {i: line for i, line in enumerate(lines) if line and _COMMENT.match(line)}
    for i, line in enumerate(lines):
        if "#" in line or i in comments:
            lines[i] = "" if i in comments else _TRAILING_COMMENT.sub("", line)
    separator = _separator(lines)
    if separator != SPACES and text.count(separator) > MAX_CELLS:
        raise too_large()
    for i, line in itertools.islice(comments.items(), SAMPLE_LINES):
        cells = _sample_cells(line, separator)
        if len(cells) > 2 and _is_numeric_row(cells):
            notices.append(
                f"Row {i + 1} holds numbers, but is marked as a comment: it was skipped."
            )
            break
    return _split(lines, separator)


def words(line: str) -> list[str]:
    """Split at spaces, except within `3 / 4` and `75 %`."""
    cells = line.split(maxsplit=3 * MAX_SIDE)
    if len(cells) > 3 * MAX_SIDE:
        raise too_large()
    if "/" in line or "%" in line:
        return " ".join(cells).replace(" %", "%").replace(" / ", "/").split()
    return cells


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == SPACES:
        tidy = (" ".join(words(line)) + "\n" for line in lines)
    else:
        tidy = (_within_limit(line, separator) + "\n" for line in lines)
    reader, number = csv.reader(tidy, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"row {number} has a cell that never ends; is a quote left open?"
        ) from None


def _within_limit(line: str, separator: str) -> str:
    if line.count(separator) > 2 * MAX_SIDE:
        raise too_large()
    return line


def _sample_cells(line: str, separator: str) -> list[str]:
    ((_, cells),) = _split([line[:SAMPLE_CHARACTERS]], separator)
    whole = cells[:-1] if len(line) > SAMPLE_CHARACTERS else cells
    return [cell.strip() for cell in whole if cell.strip()]


def _is_numeric_row(cells: list[str]) -> bool:
    return len(cells) > 1 and all(number_in(cell) is not None for cell in cells[1:])


def _separator(lines: list[str]) -> str:
    """The separator under which most lines are rows of numbers, of one length."""
    filled = (line for line in reversed(lines) if re.search(r"\d", line))
    sample = list(itertools.islice(filled, SAMPLE_LINES))

    def merit(separator: str) -> tuple[int, int]:
        rows = [_sample_cells(line, separator) for line in sample]
        if lengths := [len(row) for row in rows if _is_numeric_row(row)]:
            return max(Counter(lengths).values()), 0
        return 0, sum(number_in(cell) is not None for row in rows if row[1:] for cell in row)

    return max(SEPARATORS, key=merit)
