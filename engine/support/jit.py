"""How the hot loops are compiled.

They never allocate: Python hands them their work space. That lets reference counting be
switched off, which would otherwise dominate the time spent on small nodes.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INTERNAL: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}


def _digest_of_compiled_source() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    compiled = [text for text in sources if b"engine.support.jit" in text or b"from numba" in text]
    return hashlib.sha256(b"".join(compiled)).hexdigest()[:10]


_DIGEST = _digest_of_compiled_source()


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    # Numba notices edits to a function's own file only, not to the helpers it calls.
    # The cache file is named after the function, so this retires stale code.
    function.__qualname__ += f"_{_DIGEST}"
    try:
        return cast(Function, njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(function))
    except RuntimeError:  # neither the package nor the user's cache folder is writable
        return cast(Function, njit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only compiled code may call."""
    return cast(Function, njit(**_INTERNAL)(function))


def inline(function: Function) -> Function:
    """Compile a helper that is too small, or too hot, to be worth a call."""
    return cast(Function, njit(forceinline=True, **_INTERNAL)(function))
