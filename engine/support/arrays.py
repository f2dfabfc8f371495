"""Names for the array types used throughout."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
# Unsigned, so that Numba indexes by them without testing for a negative value.
Bytes = NDArray[np.uint8]
Mask = NDArray[np.bool_]

Array = TypeVar("Array", bound=NDArray[Any])


def read_only(array: Array) -> Array:
    """Lock an array that is shared through a cache, so that no caller can corrupt it."""
    array.flags.writeable = False
    return array
