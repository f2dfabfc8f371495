"""The dashboard, for a server or a notebook. `explorer.plots` has its plots on their own."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.dashboard import Explorer, extension

__all__ = ["Explorer", "extension"]


def __getattr__(name: str) -> Any:
    # Panel takes seconds to import, and most commands do not need it.
    if name not in __all__:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    from explorer import dashboard

    return getattr(dashboard, name)
