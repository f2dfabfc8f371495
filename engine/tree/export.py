"""A level's measures as a table."""

from collections.abc import Iterator

from engine.steps.nodes import MEASURES
from engine.support.arrays import Floats

ROWS_AT_ONCE = 4096


def branches_to(index: int, n: int, size: int) -> list[int]:
    """The kernel's rows that lead to a subchannel, first step first."""
    return [index // size**later % size for later in reversed(range(n))]


def branch_path(index: int, n: int, size: int, signs: str = "-+", mark: str = ".") -> str:
    """Those rows as text: as `signs` if there are two, or else as numbers with `mark` between.

    >>> branch_path(6, n=4, size=2), branch_path(11, n=3, size=3)
    ('-++-', '1.0.2')
    """
    if size > 2:
        return mark.join(map(str, branches_to(index, n, size)))
    return format(index, f"0{n}b").translate(str.maketrans("01", signs)) if n else ""


def measures_csv(measures: Floats, n: int, size: int) -> Iterator[str]:
    """CSV text for measures of shape (4, N). Floats keep every digit.

    Paths have letters, since a spreadsheet takes "-+-" for a formula, and 1.2 for a number.
    """
    count, row_mark = measures.shape[1], "r" * (size > 2 and n > 0)
    yield ",".join(["index", "path", *MEASURES]) + "\n"
    for begin in range(0, count, ROWS_AT_ONCE):
        rows = enumerate(measures[:, begin : begin + ROWS_AT_ONCE].T.tolist(), start=begin)
        yield "".join(
            f"{index},{row_mark}{branch_path(index, n, size, 'mp', 'r')},"
            f"{','.join(map(repr, row))}\n"
            for index, row in rows
        )
