"""From the likelihoods of a symbol to beliefs about its bits, each given the bits before it.

Those beliefs form a binary tree with q - 1 nodes. Level i has the 2^i nodes from 2^i - 1 on, one
for each value of the earlier bits.
"""

from typing import NamedTuple

import numpy as np

from engine.support.arrays import Floats, Ints
from engine.support.jit import entry, helper, inline

# A bit's own probability is kept above this, so that a product of six cannot underflow.
LEAST_MARGINAL = 1e-40


class Corrections(NamedTuple):
    """For each bit level, the true beliefs behind the ratios P(1) / P(0) that the channel can give.

    Close ratios may have very different beliefs, so nothing is interpolated: any other ratio stays
    as it is, as in a standard receiver.
    """

    first: Ints  # (levels + 1,): where each bit level's windows begin
    edges: Floats  # (windows, 2): the least and the largest ratio of each
    beliefs: Floats  # (windows, 2)


NO_CORRECTIONS = Corrections(np.zeros(1, np.int64), np.empty((0, 2)), np.empty((0, 2)))


class Demapper(NamedTuple):
    symbols: Ints  # the channel's input for each value of the levels' bits, the first lowest
    by_marginals: bool  # as in BICM: the bits of a label are taken to be independent
    corrections: Corrections

    def beliefs(self, likelihoods: Floats) -> Floats:
        """Turn likelihoods (frames, uses, q) into each node's beliefs (frames, q - 1, uses, 2)."""
        frames, uses, q = likelihoods.shape
        beliefs = np.empty((frames, q - 1, uses, 2))
        _demap(self, likelihoods, np.empty((2, q)), beliefs)
        return beliefs


def nodes_of_bit_level(bit_level: int) -> slice:
    return slice(2**bit_level - 1, 2 ** (bit_level + 1) - 1)


def bit_level_of_node(q: int) -> Ints:
    """
    >>> bit_level_of_node(8).tolist()
    [0, 1, 1, 2, 2, 2, 2]
    """
    return np.array([node.bit_length() - 1 for node in range(1, q)])


@helper
def _multiply_marginals(likelihood: Floats, product: Floats) -> None:
    product[0], known = 1.0, 1
    while known < len(likelihood):
        zero = one = 0.0
        for x in range(len(likelihood)):
            zero, one = (zero, one + likelihood[x]) if x & known else (zero + likelihood[x], one)
        for x in range(known):
            product[x + known] = product[x] * max(one, LEAST_MARGINAL)
            product[x] *= max(zero, LEAST_MARGINAL)
        known *= 2
    for x in range(len(likelihood)):
        likelihood[x] = product[x]


@inline
def _correct(corrections: Corrections, bit_level: int, belief: Floats) -> None:
    low, high = corrections.first[bit_level], corrections.first[bit_level + 1]
    ratio, edges = belief[1] / belief[0], corrections.edges
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if edges[middle, 0] <= ratio else (low, middle)
    if edges[low, 0] <= ratio <= edges[low, 1]:
        belief[0], belief[1] = corrections.beliefs[low, 0], corrections.beliefs[low, 1]


@entry
def _demap(demapper: Demapper, likelihoods: Floats, work: Floats, beliefs: Floats) -> None:
    frames, uses, q = likelihoods.shape
    scaled, sums, levels = work[0], work[1], len(demapper.corrections.first) - 1
    for frame in range(frames):
        for use in range(uses):
            least, top = np.inf, 0.0
            for x in range(q):
                likelihood = likelihoods[frame, use, x]
                least, top = min(least, likelihood), max(top, likelihood)
            for x in range(q):
                scaled[x] = likelihoods[frame, use, x] / top if top > 0 else 1.0
            if demapper.by_marginals:
                _multiply_marginals(scaled, sums)
            for bits in range(q):
                sums[bits] = scaled[demapper.symbols[bits]]
            nodes, bit_level = q // 2, levels - 1
            while nodes:  # from the last bit level to the first
                for earlier in range(nodes):
                    belief = beliefs[frame, nodes - 1 + earlier, use]
                    belief[0], belief[1] = sums[earlier], sums[nodes + earlier]
                    sums[earlier] += sums[nodes + earlier]
                    if levels and least < top:  # an erasure stays one
                        _correct(demapper.corrections, bit_level, belief)
                nodes, bit_level = nodes // 2, bit_level - 1
