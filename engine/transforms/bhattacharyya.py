"""Pairwise Bhattacharyya parameters, z(x, x') = sum_y sqrt(W(y|x) W(y|x')), one per pair class.

They obey a recursion of their own, exact for plus and an upper bound for minus, that needs no
alphabet. On reliable nodes it is far tighter than anything a merged alphabet can give.
"""

import numpy as np

from engine.kernels.symmetry import Rules
from engine.support.arrays import Floats
from engine.support.jit import helper, inline, unsigned


def channel_pairwise_z(joint: Floats, rules: Rules) -> Floats:
    roots = np.sqrt(joint)
    products = [(roots * column[:, None]).sum(axis=0) for column in roots.T]  # `@` would fuse
    sums = np.bincount(rules.pair_class.ravel(), np.ravel(products))
    pairwise_z = joint.shape[1] * sums / rules.class_size
    pairwise_z[0] = rules.diagonal_z
    return pairwise_z


def in_other_classes(pairwise_z: Floats, rules: Rules, other: Rules) -> Floats:
    """Give each pair its class's value, and take the means over the other rules' classes."""
    pairs = np.zeros((len(rules.class_size), len(other.class_size)))
    np.add.at(pairs, (rules.pair_class, other.pair_class), 1)
    sources, targets = np.nonzero(pairs)
    result = np.zeros((len(other.class_size), len(pairwise_z)))
    shares = pairs[sources, targets] / other.class_size[targets]
    np.add.at(result, targets, pairwise_z.T[sources] * shares[:, None])  # `@` would fuse
    return np.ascontiguousarray(result.T)


@helper
def alphabet_pairwise_z(symbols: Floats, rules: Rules, roots: Floats, out: Floats) -> None:
    q = symbols.shape[1]
    for k in range(len(out)):
        out[k] = 0.0
    for y in range(len(symbols)):
        for x in range(q):
            roots[x] = np.sqrt(symbols[y, x])
            for other in range(x):
                out[unsigned(rules.pair_class[x, other])] += roots[x] * roots[other]
    for k in range(len(out)):
        out[k] *= 2 * q / rules.class_size[k]
    out[0] = rules.diagonal_z


@helper
def child_pairwise_z(
    first: Floats, second: Floats, rules: Rules, minus: Floats, plus: Floats
) -> None:
    """A child's pairwise parameters, from those of the channels that carry x0 and x1."""
    f, pair_class, q = rules.table, rules.pair_class, len(rules.table)
    # Under shifts every u1 contributes the same, so one stands for all.
    distinct = 1 if len(rules.shifts) > 1 else q
    minus[0] = plus[0] = rules.diagonal_z
    for k in range(1, len(first)):
        a, b = rules.class_pair[k, 0], rules.class_pair[k, 1]
        minus_sum = plus_sum = 0.0
        for u in range(distinct):
            plus_sum += first[pair_class[f[u, a], f[u, b]]]
            for v in range(q):
                minus_sum += first[pair_class[f[a, u], f[b, v]]] * second[pair_class[u, v]]
        minus[k] = min(max(1.0, rules.diagonal_z), minus_sum / distinct)
        plus[k] = second[k] * plus_sum / distinct


@inline
def mean_z(z: Floats, rules: Rules) -> float:
    """The Bhattacharyya parameter: the mean of z over pairs of different inputs."""
    q, weighted = len(rules.table), 0.0
    for k in range(1, len(z)):
        weighted += z[k] * rules.class_size[k]
    return weighted / (q * (q - 1))
