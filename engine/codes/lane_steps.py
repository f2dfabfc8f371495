"""A decoder's steps, for eight frames or eight paths at once.

Beliefs are (rows, q, tiles, WIDTH), scaled to a maximum of 1. Symbols are (rows, tiles, WIDTH).
"""

from typing import NamedTuple

import numpy as np

from engine.codes.beliefs import LEAST_BELIEF
from engine.codes.matrix_codec import sum_rows
from engine.kernels.kernel import Kernel, generator_of, has_table
from engine.kernels.program import Arithmetic, Program, program_for
from engine.support.arrays import Bytes, Floats, Ints
from engine.support.jit import helper, inline
from engine.support.lanes import WIDTH, Lanes, load, load_symbols, maximum, splat, store, where_less

XOR, TABLE, MATRIX = range(3)


class Steps(NamedTuple):
    kind: int
    size: int
    table: Bytes
    program: Program  # a stand-in unless the kind is MATRIX
    registers: Floats  # work space: (registers, WIDTH)
    sums: Bytes  # (size,)


def steps_of(kernel: Kernel) -> Steps:
    arikan = Kernel.named("arikan", 2)
    kind = XOR if kernel == arikan else TABLE if has_table(kernel) else MATRIX
    table = (kernel if has_table(kernel) else arikan).table.astype(np.uint8)
    program = program_for(generator_of(kernel), share=False) if kind == MATRIX else _NO_PROGRAM
    registers = np.ones((max(kernel.q, program.first_register[-1]), WIDTH))
    return Steps(kind, kernel.size, table, program, registers, np.empty(kernel.size, np.uint8))


_BYTES, _PLACES, _STARTS = np.zeros((1, 1), np.uint8), np.zeros(1, np.uint32), np.zeros(1, np.int64)
_NO_PROGRAM = Program(
    Arithmetic(_BYTES, _BYTES, _BYTES), _STARTS, _STARTS, _STARTS, _PLACES, _PLACES
)


@inline
def _store_pair(out: Floats, j: int, tile: int, zero: Lanes, one: Lanes) -> None:
    scale = 1.0 / maximum(zero, one)
    store(out, (j, 0, tile), maximum(zero * scale, LEAST_BELIEF))
    store(out, (j, 1, tile), maximum(one * scale, LEAST_BELIEF))


@inline
def _xor_child(above: Floats, known: Bytes, row: int, out: Floats, tiles: int) -> None:
    part = len(out)
    for j in range(part):
        for t in range(tiles):
            a0, a1 = load(above, (j, 0, t)), load(above, (j, 1, t))
            b0, b1 = load(above, (j + part, 0, t)), load(above, (j + part, 1, t))
            if row == 0:
                _store_pair(out, j, t, a0 * b0 + a1 * b1, a1 * b0 + a0 * b1)
            else:
                u = load_symbols(known, (j, t))
                _store_pair(
                    out, j, t, where_less(u, 0.5, a0, a1) * b0, where_less(u, 0.5, a1, a0) * b1
                )


@inline
def _store_scaled(values: Floats, out: Floats, j: int, tile: int) -> None:
    top = splat(0.0)
    for x in range(out.shape[1]):
        top = maximum(top, load(values, x))
    scale = 1.0 / top
    for x in range(out.shape[1]):
        store(out, (j, x, tile), maximum(load(values, x) * scale, LEAST_BELIEF))


@helper
def _table_child(
    table: Bytes, above: Floats, known: Bytes, row: int, out: Floats, values: Floats
) -> None:
    part, q = len(out), len(table)
    for j in range(part):
        for t in range(out.shape[2]):
            for u in range(q):
                belief = splat(0.0)
                if row == 0:
                    for u2 in range(q):
                        belief += load(above, (j, table[u, u2], t)) * load(above, (j + part, u2, t))
                else:
                    for place in range(WIDTH):
                        values[u, place] = above[j, table[known[j, t, place], u], t, place]
                    belief = load(values, u) * load(above, (j + part, u, t))
                store(values, u, belief)
            _store_scaled(values, out, j, t)


@inline
def _merge(program: Program, merge: int, registers: Floats) -> None:
    begin, end, top = program.first_register[merge], program.first_register[merge + 1], splat(0.0)
    for register in range(begin, end):
        belief, first = splat(0.0), program.first_term[register:]
        for term in range(np.uint64(first[0]), np.uint64(first[1])):
            belief += load(registers, program.left[term]) * load(registers, program.right[term])
        store(registers, register, belief)
        top = maximum(top, belief)
    scale = 1.0 / top
    for register in range(begin, end):
        store(registers, register, maximum(load(registers, register) * scale, LEAST_BELIEF))


@helper
def _matrix_child(steps: Steps, above: Floats, flat: Bytes, row: int, out: Floats) -> None:
    program, registers, (part, q, tiles, _) = steps.program, steps.registers, out.shape
    result = program.first_register[program.first_merge[row + 1] - 1]
    for position in range(part):
        for t in range(tiles):
            for place in range(WIDTH):
                start = (position * tiles + t) * WIDTH + place
                sum_rows(program.arithmetic, flat[start:], part * tiles * WIDTH, row, steps.sums)
                for j in range(steps.size):
                    belief, shifted = (
                        above[position + j * part],
                        program.arithmetic.add[steps.sums[j]],
                    )
                    for x in range(q):
                        registers[np.uint64(1 + j * q + x), place] = belief[shifted[x], t, place]
            for merge in range(program.first_merge[row], program.first_merge[row + 1]):
                _merge(program, merge, registers)
            for x in range(q):
                store(out, (position, x, t), load(registers, result + x))


@inline
def child(steps: Steps, above: Floats, known: Bytes, flat: Bytes, row: int, out: Floats) -> None:
    """Beliefs about a block's part `row`. The earlier parts are `known`, and again `flat`."""
    if steps.kind == XOR:
        _xor_child(above, known, row, out, out.shape[2])
    elif steps.kind == TABLE:
        _table_child(steps.table, above, known, row, out, steps.registers)
    else:
        _matrix_child(steps, above, flat, row, out)


@helper
def _combine_slowly(steps: Steps, flat: Bytes, stride: int) -> None:
    for at in range(stride):
        if steps.kind == TABLE:
            flat[at] = steps.table[flat[at], flat[at + stride]]
        else:
            sum_rows(steps.program.arithmetic, flat[at:], stride, steps.size, steps.sums)
            for j in range(steps.size):
                flat[at + j * stride] = steps.sums[j]


@inline
def combine(steps: Steps, flat: Bytes, packed: Ints, first: int, stride: int) -> None:
    """Encode the block that starts at this tile of symbols, whose parts are `stride` tiles long.

    `packed` is `flat` again, a tile to an integer.
    """
    if steps.kind == XOR:
        for at in range(np.uint64(first), np.uint64(first + stride)):
            packed[at] ^= packed[at + np.uint64(stride)]
    else:
        _combine_slowly(steps, flat[first * WIDTH :], stride * WIDTH)
