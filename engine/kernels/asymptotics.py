"""Where the sorted capacities go as n grows, as far as that is known."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.channels.channel import Channel, joint_of
from engine.kernels.algebra import generated_subfield
from engine.kernels.kernel import Kernel, is_latin
from engine.kernels.partitions import stable_class_sizes
from engine.kernels.sequence import Kernels, as_tuple, distinct
from engine.support.arrays import Floats


class Ideal(NamedTuple):
    """A staircase: the share `widths[i]` of the subchannels at `heights[i]` bits, ascending."""

    heights: Floats
    widths: Floats
    known: bool  # otherwise this is the single step, drawn for reference
    between: tuple[float, ...]  # capacities besides 0 and log2 q where subchannels may settle
    note: str


def ideal(channel: Channel, kernel: Kernel | Kernels) -> Ideal:
    kernel, *others = distinct(as_tuple(kernel))
    if others:
        return _mixed_ideal(channel, (kernel, *others))
    bits, between = math.log2(channel.q), intermediate_levels(kernel)
    if widths := _erasure_staircase(channel, kernel):
        heights = sorted(widths)
        between = tuple(height for height in heights if 0 < height < bits)
        outcome = (
            f"polarizes to {len(heights)} levels"
            if len(heights) > 1
            else f"leaves every subchannel at {in_bits(tuple(heights))}"
        )
        note = f"On this channel {kernel.name} {outcome}." if between else ""
        return Ideal(np.array(heights), np.array([widths[h] for h in heights]), True, between, note)
    note = kernel_note(kernel)
    if note:
        note += " The limit for this channel is unknown, so the single step is only a reference."
    return _single_step(channel, between, note)


def _mixed_ideal(channel: Channel, kernels: Kernels) -> Ideal:
    """The limit under several kernels: a middle level stays only if every kernel lets it."""
    between = tuple(sorted(set.intersection(*(set(intermediate_levels(one)) for one in kernels))))
    if not all(map(kernel_note, kernels)):
        return _single_step(channel, (), "")
    note = "None of these kernels guarantees two levels, so the single step is only a reference."
    return _single_step(channel, between, note)


def _single_step(channel: Channel, between: tuple[float, ...], note: str) -> Ideal:
    bits = math.log2(channel.q)
    good = min(1.0, channel.capacity / bits)
    return Ideal(np.array([0.0, bits]), np.array([1 - good, good]), not note, between, note)


def kernel_note(kernel: Kernel) -> str:
    """Why the kernel is not sure to polarize every channel to two levels, or nothing."""
    name = "This kernel" if kernel.name == "custom" else f"For q = {kernel.q}, {kernel.name}"
    if kernel.has_table and (kernel.table == kernel.table[:, :1]).all():
        return "This kernel ignores u1, so it does not polarize at all."
    if not kernel.has_table and generated_subfield(kernel.generator) == 1:
        return "This matrix does not polarize: reordering its columns makes it upper triangular."
    if levels := intermediate_levels(kernel):
        return f"{name} does not guarantee two levels: subchannels may settle at {in_bits(levels)}."
    if not kernel.has_table or is_latin(kernel):
        return ""
    return "Whether this kernel polarizes to two levels is not known."


def in_bits(levels: tuple[float, ...]) -> str:
    """
    >>> in_bits((1.0, 2.0, 3.0))
    '1, 2 or 3 bits'
    """
    *others, last = (f"{level:.3g}" for level in levels)
    return f"{', '.join(others)} or {last} bits" if others else f"{last} bit{'s' * (last != '1')}"


@lru_cache(maxsize=256)
def intermediate_levels(kernel: Kernel) -> tuple[float, ...]:
    """The capacities between 0 and log2 q at which subchannels may settle.

    A channel that reveals only the class of x is stuck if the kernel respects those classes.
    """
    q = kernel.q
    if not kernel.has_table:  # a channel that reveals a subspace over a subfield is stuck
        subfield = generated_subfield(kernel.generator)
        return tuple(k * math.log2(subfield) for k in range(1, 6) if 1 < subfield**k < q)
    if not is_latin(kernel):
        return ()
    sizes = stable_class_sizes(kernel.table)
    for _ in range(q.bit_length()):
        sizes |= {a * b for a in sizes for b in sizes if q % (a * b) == 0}
    return tuple(sorted(math.log2(q // size) for size in sizes if size < q))


def _erasure_staircase(channel: Channel, kernel: Kernel) -> dict[float, float] | None:
    """Widths by height, if each output reveals x mod d and those d divide one another."""
    q, joint = channel.q, joint_of(channel)
    if channel.is_shaped or kernel != Kernel.named("arikan", q):
        return None
    count = np.count_nonzero(joint, axis=1)
    modulus, first = q // count, (joint > 0).argmax(axis=1)
    coset = (np.arange(q) - first[:, None]) % modulus[:, None] == 0
    moduli = np.unique(modulus)
    if (q % count).any() or (moduli[1:] % moduli[:-1]).any():
        return None
    if not np.allclose(joint, coset * joint.max(axis=1, keepdims=True), rtol=1e-12, atol=0):
        return None
    return {math.log2(d): float(joint[modulus == d].sum()) for d in moduli}
