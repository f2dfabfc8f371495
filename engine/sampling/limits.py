"""What a Monte Carlo run may be asked for."""

from collections.abc import Iterable

from engine.decoders.receiver import require_list_size
from engine.support.checks import InputError, whole_number
from engine.support.random_bits import require_seed

MAX_FRAMES = 10**9
# One frame's likelihoods, N times q. A thread's work space is 1.5 to 2 GiB at this size.
MAX_FRAME_NUMBERS = 1 << 26


def require_sampling(frames: int, seed: int) -> tuple[int, int]:
    return whole_number("frames", frames, 1, MAX_FRAMES), require_seed(seed)


def require_errors(errors: int | None) -> int:
    return MAX_FRAMES if errors is None else whole_number("errors", errors, 1, MAX_FRAMES)


def require_decoding(
    list_sizes: Iterable[int], mother_length: int, length: int, q: int
) -> list[int]:
    """The distinct list sizes, checked. It can refuse before any code is constructed."""
    require_frame(max(mother_length, length), q)
    return list(dict.fromkeys(require_list_size(size, mother_length, q) for size in list_sizes))


def require_frame(length: int, q: int) -> int:
    if length * q > MAX_FRAME_NUMBERS:
        raise InputError(
            f"simulation takes N times q up to {MAX_FRAME_NUMBERS:,}, "
            f"not {length * q:,}; use a smaller n"
        )
    return length
