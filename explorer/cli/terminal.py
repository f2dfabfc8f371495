"""Results on standard output; notices and progress on standard error."""

import functools
import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from engine.toolkit import Progress
from explorer.compiling import MESSAGE, CompileWatcher


def printable(text: str) -> str:
    """Users' text, without line breaks or escape sequences."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def tell(text: str) -> None:
    tqdm.write(printable(text), file=sys.stderr)


def tell_notices(notices: Iterable[str]) -> None:
    for notice in filter(None, notices):
        tell(f"note: {notice}")


def print_json(document: object) -> None:
    print(json.dumps(document))


def print_summary(rows: Mapping[str, str]) -> None:
    width = max(map(len, rows))
    for name, value in rows.items():
        print(f"{name:<{width}}  {printable(value)}")


def print_table(rows: Sequence[Mapping[str, str]]) -> None:
    lines = [list(rows[0]), *([printable(cell) for cell in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


@contextmanager
def progress_bar(title: str) -> Iterator[Progress | None]:
    """A bar if standard error is a terminal, and otherwise nothing."""
    if not sys.stderr.isatty():
        yield None
        return
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with (
        CompileWatcher(functools.cache(lambda: tell(MESSAGE))),
        tqdm(total=1.0, desc=printable(title), bar_format=layout, leave=False) as bar,
    ):
        yield lambda share: bar.update(share - bar.n)
