"""Writing files without ever damaging an earlier one, and the table of measures."""

import os
import secrets
from collections.abc import Iterable, Iterator
from pathlib import Path

from engine.arrays import Floats
from engine.checks import InputError
from engine.nodes import MEASURES

FilePath = str | os.PathLike[str]
ROWS_AT_ONCE = 4096


def require_writable(path: FilePath) -> Path:
    """The file that `path` leads to, if it looks possible to write there."""
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if not os.path.isdir(target.parent):
        cause = "its folder does not exist"
    elif os.path.exists(target) and not os.path.isfile(target):
        cause = "it is not a regular file"
    elif not os.access(target.parent, os.W_OK):
        cause = "its folder is read-only"
    else:
        return target
    raise InputError(f"cannot write {str(path)!r}: {cause}")


def write_atomically(path: FilePath, pieces: Iterable[str]) -> None:
    """Write beside the target, then rename: a reader sees the old file or the new one, whole."""
    target = require_writable(path)
    draft = target.parent / f".{secrets.token_hex(8)}.partial"
    try:
        with draft.open("x", encoding="utf-8", newline="") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror}") from error
    finally:
        if draft.exists():
            draft.unlink()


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
