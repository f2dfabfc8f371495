"""Telling current machine code on disk from that of an earlier source."""

import ast
import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

DIGEST_LENGTH = 10
_ROOT = Path(__file__).parents[2]
# Only these statements are parsed: whole files would slow every start by tenths of a second.
_IMPORT = re.compile(
    r"\n[ \t]*((?:from (?:engine|\.)[\w.]* import|import(?=.*\bengine\b)) "
    r"(?:\((?:[^)#]|#.*)*\)|(?:.*\\\n)*.*))"
)


@cache
def source_digest(module: str) -> str:
    """A hash of a module and of all that it imports from the engine, however indirectly."""
    modules = [module]
    for name in modules:
        modules += sorted(_imported_by(name) - set(modules))
    sources = "".join(map(_source, sorted(modules)))
    return hashlib.sha256(sources.encode()).hexdigest()[:DIGEST_LENGTH]


def imported_names(source: str, package: str) -> Iterator[str]:
    """Each name that may be a module of the engine.

    >>> list(imported_names("from . import nodes, b", "engine.transforms"))
    ['engine.transforms.nodes', 'engine.transforms.b', 'engine.transforms']
    """
    try:
        nodes = ast.parse("\n".join(_IMPORT.findall(f"\n{source}"))).body
    except SyntaxError:  # a line of prose looked like an import
        nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.stmt)]
    for node in nodes:
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{parent}.{alias.name}" for alias in node.names]
            names += [] if all(map(_path, names)) else [parent]  # unless it only holds them
        yield from (name for name in names if name.partition(".")[0] == "engine")


@cache
def remove_retired(folder: str, module: str) -> None:
    """Delete a module's machine code from other sources, even of functions that are gone.

    To a process that still runs such a source, a missing file only means compiling again.
    """
    stem, digest = module.rpartition(".")[2], source_digest(module)
    retired = re.compile(rf"{stem}\..+_(?!{digest})[0-9a-f]{{{DIGEST_LENGTH}}}-\d+\..+\.nb[ic]")
    with suppress(OSError):
        for name in filter(retired.fullmatch, (one.name for one in Path(folder).iterdir())):
            with suppress(OSError):  # it is read-only, or another process was first
                Path(folder, name).unlink()


@cache
def _imported_by(module: str) -> frozenset[str]:
    path = _path(module)
    package = module if path and path.stem == "__init__" else module.rpartition(".")[0]
    return frozenset(filter(_path, imported_names(_source(module), package)))


@cache
def _path(module: str) -> Path | None:
    place = _ROOT / module.replace(".", "/")
    return next(filter(Path.is_file, (place.with_suffix(".py"), place / "__init__.py")), None)


@cache
def _source(module: str) -> str:
    path = _path(module)
    return path.read_text("utf-8") if path else ""
