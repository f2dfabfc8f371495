"""Text that holds whole numbers alone, however they are wrapped over lines."""

import re

from engine.support.checks import InputError

# Perhaps assigned, or in a call.
_BARE = re.compile(
    r"\s*+(?:[\w.\[\] *]{1,80}(?:=|<-)\s*+)?(?:(?:\w+\.)?(?:array|asarray|c|list|set|tensor)\()?"
    r"(?P<numbers>(?:[0-9\s,;\[\]{}()]++|(?<=\d)(?:[-–]|\.\.)(?=\d++(?![-–.\d])))*+)"
    r"(?:dtype=[\w.'\"]++\))?[\s;']*+"
)
_COMMENT = re.compile(r"(?:#(?![A-Z][^\sa-z]*+(?:\s|$))|(?<![\d.])%|//).*|\.\.\.[ \t]*+$", re.M)
_RANGE = re.compile(r"(?<!\d)(\d++)(?:[-–]|\.\.)(\d++)")
_SEPARATORS = str.maketrans(",;[]{}()", " " * 8)
MOST_IN_RANGES = 1 << 20


def without_comments(text: str) -> str:
    return _COMMENT.sub("", text)


def bare_rows(text: str) -> list[list[str]] | None:
    """The numbers of each line, or of each row in brackets. None if it holds anything else.

    >>> bare_rows("7, 9-11\\n13"), bare_rows("A = [[0, 1], [1, 1]]")
    ([['7', '9', '10', '11'], ['13']], [['0', '1'], ['1', '1']])
    """
    if (bare := _BARE.fullmatch(text)) is None:
        return None
    text = _with_ranges_listed(bare["numbers"])
    if not re.search(r"[\[{(]", text):
        return _words(text.split("\n"))
    rows = _words(re.split(r"[;\]})]", text))
    lines = _words(text.split("\n"))
    is_matrix = len(rows) == 1 and len(set(map(len, lines))) == 1 and "," not in text
    return lines if is_matrix else rows or [[]]


def _words(rows: list[str]) -> list[list[str]]:
    return list(filter(None, (row.translate(_SEPARATORS).split() for row in rows)))


def _with_ranges_listed(text: str) -> str:
    total = 0

    def listed(ends: re.Match[str]) -> str:
        nonlocal total
        first, last = (int(end[:18]) for end in ends.groups())
        if (total := total + abs(last - first)) > MOST_IN_RANGES:
            raise InputError(f"ranges may hold at most {MOST_IN_RANGES:,} indices in all")
        step = 1 if first <= last else -1
        return " ".join(map(str, range(first, last + step, step)))

    return _RANGE.sub(listed, text) if re.search("[-–.]", text) else text
