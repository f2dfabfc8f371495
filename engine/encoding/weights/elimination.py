"""Counting a coset's words by linear algebra, since each check is linear in each factor.

The factors are tried from the lowest up, a check drops choices as soon as it has seen all that it
needs, and the last factor is solved for. That is quick where the checks come late, as a CRC's do.
"""

from collections.abc import Iterator

import numpy as np

from engine.encoding.register import Words
from engine.encoding.weights.cosets import Checks, Factor
from engine.support.arrays import Ints, Mask
from engine.support.jit import entry, inline, signed, unsigned

# About this many words of syndromes stay in the cache, and the last step takes this many choices.
BATCH_WORDS, RUN = 1 << 16, 256


def count_by_elimination(factors: list[Factor], checks: Checks, most_steps: int) -> tuple[int, int]:
    """The number of words, and the steps taken. Past the most, it takes none and finds none."""
    factors = factors or [Factor(0, [], [])]  # the last row is the constant 1
    monomials = np.zeros((), np.int64)
    for factor in factors:  # along each one's axis, its variable comes first
        monomials = monomials[..., None] | np.array([factor.variable, *factor.terms])
    indices = len(checks.summed) - 1 - monomials
    reached = np.flatnonzero(np.bincount(indices.ravel()))
    summed = checks.summed[~checks.is_free].take(reached, axis=1)
    summed, places = summed[summed.any(axis=1)].T, np.searchsorted(reached, indices)
    # A check is due at the last factor that can add an index which it sees.
    added_by = np.zeros(len(reached), np.int64)
    for number in reversed(range(len(factors))):
        added_by[_with_plain_factors(places, number + 1)] = number
    due = (summed * added_by[:, None]).max(axis=0)
    seen = int(due.max(initial=0)) + 1
    steps = 2 ** sum(int(checks.is_free[one.indices].sum()) for one in factors[: seen - 1])
    if steps > most_steps:
        return 0, steps
    groups = [_packed(summed[:, due == number]) for number in range(seen)]
    syndromes = np.hstack(groups)[_with_plain_factors(places, seen)]
    count = _count(syndromes[..., None], [group.shape[1] for group in groups])
    return count << sum(len(factor.terms) for factor in factors[seen:]), steps


def _with_plain_factors(by_factor: Ints, first: int) -> Ints:
    """The part in which the factors from this one on are their variables alone."""
    return by_factor.reshape(*by_factor.shape[:first], -1)[..., 0]


def _packed(bits: Mask) -> Words:
    padded = np.zeros((len(bits), -(-bits.shape[1] // 32) * 32), np.uint8)
    padded[:, : bits.shape[1]] = bits
    return np.packbits(padded, axis=1).view(np.uint32)


def _count(syndromes: Words, words_due: list[int]) -> int:
    """How many ways there are to finish the choices that lie along the last axis.

    Before that axis come one for each factor that is left, and one for the checks' words.
    """
    if words_due == [1]:
        return int(
            _solutions_of_one_word(syndromes.reshape(len(syndromes), -1), np.empty(RUN, np.uint32))
        )
    if len(words_due) == 1:
        return int(_solutions(syndromes, np.empty((syndromes.shape[1] + 2, RUN), np.uint32)))
    return sum(_count(part, words_due[1:]) for part in _with_next_factor(syndromes, words_due[0]))


def _with_next_factor(syndromes: Words, due: int) -> Iterator[Words]:
    """Each choice with each next factor that passes the `due` first words of checks, in batches."""
    terms, *rest, count = syndromes.shape
    rows = syndromes.reshape(terms, -1, count)
    step = max(1, BATCH_WORDS // (rows.shape[1] << terms - 1))
    for begin in range(0, count, step):
        some = min(step, count - begin)
        _add_each_subset(
            rows, begin, chosen := np.empty((rows.shape[1], some << terms - 1), np.uint32)
        )
        chosen = chosen.reshape(*rest, -1)
        if due:
            passes = ~chosen[(0,) * (len(rest) - 1)][:due].any(axis=0)
            chosen = chosen[..., due:, :].compress(passes, axis=-1)
        if chosen.shape[-1]:
            yield np.ascontiguousarray(chosen)


@entry
def _add_each_subset(rows: Words, begin: int, sums: Words) -> None:
    """For the choices from `begin` on, term 0 plus each subset of the other terms."""
    some = sums.shape[1] >> (len(rows) - 1)
    for row in range(len(sums)):
        out, filled = sums[row], some
        for at in range(some):
            out[at] = rows[0, row, unsigned(begin + at)]
        for term in range(1, len(rows)):
            added = rows[term, row, begin : begin + some]
            for start in range(0, filled, some):
                without, with_it = (
                    out[start : start + some],
                    out[filled + start : filled + start + some],
                )
                for at in range(some):
                    with_it[at] = without[at] ^ added[at]
            filled *= 2


@inline
def _eliminate(
    syndromes: Words, term: int, other: int, begin: int, end: int, pivots: Words, hits: Words
) -> None:
    """Add one term to another, in each choice where the other has the first one's pivot."""
    for at in range(end - begin):
        hits[at] = 0
    for word in range(len(pivots)):
        theirs, pivot = syndromes[other, word, begin:end], pivots[word]
        for at in range(end - begin):
            hits[at] |= theirs[at] & pivot[at]
    for word in range(len(pivots)):
        theirs, own = syndromes[other, word, begin:end], syndromes[term, word, begin:end]
        for at in range(end - begin):
            theirs[at] ^= own[at] if hits[at] else 0


@entry
def _solutions(syndromes: Words, work: Words) -> int:
    """Over all choices, how many last factors make every check 0. It eliminates in place."""
    terms, words, count = syndromes.shape
    pivots, found, free, total = work[:words], work[words], work[words + 1], 0
    for begin in range(0, count, RUN):
        size, end = min(RUN, count - begin), min(begin + RUN, count)
        for at in range(size):
            free[at] = 0
        for term in range(terms - 1, 0, -1):
            for at in range(size):
                found[at] = 0
            for word in range(words):  # the term's lowest 1
                own, pivot = syndromes[term, word, begin:end], pivots[word]
                for at in range(size):
                    pivot[at] = own[at] & -signed(own[at]) if found[at] == 0 else 0
                    found[at] |= own[at]
            for at in range(size):
                free[at] += found[at] == 0
            for other in range(term):
                _eliminate(syndromes, term, other, begin, end, pivots, found)
        for at in range(size):
            found[at] = 0
        for word in range(words):
            left = syndromes[0, word, begin:end]
            for at in range(size):
                found[at] |= left[at]
        for at in range(size):
            total += signed(found[at] == 0) << signed(free[at])
    return total


@entry
def _solutions_of_one_word(syndromes: Words, free: Words) -> int:
    """`_solutions` with the highest 1 as the pivot: a term is added if that makes a word less."""
    terms, count = syndromes.shape
    total = 0
    for begin in range(0, count, RUN):
        size, end = min(RUN, count - begin), min(begin + RUN, count)
        for at in range(size):
            free[at] = 0
        for term in range(terms - 1, 0, -1):
            own = syndromes[term, begin:end]
            for at in range(size):
                free[at] += own[at] == 0
            for other in range(term):
                theirs = syndromes[other, begin:end]
                for at in range(size):
                    theirs[at] = min(theirs[at], np.uint32(theirs[at] ^ own[at]))
        left = syndromes[0, begin:end]
        for at in range(size):
            total += signed(left[at] == 0) << signed(free[at])
    return total
