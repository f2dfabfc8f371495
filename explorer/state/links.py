"""Settings to and from a link's query. Each key stands alone, so a bad one spoils no other."""

import csv
import io
import itertools
import math
import re
import string
from collections.abc import Hashable, Iterable, Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np
import param

from engine import Channel, Kernel
from engine.studies import FOUND, OTHER_ENTRANTS
from engine.toolkit import (
    DEFAULT_METHOD,
    FAMILIES,
    MAX_LENGTH,
    MAX_N,
    MAX_OUTPUTS,
    PARAMETERS,
    SYMBOLS,
    Construction,
    InputError,
    family_named,
    generator_of,
    has_signed_paths,
    has_table,
    is_from_matrix,
    listed_names,
    most_steps,
    one_of,
    parse_channel,
    parse_kernel,
    parse_value,
    plain_name,
    real_number,
    require_steps,
    resolve_kernels,
    shown,
    whole_number,
)
from explorer.state.names import STEP_BY_STEP
from explorer.state.settings import (
    CORE,
    CUSTOM,
    KERNEL_TITLES,
    LIST_SIZES,
    MAX_PINS,
    Pin,
    Settings,
    family_values,
    setting_for,
)

# Servers and proxies commonly refuse longer addresses.
MAX_QUERY_LENGTH = 7000
MAX_KEYS = 60
_LETTERS = string.digits + string.ascii_letters + "-_"
_RENAMED = {"own_channel": "matrix", "own_kernel": "table", "found_kernel": "found", "pins": "pin"}
_VIEW_SETTINGS = [name for name in Settings.param if name not in ("name", "pins", *CORE)]
_SETTING_OF_KEY = {
    _RENAMED.get(name, name): name
    for name in Settings.param
    if name not in ("name", "step_kernels")
    and (name not in PARAMETERS or PARAMETERS[name].argument == name)
}
_SETTING_OF_KEY["generator"] = "own_kernel"
# The channel comes first, since it resets its parameters and decides what `eps` means. A matrix
# needs the channel's q, a list of kernels may name that matrix, and n must hold whatever the
# kernel. Last come the values that any such change resets.
_TURN = {"channel": 0, "table": 2, "generator": 2, "found": 2, "kernel": 3, "n": 4, "length": 5}
_TURN |= dict.fromkeys(("node", "received", "step", "mask", "clicked", "more_frames"), 6)
# Added by Bokeh, and by mail and chat programs.
_FOREIGN_KEYS = ("bokeh-", "utm_", "fbclid", "theme")


def core_query(settings: Settings) -> str:
    """The query for the sidebar's settings."""
    pairs: list[tuple[str, Any]] = [("channel", settings.channel), *settings.arguments().items()]
    if settings.channel == CUSTOM:
        pairs.append(("matrix", _matrix_text(settings.own_channel)))
    if settings.scheme_in_use() != SYMBOLS:
        pairs.append(("scheme", settings.scheme))
    pairs += [("kernel", _kernel_text(settings)), ("n", settings.n), ("mu", settings.mu)]
    if settings.own_kernel is not None and CUSTOM not in settings.misfits():
        pairs.append(_kernel_pair(settings.own_kernel))
    if FOUND in settings.fitting_kernels():
        pairs.append(("found", _compact_text(settings.found_kernel)))
    if settings.kernel_size():
        pairs.append(("size", settings.size))
    if settings.multiplier():
        pairs.append(("gamma", settings.gamma))
    if settings.method != DEFAULT_METHOD:
        pairs.append(("method", settings.method))
    return _encoded(pairs)


def to_query(settings: Settings) -> tuple[str, bool]:
    """The query, and whether it is whole. A large matrix, table, list or pin is left out."""
    changed = [
        (name, getattr(settings, name))
        for name in _VIEW_SETTINGS
        if getattr(settings, name) != Settings.param[name].default
        or (name == "lesson" and settings.lesson_live)
    ]
    rest = _encoded([*changed, *(("pin", pin.query) for pin in settings.pins)])
    parts = [*core_query(settings).split("&"), *filter(None, rest.split("&"))]
    whole = "matrix=" not in parts and not any("matrix%3D%26" in part for part in parts)
    while len("&".join(parts)) > MAX_QUERY_LENGTH:
        longest = max(parts, key=len)
        parts[parts.index(longest)], whole = longest.partition("=")[0] + "=", False
    return "&".join(parts), whole


