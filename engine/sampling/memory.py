"""Roughly the bytes that sampling and simulation hold at their peak."""

from collections.abc import Sequence

from engine.codes.code import Code
from engine.codes.decoding import MOST_LANE_NUMBERS, lanes_for
from engine.codes.receiver import frames_at_once
from engine.kernels.sequence import length_of
from engine.sampling.genie_sums import BY_LANE
from engine.support.lanes import WIDTH
from engine.tree.level import Level

# For each of a frame's N q numbers: the genie's lanes; and a decoder's lane, or a received frame.
GENIE_BYTES, DECODER_BYTES = 32, 16
# For each position of a binary frame: its belief, its bit, and copies of the message.
BIT_BYTES = 12
# A channel is rearranged for drawing from it, in several arrays of its own size.
SOURCE_COPIES = 5


def sampling_bytes(levels: Sequence[Level], frames: int, threads: int) -> int:
    """The levels take turns, and each keeps its tally."""
    threads, kept, peak = min(threads, -(-frames // WIDTH)), 0, 0
    for level in levels if frames else ():
        length, q = length_of(level._construction.digits(level.n)), level._construction.q
        sums = 8 * length * (BY_LANE + WIDTH)
        kept += sums + SOURCE_COPIES * level.channel.matrix.nbytes
        peak = max(peak, threads * (GENIE_BYTES * length * q + sums))
    return kept + peak


def simulation_bytes(code: Code, list_size: int, threads: int) -> int:
    """Each thread has a decoder, and a batch of frames."""
    numbers = max(code.length, length_of(code.kernels)) * code.channel.q
    if code._spec.is_plain_binary:
        held = DECODER_BYTES * lanes_for(list_size) + BIT_BYTES * frames_at_once(
            code._spec, list_size
        )
        return threads * held * numbers // 2 + SOURCE_COPIES * code.channel.matrix.nbytes
    lanes = 1 if list_size == 1 and numbers > MOST_LANE_NUMBERS else lanes_for(list_size)
    each = DECODER_BYTES * numbers * (lanes + frames_at_once(code._spec, list_size))
    return threads * each + SOURCE_COPIES * code.channel.matrix.nbytes
