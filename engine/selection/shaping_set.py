"""The shaping set of Honda and Yamamoto: the inputs that the earlier ones nearly decide."""

import numpy as np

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
