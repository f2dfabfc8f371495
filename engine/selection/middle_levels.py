"""Subchannels that settle between useless and perfect, as some kernels leave them."""

import math

import numpy as np

from engine.kernels.asymptotics import ideal
from engine.reduction.construction import Construction
from engine.support.arrays import Floats, Mask

# A subchannel has reached a level once it is within this share of log2 q.
POLARIZED_WITHIN = 0.01
# A settled subchannel's posterior is flat on a coset, so its entropy is near -log2(1 - Pe).
# One that is only passing through the level has a much larger entropy.
FLAT_WITHIN_BITS = 0.25


def at_middle_levels(
    construction: Construction, capacity: Floats, error: Floats, slack: Floats | float = 0.0
) -> Mask:
    """Which subchannels have settled in between. `slack` is how far each capacity may be off."""
    top, near = math.log2(construction.q), np.zeros(len(capacity), bool)
    if construction.channel.is_shaped:  # a capacity then says nothing of the posterior's shape
        return near
    for height in ideal(construction.mean_channel, construction.kernel).between:
        near |= abs(capacity - height) <= POLARIZED_WITHIN * top + slack
    return near & (top - capacity + np.log2(1 - error) < FLAT_WITHIN_BITS)


def shares_at_the_ends(capacity: Floats, top: float) -> tuple[float, float]:
    """The shares of these capacities that have reached 0, and that have reached `top`.

    >>> shares_at_the_ends(np.array([0, 0.005, 0.5, 0.999]), 1.0)
    (0.5, 0.25)
    """
    margin = POLARIZED_WITHIN * top
    return float(np.mean(capacity <= margin)), float(np.mean(capacity >= top - margin))


def share_between_kinds(entropy: Floats, source_entropy: Floats, top: float) -> float:
    """The share that have not yet become frozen, message or shaping subchannels.

    >>> share_between_kinds(np.array([1, 0.5, 0, 0]), np.array([1, 1, 1, 0]), 1.0)
    0.25
    """
    low, high = POLARIZED_WITHIN * top, (1 - POLARIZED_WITHIN) * top
    is_message = (entropy <= low) & (source_entropy >= high)
    return float(np.mean(~((entropy >= high) | (source_entropy <= low) | is_message)))
