"""The Tree tab's settings."""

from dataclasses import dataclass
from typing import Annotated

from explorer.state.fields import Field


@dataclass(frozen=True)
class TreeSettings:
    # The path to the chosen node, as in mpp, or 2.0.1 under a larger kernel.
    node: Annotated[str, Field(pattern=r"[mp]{0,24}|\d\d?(\.\d\d?){0,23}")] = ""
