"""The dashboard, for a server or a notebook. `explorer.plots` has its plots on their own."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.patches.notebook import extension
    from explorer.views.dashboard import Explorer

__all__ = ["Explorer", "extension"]
_HOMES = {"Explorer": "explorer.views.dashboard", "extension": "explorer.patches.notebook"}


def __getattr__(name: str) -> Any:
    # Panel takes seconds to import, and most commands do not need it.
    if name == "plots":
        return import_module("explorer.plots")
    if name not in _HOMES:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
