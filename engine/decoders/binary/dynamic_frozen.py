"""A precoder in the quick loops. Each lane has a register, which takes whole nodes at a time."""

from engine.decoders.binary.blocks import (
    WORD_BITS,
    BinaryPlan,
    Blocks,
    belief_at,
    row_count,
    set_belief,
    set_word,
    start_of,
    transform_rows,
    transformed,
    word_at,
)
from engine.encoding.register import NO_SLOT
from engine.support.arrays import Bytes
from engine.support.jit import helper, inline, unsigned
from engine.support.lane_bits import lane_count, load_like, negated_if_odd, ones_if_odd, splat_like
from engine.support.lanes import Lanes, store


@inline
def _take_sums(plan: BinaryPlan, blocks: Blocks, group: int, index: int) -> Lanes:
    """`take_sum` for a group's lanes."""
    slot = plan.register.slot[unsigned(index)]
    if slot == NO_SLOT:
        return splat_like(blocks.words, 0, blocks.beliefs)
    at = slot >> 5, group * lane_count(blocks.beliefs)
    sums = load_like(blocks.sums, at, blocks.beliefs)
    bits = sums >> (slot & 31) & 1
    store(blocks.sums, at, sums ^ bits << (slot & 31))
    return bits


@inline
def set_dynamic_frozen(
    plan: BinaryPlan, blocks: Blocks, group: int, out: int, first: int, length: int
) -> None:
    """Write the codeword of the rate-0 node at the input `first`, from the row `out` on."""
    for row in range(row_count(length)):
        bits = splat_like(blocks.words, 0, blocks.beliefs)
        for place in range(min(length, WORD_BITS)):
            bits = bits | _take_sums(plan, blocks, group, first + row * WORD_BITS + place) << place
        set_word(
            blocks, out + row, group, bits if length > WORD_BITS else transformed(bits, length)
        )
    if length > WORD_BITS:
        transform_rows(blocks, group, out, length)


@inline
def subtract_codeword(blocks: Blocks, group: int, first_row: int, length: int) -> None:
    """Turn a node's beliefs into those that its codeword's bits are right."""
    start = start_of(blocks, group, length)
    for row in range(row_count(length)):
        bits = word_at(blocks, first_row + row, group)
        for at in range(row * WORD_BITS, min(length, (row + 1) * WORD_BITS)):
            set_belief(blocks, start, at, negated_if_odd(belief_at(blocks, start, at), bits))
            bits = bits >> 1


@inline
def follow_input(plan: BinaryPlan, blocks: Blocks, group: int, index: int, bits: Lanes) -> None:
    """Give the registers one input, which is the lowest of each lane's bits."""
    is_one = ones_if_odd(bits ^ _take_sums(plan, blocks, group, index))
    for word in range(len(blocks.sums)):
        at, added = (
            (word, group * lane_count(blocks.beliefs)),
            plan.register.added[unsigned(index), word],
        )
        store(blocks.sums, at, load_like(blocks.sums, at, blocks.beliefs) ^ is_one & added)


@helper
def follow_node(
    plan: BinaryPlan, blocks: Blocks, group: int, first_row: int, first: int, length: int
) -> None:
    """Give the registers the inputs of a rate-1 node, whose codeword lies from `first_row` on."""
    spare = blocks.first_row[0, 1]
    for row in range(row_count(length)):
        set_word(blocks, spare + row, group, word_at(blocks, first_row + row, group))
    transform_rows(blocks, group, spare, length)
    for row in range(row_count(length)):
        bits = word_at(blocks, spare + row, group)
        for place in range(min(length, WORD_BITS)):
            follow_input(plan, blocks, group, first + row * WORD_BITS + place, bits >> place)


@inline
def move_registers(blocks: Blocks, origins: Bytes) -> None:
    """After a fork, each path takes the register of the one that it continues."""
    spare = blocks.words[unsigned(blocks.first_row[0, 1])]
    for word in range(len(blocks.sums)):
        sums = blocks.sums[word]
        for lane in range(len(origins)):
            spare[lane] = sums[origins[lane]]
        for lane in range(len(origins)):
            sums[lane] = spare[lane]
