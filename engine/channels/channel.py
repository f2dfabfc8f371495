"""The channel type."""

import os
from collections.abc import Callable, Iterable, Sequence, Sized
from functools import cached_property, wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from engine.support.arrays import Floats, read_only
from engine.support.checks import InputError, of_type, shown
from engine.support.matrices import MAX_INPUTS, MAX_OUTPUTS, as_matrix, first_cell

Value = TypeVar("Value")

# What float32 arithmetic may leave in a row's sum.
SUM_TOLERANCE = 1e-6


class Channel:
    """A discrete memoryless channel W, given by its transition matrix. Inputs are uniform.

    Two channels are equal if their matrices are.

    Args:
        matrix: Shape (q, outputs), where `matrix[x, y]` is W(y | x). There may be 2 to 64 inputs
            and up to 100,000 outputs. Each row must sum to 1, within 1e-6.
        name: For display.
        input_labels: One for each row, for display. By default a pandas DataFrame's index.
        output_labels: One for each column, for display. By default a DataFrame's columns.
        notices: Remarks for the user, such as what `read_channel` changed in a file.

    The last four are kept as attributes of the same names.

    >>> Channel([[0.5, 0.5, 0], [0, 0.5, 0.5]]).capacity  # BEC(0.5)
    0.5
    """

    def __init__(
        self,
        matrix: ArrayLike,
        *,
        name: str = "custom channel",
        input_labels: Sequence[str] | None = None,
        output_labels: Sequence[str] | None = None,
        notices: Sequence[str] = (),
    ) -> None:
        if isinstance(matrix, str | os.PathLike):
            raise InputError(
                f"Channel takes a matrix, not {shown(matrix)}; for a file, use read_channel"
            )
        values = as_matrix("the channel matrix", matrix)
        if hasattr(matrix, "index") and hasattr(matrix, "columns"):  # a pandas DataFrame
            frame: Any = matrix
            input_labels = frame.index if input_labels is None else input_labels
            output_labels = frame.columns if output_labels is None else output_labels
        _require_channel(values)
        # Rows that are right to rounding stay as they are, which keeps their symmetries exact.
        sums = values.sum(axis=1, keepdims=True)
        self._matrix = read_only(values / np.where(abs(sums - 1) > 1e-14, sums, 1.0) + 0.0)
        self.name, self.notices = str(name), _notices(notices)
        self.input_labels = _labels("input_labels", input_labels, values.shape[0])
        self.output_labels = _labels("output_labels", output_labels, values.shape[1])

    @classmethod
    def from_joint(cls, joint: Floats, name: str) -> "Channel":
        """The channel with this P(x, y), which has a row for each of any number of outputs."""
        channel = cls(np.ones((joint.shape[1], 1)), name=name)
        channel._matrix = read_only(np.ascontiguousarray((joint / joint.sum(axis=0)).T))
        return channel

    @property
    def matrix(self) -> Floats:
        """The transition probabilities W(y | x): a read-only array of shape (q, outputs)."""
        return self._matrix

    @property
    def q(self) -> int:
        """The size of the input alphabet."""
        return len(self._matrix)

    @property
    def capacity(self) -> float:
        """The symmetric capacity I(W), in bits: the mutual information under uniform inputs."""
        return self.measures[0]

    @cached_property
    def measures(self) -> tuple[float, float, float, float]:
        """The capacity, entropy, error probability and Bhattacharyya parameter."""
        return measures_of(joint_of(self))

    @cached_property
    def _hash(self) -> int:
        return hash(self._matrix.tobytes())

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _matrix=read_only(state["_matrix"]))
        self.__dict__.pop("_hash", None)  # bytes hash differently in each process

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Channel) and np.array_equal(self._matrix, other._matrix)
        )

    def __repr__(self) -> str:
        outputs = self._matrix.shape[1]
        return f"<Channel {self.name}: q = {self.q}, {outputs} outputs, I = {self.capacity:.4f}>"


def kept_with_channel(function: Callable[[Channel], Value]) -> Callable[[Channel], Value]:
    """A cache that keeps no channel alive, since one may take 50 MiB."""
    known: WeakKeyDictionary[Channel, Value] = WeakKeyDictionary()

    @wraps(function)
    def cached(channel: Channel) -> Value:
        if (value := known.get(channel)) is None:
            value = known[channel] = function(channel)
        return value

    return cached


