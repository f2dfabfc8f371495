"""The Circuit tab's settings. Its rate is the Design tab's."""

from dataclasses import dataclass
from typing import Annotated

from explorer.state.fields import Field


@dataclass(frozen=True)
class CircuitSettings:
    sent: tuple[int, ...] = ()  # the inputs
    received: tuple[int, ...] = ()  # the outputs that arrived
    step: Annotated[int, Field(bounds=(0, 16))] = 0  # how many inputs have been decided
    mask: Annotated[str, Field(pattern="[01]{0,16}")] = ""  # 1 for each input of the message
    clicked: Annotated[int, Field(bounds=(-1, 15))] = -1  # the input whose effect is highlighted
    log_ratios: Annotated[
        bool, Field("Log ratios", "Write each belief as log P(0) / P(1), as decoders usually do.")
    ] = False
