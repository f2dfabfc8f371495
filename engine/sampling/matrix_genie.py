"""The genie under a matrix kernel.

Each belief is shifted so that the true input is 0. The kernel is linear, so every u is then 0 too,
and the children can share their merges.
"""

import numpy as np

from engine.kernels.kernel import Kernel, generator_of
from engine.kernels.program import Program, program_for
from engine.sampling.genie import (
    ZERO,
    Detail,
    Work,
    add_leaf,
    new_sums,
    new_work,
    normalise,
    receive,
)
from engine.sampling.source import Source
from engine.support.arrays import Bytes, Floats, Singles
from engine.support.jit import entry, helper, inline
from engine.support.lanes import WIDTH, load, splat, store


def sample(
    kernel: Kernel, source: Source, detail: Detail, length: int, frames: range, stop: Bytes
) -> Floats:
    """The sums over these frames, with a row for each subchannel."""
    program, sums = program_for(generator_of(kernel), share=True), new_sums(length, detail)
    registers, work = (
        np.ones((program.first_register[-1], WIDTH), np.float32),
        new_work(length, kernel.q),
    )
    _sample(source, program, detail, frames.start, frames.stop, work, registers, sums, stop)
    return sums


@helper
def _shift_truth_to_zero(add: Bytes, work: Work) -> None:
    for position in range(len(work.beliefs)):
        belief, truth = work.beliefs[position], work.truth[position]
        for x in range(len(add)):
            store(work.spare, x, load(belief, x))
        for x in range(len(add)):
            for place in range(WIDTH):
                belief[x, place] = work.spare[add[x, truth[place]], place]


@inline
def _merge(program: Program, merge: int, registers: Singles) -> None:
    begin, end, mass = program.first_register[merge], program.first_register[merge + 1], splat(ZERO)
    for register in range(begin, end):
        belief, first = splat(ZERO), program.first_term[register:]
        for term in range(np.uint64(first[0]), np.uint64(first[1])):
            belief += load(registers, program.left[term]) * load(registers, program.right[term])
        store(registers, register, belief)
        mass += belief
    normalise(registers[begin:], mass, registers[begin:], end - begin)


@helper
def _step(program: Program, block: Singles, part: int, registers: Singles) -> None:
    size, q = len(program.first_merge) - 1, block.shape[1]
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


@entry
def _sample(
    source: Source,
    program: Program,
    detail: Detail,
    begin: int,
    end: int,
    work: Work,
    registers: Singles,
    sums: Floats,
    stop: Bytes,
) -> None:
    size = len(program.first_merge) - 1
    for first_frame in range(begin, end, WIDTH):
        receive(source, first_frame, end, work)
        _shift_truth_to_zero(program.arithmetic.add, work)
        part = len(sums) // size
        while part:
            for block in range(0, len(sums), part * size):
                if stop[0]:
                    return
                _step(program, work.beliefs[block:], part, registers)
            part //= size
        for index in range(len(sums)):
            add_leaf(detail, work, index, sums[index])
