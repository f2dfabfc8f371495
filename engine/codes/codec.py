"""Encoding and decoding under any kernel."""

import math

import numpy as np

from engine.codes import matrix_codec, table_codec
from engine.codes.parts import Parts
from engine.kernels.kernel import Kernel, generator_of, has_table
from engine.kernels.program import products, program_for
from engine.support.arrays import Bytes, Floats

_BINARY_ARIKAN = Kernel.named("arikan", 2)


def encode_in_place(words: Bytes, kernel: Kernel) -> None:
    """Turn each row u into its codeword."""
    if kernel == _BINARY_ARIKAN and words.shape[1] >= 8 and np.little_endian:
        table_codec.encode_bits_in_place(words.view(np.int64))
    elif has_table(kernel):
        table_codec.encode_in_place(words, kernel.table.astype(np.uint8))
    else:
        matrix_codec.encode_in_place(words, generator_of(kernel))


def decode_in_place(
    likelihoods: Floats, parts: Parts, kernel: Kernel, symbols: Bytes, steps: int | None = None
) -> Floats:
    """Replace the frozen values and offsets in `symbols` (frames, N) by the digits decided.

    It stops after `steps` of them, and returns the last frame's beliefs then: rows s to 2s are
    about the block of s symbols that holds the last one decided.
    """
    steps = symbols.shape[1] if steps is None else steps
    if has_table(kernel):
        return table_codec.decode_in_place(
            likelihoods, parts, kernel.table.astype(np.uint8), symbols, steps
        )
    program = program_for(generator_of(kernel), share=False)
    return matrix_codec.decode_in_place(likelihoods, parts, program, symbols, steps)


def decoding_products(kernel: Kernel) -> float:
    """The decoder's multiplications, for each symbol and each step."""
    whole = kernel.q * (kernel.q + 1) if has_table(kernel) else products(generator_of(kernel))
    return whole / kernel.size


def decoding_effort(kernel: Kernel) -> float:
    """The decoder's multiplications, over those of a 2-by-2 kernel at the same length."""
    return decoding_products(kernel) / math.log2(kernel.size) / (kernel.q * (kernel.q + 1) / 2)
