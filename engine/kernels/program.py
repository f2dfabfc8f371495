"""A matrix kernel's merges as flat arrays, for compiled code that runs them on beliefs.

Beliefs lie in one array of registers: a constant 1, then q for each output, then each merge's.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.algebra import Generator
from engine.kernels.kernel import Kernel
from engine.kernels.sequence import Kernels, distinct
from engine.kernels.trellis import Prices, merges, state_dimensions
from engine.support.arrays import Ints, stacked
from engine.support.jit import inline

Places = NDArray[np.uint32]


class Program(NamedTuple):
    first_merge: Ints  # (size + 1,): child i takes the merges from first_merge[i] to the next
    first_register: Ints  # (merges + 1,): where each merge writes
    first_term: Ints  # (registers + 1,): each register sums the products from here to the next
    left: Places  # the two registers of each product
    right: Places


_EMPTY = Program._make(np.zeros(1, kind) for kind in (*[np.int64] * 3, *[np.uint32] * 2))


@lru_cache(maxsize=64)
def programs_for(kernels: Kernels, *, share: bool) -> Program:
    """The trellis programs, with a row for each distinct kernel. A table's row is empty.

    With `share`, later children reuse earlier merges, so the outputs must not change.
    """
    programs = [
        _EMPTY if kernel.has_table else _program(kernel.generator, share)
        for kernel in distinct(kernels)
    ]
    return Program._make(
        stacked([getattr(program, name) for program in programs], 1, empty.dtype)
        for name, empty in _EMPTY._asdict().items()
    )


@inline
def program_of(programs: Program, kernel: int) -> Program:
    return Program(
        programs.first_merge[kernel],
        programs.first_register[kernel],
        programs.first_term[kernel],
        programs.left[kernel],
        programs.right[kernel],
    )


@lru_cache(maxsize=64)
def _program(generator: Generator, share: bool) -> Program:
    q, size = generator.q, len(generator.rows)
    prices = Prices((1.0,) * len(state_dimensions(q)), reduction=0.0)
    plan = merges(generator, prices, (tuple(range(size)),), size, share=share)
    starts = np.cumsum([0, 1, *[q] * size, *(merge.states for merge in plan)])
    terms = [np.full(merge.states, merge.left_states.shape[1]) for merge in plan]
    return Program(
        np.r_[0, 1 + np.flatnonzero([merge.child >= 0 for merge in plan])],
        starts[1 + size :],
        np.cumsum(np.concatenate([np.zeros(2 + size * q, np.int64), *terms])),
        np.concatenate([starts[m.left] + m.left_states.ravel() for m in plan]).astype(np.uint32),
        np.concatenate([starts[m.right] + m.right_states.ravel() for m in plan]).astype(np.uint32),
    )


def decoding_products(kernel: Kernel) -> float:
    """The decoder's multiplications in one step, for each symbol."""
    if kernel.has_table:
        return kernel.q * (kernel.q + 1) / 2
    return len(_program(kernel.generator, False).left) / kernel.size


def decoding_effort(kernel: Kernel) -> float:
    """The decoder's multiplications, over those of a 2-by-2 kernel at the same length."""
    return decoding_products(kernel) / math.log2(kernel.size) / (kernel.q * (kernel.q + 1) / 2)
