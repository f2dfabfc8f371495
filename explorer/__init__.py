"""The dashboard, for a server or a notebook. `explorer.plots` has its plots on their own."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.dashboard import Explorer
    from explorer.mends.notebook import extension

__all__ = ["Explorer", "extension"]
_HOMES = {"Explorer": "explorer.dashboard", "extension": "explorer.mends.notebook"}


def __getattr__(name: str) -> Any:
    # Panel takes seconds to import, and most commands do not need it.
    if name not in _HOMES:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
