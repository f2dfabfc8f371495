"""Confirming a search's best table against the named ones, on fresh frames."""

import itertools
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.channels.channel import Channel
from engine.kernels.asymptotics import intermediate_levels
from engine.kernels.kernel import Kernel
from engine.sampling.table_scores import TableSampler, distances, table_sampler
from engine.studies.search.successive_halving import effort_for
from engine.support.arrays import Floats
from engine.support.cluster import Workers

CONFIRMING_STEPS = 8
# Rivals are sampled in this many batches, whose frames double until the result is clear.
BATCHES, FIRST_BATCH_FRAMES, LAST_BATCH_FRAMES = 16, 32, 256
# A lead counts from this many standard errors, which allows for the many looks at it.
CLEAR_LEAD = 3.5
# A smaller lead, in bits, would show in no table.
LEAST_LEAD = 2e-4
# A named kernel that may leave middle levels must be better by this many bits to count as best.
MIDDLE_LEVEL_PENALTY = 1e-3


def penalty(kernel: Kernel) -> float:
    return MIDDLE_LEVEL_PENALTY if intermediate_levels(kernel) else 0.0


def confirm(
    channel: Channel, rivals: list[Kernel], found: list[Kernel], seed: int, workers: Workers
) -> tuple[Kernel, Kernel]:
    """The best named kernel, and the winner. That is the same, unless a new one clearly leads."""
    q, kernels = channel.q, [*rivals, *found]
    sampler, effort = table_sampler(channel, CONFIRMING_STEPS, seed), effort_for(q)
    frames = effort * FIRST_BATCH_FRAMES
    sums = _batches(sampler, kernels, 0, frames, workers)
    scores = distances(sums.mean(axis=0) / frames, q)
    rival = int((scores[: len(rivals)] + list(map(penalty, rivals))).argmin())
    if not found:
        return kernels[rival], kernels[rival]
    pair = [rival, len(rivals) + int(scores[len(rivals) :].argmin())]
    kernels, sums = [kernels[k] for k in pair], sums[:, pair]
    while True:
        lead, error = _lead(sums / frames, q)
        if lead > max(CLEAR_LEAD * error, LEAST_LEAD):
            return kernels[0], kernels[1]
        if lead + error < LEAST_LEAD or frames >= effort * LAST_BATCH_FRAMES:
            return kernels[0], kernels[0]
        sums += _batches(sampler, kernels, BATCHES * frames, frames, workers)
        frames *= 2


def _batches(
    sampler: TableSampler, kernels: Sequence[Kernel], first: int, frames: int, workers: Workers
) -> Floats:
    """The summed entropies, (batches, kernels, N)."""
    tables = [kernel.table for kernel in kernels]
    edges = itertools.pairwise(first + frames * batch for batch in range(BATCHES + 1))
    jobs = (partial(sampler.entropies, tables, range(*batch)) for batch in edges)
    return np.array(list(workers.run(jobs)))


def _lead(entropies: Floats, q: int) -> tuple[float, float]:
    """By how much the second kernel's distance is the less, and the standard error of that."""
    top = math.log2(q)
    by_batch = np.where(entropies.mean(axis=0) < top / 2, entropies, top - entropies).mean(axis=2)
    leads = by_batch[:, 0] - by_batch[:, 1]
    return float(leads.mean()), float(leads.std(ddof=1)) / math.sqrt(len(leads))
