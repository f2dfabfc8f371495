"""The methods that cut a node's alphabet down to size."""

from engine.reduction.construction import (
    MAX_MU,
    Construction,
    LevelRequest,
    kernels_under,
    make_construction,
)
from engine.reduction.methods import DEFAULT_METHOD, METHODS

__all__ = [
    "DEFAULT_METHOD",
    "MAX_MU",
    "METHODS",
    "Construction",
    "LevelRequest",
    "kernels_under",
    "make_construction",
]
