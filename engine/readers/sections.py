"""Text in which labels, such as `info:` or `W =`, start several lists or matrices."""

import itertools
import re
from typing import NamedTuple

MOST_SECTIONS = 200
_LABEL = re.compile(
    r"""^[ \t]*+["']?(?P<name>[^\W\d][\w .*-]{0,60}?)["']?(?:\[\w*+\])*+"""
    r"(?:[ \t]*+(?::=?|=|<-)|[ \t,;]++(?=[\d\[{(]))",
    re.MULTILINE,
)


class Section(NamedTuple):
    name: str  # empty for what precedes the first label
    text: str


def sections_of(text: str) -> list[Section]:
    """Each runs up to the next label. With too many labels, they are those of a table's rows.

    >>> sections_of("info: 3\\nfrozen = 0 1\\n2")
    [Section(name='info', text=' 3\\n'), Section(name='frozen', text=' 0 1\\n2')]
    """
    labels = list(itertools.islice(_LABEL.finditer(text), MOST_SECTIONS + 1))
    if not 0 < len(labels) <= MOST_SECTIONS:
        return []
    ends = [*(label.start() for label in labels[1:]), len(text)]
    found = [
        Section(label["name"].strip(), text[label.end() : end])
        for label, end in zip(labels, ends, strict=True)
    ]
    before = text[: labels[0].start()]
    return [Section("", before), *found] if before.strip() else found