def joint_of(channel: Channel) -> Floats:
    """P(x, y), with one row for each output that can occur."""
    joint = channel.matrix.T / channel.q
    return np.ascontiguousarray(joint[joint.any(axis=1)])


def measures_of(joint: Floats) -> tuple[float, float, float, float]:
    """The four measures of the channel with this P(x, y), free of cancellation."""
    q, joint = joint.shape[1], np.sort(joint, axis=1)
    top, others = joint[:, -1:], joint[:, :-1]
    rest = others.sum(axis=1, keepdims=True)
    entropy = ((top + rest) * np.log1p(rest / top)).sum() - (others * _log(others / top)).sum()
    capacity = np.log(q) - entropy
    if capacity < entropy:
        ratio = joint / (top + rest) * q
        d = np.where(others[:, :1] == top, 0.0, ratio - 1)
        series = d * d * (1 / 2 - d * (1 / 6 - d * (1 / 12 - d / 20)))
        terms = np.where(abs(d) < 1e-3, series, ratio * _log(ratio) - d)
        capacity = ((top + rest) * terms).sum() / q
    roots = np.sqrt(joint)
    bhattacharyya = 2 * (roots[:, 1:] * np.cumsum(roots[:, :-1], axis=1)).sum() / (q - 1)
    bits = float(np.log(2))
    return (
        float(capacity) / bits,
        float(entropy) / bits,
        float(rest.sum()),
        float(bhattacharyya),
    )


def require_channel(channel: object) -> Channel:
    return of_type("channel", channel, Channel, "engine.qsc(4, 0.15) or engine.Channel(matrix)")


def require_probabilities(
    matrix: Floats, row_numbers: Sequence[int], column_numbers: Sequence[int]
) -> None:
    for fault, cause in (~np.isfinite(matrix), "not a finite number"), (matrix < 0, "negative"):
        if cell := first_cell(fault):
            raise InputError(
                f"the channel matrix, row {row_numbers[cell[0]]}, "
                f"column {column_numbers[cell[1]]}: {matrix[cell]:g} is {cause}"
            )


def _log(values: Floats) -> Floats:
    return np.log(np.where(values > 0, values, 1.0))


def _labels(name: str, labels: Sequence[str] | None, count: int) -> tuple[str, ...] | None:
    if labels is not None and not isinstance(labels, Sized):
        raise InputError(f"{name} must be a list of labels, not {shown(labels)}")
    if labels is not None and len(labels) != count:
        raise InputError(f"{name} must have {count} entries, not {len(labels)}")
    return None if labels is None else tuple(map(str, labels))


def _notices(notices: Iterable[str]) -> tuple[str, ...]:
    if not isinstance(notices, Iterable):
        raise InputError(f"notices must be a list of sentences, not {shown(notices)}")
    return (notices,) if isinstance(notices, str) else tuple(notices)


def _require_channel(matrix: Floats) -> None:
    inputs, outputs = matrix.shape
    if inputs == 1:
        raise InputError("the channel matrix has a single input (row); it needs at least 2")
    if inputs > MAX_INPUTS:
        raise InputError(f"the channel matrix has {inputs:,} inputs; the limit is {MAX_INPUTS}")
    if outputs > MAX_OUTPUTS:
        raise InputError(
            f"the channel matrix has {outputs:,} outputs; the limit is {MAX_OUTPUTS:,}"
        )
    require_probabilities(matrix, range(1, inputs + 1), range(1, outputs + 1))
    with np.errstate(over="ignore"):
        sums, column_sums = matrix.sum(axis=1), matrix.sum(axis=0)
    if len(wrong := np.flatnonzero(abs(sums - 1) > SUM_TOLERANCE)):
        hint = "; its columns do, so transpose it" if np.allclose(column_sums, 1) else ""
        raise InputError(
            f"the channel matrix, row {wrong[0] + 1}: the sum is {sums[wrong[0]]:.9g}, "
            f"but each row must sum to 1{hint}"
        )
