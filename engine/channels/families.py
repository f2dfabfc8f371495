"""The channel families by name, and text such as `qsc:q=4,eps=0.15`."""

import inspect
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from engine.channels.channel import Channel
from engine.channels.discrete import bec, bsc, oec, qec, qsc, typewriter, z_channel
from engine.channels.gaussian import bpsk, qam
from engine.support.checks import InputError, one_of, shown

FAMILIES: dict[str, Callable[..., Channel]] = {
    "qsc": qsc,
    "qam": qam,
    "oec": oec,
    "bec": bec,
    "qec": qec,
    "bsc": bsc,
    "z": z_channel,
    "typewriter": typewriter,
    "bpsk": bpsk,
}


def defaults(family: str) -> dict[str, Any]:
    """A family's parameters, with their default values."""
    parameters = inspect.signature(FAMILIES[family]).parameters
    return {name: parameter.default for name, parameter in parameters.items()}


def parse_family(text: str) -> tuple[str, dict[str, Any]]:
    """A family's name and arguments.

    >>> parse_family(" OEC: eps = 0.5, 1/2 ")
    ('oec', {'eps': (0.5, 0.5)})
    """
    name, _, rest = text.partition(":")
    family, arguments = one_of("channel", name, FAMILIES), {}
    known = defaults(family)
    for setting in re.split(r"[,;](?=[^,;=]*=)", rest) if rest.strip() else ():
        key, equals, value = setting.partition("=")
        if not equals:
            example = f"{family}:{next(iter(known))}=..."
            raise InputError(f"channel parameters look like {example}, not {shown(setting)}")
        key = one_of(f"a parameter of {family}", key, known)
        if key in arguments:
            raise InputError(f"the channel parameter {key} is given twice")
        arguments[key] = parse_value(key, value, known[key])
    return family, arguments


def parse_value(name: str, text: str, like: object) -> Any:
    """Read `text` as the same kind of value as `like`: a word, a number or several numbers."""
    if isinstance(like, str):
        return text.strip()
    if isinstance(like, tuple):
        parts = re.split(r"[,;\s]+", text.strip(" ()[],;"))
        return tuple(parse_value(name, part, 0.0) for part in parts)
    plain = text.replace("−", "-").strip(" ,;")
    try:
        if isinstance(like, int):
            return int(plain)
        return float(Fraction(plain.replace(" ", ""))) if "/" in plain else float(plain)
    except (ValueError, ArithmeticError):
        kind = "a whole number" if isinstance(like, int) else "a number, with a decimal point"
        raise InputError(f"{name} must be {kind}, not {shown(text.strip())}") from None