def apply_query(settings: Settings, query: str, *, pins: bool = True) -> list[str]:
    """Apply every good value, and return a notice for each bad one."""
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    notices = [f"Only the link's first {MAX_KEYS} values were read."] * (len(pairs) > MAX_KEYS)
    if "lesson_live" in (keys := dict(pairs)) and "lesson" not in keys:
        settings.lesson = 1  # released links leave that one out
    values_of: dict[Hashable, list[tuple[str, str]]] = {}
    for place, (key, text) in enumerate(pairs[:MAX_KEYS]):
        name = plain_name(key)
        values_of.setdefault(place if name == "pin" else name, []).append((key, text))
    for values in sorted(
        values_of.values(), key=lambda some: _TURN.get(some[0][0].strip().lower(), 1)
    ):
        for key, text in reversed(values):  # of a repeated key, only the last good value costs work
            try:
                if not key.startswith(_FOREIGN_KEYS):
                    _apply(settings, one_of("a key", key, _SETTING_OF_KEY), text, pins, notices)
                break
            except InputError as error:
                notices.append(_ignored(key, str(error)))
    if reason := settings.misfits().get(settings.kernel):
        notices.append(_ignored("kernel", f"{settings.kernel} {reason}"))
    elif settings.kernel != settings.kernel_name():
        notices.append(_ignored("kernel", "there is no table for it"))
    if settings.scheme != settings.scheme_in_use() and settings.alphabet() > 2:
        notices.append(_ignored("scheme", "it needs a power of two of inputs"))
    if settings.arguments().get("labelling", settings.labelling) != settings.labelling:
        notices.append(_ignored("labelling", "Gray labels need a power of two of points"))
    if settings.gamma and not settings.multiplier():
        notices.append(_ignored("gamma", f"it must be less than q, not {settings.gamma}"))
    return notices


def construction_in(query: str) -> Construction:
    apply_query(settings := Settings(), query, pins=False)
    return settings.construction()


def parse_list(name: str, text: str) -> tuple[float, ...]:
    """A parameter that holds several numbers. The family that has it checks them."""
    argument = PARAMETERS[name].argument
    values: tuple[float, ...] = parse_value(argument, text, ())
    next(one for one in FAMILIES.values() if name in one.parameters).build(**{argument: values})
    return values


def parse_typed(name: str, text: str) -> Any:
    """What a visitor has typed into a setting's box. There, a lone comma is a decimal mark.

    >>> [parse_typed("eps", text) for text in ("1e-3", "0,3", "1/4", "5%")]
    [0.001, 0.3, 0.25, 0.05]
    """
    if isinstance(Settings.param[name].default, int):
        text = re.sub(r"(?<=\d)[, ](?=\d{3}\b)", "", text)  # as in 1,000
    if isinstance(Settings.param[name].default, float):
        text = text.replace(",", ".").strip()
        text = f"{text[:-1].strip()}e-2" if text.endswith("%") else text
    return _parsed(name, PARAMETERS[name].argument if name in PARAMETERS else name, text)


def typed_text(value: Any) -> str:
    return ", ".join(
        f"{number:.10g}" for number in (value if isinstance(value, tuple) else [value])
    )


def as_literal(matrix: Any) -> str:
    """Nested lists, since Panel logs a warning for any other brackets in a link.

    >>> as_literal(np.array([[1, 0], [0.25, 0.75]]))
    '[[1,0],[0.25,0.75]]'
    """
    return f"[[{'],['.join(','.join(map(_text, row)) for row in matrix.tolist())}]]"


def _ignored(key: str, cause: str) -> str:
    return f"The link's {shown(key)} was ignored: {cause}{'.' * (not cause.endswith('?'))}"


def _apply(settings: Settings, key: str, text: str, pins: bool, notices: list[str]) -> None:
    name = setting_for(settings.channel, _SETTING_OF_KEY[key])
    if name in (*_RENAMED, "indices") and not text:
        raise InputError("it was too large for a link, so ask for its file")
    if name == "pins":
        if not pins or len(settings.pins) == MAX_PINS:
            raise InputError(f"there is room for {MAX_PINS} pinned curves")
        notices += apply_query(pinned := Settings(), text, pins=False)
        settings.pins = (*settings.pins, Pin(None, pinned.n, core_query(pinned)))
    elif name == "channel":
        settings.param.update(family_values(family_named(text, CUSTOM)))
    elif name == "own_kernel":
        form = "matrix" if key == "generator" else "auto"
        settings.own_kernel = parse_kernel(text, CUSTOM, q=settings.alphabet(), form=form)
    elif name == "found_kernel":
        settings.found_kernel = _parse_compact(text)
    elif name == "node":
        settings.node = parse_path(text, numbered=not has_signed_paths(settings.kernels_in_use()))
    elif name == "n":
        settings.n = require_steps(parse_value(key, text, 0), settings.all_kernels())
    elif name == "kernel" and len(names := listed_names(text)) > 1:
        _apply_steps(settings, names)
    else:
        setattr(settings, name, _parsed(name, key, text))


def _apply_steps(settings: Settings, names: list[str]) -> None:
    names = [one_of("each kernel", name, KERNEL_TITLES) for name in names[: MAX_N + 1]]
    for name in names:
        if name not in settings.fitting_kernels():
            raise InputError(f"{name} {settings.misfits().get(name, 'has no table or generator')}")
    resolve_kernels([settings.kernel_for(name) for name in names], settings.alphabet())
    settings.choose_steps(names)


def _kernel_text(settings: Settings) -> str:
    names = settings.step_names(min(len(settings.step_kernels), most_steps(settings.all_kernels())))
    return ",".join(names) if len(set(names)) > 1 else settings.kernel_name()


