"""Deciding a rate-1 node, which has no frozen input, at once. This is for 2 by 2 kernels.

Given the block's beliefs its symbols are independent. If their doubts add up to less than a half,
the word of the likeliest symbols is likelier than all others together. Each decision of successive
cancellation would then agree with it, so the descent can be saved.
"""

from engine.decoders.general.node_rules import DecoderState, likeliest_symbols
from engine.encoding.transform import Transform
from engine.support.arrays import WIDTH, Bytes
from engine.support.jit import helper, unsigned
from engine.support.lanes import any_positive, lane_index, load, splat

MOST_DOUBT = 0.49


@helper
def is_beyond_doubt(state: DecoderState, depth: int, length: int) -> bool:
    """Whether the doubts are that small in every lane. A single frame is decoded in full."""
    if state.lanes != WIDTH:
        return False
    doubt, start = splat(0.0), state.start[depth]
    for column in range(start, start + length * WIDTH, WIDTH):
        mass = splat(0.0)
        for x in range(len(state.beliefs)):
            mass += load(state.beliefs, (x, column))
        doubt += 1.0 - 1.0 / mass  # the largest belief is 1
    return not any_positive(doubt - MOST_DOUBT)


@helper
def decide_node(
    transform: Transform,
    inverses: Bytes,
    state: DecoderState,
    depth: int,
    first: int,
    inputs: Bytes,
) -> None:
    """Write the block's codeword to the state, and its inputs to `inputs` (length, lanes)."""
    codeword = state.word.symbols[first * WIDTH :]
    for j in range(len(inputs)):
        likeliest = likeliest_symbols(state.beliefs, state.start[depth] + j * WIDTH)
        for place in range(WIDTH):
            codeword[j * WIDTH + place] = inputs[j, place] = lane_index(likeliest, place)
    for below in range(depth, len(transform.kind)):
        inverse, half = inverses[transform.kernel[below]], transform.length[below + 1]
        for block in range(0, len(inputs), 2 * half):
            for j in range(block, block + half):
                x0, x1 = inputs[unsigned(j)], inputs[unsigned(j + half)]
                for place in range(WIDTH):
                    x0[place] = inverse[x0[place], x1[place]]
