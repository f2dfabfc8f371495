"""The shaping set of Honda and Yamamoto: the inputs that the earlier ones nearly decide."""

import math

import numpy as np

from engine.channels.channel import Channel
from engine.channels.inputs import entropy_of
from engine.reduction.construction import Construction
from engine.support.arrays import Ints


def shaping_size(construction: Construction, subchannels: int) -> int:
    """The share of the subchannels that the inputs' entropy does not need."""
    channel = construction.channel
    return round(subchannels * (1 - entropy_of(channel.inputs) / np.log2(channel.q)))


def shaping_set(construction: Construction, source_ranking: Ints) -> Ints:
    """The most predictable indices, from the reliability order without the outputs."""
    return np.sort(source_ranking[: shaping_size(construction, len(source_ranking))])


def limiting_shares(channel: Channel) -> tuple[float, float, float]:
    """The shares of frozen, message and shaping subchannels, as n grows.

    >>> from engine import bec
    >>> limiting_shares(bec(0.25))
    (0.25, 0.75, 0.0)
    """
    top, entropy = math.log2(channel.q), entropy_of(channel.inputs)
    return (entropy - channel.capacity) / top, channel.capacity / top, 1 - entropy / top
