"""A channel from a user's file or pasted text."""

import numpy as np

from engine.channels.channel import SUM_TOLERANCE, Channel, require_probabilities
from engine.support.arrays import Floats, Mask
from engine.support.checks import InputError
from engine.support.files import FilePath
from engine.tables.files import Content, file_bytes, naming_errors, read_table
from engine.tables.layout import Table

# However few digits a row has, a sum further from 1 than this is a mistake.
LARGEST_ROUNDING = 0.025
FEWEST_DIGITS, MOST_DIGITS = 2, 12


class NotNormalizedError(InputError):
    """Sums that `normalize` would mend. Each interface has its own name for that option."""

    OPTION = "normalize=True"

    def naming(self, option: str) -> str:
        return option.join(str(self).rsplit(self.OPTION, 1))


def read_channel(
    path: FilePath, *, normalize: bool = False, encoding: str | None = None
) -> Channel:
    """Read a channel matrix from text, CSV, a MATLAB or Python literal, .xlsx or .npy.

    The channel's `notices` say what was changed or assumed.

    Args:
        path: The file. Its rows are the inputs.
        normalize: Divide each row by its sum, as counts need.
        encoding: The code page of labels that are neither UTF-8 nor UTF-16.
    """
    with naming_errors(path) as name:
        return parse_channel(file_bytes(path), name, normalize=normalize, encoding=encoding)


def parse_channel(
    content: Content, name: str, *, normalize: bool = False, encoding: str | None = None
) -> Channel:
    """
    >>> parse_channel("W = [3/4 1/4; 0.1 0.9];", "pasted").matrix.tolist()
    [[0.75, 0.25], [0.1, 0.9]]
    """
    table = read_table(content, _is_stochastic, encoding)
    require_probabilities(table.values, table.row_numbers, table.column_numbers)
    values, inputs, outputs = table.values, table.row_labels, table.column_labels
    notices = list(table.notices)
    with np.errstate(over="ignore"):
        right = _sums_to_one(values)
        if not right.all() and _columns_sum_to_one(values):
            values, inputs, outputs = values.T, outputs, inputs
            notices.append("Only the columns sum to 1, so the matrix was transposed.")
        elif not right.all() and len(values) > 1:
            _require_counts(table, right, normalize)
            values = values / values.sum(axis=1, keepdims=True)
            notices.append("Each row was divided by its sum.")
        sums = values.sum(axis=1, keepdims=True)
    if len(values) > 1 and (off := abs(sums - 1).max()) > SUM_TOLERANCE:
        values = values / sums
        notices.append(f"Sums were off by up to {off:.2g}, as rounding does, and were normalised.")
    return Channel(values, name=name, input_labels=inputs, output_labels=outputs, notices=notices)


def _require_counts(table: Table, right: Mask, normalize: bool) -> None:
    sums, row = table.values.sum(axis=1), int(right.argmin())
    if len(hopeless := np.flatnonzero((sums == 0) | np.isinf(sums))):
        row = hopeless[0]
        raise InputError(f"row {table.row_numbers[row]} sums to {sums[row]:g}, not to 1")
    if not normalize:
        raise NotNormalizedError(
            f"row {table.row_numbers[row]} sums to {sums[row]:.9g}, not to 1; if these are counts "
            f"or weights, use {NotNormalizedError.OPTION}"
        )
    if table.doubtful and not np.allclose(sums, sums[0], rtol=LARGEST_ROUNDING):
        raise InputError(
            f"{table.doubtful} may have a decimal mark or a thousands separator; "
            f"remove the separator, or write a fourth decimal"
        )


def _is_stochastic(values: Floats) -> bool:
    return bool(_sums_to_one(values).all()) or _columns_sum_to_one(values)


def _columns_sum_to_one(values: Floats) -> bool:
    return min(values.shape) > 1 and bool(_sums_to_one(values.T).all())


def _sums_to_one(values: Floats) -> Mask:
    """For each row, whether rounding to the digits it shows explains its distance from 1."""
    off = abs(values.sum(axis=1) - 1)
    right, near = off <= SUM_TOLERANCE, (off > SUM_TOLERANCE) & (off <= LARGEST_ROUNDING)
    rows = abs(values[near])
    leading = 10 ** np.ceil(np.log10(np.maximum(rows, 1e-300))).clip(max=0)
    slack = np.maximum(
        _last_place(rows) * rows.shape[1], _last_place(rows / leading) * leading.sum(1)
    )
    right[near] = off[near] <= slack / 2 + SUM_TOLERANCE
    return right


def _last_place(rows: Floats) -> Floats:
    """The value of the last decimal that each row uses."""
    place = np.zeros(len(rows))
    for digits in range(MOST_DIGITS, FEWEST_DIGITS - 1, -1):
        place[(abs(rows - rows.round(digits)) < 1e-15).all(axis=1)] = 10.0**-digits
    return place
