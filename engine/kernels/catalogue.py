"""The named kernels. Each is declared here and nowhere else."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.kernels.fields import field, is_prime_power
from engine.support.arrays import Ints
from engine.support.checks import whole_number


class NamedKernel(NamedTuple):
    title: str
    help: str
    build: Callable[[int, int | None], Ints]  # from q, and the parameter if it is given
    misfit: Callable[[int], str | None] = lambda q: None  # why it does not exist for q inputs
    parameter: str | None = None


def _arikan(q: int, _: int | None) -> Ints:
    return np.add.outer(np.arange(q), np.arange(q)) % q


def _mori_tanaka(q: int, gamma: int | None) -> Ints:
    add, multiply, generator = field(q)
    return add[:, multiply[generator if gamma is None else whole_number("gamma", gamma, 1, q - 1)]]


def _sasoglu(q: int, _: int | None) -> Ints:
    symbols = np.arange(q)
    return np.add.outer(symbols, np.r_[q // 2, symbols[: q // 2], symbols[q // 2 + 1 :]]) % q


def needs_field(q: int) -> str | None:
    return None if is_prime_power(q) else f"needs a finite field, and q = {q} is not a prime power"


KERNELS = {
    "arikan": NamedKernel("Arıkan", "u1 + u2 modulo q", _arikan),
    "mori-tanaka": NamedKernel(
        "Mori–Tanaka", "u1 + γ u2 in a finite field", _mori_tanaka, needs_field, "gamma"
    ),
    "sasoglu": NamedKernel("Şaşoğlu", "u1 plus a permutation of u2, modulo q", _sasoglu),
}
WITH_MULTIPLIER = next(name for name, kernel in KERNELS.items() if kernel.parameter == "gamma")
