"""A level's measures as a table."""

from collections.abc import Iterator

from engine.steps.nodes import MEASURES
from engine.support.arrays import Floats

ROWS_AT_ONCE = 4096


def branch_path(index: int, n: int, signs: str = "-+") -> str:
    """The steps that lead to a subchannel, first step first.

    >>> branch_path(6, n=4)
    '-++-'
    """
    return format(index, f"0{n}b").translate(str.maketrans("01", signs)) if n else ""


def measures_csv(measures: Floats) -> Iterator[str]:
    """CSV text for measures of shape (4, N). Floats keep every digit.

    Paths are spelt with m and p, since a spreadsheet takes "-+-" for a formula.
    """
    count = measures.shape[1]
    n = count.bit_length() - 1
    yield ",".join(["index", "path", *MEASURES]) + "\n"
    for begin in range(0, count, ROWS_AT_ONCE):
        rows = enumerate(measures[:, begin : begin + ROWS_AT_ONCE].T.tolist(), start=begin)
        yield "".join(
            f"{index},{branch_path(index, n, 'mp')},{','.join(map(repr, row))}\n"
            for index, row in rows
        )