def _parsed(name: str, key: str, text: str) -> Any:
    parameter = Settings.param[name]
    if name == "own_channel":
        return parse_channel(text, "custom channel")
    if name == "kernels":
        names = [*KERNEL_TITLES, STEP_BY_STEP, *OTHER_ENTRANTS]
        return tuple(one_of("a kernel", part, names) for part in text.split(",") if part)
    if name == "lists":
        sizes = (
            one_of("a list's size", part, list(map(str, LIST_SIZES)))
            for part in text.split(",")
            if part
        )
        return tuple(sorted(set(map(int, sizes))))
    if name == "mask":
        if not re.fullmatch(parameter.regex, text):
            raise InputError(f"a mask has a 0 or a 1 for each input, as in 0111, not {shown(text)}")
        return text
    if name == "indices":
        parts = text.split(",")
        return tuple(whole_number(key, parse_value(key, part, 0), 0, MAX_LENGTH) for part in parts)
    if name == "pi":
        digits = re.findall(r"[^\s,;()\[\]]", text)
        if sorted(digits) != list(map(str, parameter.default)):
            raise InputError(f"π must hold each of 0, 1, 2, 3 and 4 once, not {shown(text)}")
        return tuple(map(int, digits))
    if name in ("sent", "received"):
        return tuple(
            whole_number(key, parse_value(key, part, 0), 0, MAX_OUTPUTS)
            for part in text.split(",")[:16]
            if part
        )
    if isinstance(parameter.default, tuple):
        return parse_list(name, text)
    if isinstance(parameter, param.Boolean):
        return one_of(key, text, ("1", "true", "0", "false")) in ("1", "true")
    if isinstance(parameter, param.Number):
        check = whole_number if isinstance(parameter, param.Integer) else real_number
        return check(key, parse_value(key, text, parameter.default), *parameter.bounds)
    if all(isinstance(choice, str) for choice in parameter.objects):
        return one_of(key, text, list(parameter.objects))
    if (value := parse_value(key, text, parameter.default)) not in parameter.objects:
        raise InputError(f"{key} must be one of {_text(tuple(parameter.objects))}, not {value}")
    return value


def parse_path(text: str, *, numbered: bool = False) -> str:
    """A node's path in the letters m and p, which survive a link as + does not.

    Under a larger kernel it is the rows' numbers.

    >>> parse_path("− + +"), parse_path("2, 0, 11", numbered=True)
    ('mpp', '2.0.11')
    """
    if numbered and not re.fullmatch(r"[-−–+mp\s]+", text):
        rows = re.split(r"[.,\s]+", text.strip())
        if len(rows) <= Settings.param.n.bounds[1] and all(
            re.fullmatch(r"[0-9]{0,2}", row) for row in rows
        ):
            return ".".join(filter(None, rows))
        raise InputError(
            f"a path is a row of the kernel for each step, such as 2.0.1, not {shown(text)}"
        )
    path = "".join(text.lower().split()).translate(str.maketrans("-−–0+1", "mmmmpp"))
    if path.strip("mp") or len(path) > Settings.param.n.bounds[1]:
        raise InputError(f"a path is up to 24 signs, such as -++, not {shown(text)}")
    return path


def _kernel_pair(kernel: Kernel) -> tuple[str, str]:
    if has_table(kernel) and not is_from_matrix(kernel):
        return "table", as_literal(kernel.table)
    rows = generator_of(kernel).rows
    digits = ",".join("".join(map(str, row)) for row in rows)
    return "generator", digits if len(digits) < len(rows) * (len(rows) + 1) else as_literal(
        np.array(rows)
    )


def _compact_text(kernel: Kernel) -> str:
    """A letter for each entry, so that even a 64-by-64 table fits a link."""
    entries = kernel.table if has_table(kernel) else generator_of(kernel).matrix
    return "".join(_LETTERS[entry] for entry in entries.ravel())


def _parse_compact(text: str) -> Kernel:
    side = math.isqrt(len(text))
    if side**2 != len(text) or text.strip(_LETTERS):
        raise InputError("it is not a whole kernel, so the link may have been cut")
    entries = np.reshape([_LETTERS.find(letter) for letter in text], (side, side))
    if side > 2 and entries.max() < 2:
        return Kernel.from_matrix(entries, name=FOUND)
    return Kernel(entries, name=FOUND)


def _matrix_text(channel: Channel) -> str:
    if 2 * channel.matrix.size > MAX_QUERY_LENGTH:
        return ""
    if channel.input_labels is None and channel.output_labels is None:
        return as_literal(channel.matrix)
    inputs = channel.input_labels or map(str, itertools.count())
    rows: list[Sequence[Any]] = [["", *(channel.output_labels or range(channel.matrix.shape[1]))]]
    rows += [[label, *row] for label, row in zip(inputs, channel.matrix.tolist(), strict=False)]
    csv.writer(text := io.StringIO(), quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue()


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _encoded(pairs: Iterable[tuple[str, Any]]) -> str:
    return urlencode([(key, _text(value)) for key, value in pairs], safe=",")
