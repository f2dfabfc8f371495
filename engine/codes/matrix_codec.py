"""The encoder and the successive-cancellation decoder, for a matrix kernel.

Part j of a block is the sum over i of G[i, j] times its encoded part i.
"""

import numpy as np

from engine.codes.beliefs import LEAST_BELIEF, decide, receive
from engine.codes.parts import Parts
from engine.kernels.algebra import Generator
from engine.kernels.program import Arithmetic, Program, arithmetic_for
from engine.support.arrays import Bytes, Floats
from engine.support.jit import entry, helper, inline


def encode_in_place(words: Bytes, generator: Generator) -> None:
    _encode(words, arithmetic_for(generator), np.empty(len(generator.rows), np.uint8))


def decode_in_place(
    likelihoods: Floats, parts: Parts, program: Program, symbols: Bytes, steps: int
) -> Floats:
    _, length, q = likelihoods.shape
    beliefs, registers = np.empty((2 * length, q)), np.ones(program.first_register[-1])
    word, sums = np.empty(length, np.uint8), np.empty(len(program.first_merge) - 1, np.uint8)
    _decode_frames(likelihoods, parts, program, symbols, beliefs, registers, word, sums, steps)
    return beliefs


@inline
def sum_rows(kernel: Arithmetic, word: Bytes, stride: int, rows: int, sums: Bytes) -> None:
    """What the first inputs of one use of the kernel add to its outputs."""
    for j in range(len(sums)):
        sums[j] = 0
    for i in range(rows):
        multiples = kernel.multiply[word[i * stride]]
        for j in range(len(sums)):
            sums[j] = kernel.add[sums[j], multiples[kernel.matrix[i, j]]]


@helper
def _combine(kernel: Arithmetic, block: Bytes, part: int, sums: Bytes) -> None:
    for position in range(part):
        sum_rows(kernel, block[position:], part, len(sums), sums)
        for j in range(len(sums)):
            block[position + j * part] = sums[j]


@entry
def _encode(words: Bytes, kernel: Arithmetic, sums: Bytes) -> None:
    for frame in range(len(words)):
        part = 1
        while part < words.shape[1]:
            for begin in range(0, words.shape[1], part * len(sums)):
                _combine(kernel, words[frame, begin:], part, sums)
            part *= len(sums)


@inline
def _merge(program: Program, merge: int, registers: Floats) -> None:
    begin, end, top = program.first_register[merge], program.first_register[merge + 1], 0.0
    for register in range(np.uint64(begin), np.uint64(end)):
        belief, first = 0.0, program.first_term[register:]
        for term in range(np.uint64(first[0]), np.uint64(first[1])):
            belief += registers[program.left[term]] * registers[program.right[term]]
        registers[register], top = belief, max(top, belief)
    scale = 1 / top
    for register in range(np.uint64(begin), np.uint64(end)):
        registers[register] = max(registers[register] * scale, LEAST_BELIEF)


@helper
def _child(
    program: Program,
    above: Floats,
    block: Bytes,
    row: int,
    out: Floats,
    registers: Floats,
    sums: Bytes,
) -> None:
    """Beliefs about a block's part `row`, whose earlier parts are known."""
    part, q = out.shape
    result = registers[program.first_register[program.first_merge[row + 1] - 1] :]
    for position in range(part):
        sum_rows(program.arithmetic, block[position:], part, row, sums)
        for j in range(len(sums)):
            belief, shifted = above[position + j * part], program.arithmetic.add[sums[j]]
            for x in range(q):
                registers[np.uint64(1 + j * q + x)] = belief[shifted[x]]
        for merge in range(program.first_merge[row], program.first_merge[row + 1]):
            _merge(program, merge, registers)
        for x in range(q):
            out[position, x] = result[x]


@entry
def _decode_frames(
    likelihoods: Floats,
    parts: Parts,
    program: Program,
    symbols: Bytes,
    beliefs: Floats,
    registers: Floats,
    word: Bytes,
    sums: Bytes,
    steps: int,
) -> None:
    """A block of s symbols has the rows s to 2s of `beliefs`."""
    size, length = len(sums), len(word)
    for frame in range(len(symbols)):
        receive(likelihoods[frame], beliefs[length:])
        part = length // size  # of the largest block that moves on to its next part
        for index in range(steps):
            while part:
                row, out = index // part % size, beliefs[part : 2 * part]
                block = word[index - row * part :]
                _child(program, beliefs[size * part :], block, row, out, registers, sums)
                part //= size
            word[index], part = decide(beliefs[1], parts, index, symbols[frame]), 1
            while (index + 1) % (part * size) == 0:
                _combine(program.arithmetic, word[index + 1 - part * size :], part, sums)
                part *= size
