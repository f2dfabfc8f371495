"""Turning what a caller passes into a numeric matrix, within the stated limits."""

from typing import Any

import numpy as np

from engine.support.arrays import Floats, Mask
from engine.support.checks import InputError, shown

MAX_INPUTS = 64
MAX_OUTPUTS = 100_000


def as_matrix(what: str, values: Any) -> Floats:
    """A two-dimensional float64 copy of `values`."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} is ragged: {_first_ragged_row(values)}") from None
    if array.size == 0:
        raise InputError(f"{what} is empty")
    if array.ndim != 2:
        raise InputError(f"{what} must have rows and columns, not the shape {array.shape}")
    if array.size > MAX_INPUTS * MAX_OUTPUTS:
        raise InputError(
            f"{what} is {array.shape[0]:,} by {array.shape[1]:,}; "
            f"the limit is {MAX_INPUTS} inputs by {MAX_OUTPUTS:,} outputs"
        )
    if array.dtype.kind in "biuf":
        return np.array(array, dtype=np.float64, order="C")
    matrix = np.empty(array.shape)
    for row, column in np.ndindex(array.shape):
        value = array.item(row, column)
        try:
            matrix[row, column] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{what}, row {row + 1}, column {column + 1}: {shown(value)} is not a real number"
            ) from None
    return matrix


def first_cell(mask: Mask) -> tuple[int, int] | None:
    """The row and column of the first true entry."""
    return divmod(int(mask.argmax()), mask.shape[1]) if mask.any() else None


def _first_ragged_row(rows: Any) -> str:
    lengths = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    for number, length in enumerate(lengths, start=1):
        if length != lengths[0]:
            return f"row {number} has {length} entries and row 1 has {lengths[0]}"
    return "an entry is itself a list"
