"""A matrix kernel's merges as flat arrays, for compiled code that runs them on beliefs.

Beliefs lie in one array of registers: a constant 1, then q for each output, then each merge's.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.algebra import Generator
from engine.kernels.fields import field
from engine.kernels.trellis import Prices, merges, state_dimensions
from engine.support.arrays import Bytes, Ints

Places = NDArray[np.uint32]


class Arithmetic(NamedTuple):
    add: Bytes
    multiply: Bytes
    matrix: Bytes


def arithmetic_for(generator: Generator) -> Arithmetic:
    tables = *field(generator.q)[:2], generator.matrix
    return Arithmetic(*(table.astype(np.uint8) for table in tables))


class Program(NamedTuple):
    arithmetic: Arithmetic
    first_merge: Ints  # (size + 1,): child i takes the merges from first_merge[i] to the next
    first_register: Ints  # (merges + 1,): where each merge writes
    first_term: Ints  # (registers + 1,): each register sums the products from here to the next
    left: Places  # the two registers of each product
    right: Places


@lru_cache(maxsize=64)
def program_for(generator: Generator, *, share: bool) -> Program:
    """With `share`, later children reuse earlier merges, so the outputs must not change."""
    q, size = generator.q, len(generator.rows)
    prices = Prices((1.0,) * len(state_dimensions(q)), reduction=0.0)
    plan = merges(generator, prices, alike=False, share=share)
    starts = np.cumsum([0, 1, *[q] * size, *(merge.states for merge in plan)])
    terms = [np.full(merge.states, merge.left_states.shape[1]) for merge in plan]
    return Program(
        arithmetic_for(generator),
        np.r_[0, 1 + np.flatnonzero([merge.child >= 0 for merge in plan])],
        starts[1 + size :].copy(),
        np.cumsum(np.concatenate([np.zeros(2 + size * q, np.int64), *terms])),
        np.concatenate([starts[m.left] + m.left_states.ravel() for m in plan]).astype(np.uint32),
        np.concatenate([starts[m.right] + m.right_states.ravel() for m in plan]).astype(np.uint32),
    )


def products(generator: Generator) -> int:
    """The multiplications that decoding takes for each use of the kernel."""
    return len(program_for(generator, share=False).left)
