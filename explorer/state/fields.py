"""The record that describes a setting. Controls and links are derived from it.

A part of the settings is a frozen dataclass, which declares a setting as
`name: Annotated[type, Field(...)] = default`.
"""

import dataclasses
import re
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Annotated, Any, NamedTuple, get_args, get_origin


class Field(NamedTuple):
    label: str = ""
    help: str = ""
    bounds: tuple[float, float] | None = None
    step: float = 1
    choices: Mapping[str, Any] = MappingProxyType({})  # by their titles
    pattern: str = ""  # a regular expression for the whole value
    is_internal: bool = False  # no link holds it, and no view hears of it
    # `fields_of` fills in the rest from the declaration.
    default: Any = None
    is_switch: bool = False
    parts: tuple[str, ...] = ()  # the attributes that lead to the part which holds it

    def allows(self, value: Any) -> bool:
        if self.bounds:
            is_number = isinstance(value, int if isinstance(self.default, int) else int | float)
            return is_number and self.bounds[0] <= value <= self.bounds[1]
        if self.choices:
            return value in self.choices.values()
        return not self.pattern or re.fullmatch(self.pattern, value) is not None


INTERNAL = Field(is_internal=True)


def untitled(values: Iterable[Any]) -> dict[str, Any]:
    """Choices that are shown as they are written."""
    return {str(value): value for value in values}


def fields_of(part: Any, parts: tuple[str, ...] = ()) -> dict[str, Field]:
    """Every setting of a part and of the parts within it, by name, in the order of declaration."""
    found: dict[str, Field] = {}
    for declared in dataclasses.fields(part):
        name, kind, field = declared.name, declared.type, Field()
        if dataclasses.is_dataclass(declared.default_factory):
            found |= fields_of(declared.default_factory, (*parts, name))
            continue
        if get_origin(kind) is Annotated:
            kind, field = get_args(kind)
        found[name] = field._replace(
            label=field.label or name.replace("_", " ").capitalize(),
            default=declared.default,
            is_switch=kind in (bool, bool | None),
            parts=parts,
        )
    return found
