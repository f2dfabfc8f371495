"""Random draws in compiled code. Each depends only on a seed, a frame and a position."""

import numpy as np

from engine.support.checks import whole_number
from engine.support.jit import inline

MAX_SEED = 2**64 - 1
# The constants of SplitMix64 (Steele, Lea and Flood).
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def require_seed(seed: object) -> int:
    return whole_number("seed", seed, 0, MAX_SEED)


def seed_key(seed: int) -> np.uint64:
    return np.uint64(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])


@inline
def random_bits(key: np.uint64, frame: int, position: int) -> np.uint64:
    bits = key + np.uint64(frame << 32 | position) * _GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(key: np.uint64, frame: int, position: int) -> float:
    return float(np.int64(random_bits(key, frame, position) >> np.uint64(11))) * 2.0**-53
