"""The sidebar's channel, and the scheme by which a code meets its inputs."""

from dataclasses import dataclass, field, make_dataclass
from functools import lru_cache
from typing import Annotated, Any, NamedTuple

from engine import Channel
from engine.channels import (
    BEST,
    BICM,
    FAMILIES,
    PARAMETERS,
    SCHEMES,
    SYMBOLS,
    UNIFORM,
    code_alphabet,
    defaults,
    has_bit_levels,
    has_gray_labels,
)
from explorer.state.fields import INTERNAL, Field, untitled
from explorer.state.names import CHANNEL_TITLES, CUSTOM

FIRST_OWN_CHANNEL = Channel([[0.8, 0.15, 0.05], [0.1, 0.7, 0.2], [0, 0.1, 0.9]])
# The inputs; then a family's name and its arguments in order, or a visitor's own channel.
ChannelRecipe = tuple[Any, ...]


class BuiltChannel(NamedTuple):
    recipe: ChannelRecipe
    channel: Channel


def _declaration(name: str) -> tuple[str, Any, Any]:
    """A channel parameter as a setting, with its default in the first family that has it."""
    about = PARAMETERS[name]
    family = next(key for key, family in FAMILIES.items() if name in family.parameters)
    default = defaults(family)[about.argument]
    record = Field(about.label, about.help, about.bounds, about.step, untitled(about.choices))
    return name, Annotated[type(default), record], default


ChannelParameters = make_dataclass("ChannelParameters", map(_declaration, PARAMETERS), frozen=True)


@dataclass(frozen=True)
class ChannelSettings:
    parameters: Any = field(default_factory=ChannelParameters)  # of all the families
    channel: Annotated[
        str,
        Field(
            "Channel",
            "The noisy channel whose copies are combined.",
            choices={title: name for name, title in CHANNEL_TITLES.items()},
        ),
    ] = "qsc"
    own_channel: Channel = FIRST_OWN_CHANNEL
    scheme: Annotated[
        str,
        Field(
            "Scheme",
            "How a code meets the channel's inputs. "
            + " ".join(f"{scheme.title}: {scheme.help}." for scheme in SCHEMES.values()),
            choices={scheme.title: name for name, scheme in SCHEMES.items()},
        ),
    ] = SYMBOLS
    inputs: Annotated[
        str,
        Field(
            "Inputs",
            "How often each input is sent. The best distribution may carry more, and its codes "
            "spend some subchannels on shaping.",
            choices={"Uniform": UNIFORM, "Best": BEST},
        ),
    ] = UNIFORM
    may_shape: Annotated[bool, INTERNAL] = True  # whether the tab that is shown does
    # The latest signal set. Other visitors may push it out of the shared cache.
    built_channel: Annotated[BuiltChannel | None, INTERNAL] = None

    def arguments(self) -> dict[str, Any]:
        """The chosen family's arguments."""
        names = () if self.channel == CUSTOM else defaults(self.channel)
        given = {name: getattr(self.parameters, setting_for(self.channel, name)) for name in names}
        if "labelling" in given and not has_gray_labels(given["order"]):
            given["labelling"] = "natural"  # the choice is kept, for when the order changes back
        return given

    def plain_channel(self) -> Channel:
        """The channel with uniform inputs."""
        return self.own_channel if self.channel == CUSTOM else self._built(UNIFORM)

    def current_channel(self) -> Channel:
        return self._built(self.inputs_in_use())

    def has_choice_of_inputs(self) -> bool:
        return self.may_shape and self.scheme_in_use() != BICM

    def inputs_in_use(self) -> str:
        is_best = self.inputs == BEST and self.has_choice_of_inputs()
        return BEST if is_best else UNIFORM

    def _built(self, inputs: str) -> Channel:
        built, recipe = self.built_channel, self._recipe(inputs)
        return built.channel if built and built.recipe == recipe else channel_from(*recipe)

    def channel_to_build(self) -> ChannelRecipe | None:
        """The recipe of a channel that is not built yet, if that is too slow for the event loop."""
        is_slow = "order" in self.arguments() or self.inputs_in_use() == BEST
        built, recipe = self.built_channel, self._recipe(self.inputs_in_use())
        return recipe if is_slow and not (built and built.recipe == recipe) else None

    def _recipe(self, inputs: str) -> ChannelRecipe:
        if self.channel == CUSTOM:  # equal channels may differ in their names
            return inputs, self.own_channel, id(self.own_channel)
        return inputs, self.channel, *self.arguments().values()

    def q_of_channel(self) -> int:
        """For a signal set, it is known without building that."""
        return int(self.arguments().get("order") or self.plain_channel().q)

    def scheme_in_use(self) -> str:
        return self.scheme if has_bit_levels(self.q_of_channel()) else SYMBOLS

    def bit_level_count(self) -> int:
        return 1 if self.scheme_in_use() == SYMBOLS else self.q_of_channel().bit_length() - 1

    def alphabet(self) -> int:
        """The q of the code and its kernels."""
        return code_alphabet(self.scheme_in_use(), self.q_of_channel())


def setting_for(family: str, argument: str) -> str:
    """The setting behind a family's argument: the OEC's `eps` is a list, and has its own."""
    names = FAMILIES[family].parameters if family in FAMILIES else ()
    return next((name for name in names if PARAMETERS[name].argument == argument), argument)


def family_values(family: str, arguments: dict[str, Any] | None = None) -> dict[str, Any]:
    """The settings for a family, at its defaults except for `arguments`."""
    given = {} if family == CUSTOM else defaults(family) | (arguments or {})
    return {"channel": family} | {setting_for(family, name): v for name, v in given.items()}


def channel_from(inputs: str, family: str | Channel, *arguments: Any) -> Channel:
    if isinstance(family, Channel):
        return family.with_inputs(inputs)
    return family_channel(inputs, family, *arguments)


@lru_cache(maxsize=16)
def family_channel(inputs: str, family: str, *arguments: Any) -> Channel:
    return FAMILIES[family].build(*arguments).with_inputs(inputs)
