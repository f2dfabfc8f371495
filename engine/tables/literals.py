"""A matrix in brackets, as MATLAB, Python and NumPy write it. It is parsed, never evaluated."""

import re
from collections.abc import Iterator

from engine.support.checks import InputError, shown
from engine.tables.delimited import words
from engine.tables.rows import MAX_CELLS, MAX_SIDE, too_large

# How far down a file the opening bracket may be.
PREAMBLE_CHARACTERS = 20_000
_OPENING = re.compile(
    r"^[ \t>]*+(?:[\w.]++[ \t]*+=[ \t]*+)?(?:[\w.]++\([ \t]*+(?=[\[\n]))?\n?[ \t]*+"
    r"(?P<bracket>[\[{]|\((?=\s*+[(\[]))",
    re.MULTILINE,
)
_COMMENT = re.compile(r"#.*|(?<![\d.])%.*")
_SCALAR = re.compile(r"\b(?:np|numpy)\.(?:float|int)\d\d\(([^()]{1,40})\)")
_FRACTION = re.compile(r"\bFraction\((\d{1,40}), ?(\d{1,40})\)")
_ROW = re.compile(r"[\[({]([^\[\](){}]*+)[\])}]")
_HARMLESS_END = re.compile(r"[\s,;)]*+(?:dtype ?= ?[\w.'\"]++[\s,;)]*+)?")
_BRACKETS = str.maketrans("({)}", "[[]]")


def find_literal(text: str) -> str | None:
    """The text from the opening bracket on, if that bracket opens the matrix."""
    for opening in _OPENING.finditer(text, 0, PREAMBLE_CHARACTERS):
        literal = text[opening.start("bracket") :]
        line, _, below = literal.partition("\n")
        closed = sum(map(line.count, "[({")) <= sum(map(line.count, "])}"))
        if not (closed and re.search(r"^[^\[#%\n]*?\d", below[:PREAMBLE_CHARACTERS], re.MULTILINE)):
            return literal
        if ";" in line.rstrip("; ") or line.startswith("[["):
            return literal  # otherwise it was a title or a label, with the numbers below it
    return None


def split_literal(literal: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's number and cells."""
    if literal.count(",") > MAX_CELLS or sum(map(literal.count, "[;#%")) > MAX_CELLS:
        raise too_large()
    literal = _FRACTION.sub(r"\1/\2", _SCALAR.sub(r"\1", _COMMENT.sub("", literal)))
    end = literal.rfind(")" if literal[0] == "(" else "}" if literal[0] == "{" else "]") + 1
    body, after = literal[:end].translate(_BRACKETS), literal[end:]
    if not end or body.count("[") != body.count("]"):
        raise InputError("the brackets do not match; is the end of the matrix missing?")
    if not _HARMLESS_END.fullmatch(after):
        raise _not_evaluated(after)
    rows = _matlab_rows(body) if body.count("[") == 1 else _nested_rows(body)
    for number, row in enumerate(rows, start=1):
        if "..." in row:
            raise InputError(
                f"row {number} is cut short with '...'; save the whole array with numpy.savetxt"
            )
        spaced = " ".join(words(row)).replace(" ,", ",").replace(", ", ",")
        if spaced.count(",") > MAX_SIDE:
            raise too_large()
        yield number, [cell.strip("'\"") for cell in re.split("[, ]", spaced)]


def _not_evaluated(text: str) -> InputError:
    return InputError(f"{shown(text.strip())} is not part of a matrix, and nothing is evaluated")


def _matlab_rows(body: str) -> Iterator[str]:
    continued = re.sub(r"\.\.\.[ \t]*+\n", " ", body[1:-1])
    return (row[0] for row in re.finditer(r"[^;\s][^;\n]*+", continued))


def _nested_rows(body: str) -> Iterator[str]:
    if re.match(r"\[\s*+\[\s*+\[", body):
        raise InputError("the brackets are three deep; a matrix has only rows and columns")
    position = 0
    for row in _ROW.finditer(body):
        yield from _between_rows(body[position : row.start()])
        yield row[1]
        position = row.end()
    yield from _between_rows(body[position:])


def _between_rows(text: str) -> Iterator[str]:
    if "..." in text:
        yield text
    elif extra := text.strip("[],; \t\n"):
        raise _not_evaluated(extra)
