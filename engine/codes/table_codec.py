"""The encoder and the successive-cancellation decoder, for a table kernel.

A block is `[f(a, b), b]`, where a and b are its encoded halves. There is no bit reversal.
"""

import numpy as np

from engine.codes.beliefs import LEAST_BELIEF, decide, receive
from engine.codes.parts import Parts
from engine.support.arrays import Bytes, Floats, Ints
from engine.support.jit import entry, helper, inline


@inline
def _combine(word: Bytes, begin: int, half: int, table: Bytes) -> None:
    a, b = word[begin : begin + half], word[begin + half :]
    for j in range(half):
        a[j] = table[a[j], b[j]]


@entry
def encode_in_place(words: Bytes, table: Bytes) -> None:
    """Turn each row u into its codeword."""
    for frame in range(len(words)):
        half = 1
        while half < words.shape[1]:
            for begin in range(0, words.shape[1], 2 * half):
                _combine(words[frame], begin, half, table)
            half *= 2


@entry
def encode_bits_in_place(packed: Ints) -> None:
    """The same for u1 + u2 on bits, with eight symbols in each little-endian integer."""
    for frame in range(len(packed)):
        word, half = packed[frame], 1
        for j in range(len(word)):
            word[j] ^= word[j] >> 8 & 0x0001000100010001
            word[j] ^= word[j] >> 16 & 0x0000010100000101
            word[j] ^= word[j] >> 32
        while half < len(word):
            for begin in range(0, len(word), 2 * half):
                for j in range(np.uint64(begin), np.uint64(begin + half)):
                    word[j] ^= word[j + np.uint64(half)]
            half *= 2


@inline
def _rescale(beliefs: Floats, j: int, top: float) -> None:
    scale = 1 / top
    for x in range(beliefs.shape[1]):
        beliefs[j, x] = max(beliefs[j, x] * scale, LEAST_BELIEF)


@helper
def _minus(first: Floats, second: Floats, table: Bytes, out: Floats) -> None:
    for j in range(len(out)):
        top = 0.0
        for u1 in range(len(table)):
            belief = 0.0
            for u2 in range(len(table)):
                belief += first[j, table[u1, u2]] * second[j, u2]
            out[j, u1], top = belief, max(top, belief)
        _rescale(out, j, top)


@helper
def _plus(first: Floats, second: Floats, u1: Bytes, table: Bytes, out: Floats) -> None:
    for j in range(len(out)):
        top = 0.0
        for u2 in range(len(table)):
            belief = first[j, table[u1[j], u2]] * second[j, u2]
            out[j, u2], top = belief, max(top, belief)
        _rescale(out, j, top)


@inline
def _update(beliefs: Floats, word: Bytes, index: int, table: Bytes) -> None:
    """Bring the belief about u[index] to row 1. A block of size s has rows s to 2s."""
    size = index & -index if index else len(word) // 2
    is_plus = index > 0
    while size:
        first, second, out = beliefs[2 * size :], beliefs[3 * size :], beliefs[size : 2 * size]
        if is_plus:
            _plus(first, second, word[index - size :], table, out)
        else:
            _minus(first, second, table, out)
        size, is_plus = size // 2, False


@entry
def _decode_frames(
    likelihoods: Floats,
    parts: Parts,
    table: Bytes,
    symbols: Bytes,
    beliefs: Floats,
    word: Bytes,
    steps: int,
) -> None:
    for frame in range(len(symbols)):
        receive(likelihoods[frame], beliefs[len(word) :])
        for index in range(steps):
            _update(beliefs, word, index, table)
            word[index], half = decide(beliefs[1], parts, index, symbols[frame]), 1
            while index & half:
                _combine(word, index + 1 - 2 * half, half, table)
                half *= 2


def decode_in_place(
    likelihoods: Floats, parts: Parts, table: Bytes, symbols: Bytes, steps: int
) -> Floats:
    _, length, q = likelihoods.shape
    work = np.empty((2 * length, q)), np.empty(length, np.uint8)
    _decode_frames(likelihoods, parts, table, symbols, *work, steps)
    return work[0]
