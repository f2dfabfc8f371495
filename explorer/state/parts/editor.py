"""The settings of the Channel tab, where one's own channel or kernel is entered."""

from dataclasses import dataclass
from typing import Annotated

from explorer.state.fields import Field

MAX_GRID_SIDE = 64


@dataclass(frozen=True)
class EditorSettings:
    editing: Annotated[
        str,
        Field(
            help="Choose whether the numbers below are a channel or a kernel.",
            choices={"Your channel": "channel", "Your kernel": "kernel"},
        ),
    ] = "channel"
