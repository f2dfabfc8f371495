"""The discrete channel families."""

import math
from collections.abc import Iterable

import numpy as np

from engine.channels.channel import SUM_TOLERANCE, Channel
from engine.support.checks import InputError, probability, shown, whole_number
from engine.support.matrices import MAX_INPUTS

MAX_OEC_LEVELS = MAX_INPUTS.bit_length()


def qsc(q: int = 4, eps: float = 0.15) -> Channel:
    """The q-ary symmetric channel: wrong with probability `eps`, each wrong symbol alike.

    >>> round(qsc(q=4, eps=0.15).capacity, 5)
    1.15242
    """
    q, eps = whole_number("q", q, 2, MAX_INPUTS), probability("eps", eps)
    matrix = np.where(np.eye(q, dtype=bool), 1 - eps, eps / (q - 1))
    return Channel(matrix, name=f"BSC({eps:g})" if q == 2 else f"qSC({q}, {eps:g})")


def bsc(eps: float = 0.11) -> Channel:
    """The binary symmetric channel with crossover probability `eps`."""
    return qsc(2, eps)


def qec(q: int = 4, eps: float = 0.5) -> Channel:
    """The q-ary erasure channel. The last output is the erasure.

    >>> qec(q=4, eps=0.25).capacity
    1.5
    """
    q, eps = whole_number("q", q, 2, MAX_INPUTS), probability("eps", eps)
    return Channel(
        np.column_stack([(1 - eps) * np.eye(q), np.full(q, eps)]),
        name=f"BEC({eps:g})" if q == 2 else f"qEC({q}, {eps:g})",
        output_labels=[*map(str, range(q)), "?"],
    )


def bec(eps: float = 0.5) -> Channel:
    """The binary erasure channel with erasure probability `eps`."""
    return qec(2, eps)


def z_channel(eps: float = 0.3) -> Channel:
    """The Z channel: 0 always arrives, and 1 turns into 0 with probability `eps`."""
    eps = probability("eps", eps)
    return Channel([[1.0, 0.0], [eps, 1 - eps]], name=f"Z({eps:g})")


def typewriter(q: int = 5, eps: float = 0.5) -> Channel:
    """The noisy typewriter: x turns into x + 1 mod q with probability `eps`."""
    q, eps = whole_number("q", q, 2, MAX_INPUTS), probability("eps", eps)
    matrix = (1 - eps) * np.eye(q) + eps * np.roll(np.eye(q), 1, axis=1)
    return Channel(matrix, name=f"typewriter({q}, {eps:g})")


def oec(eps: Iterable[float] = (0.3, 0.2, 0.3, 0.2)) -> Channel:
    """The ordered erasure channel: with probability `eps[k]` the top k bits are erased.

    >>> round(oec(eps=(0.3, 0.2, 0.3, 0.2)).capacity, 9)
    1.6
    """
    listed = list(eps) if isinstance(eps, Iterable) and not isinstance(eps, str) else []
    if not 2 <= len(listed) <= MAX_OEC_LEVELS:
        raise InputError(f"eps must list 2 to {MAX_OEC_LEVELS} probabilities, not {shown(eps)}")
    shares = [probability(f"eps[{k}]", share) for k, share in enumerate(listed)]
    if abs(math.fsum(shares) - 1) > SUM_TOLERANCE:
        raise InputError(f"eps must sum to 1, but {shown(shares)} sums to {sum(shares):.9g}")
    bits, q = len(shares) - 1, 2 ** (len(shares) - 1)
    words = [f"{x:0{bits}b}" for x in range(q)]
    return Channel(
        np.hstack([share * np.tile(np.eye(q >> k), (2**k, 1)) for k, share in enumerate(shares)]),
        name=f"OEC({', '.join(f'{share:g}' for share in shares)})",
        input_labels=words,
        output_labels=["?" * k + word[k:] for k in range(bits + 1) for word in words[: q >> k]],
    )
