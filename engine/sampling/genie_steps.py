"""The genie's step for each kind of kernel: from a block to all its children, in place."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.decoders.general.node_rules import sum_products
from engine.encoding.transform import MATRIX, Transform, multiply_block, transform_for
from engine.kernels.algebra import inverse
from engine.kernels.kernel import Kernel
from engine.kernels.program import Program, program_of, programs_for
from engine.kernels.sequence import Kernels, distinct
from engine.sampling.genie_sums import ZERO, GenieState, normalise
from engine.support.arrays import WIDTH, Bytes, Mask, Singles, stacked
from engine.support.jit import helper, inline, signed, unsigned
from engine.support.lanes import load, splat, store

BATCH = 8  # butterflies
TO_ZERO, BACK = range(2)


class GenieSteps(NamedTuple):
    transform: Transform
    programs: Program
    columns: Bytes  # for each distinct table, columns[u1, u0] = x0, padded to a multiple of four
    solve: Bytes  # for each table, solve[x0, u1] = u0; for each matrix, its inverse
    is_linear: Mask  # by depth: whether this kernel and all the later ones are, over GF(q)
    is_centred: Mask  # by depth: whether an earlier step has made 0 the true value everywhere


class Scratch(NamedTuple):
    minus: Singles  # (padded q, WIDTH)
    plus: Singles  # (BATCH, q, WIDTH)
    registers: Singles
    sums: Bytes


@lru_cache(maxsize=64)
def genie_steps(kernels: Kernels, q: int) -> GenieSteps:
    transform, each = transform_for(kernels, q), distinct(kernels)
    columns = np.zeros((len(each), q, q + -q % 4), np.uint8)
    for number, kernel in enumerate(each):
        if kernel.has_table:
            columns[number, :, :q] = kernel.table.T
    is_linear = np.array(
        [all(one.matrix is not None for one in kernels[depth:]) for depth in range(len(kernels))],
        bool,
    )
    centres = is_linear & (transform.kind == MATRIX)
    return GenieSteps(
        transform,
        programs_for(kernels, share=True),
        columns,
        stacked(list(map(_solver, each)), 2, np.uint8),
        is_linear,
        centres.cumsum() > centres,
    )


def new_scratch(steps: GenieSteps, q: int) -> Scratch:
    return Scratch(
        np.empty((steps.columns.shape[2], WIDTH), np.float32),
        np.empty((BATCH, q, WIDTH), np.float32),
        np.ones((steps.programs.first_register.max(), WIDTH), np.float32),
        np.empty(steps.solve.shape[1], np.uint8),
    )


def _solver(kernel: Kernel) -> np.ndarray:
    return np.argsort(kernel.table, axis=0) if kernel.has_table else inverse(kernel.generator)


@inline
def _reveal(
    columns: Bytes, solve: Bytes, state: GenieState, a: int, b: int, out: Singles, q: int
) -> None:
    """Solve each lane for u0, and reorder its first belief so that it is one about u1."""
    first, x0, x1 = (
        state.beliefs[unsigned(a)],
        state.truth[unsigned(a)],
        state.truth[unsigned(b)],
    )
    for place in range(WIDTH):
        x0[place] = solve[x0[place], x1[place]]
    u0 = x0[0], x0[1], x0[2], x0[3], x0[4], x0[5], x0[6], x0[7]  # in registers
    for u1 in range(q):
        column = columns[u1]
        for place in range(WIDTH):
            out[u1, place] = first[column[u0[place]], place]


@inline
def _butterfly(
    columns: Bytes, first: Singles, second: Singles, minus: Singles, plus: Singles, q: int
) -> None:
    minus_mass = plus_mass = splat(ZERO)
    for u0 in range(0, q, 4):  # four sums at once keep the multipliers busy
        s0 = s1 = s2 = s3 = splat(ZERO)
        for u1 in range(q):
            column, weight = columns[u1], load(second, u1)
            s0 += load(first, column[u0]) * weight
            s1 += load(first, column[u0 + 1]) * weight
            s2 += load(first, column[u0 + 2]) * weight
            s3 += load(first, column[u0 + 3]) * weight
        store(minus, u0, s0)
        store(minus, u0 + 1, s1)
        store(minus, u0 + 2, s2)
        store(minus, u0 + 3, s3)
    for x in range(q):
        store(plus, x, load(plus, x) * load(second, x))
        minus_mass, plus_mass = minus_mass + load(minus, x), plus_mass + load(plus, x)
    normalise(minus, minus_mass, first, q)
    normalise(plus, plus_mass, second, q)


@inline
def _split_by_table(
    steps: GenieSteps, state: GenieState, scratch: Scratch, depth: int, begin: int, q: int
) -> None:
    kernel, half = steps.transform.kernel[depth], steps.transform.length[depth + 1]
    columns, solve, beliefs = steps.columns[kernel], steps.solve[kernel], state.beliefs
    # A vector load stalls on scalar stores that are still in flight, so they go a batch ahead.
    for first in range(begin, begin + half, BATCH):
        count = min(BATCH, begin + half - first)
        for j in range(count):
            _reveal(columns, solve, state, first + j, first + j + half, scratch.plus[j], q)
        for j in range(count):
            a, b = beliefs[unsigned(first + j)], beliefs[unsigned(first + j + half)]
            _butterfly(columns, a, b, scratch.minus, scratch.plus[j], q)


@helper
def _shift(add: Bytes, state: GenieState, begin: int, end: int, way: int) -> None:
    """Shift each belief so that its true value becomes 0, or back again."""
    for position in range(begin, end):
        belief, truth = state.beliefs[position], state.truth[position]
        for x in range(len(add)):
            store(state.spare, x, load(belief, x))
        for x in range(len(add)):
            for place in range(WIDTH):
                if way == TO_ZERO:
                    belief[x, place] = state.spare[add[x, truth[place]], place]
                else:
                    belief[add[x, truth[place]], place] = state.spare[x, place]


@inline
def _merge(program: Program, merge: int, registers: Singles) -> None:
    begin, end, mass = program.first_register[merge], program.first_register[merge + 1], splat(ZERO)
    for register in range(begin, end):
        mass += sum_products(program, register, registers, splat(ZERO))
    normalise(registers[begin:], mass, registers[begin:], end - begin)


@inline
def _run_program(
    program: Program, block: Singles, size: int, part: int, registers: Singles
) -> None:
    q = block.shape[1]
    for position in range(part):
        for j in range(size):
            for x in range(q):
                store(registers, 1 + j * q + x, load(block, (position + j * part, x)))
        for merge in range(program.first_merge[size]):
            _merge(program, merge, registers)
        for row in range(size):
            result = program.first_register[program.first_merge[row + 1] - 1]
            for x in range(q):
                store(block, (position + row * part, x), load(registers, result + x))


@helper
def _split_by_matrix(
    steps: GenieSteps, state: GenieState, scratch: Scratch, depth: int, begin: int
) -> None:
    """The kernel is linear, so once every true x is 0, so is every u. The children share merges."""
    transform, end = steps.transform, begin + steps.transform.length[depth]
    kernel, size, part = transform.kernel[depth], transform.size[depth], transform.length[depth + 1]
    truth = state.flat_truth[begin * WIDTH : end * WIDTH]
    if not steps.is_centred[depth]:
        _shift(transform.add, state, begin, end, signed(TO_ZERO))
    _run_program(
        program_of(steps.programs, kernel), state.beliefs[begin:], size, part, scratch.registers
    )
    if not steps.is_linear[depth]:  # a later table tells the shifted beliefs from the real ones
        multiply_block(transform, steps.solve[kernel], truth, part * WIDTH, scratch.sums[:size])
        _shift(transform.add, state, begin, end, signed(BACK))
    elif not steps.is_centred[depth]:
        for at in range(len(truth)):
            truth[at] = 0


@inline
def split_block(
    steps: GenieSteps, state: GenieState, scratch: Scratch, depth: int, begin: int
) -> None:
    q = state.beliefs.shape[1]
    if steps.transform.kind[depth] == MATRIX:
        _split_by_matrix(steps, state, scratch, depth, begin)
    elif q == 2:  # with a constant q the short loops unroll
        _split_by_table(steps, state, scratch, depth, begin, 2)
    elif q == 4:
        _split_by_table(steps, state, scratch, depth, begin, 4)
    else:
        _split_by_table(steps, state, scratch, depth, begin, q)
