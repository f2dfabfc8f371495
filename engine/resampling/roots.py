"""A channel's own (input, output) pairs, as the population that a run starts from."""

from typing import NamedTuple

import numpy as np

from engine.resampling.merging import LEAST_Z, TYPICAL_SHARE
from engine.resampling.populations import (
    GRADES,
    LEAST_RATIO,
    LEAST_TELLING,
    MOST_RATIO,
    Pool,
)
from engine.support.arrays import Bytes, Floats, Ints


class Root(NamedTuple):
    """The pairs that can occur, most reliable first."""

    amplitudes: Floats  # (outputs, q): the square roots of P(x, y)
    shifts: Bytes
    outputs: Ints
    inputs: Bytes
    masses: Floats
    shares: Floats  # of the draws, if the pairs are too many to keep

    def fill(self, pool: Pool, slot: int, shift: float) -> None:
        """Fill a population with evenly spaced draws, which `shift` places, from 0 to 1."""
        place, kept, weights = pool.slots[slot], np.arange(len(self.masses)), self.masses
        if len(kept) > (room := place["room"]):
            cumulative = np.cumsum(self.shares)
            draws = np.searchsorted(cumulative, (np.arange(room) + shift) / room * cumulative[-1])
            kept, counts = np.unique(draws, return_counts=True)
            weights = counts * self.masses[kept] / self.shares[kept]
        ratios = _ratios(self.amplitudes, self.shifts, self.outputs[kept], self.inputs[kept])
        particles = slice(place["first_particle"], place["first_particle"] + len(kept))
        pool.counts[slot], pool.weights[particles] = len(kept), weights
        pool.inputs[particles] = self.inputs[kept]
        pool.grades[particles] = np.arange(len(kept)) * GRADES // len(kept)
        pool.ratios[place["first_ratio"] :][: ratios.size] = ratios.ravel()


def make_root(joint: Floats, shifts: Bytes, room: int, *, keeps_inputs: bool) -> Root:
    """A channel's root. Without `keeps_inputs`, pairs with the same ratios may merge."""
    amplitudes, q = np.sqrt(joint), joint.shape[1]
    outputs, inputs = np.nonzero(joint)
    masses = joint[outputs, inputs]
    if not keeps_inputs and len(masses) <= room:
        ratios = _ratios(amplitudes, shifts, outputs, inputs)
        _, kept, merged = np.unique(ratios, axis=0, return_index=True, return_inverse=True)
        outputs, inputs = outputs[kept], inputs[kept]
        masses = np.bincount(merged.ravel(), masses).astype(float)
    pieces = np.array_split(np.arange(len(masses)), 1 + len(masses) * q // (1 << 20))
    z, telling = np.zeros((2, q))
    for piece in pieces:
        ratios = _ratios(amplitudes, shifts, outputs[piece], inputs[piece])
        z += (masses[piece, None] * ratios).sum(axis=0)
        telling += (masses[piece, None] * _telling(ratios)).sum(axis=0)
    z[0], rivals, shares = 0.0, np.empty(len(masses)), np.empty(len(masses))
    by_z = _evenly(z, LEAST_Z) + (z > LEAST_Z) / max(z.sum(), LEAST_Z)
    by_telling = _evenly(telling, LEAST_TELLING)
    for piece in pieces:
        ratios = _ratios(amplitudes, shifts, outputs[piece], inputs[piece])
        rivals[piece] = ratios[:, 1:].sum(axis=1)
        shares[piece] = TYPICAL_SHARE * (1 + (_telling(ratios) * by_telling).sum(axis=1))
        shares[piece] += (1 - TYPICAL_SHARE) * (ratios * by_z).sum(axis=1)
    order = np.argsort(rivals, kind="stable")
    return Root(
        amplitudes,
        shifts,
        outputs[order],
        inputs[order].astype(np.uint8),
        masses[order],
        (masses * shares)[order],
    )


def _ratios(amplitudes: Floats, shifts: Bytes, outputs: Ints, inputs: Ints | Bytes) -> Floats:
    ratios = amplitudes[outputs[:, None], shifts[inputs]] / amplitudes[outputs, inputs][:, None]
    return np.where(ratios < LEAST_RATIO, 0.0, ratios.clip(max=MOST_RATIO))


def _telling(ratios: Floats) -> Floats:
    return np.minimum((1 - ratios) ** 2, 1)


def _evenly(totals: Floats, least: float) -> Floats:
    """Factors that give each difference an equal share of 1, unless its total is negligible."""
    counted = totals > least
    return counted / np.maximum(totals, least) / max(1, counted.sum())
