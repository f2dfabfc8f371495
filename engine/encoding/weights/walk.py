"""Counting a coset's words by a walk along u, after Zunker, Geiselhart and ten Brink.

It forks at each free term, lets a check settle each frozen one, and drops a path at any other check
that fails. That is quick where dynamic frozen bits come early and often.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.encoding.weights.cosets import Checks, Factor
from engine.support.arrays import Ints, Mask
from engine.support.jit import entry, inline, unsigned

Bits = NDArray[np.uint64]
# For each variable within a word, the indices in which it is 0.
_LOWER = np.array(
    [sum(1 << index for index in range(64) if not index >> step & 1) for step in range(6)],
    np.uint64,
)


class Stops(NamedTuple):
    """The indices at which the walk has something to do, rising."""

    at: Ints
    is_free: Mask
    variable: Ints  # that of the factor whose term stands there, or 0
    term: Ints


def packed_checks(checks: Checks) -> Bits:
    padded = np.pad(checks.summed, [(0, 0), (0, -len(checks.summed) % 64)])
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)


def count_by_walking(
    first: int, factors: list[Factor], checks: Checks, packed: Bits, most_steps: int
) -> tuple[int, int]:
    """The number of words, and the steps taken. Past the most, the first is too low."""
    variable, term = np.zeros((2, len(packed)), np.int64)
    for factor in factors:
        variable[factor.indices], term[factor.indices] = factor.variable, factor.terms
    end = np.flatnonzero(~checks.is_free).max(initial=0) + 1
    at = np.flatnonzero((variable > 0) | ~checks.is_free)
    unchecked, at = np.count_nonzero(at >= end), at[(at > first) & (at < end)]
    stops = Stops(at, checks.is_free[at], variable[at], term[at])
    paths = np.zeros((np.count_nonzero(stops.is_free) + 1, packed.shape[1]), np.uint64)
    paths[0, first >> 6] = 1 << (first & 63)
    product, resume = np.empty_like(paths[0]), np.zeros(len(paths), np.int64)
    count, left = _walk(first, stops, packed, paths, resume, product, most_steps)
    return int(count) << int(unchecked), most_steps - int(left)


@inline
def _fails(check: Bits, u: Bits, first: int, last: int) -> bool:
    total = unsigned(0)
    for word in range(unsigned(first >> 6), unsigned((last >> 6) + 1)):
        total ^= check[word] & u[word]
    for shift in (32, 16, 8, 4, 2, 1):
        total ^= total >> unsigned(shift)
    return bool(total & unsigned(1))


@inline
def _add_term(u: Bits, product: Bits, first: int, variable: int, term: int) -> None:
    """Add to u the product of the term and the lower factors, which u begins with."""
    start = first & -variable
    words, word = max(1, variable >> 6), start >> 6
    for at in range(words):
        product[at] = u[word + at]
    if variable < 64:
        product[0] &= ((unsigned(1) << unsigned(variable)) - unsigned(1)) << unsigned(start & 63)
    for step in range(6):
        if term >> step & 1:
            for at in range(words):
                product[at] = (product[at] ^ product[at] >> unsigned(1 << step)) & _LOWER[step]
    distance = 1
    while distance < words:
        for at in range(words if term >> 6 & distance else 0):
            if at & distance:
                product[at - distance] ^= product[at]
                product[at] = 0
        distance *= 2
    for at in range(words):
        u[word + (variable >> 6) + at] ^= product[at] << unsigned(variable & 63)


@entry
def _walk(
    first: int,
    stops: Stops,
    checks: Bits,
    paths: Bits,
    resume: Ints,
    product: Bits,
    most_steps: int,
) -> tuple[int, int]:
    """The words, and the steps left. `paths` is a stack, and each waits at its stop in `resume`."""
    top, count = 0, 0
    while top >= 0 and most_steps >= 0:
        stop, u = resume[top], paths[top]
        while stop < len(stops.at):
            index, variable, term = stops.at[stop], stops.variable[stop], stops.term[stop]
            stop, most_steps = stop + 1, most_steps - 1
            if stops.is_free[stop - 1]:
                resume[top], top = stop, top + 1
                for word in range(len(u)):
                    paths[top, word] = u[word]
                u = paths[top]
            elif not _fails(checks[index], u, first, index):
                continue
            elif variable == 0:
                count -= 1
                break
            _add_term(u, product, first, variable, term)
        top, count = top - 1, count + 1
    return count, most_steps
