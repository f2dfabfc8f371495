"""A list of whole numbers, from any file that holds a table: an order, a set, or a mask."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from engine.readers.bare_lists import bare_rows, without_comments
from engine.readers.files import require_small
from engine.readers.joining import is_count, is_order, notices_of_joining
from engine.readers.pipeline import in_its_format
from engine.readers.rows import (
    MAX_CELLS,
    MAX_SIDE,
    Lines,
    Row,
    collect_rows,
    is_missing,
    left_out,
    left_out_as_remarks,
    make_row,
    remark_columns,
    some_of,
    too_large,
)
from engine.readers.sections import Section, sections_of
from engine.readers.table import PICK_CELLS, EitherWay, Table, bad_cell, pick_by_name
from engine.readers.text import as_text
from engine.support.arrays import Floats
from engine.support.checks import InputError, shown

# Whether these numbers are the list that the caller expects. It picks one of several columns.
FitsList = Callable[[Floats], bool]
Lists = dict[str, Floats]  # by a name for the notice

_PANDAS_HEADER = re.compile(r"[,;\t]0(?:[,;\t][0-9]++)*+\n[0-9]")
_TRUTH = re.compile(r"\b(?:(true)|false)\b", re.I)
# No index has this many digits.
MASK_DIGITS = 9
DEEPEST = 3


def read_vector(content: bytes | str, fits: FitsList, key: str) -> tuple[Floats, list[str]]:
    """The numbers, and notices of what was left out. Of named lists, `key` is preferred.

    >>> read_vector("rank,index\\n0,3\\n1,1\\n2,2", lambda numbers: True, "order")[0]
    array([3., 1., 2.])
    """
    require_small(len(content))
    notices: list[str] = []
    if (text := _as_text(content)) is not None:
        content = _TRUTH.sub(lambda word: "1" if word[1] else "0", text)
        plain = without_comments(content)
        if (numbers := _labelled_list(plain, fits, key, notices)) is not None:
            return numbers, notices
        if (bare := bare_rows(plain)) is not None and not _PANDAS_HEADER.match(content):
            return _bare_list(bare, fits, notices), notices
        lists = _json_lists(content)
        named = {name: one for name, one in lists.items() if name == key}
        if choices := named or _without_lone_numbers(lists):
            return _by_name(choices, lists, fits, notices), notices
    with np.errstate(all="ignore"):
        found = in_its_format(content, lambda table: _has_list(table, fits), None, notices)
    if isinstance(found, Table):
        return _from_columns(found.values, None, fits, notices), notices
    rows = _all_rows(found.lines if isinstance(found, EitherWay) else found, notices)
    if text is None and len(rows) <= MAX_SIDE:  # a sheet may have labelled rows too
        plain = "\n".join(" ".join(row.cells) for row in rows)
        if (numbers := _labelled_list(plain, fits, key, notices)) is not None:
            return numbers, notices
    return _from_rows(rows, fits, notices), notices


def _all_rows(lines: Lines, notices: list[str]) -> list[Row]:
    """A list may be longer than a table."""
    rows, cells = [], 0
    while more := collect_rows(lines, notices):
        rows += more
        if (cells := cells + sum(row.width for row in more)) > MAX_CELLS:
            raise too_large()
    return rows


def _labelled_list(text: str, fits: FitsList, key: str, notices: list[str]) -> Floats | None:
    """Lines such as `K = 8` and `frozen: 0 1 2` are never joined. None if there are none."""
    sections = [part for one in sections_of(text) for part in _lone_number_apart(one, key)]
    rows = {name: bare_rows(body) for name, body in sections}
    if len(rows) < len(sections) or not all(rows.values()):
        return None
    told: dict[str, list[str]] = {name: [] for name in rows}
    lists = {name: _bare_list(one or [], fits, told[name]) for name, one in rows.items()}
    several = _without_lone_numbers(lists)
    wanted = {
        name: one
        for name, one in lists.items()
        if name.lower() == key or (name in several and name.lower().startswith(key))
    }
    is_table = len(several) > 2 and len({len(one) for one in several.values()}) == 1
    if not wanted and (is_table or not several):
        return None
    uncounted = {name: one for name, one in several.items() if not _is_counter(one)}
    numbers = _by_name(wanted or uncounted or several, lists, fits, notices)
    notices += next(told[name] for name, one in lists.items() if one is numbers)
    return numbers


def _lone_number_apart(section: Section, key: str) -> list[Section]:
    """The lines below `K = 8` are no part of K."""
    first, _, rest = section.text.partition("\n")
    is_lone = re.fullmatch(rf"\s*\d{{1,{MASK_DIGITS - 1}}}[\s;]*", first) is not None
    if is_lone and rest.strip() and section.name and section.name.lower() != key:
        return [section._replace(text=first), Section("", rest)]
    return [section]


def _without_lone_numbers(lists: Lists) -> Lists:
    return {name: one for name, one in lists.items() if len(one) > 1}


def _by_name(choices: Lists, lists: Lists, fits: FitsList, notices: list[str]) -> Floats:
    def worded(some: Lists) -> Lists:
        return {
            shown(name) if name else "the lines with no label": one for name, one in some.items()
        }

    advice = pick_by_name(max(choices, key=bool))
    return _the_one_that_fits(worded(choices), fits, notices, worded(lists), advice)


def _as_text(content: bytes | str) -> str | None:
    if content[:2] == b"PK" or content[1:6] == b"NUMPY" or content[:6] == b"MATLAB":
        return None
    try:
        return as_text(content, None, [])  # a list has no labels that a code page could spoil
    except InputError:
        return None


def _bare_list(rows: list[list[str]], fits: FitsList, notices: list[str]) -> Floats:
    if not rows:
        raise _empty()
    numbers, widths = _numbers_in(rows := _without_count(rows, fits, notices), fits)
    if widths[0] and len(set(widths)) == 1 and len(numbers) == sum(map(len, rows)):
        found = _from_columns(numbers.reshape(-1, widths[0]), numbers, fits, notices)
        if len(found) < len(numbers):
            return found
    notices += notices_of_joining(numbers, widths, is_expected=fits(numbers))
    return numbers


def _numbers_in(rows: list[list[str]], fits: FitsList) -> tuple[Floats, list[int]]:
    """Also how many each row has. A mask may be written with nothing between its digits."""
    words = [word for row in rows for word in row]
    if not (text := "".join(words)).strip("01") and len(text) > len(words):
        digits = np.array(list(text), float)
        if max(map(len, words)) >= MASK_DIGITS or fits(digits):
            return digits, [sum(map(len, row)) for row in rows]
    return np.array(words, float), list(map(len, rows))


def _without_count(rows: list[list[str]], fits: FitsList, notices: list[str]) -> list[list[str]]:
    """A first line may say how many numbers follow."""
    if len(rows) < 2 or len(rows[0]) != 1 or not 1 < (first := float(rows[0][0])) < MAX_CELLS:
        return rows
    rest, widths = _numbers_in(rows[1:], fits)
    whole = np.r_[first, rest]
    if first != len(rest) or (fits(whole) and is_order(whole) and widths[0] == 1):
        return rows
    fits_only_without = fits(rest) and not fits(whole)
    if is_count(first, rest, stands_apart=widths[0] > 1, fits_only_without=fits_only_without):
        notices.append(f"The first line, {first:,.0f}, was taken for the count of the rest.")
        return rows[1:]
    notices.append(
        f"The first line, {first:,.0f}, was read as an entry. If it is a count, delete it."
    )
    return rows


def _from_rows(rows: list[Row], fits: FitsList, notices: list[str]) -> Floats:
    rows = [make_row(row.number, list(map(_as_digit, row.cells))) for row in rows]
    first = next((place for place, row in enumerate(rows) if _holds_data(row, rows)), len(rows))
    titles, body = rows[:first], rows[first:]
    if not body:
        raise _empty()
    has_labels = all(_is_label(row.first) for row in body) and not body[0].is_number[0]
    is_pandas_row = len(body) == 1 and bool(titles) and _is_pandas_header(titles[-1])
    skip = int(has_labels or is_pandas_row)
    remarks = remark_columns([*titles[-1:], *body], skip) if len(body) > 1 else []
    values = [_values_of(row, skip, remarks) for row in body]
    notices += left_out((row.number, row.text) for row in titles) + left_out_as_remarks(remarks)
    if skip:
        notices.append(f"Left out, as labels: {some_of([shown(row.first) for row in body])}.")
    numbers, widths = np.concatenate(values), list(map(len, values))
    if widths[0] and len(set(widths)) == 1:
        is_headed = bool(titles) and titles[-1].width >= widths[0]
        table, places = numbers.reshape(-1, widths[0]), _columns_of(body[0], skip, remarks)
        found = _from_columns(table, None if is_headed else numbers, fits, notices, places)
        if len(found) < len(numbers):
            return found
    notices += notices_of_joining(numbers, widths, is_expected=fits(numbers))
    return numbers


def _columns_of(row: Row, skip: int, remarks: list[int]) -> list[int]:
    return [column for column in range(skip, row.width) if column not in remarks]


def _values_of(row: Row, skip: int, remarks: list[int]) -> Floats:
    columns = _columns_of(row, skip, remarks)
    if not row.is_number[columns].all():
        column = columns[int(row.is_number[columns].argmin())]
        raise bad_cell(row.number, column + 1, row.cell(column))
    return row.values[columns]


def _as_digit(cell: str) -> str:
    return {"true": "1", "false": "0"}.get(cell.lower(), cell)


def _holds_data(row: Row, rows: list[Row]) -> bool:
    is_header = len(rows) > 1 and _is_pandas_header(row)
    return any(map(is_missing, row.cells)) or (bool(row.is_number.any()) and not is_header)


def _is_pandas_header(row: Row) -> bool:
    """An empty corner, and then 0, 1, 2."""
    return not row.first and _counts(row.values[1:], 0)


def _is_label(cell: str) -> bool:
    """R starts each line that it prints with a place, as in [17]."""
    return not is_missing(cell) and re.fullmatch(r"\D*|.*[:=]|\[\d+\]", cell) is not None


def _from_columns(
    table: Floats,
    wrapped: Floats | None,
    fits: FitsList,
    notices: list[str],
    columns: Sequence[int] = (),
) -> Floats:
    """`wrapped` is the whole table as one list, if it may be one that runs over several lines."""
    if min(table.shape) < 2:
        return table.ravel()
    word, lists = ("row", table) if table.shape[1] > len(table) else ("column", table.T)
    is_counter = list(map(_is_counter, lists))
    is_numbered = len(lists) == 2 and is_counter[0] and lists.shape[1] > 2
    if wrapped is not None and fits(wrapped) and not (is_numbered and word == "column"):
        return wrapped
    places = columns if columns and word == "column" else range(len(lists))
    named = {f"{word} {place + 1}": one for place, one in zip(places, lists, strict=True)}
    others = {
        name: one
        for (name, one), counts in zip(named.items(), is_counter, strict=True)
        if not counts
    }
    if wrapped is not None and not is_numbered and not any(map(fits, others.values())):
        return wrapped  # whose fault the caller names
    return _the_one_that_fits(others or named, fits, notices, named, PICK_CELLS)


def _is_counter(values: Floats) -> bool:
    return len(values) > 2 and (_counts(values, 0) or _counts(values, 1))


def _counts(values: Floats, start: int) -> bool:
    return bool(len(values)) and np.array_equal(values, start + np.arange(len(values)))


def _has_list(table: Floats, fits: FitsList) -> bool:
    return min(table.shape) == 1 and fits(table.ravel())


def _the_one_that_fits(
    lists: Lists, fits: FitsList, notices: list[str], among: Lists, advice: str
) -> Floats:
    fitting = [name for name, one in lists.items() if fits(one)] or list(lists)
    if len(fitting) > 1:
        raise InputError(f"it holds several lists ({some_of(fitting)}); {advice}")
    if rest := [name for name in among if name != fitting[0]]:
        notices.append(f"The list was read from {fitting[0]}. Left out: {some_of(rest)}.")
    return lists[fitting[0]]


def _json_lists(text: str) -> Lists:
    """The lists of numbers in an object. pandas writes one as an object with the keys 0, 1, 2."""

    def found_in(name: str, value: Any, depth: int) -> Iterator[tuple[str, Floats]]:
        is_series = isinstance(value, dict) and all(map(str.isdecimal, value))
        items = list(value.values()) if is_series else value
        if isinstance(items, list) and items and all(type(one) in (int, float) for one in items):
            yield name, np.array([str(one) for one in items], float)
        elif type(value) in (int, float):
            yield name, np.array([str(value)], float)
        elif isinstance(value, str) and re.fullmatch(f"[01]{{{MASK_DIGITS},}}", value):
            yield name, np.array(list(value), float)
        elif isinstance(value, dict) and depth < DEEPEST:
            for key, inner in value.items():
                yield from found_in(key, inner, depth + 1)

    try:
        return dict(found_in("", json.loads(text), 0)) if text.lstrip()[:1] == "{" else {}
    except (ValueError, RecursionError):
        return {}  # the reader of JSON names the fault


def _empty() -> InputError:
    return InputError("it is empty: it holds no numbers")
