"""A code as checks on u, and the terms of the lightest words that begin at one index."""

from typing import NamedTuple

import numpy as np

from engine.encoding.specification import CodeSpecification, mother_words
from engine.encoding.transform import encode_in_place
from engine.support.arrays import Ints, Mask


class Checks(NamedTuple):
    """A CRC's bits count as dynamic frozen ones here."""

    is_free: Mask  # the indices at which a word's u can begin
    # (N, N): for each index that is not free, the inputs that sum to 0. It is the last of them.
    summed: Mask
    last_source: Ints  # for each index, the last free one that it depends on, or -1


class Factor(NamedTuple):
    variable: int  # as a bit of an index
    terms: list[int]  # each as the bits of its variables; those that must be 0 are left out
    indices: list[int]  # where they stand


def checks_of(spec: CodeSpecification) -> Checks:
    """A downlink's CRC adds a constant, which changes no distance and is left out."""
    messages, length = np.eye(spec.k + 1, spec.k, dtype=np.uint8), spec.mother_length
    words = mother_words(spec, messages, np.zeros((spec.k + 1, length), np.uint8))
    encode_in_place(inputs := words[:-1] ^ words[-1], spec.kernels)  # it is its own inverse
    rows, firsts = np.packbits(inputs, axis=1), np.empty(spec.k, np.int64)
    for number, row in enumerate(rows):  # to the reduced echelon form, in any order of the rows
        first = firsts[number] = np.unpackbits(row).argmax()
        has_it = rows[:, first >> 3] >> (7 - (first & 7)) & 1 > 0
        has_it[number] = False
        rows[has_it] ^= row
    summed = np.zeros((length, length), bool)
    summed[:, firsts] = np.unpackbits(rows, axis=1, count=length).T
    last_source = np.where(summed.any(axis=1), length - 1 - summed[:, ::-1].argmax(axis=1), -1)
    summed[np.diag_indices(length)] ^= True
    return Checks(np.isin(np.arange(length), firsts), summed, last_source)


def factors_of(first: int, checks: Checks) -> list[Factor]:
    """The factors of the words that begin at this index, lowest first."""
    factors, monomials = [], [0]
    for bit in (1 << step for step in range(len(checks.is_free).bit_length() - 1)):
        if first & bit:
            monomials += [monomial | bit for monomial in monomials]
        else:
            terms = [one for one in monomials if checks.last_source[first + bit - one] >= first]
            factors.append(Factor(bit, terms, [first + bit - term for term in terms]))
    return factors
