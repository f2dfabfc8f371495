"""A binary channel made noisier, and of its own family where it has one."""

import numpy as np

from engine.channels.channel import Channel


def noisier(channel: Channel, strength: float) -> Channel:
    """The channel with this share of its signal left, from 0 to 1.

    Each row moves toward the other's geometrically, which scales BPSK's amplitude and keeps a BSC
    one. An output that rules an input out would vanish so, and then erasures are added instead.

    >>> noisier(Channel([[0.9, 0.1], [0.1, 0.9]]), 0.5).matrix[0].round(9).tolist()
    [0.75, 0.25]
    """
    matrix, name = channel.matrix, f"{channel.name}, made noisier"
    if matrix[:, (matrix == 0).any(axis=0)].sum() > 1e-9:
        return Channel(np.c_[strength * matrix, np.full(2, 1 - strength)], name=name)
    moved = matrix ** ((1 + strength) / 2) * matrix[::-1] ** ((1 - strength) / 2)
    return Channel(moved / moved.sum(axis=1, keepdims=True), name=name)
