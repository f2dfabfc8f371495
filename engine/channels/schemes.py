"""How a code meets the channel's inputs: as whole symbols, or by the bits of their labels."""

from collections.abc import Callable
from typing import NamedTuple

from engine.channels.bit_levels import BitLevels, bicm, multilevel
from engine.channels.channel import Channel
from engine.support.checks import InputError, one_of

SYMBOLS, MULTILEVEL, BICM = "symbols", "multilevel", "bicm"


class Scheme(NamedTuple):
    title: str
    help: str
    split: Callable[[Channel], BitLevels] | None = None


SCHEMES = {
    SYMBOLS: Scheme("Whole symbols", "one q-ary code"),
    MULTILEVEL: Scheme(
        "Multilevel", "a binary code on each bit of the label, decoded in turn", multilevel
    ),
    BICM: Scheme("BICM", "one binary code over all the labels' bits", bicm),
}
BINARY_SCHEMES = (MULTILEVEL, BICM)


def has_bit_levels(q: int) -> bool:
    return q > 2 and q.bit_count() == 1


def require_scheme(scheme: object, q: int) -> str:
    """The scheme's checked name. On a binary channel every scheme is "symbols"."""
    name = one_of("scheme", scheme, SCHEMES)
    if name != SYMBOLS and q.bit_count() > 1:
        raise InputError(
            f"scheme {name!r} needs a power of two of inputs, and this channel has q = {q}"
        )
    return name if q > 2 else SYMBOLS


def code_alphabet(scheme: str, q: int) -> int:
    """How many values a code's own symbols have, on a channel with q inputs."""
    return q if require_scheme(scheme, q) == SYMBOLS else 2
