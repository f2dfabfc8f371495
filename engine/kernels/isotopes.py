"""Tables of the form σ(ρ(u0) + π(u1)), for three permutations and a group's addition."""

import itertools
from typing import NamedTuple

import numpy as np

from engine.kernels.fields import field, is_prime, is_prime_power, least_factor
from engine.support.arrays import Ints


class Addition(NamedTuple):
    table: Ints
    sign: str
    remark: str


class Isotope(NamedTuple):
    addition: Ints
    sigma: Ints
    rho: Ints
    pi: Ints

    @property
    def table(self) -> Ints:
        return self.sigma[self.addition[self.rho[:, None], self.pi]]


def additions(q: int) -> list[Addition]:
    """The additions on q symbols: modulo q, and that of GF(q) if it is another."""
    modular = Addition(np.add.outer(np.arange(q), np.arange(q)) % q, "+", f" mod {q}")
    if is_prime(q) or not is_prime_power(q):
        return [modular]
    sign, remark = ("xor", "") if least_factor(q) == 2 else ("+", f" in GF({q})")
    return [modular, Addition(field(q).add, sign, remark)]


def all_isotopes(q: int) -> list[Isotope]:
    """An isotope for each distinct table. Up to q = 4, those are all the Latin squares.

    >>> len(all_isotopes(3)), len(all_isotopes(4))
    (12, 576)
    """
    permutations = list(map(np.array, itertools.permutations(range(q))))
    fixing_zero = [one for one in permutations if one[0] == 0]  # σ can take any constant
    every = itertools.product(additions(q), permutations, fixing_zero, fixing_zero)
    isotopes = (Isotope(addition.table, *others) for addition, *others in every)
    return list({one.table.tobytes(): one for one in isotopes}.values())


def formula(table: Ints) -> str | None:
    """x0 in terms of u0 and u1, with the permutations that it needs, if there is such a form.

    >>> formula(np.add.outer(np.arange(5), [0, 2, 4, 1, 3]) % 5)
    'u0 + 2·u1 in GF(5)'
    >>> formula(np.add.outer(np.arange(4), [2, 0, 1, 3]) % 4)
    'u0 + π(u1) mod 4, with π = 2 0 1 3'
    """
    q = len(table)
    if is_prime_power(q):
        add, multiply, _ = field(q)
        if table[0, 1] > 1 and np.array_equal(table, add[:, multiply[table[0, 1]]]):
            return f"u0 + {table[0, 1]}·u1 in GF({q})"
    for find in _with_inner_permutations, _with_outer_permutation:
        for addition in additions(q):
            if (isotope := find(table, addition.table)) and np.array_equal(isotope.table, table):
                return _written(isotope, addition)
    return None


def _with_inner_permutations(table: Ints, addition: Ints) -> Isotope:
    """The form ρ(u0) + π(u1), with ρ(0) = 0, if the table has it."""
    rho = np.argsort(addition[:, table[0, 0]])[table[:, 0]]
    return Isotope(addition, np.arange(len(table)), rho, table[0])


def _with_outer_permutation(table: Ints, addition: Ints) -> Isotope | None:
    """The table's form with an outer permutation σ, if it has one.

    It is first tried with ρ left out. Otherwise σ is any isomorphism onto the table's own addition.
    """
    q = len(table)
    if (np.sort(table[0]) != np.arange(q)).any():
        return None
    row_of, column_of = np.argsort(table[:, 0]), np.argsort(table[0])
    plain = Isotope(addition, table[:, 0], np.arange(q), row_of[table[0]])
    if np.array_equal(plain.table, table):
        return plain
    own = table[row_of[:, None], column_of]  # its zero is table[0, 0]
    sigma = table[:1, 0]
    while len(sigma) < q:  # in both additions, the powers of the base are the generators
        extensions = (_extended(sigma, own, x) for x in np.setdiff1d(np.arange(q), sigma))
        larger = max(extensions, key=len)
        if len(larger) > q or len(set(larger)) < len(larger):
            return None
        sigma = larger
    inverse = np.argsort(sigma)
    return Isotope(addition, sigma, inverse[table[:, 0]], inverse[table[0]])


def _extended(members: Ints, addition: Ints, generator: int) -> Ints:
    """A subgroup, followed by its cosets under the generator's multiples."""
    cosets, multiple = [members], generator
    while multiple not in members:
        cosets.append(addition[members, multiple])
        multiple = addition[multiple, generator]
    return np.concatenate(cosets)


def _written(isotope: Isotope, addition: Addition) -> str:
    named = {"σ": isotope.sigma, "ρ": isotope.rho, "π": isotope.pi}
    used = {name: one for name, one in named.items() if (one != np.arange(len(one))).any()}

    def applied(name: str, argument: str) -> str:
        return f"{name}({argument})" if name in used else argument

    inner = f"{applied('ρ', 'u0')} {addition.sign} {applied('π', 'u1')}{addition.remark}"
    lists = "; ".join(f"{name} = {' '.join(map(str, one))}" for name, one in used.items())
    return applied("σ", inner) + (f", with {lists}" if lists else "")
