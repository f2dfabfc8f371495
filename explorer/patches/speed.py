"""Work that libraries repeat for every page, although its result never changes."""

import functools
import gc
from collections.abc import Callable
from typing import Any

from bokeh.core.has_props import HasProps
from bokeh.settings import settings
from bokeh.util import callback_manager
from panel.io import resources, state

# Python's default of 700 has a page's many small objects walked again and again.
ALLOCATIONS_BETWEEN_COLLECTIONS = 20_000


@functools.cache
def build_pages_faster() -> None:
    gc.freeze()  # the libraries' own objects never become garbage
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)
    settings.perform_document_validation = False  # it would warn of the layouts that fill later
    _replace(resources, "resolve_custom_path", functools.cache)
    _replace(resources.Resources, "extra_resources", _remembering_resources)
    _replace(HasProps, "_overridden_defaults", _cached_class_method)
    _replace(callback_manager, "_check_callback", lambda _: lambda *args, **kwargs: None)


def _cached_class_method(bound: Any) -> Any:
    cached: Any = functools.cache(bound.__func__)
    return classmethod(cached)


def _remembering_resources(add_to: Callable[..., None]) -> Callable[..., None]:
    """Cache the components' files, for which Panel would ask hundreds of classes each time."""
    known: dict[object, list[str]] = {}

    def add_known(self: Any, files: list[str], kind: str) -> None:
        key = kind, self.mode, state.rel_path, tuple(state._extensions or ())
        if key not in known:
            found: list[str] = []
            add_to(self, found, kind)
            known[key] = found
        files.extend(file for file in known[key] if file not in files)

    return add_known


def _replace(owner: Any, name: str, change: Callable[[Any], Any]) -> None:
    """Patch an attribute if it exists. A later release that lacks it needs no patch."""
    if hasattr(owner, name):
        setattr(owner, name, change(getattr(owner, name)))
