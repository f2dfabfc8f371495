"""Constellations in Gaussian noise, with the output quantised. SNR is Es/N0 in dB."""

import math

import numpy as np

from engine.channels.channel import Channel
from engine.support.arrays import Floats, Ints
from engine.support.checks import InputError, one_of, real_number, shown

ORDERS = (4, 16, 64)
DECISIONS = ("hard", "soft")
LABELLINGS = ("natural", "gray")
SNR_RANGE = (-40.0, 60.0)
# Soft cells on each side of zero. They lose at most 0.002 bits, or 0.005 for 64-QAM.
_QAM_HALF_CELLS = {4: 40, 16: 48, 64: 64}
_BPSK_HALF_CELLS = 256
# Cells reach this many standard deviations past the outer points; the last one takes the tail.
_REACH = 3.0


def qam(
    order: int = 16, snr_db: float = 10.0, decision: str = "hard", labelling: str = "natural"
) -> Channel:
    """Square QAM. Natural labelling is `x = side * i + j`, counting each axis's levels upward.

    Gray labelling replaces i and j with their Gray codes.

    >>> round(qam(order=16, snr_db=10.0, decision="hard").capacity, 4)
    2.8172
    """
    if not isinstance(order, int | np.integer) or order not in ORDERS:
        raise InputError(f"order must be 4, 16 or 64, not {shown(order)}")
    snr_db = real_number("snr_db", snr_db, *SNR_RANGE)
    decision = one_of("decision", decision, DECISIONS)
    labelling = one_of("labelling", labelling, LABELLINGS)
    side, energy = math.isqrt(order), 2 * (order - 1) / 3
    sigma = math.sqrt(energy / 2 / 10 ** (snr_db / 10))
    axis = _axis_channel(side, sigma, _QAM_HALF_CELLS[order] if decision == "soft" else 0)
    level_of = _level_of_label(side, labelling)
    axis = axis[level_of][:, level_of] if decision == "hard" else axis[level_of]
    gray = ", Gray" if labelling == "gray" else ""
    return Channel(np.kron(axis, axis), name=f"{order}-QAM({snr_db:g} dB, {decision}{gray})")


def bpsk(snr_db: float = 0.0) -> Channel:
    """BPSK over AWGN with soft output: 0 is sent as +1, and 1 as -1.

    >>> round(bpsk(snr_db=-2.823).capacity, 3)
    0.5
    """
    snr_db = real_number("snr_db", snr_db, *SNR_RANGE)
    axis = _axis_channel(2, math.sqrt(0.5 / 10 ** (snr_db / 10)), _BPSK_HALF_CELLS)
    return Channel(axis[::-1], name=f"BPSK({snr_db:g} dB)")


def constellation(order: int, labelling: str) -> Floats:
    """The (I, Q) point of each input, shape (order, 2), at unit mean energy."""
    side = math.isqrt(order)
    amplitudes = (2 * _level_of_label(side, labelling) - side + 1) / math.sqrt(2 * (order - 1) / 3)
    return np.column_stack([np.repeat(amplitudes, side), np.tile(amplitudes, side)])


def _level_of_label(side: int, labelling: str) -> Ints:
    levels = np.arange(side)
    return np.argsort(levels ^ (levels >> 1)) if labelling == "gray" else levels


def _axis_channel(side: int, sigma: float, half_cells: int) -> Floats:
    """Amplitudes -side + 1, ..., side - 1 in steps of 2. Soft cells refine the hard ones."""
    soft = np.linspace(0, side - 1 + _REACH * sigma, half_cells)
    upper_half = np.union1d(np.arange(0, side - 1, 2), soft)
    edges = np.r_[-np.inf, -upper_half[:0:-1], upper_half, np.inf]
    scores = (edges - np.arange(1 - side, side, 2)[:, None]) / sigma
    # Always the smaller tail, so that a far cell is not lost in 1 - 1.
    tails = np.vectorize(math.erfc)(abs(scores) / math.sqrt(2)) / 2
    holds_point = (scores[:, :-1] < 0) & (scores[:, 1:] > 0)
    return np.where(holds_point, 1 - (tails[:, :-1] + tails[:, 1:]), abs(np.diff(tails)))
