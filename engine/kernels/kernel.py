"""Polarizing kernels: tables `f` with x1 = f[u1, u2] and x2 = u2."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.kernels.catalogue import KERNELS
from engine.support.arrays import Floats, Ints, read_only
from engine.support.checks import InputError, one_of, shown, whole_number
from engine.support.files import FilePath
from engine.support.matrices import MAX_INPUTS, as_matrix, first_cell
from engine.tables.files import Content, file_bytes, naming_errors, read_table


class Kernel:
    """A q-by-q table whose entry `[u1, u2]` is x1. Each column holds every symbol once.

    >>> Kernel([[0, 1], [1, 0]]) == Kernel.named("arikan", q=2)
    True
    """

    def __init__(self, table: ArrayLike, *, name: str = "custom") -> None:
        values = as_matrix("the kernel table", table)
        numbers = range(1, len(values) + 1)
        _require_kernel(values, numbers, numbers)
        self._table, self._name = read_only(values.astype(np.int64)), name

    @classmethod
    def named(cls, name: str, q: int, gamma: int | None = None) -> "Kernel":
        """Build `arikan`, `mori-tanaka` (with its multiplier `gamma`) or `sasoglu`."""
        name, q = one_of("kernel", name, KERNELS), whole_number("q", q, 2, MAX_INPUTS)
        if reason := KERNELS[name].misfit(q):
            raise InputError(f"kernel {name} {reason}; arikan and sasoglu fit every q")
        if KERNELS[name].parameter != "gamma":
            _refuse_gamma(gamma, name)
        return cls(KERNELS[name].build(q, gamma), name=name)

    @property
    def table(self) -> Ints:
        return self._table

    @property
    def name(self) -> str:
        return self._name

    @property
    def q(self) -> int:
        return len(self._table)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Kernel) and np.array_equal(self._table, other._table)

    def __hash__(self) -> int:
        return hash(self._table.tobytes())

    def __repr__(self) -> str:
        return f"<Kernel {self.name}, q = {self.q}>"


def read_kernel(path: FilePath, *, encoding: str | None = None) -> Kernel:
    """Read a kernel's table from a file, in any form that `read_channel` takes."""
    with naming_errors(path) as name:
        return parse_kernel(file_bytes(path), name, encoding=encoding)


def parse_kernel(content: Content, name: str, *, encoding: str | None = None) -> Kernel:
    table = read_table(content, lambda values: values.shape[0] == values.shape[1], encoding)
    _require_kernel(table.values, table.row_numbers, table.column_numbers)
    return Kernel(table.values, name=name)


def resolve_kernel(kernel: str | Kernel, q: int, gamma: int | None = None) -> Kernel:
    if isinstance(kernel, str):
        return Kernel.named(kernel, q, gamma)
    if not isinstance(kernel, Kernel):
        raise InputError(
            f"kernel must be one of {', '.join(KERNELS)} or a Kernel(table), not {shown(kernel)}"
        )
    _refuse_gamma(gamma, "a table")
    if kernel.q != q:
        raise InputError(
            f"the kernel table is {kernel.q} by {kernel.q}, but the channel has q = {q} inputs "
            f"and needs {q} by {q}"
        )
    return kernel


def _refuse_gamma(gamma: int | None, kernel: str) -> None:
    if gamma is not None:
        raise InputError(f"gamma = {shown(gamma)} applies to mori-tanaka only, not to {kernel}")


def _require_kernel(
    table: Floats, row_numbers: Sequence[int], column_numbers: Sequence[int]
) -> None:
    q = len(table)
    if table.shape != (q, q) or not 2 <= q <= MAX_INPUTS:
        raise InputError(
            f"the kernel table must be square, with 2 to {MAX_INPUTS} rows, "
            f"not {q} by {table.shape[1]}"
        )
    if cell := first_cell(~np.isin(table, np.arange(q))):
        raise InputError(
            f"the kernel table, row {row_numbers[cell[0]]}, column {column_numbers[cell[1]]}: "
            f"{table[cell]:g} is not a whole number from 0 to {q - 1}"
        )
    for column, values in zip(column_numbers, table.T.astype(np.int64), strict=True):
        repeated = np.bincount(values).argmax()
        rows = np.take(row_numbers, np.flatnonzero(values == repeated))
        if len(rows) > 1:
            raise InputError(
                f"the kernel table is not invertible: column {column} holds {repeated} in both "
                f"row {rows[0]} and row {rows[1]}, and must hold each symbol once"
            )
