"""Checking the arrays that users give a code's encoder and decoders."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.encoding.specification import CodeSpecification
from engine.support.arrays import Bytes, Floats, Ints
from engine.support.checks import InputError, shown

HARD_BITS = (
    "llr holds only 0 and 1, as hard bits do. It takes log ratios, where 0 is an erasure and 1 "
    "favours the bit 0; for hard bits, give 1 - 2.0 * bits"
)
UNSIGNED = (
    "llr holds unsigned integers, so no ratio favours the bit 1. For hard bits, give "
    "1 - 2.0 * bits: among unsigned integers, 1 - 2 wraps round to a large number"
)


def checked_frozen_values(
    spec: CodeSpecification, frames: int, frozen_values: ArrayLike | None
) -> Bytes:
    """The frozen values with a column for every subchannel."""
    whole = len(spec.ranking)
    words = np.zeros((frames, whole), np.uint8)
    if frozen_values is not None:
        values = _numeric("frozen_values", frozen_values)
        given = np.flatnonzero(spec.is_frozen | (values.shape[-1:] == (whole,)))
        values = checked_symbols("frozen_values", values, np.full(len(given), spec.q))
        if values.ndim == 2 and len(values) != frames:
            raise InputError(f"frozen_values has {len(values)} frames, not {frames}")
        words[:, given] = values
    return words


def checked_likelihoods(likelihoods: ArrayLike, length: int, q: int) -> Floats:
    array = _numeric("likelihoods", likelihoods)
    if array.ndim not in (2, 3) or array.shape[-2:] != (length, q):
        raise InputError(
            f"likelihoods must have the shape (frames, {length}, {q}), "
            f"not {array.shape}{_right_call(array, length, q)}"
        )
    if array.size and not 0 <= array.min() <= array.max() < math.inf:
        wrong = array[~np.isfinite(array) | (array < 0)][0]
        raise InputError(
            f"likelihoods must be finite and not negative (not logarithms), but hold {wrong}"
            + "; for log ratios, use decode_llr" * bool(wrong < 0 and q == 2)
        )
    return np.require(array, np.float64, ["C", "W"])


def _right_call(array: NDArray[Any], length: int, q: int) -> str:
    if array.shape[-1:] != (length,):
        return ""
    if ((array >= 0) & (array == np.floor(array.astype(float)))).all():
        return "; for received symbols, use decode(code.channel.matrix.T[received])"
    return "; for log-likelihood ratios, use decode_llr" * (q == 2)


def checked_llrs(llr: ArrayLike, length: int, q: int) -> NDArray[Any]:
    llrs = _numeric("llr", llr)
    if q != 2:
        raise InputError(
            f"decode_llr is for binary codes on binary channels; with q = {q}, "
            "give decode the likelihoods"
        )
    if llrs.ndim not in (1, 2) or llrs.shape[-1] != length:
        raise InputError(f"llr must have the shape (frames, {length}), not {llrs.shape}")
    if _are_hard_bits(llrs.flat[:length]) and _are_hard_bits(llrs) and llrs.any():
        warnings.warn(HARD_BITS, stacklevel=3)
    elif llrs.dtype.kind == "u" and llrs.any():
        warnings.warn(UNSIGNED, stacklevel=3)
    return llrs


def _are_hard_bits(llrs: NDArray[Any]) -> bool:
    return bool(((llrs == 0) | (llrs == 1)).all())


def checked_symbols(name: str, values: ArrayLike, sizes: Ints) -> Bytes:
    array = _numeric(name, values)
    if array.ndim not in (1, 2) or array.shape[-1] != len(sizes):
        raise InputError(f"{name} must have the shape (frames, {len(sizes)}), not {array.shape}")
    wrong = (array < 0) | (array >= sizes)
    if array.dtype.kind == "f":
        wrong |= array != np.floor(array)
    if wrong.any():
        column = np.argwhere(wrong)[0, -1]
        place = f" in column {column} (see code.sizes)" if np.ptp(sizes) else ""
        raise InputError(
            f"{name} must be whole numbers from 0 to {sizes[column] - 1}{place}, "
            f"not {array[wrong][0]}"
        )
    return array.astype(np.uint8)


def _numeric(name: str, values: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must have rows of equal length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be an array of real numbers, not {shown(values)}")
    return array
