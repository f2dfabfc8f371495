"""The query that holds some settings."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlencode

from engine.channels import SYMBOLS, UNIFORM
from engine.kernels import most_steps
from engine.reduction import DEFAULT_METHOD
from engine.studies.search import FOUND
from explorer.state.lessons import BORROWED
from explorer.state.links.keys import MAX_QUERY_LENGTH
from explorer.state.links.matrices import compact_text, kernel_pair, matrix_text
from explorer.state.names import CUSTOM
from explorer.state.parts.sidebar import SidebarSettings
from explorer.state.settings import CORE, FIELDS, Settings, with_values
from explorer.state.texts import link_text

_VIEW_SETTINGS = [name for name in FIELDS if name not in ("pins", *CORE)]


def to_query(settings: Settings) -> tuple[str, bool]:
    """The query, and whether it is whole. A large matrix, table, list or pin is left out."""
    pairs = _unusual(settings, _VIEW_SETTINGS)
    pairs += [("pin", pin.query) for pin in settings.polarize.pins]
    if settings.lessons.set_aside:
        pairs.append(("before", _query_before_the_lessons(settings)))
    rest = _encoded(pairs)
    parts = [*core_query(settings.sidebar).split("&"), *filter(None, rest.split("&"))]
    whole = "matrix=" not in parts and not any("matrix%3D%26" in part for part in parts)
    while len("&".join(parts)) > MAX_QUERY_LENGTH:
        longest = max(parts, key=len)
        parts[parts.index(longest)], whole = longest.partition("=")[0] + "=", False
    return "&".join(parts), whole


def _unusual(settings: Settings, names: Iterable[str]) -> list[tuple[str, Any]]:
    return [
        (name, value)
        for name in names
        if (value := settings.value(name)) != FIELDS[name].default
        or (name == "lesson" and settings.lessons.lesson_live)
    ]


def _query_before_the_lessons(settings: Settings) -> str:
    """The visitor's own values of what the lessons have borrowed. The defaults need no words."""
    own = with_values(Settings(), dict(settings.lessons.set_aside))
    rest = _encoded(_unusual(own, (name for name in _VIEW_SETTINGS if name in BORROWED)))
    query = "&".join(filter(None, [core_query(own.sidebar), rest]))
    return "" if query == core_query(Settings().sidebar) else query


def core_query(sidebar: SidebarSettings) -> str:
    """The query for the sidebar's settings."""
    pairs: list[tuple[str, Any]] = [("channel", sidebar.channel), *sidebar.arguments().items()]
    if sidebar.channel == CUSTOM:
        pairs.append(("matrix", matrix_text(sidebar.own_channel)))
    if sidebar.scheme_in_use() != SYMBOLS:
        pairs.append(("scheme", sidebar.scheme))
    if sidebar.inputs != UNIFORM:
        pairs.append(("inputs", sidebar.inputs))
    pairs += [("kernel", _kernel_text(sidebar)), ("n", sidebar.n), ("mu", sidebar.mu)]
    if sidebar.own_kernel is not None and CUSTOM not in sidebar.misfits():
        pairs.append(kernel_pair(sidebar.own_kernel))
    if sidebar.found_kernel is not None and FOUND not in sidebar.misfits():
        pairs.append(("found", compact_text(sidebar.found_kernel)))
    if sidebar.kernel_size():
        pairs.append(("size", sidebar.size))
    if sidebar.multiplier():
        pairs.append(("gamma", sidebar.gamma))
    if sidebar.method != DEFAULT_METHOD:
        pairs.append(("method", sidebar.method))
    return _encoded(pairs)


def _kernel_text(sidebar: SidebarSettings) -> str:
    names = sidebar.step_names(min(len(sidebar.step_kernels), most_steps(sidebar.all_kernels())))
    return ",".join(names) if len(set(names)) > 1 else sidebar.kernel_name()


def _encoded(pairs: Iterable[tuple[str, Any]]) -> str:
    return urlencode([(key, link_text(value)) for key, value in pairs], safe=",")
