import numpy as np
import pytest

from engine import Kernel
from engine.decoders.schedule import COMBINE, DECIDE, ENTER, SKIP, make_schedule


def walk(sizes, visited, depth=0, row=0, first=0):
    """The definition, by recursion."""
    if not visited.any():
        return [(SKIP, depth, row, first)]
    if not sizes:
        return [(ENTER, depth, row, first), (DECIDE, depth, row, first)]
    below = [
        operation
        for child, part in enumerate(np.split(visited, sizes[0]))
        for operation in walk(sizes[1:], part, depth + 1, child, first + child * len(part))
    ]
    return [(ENTER, depth, row, first), *below, (COMBINE, depth, row, first)]


@pytest.mark.parametrize("share", [0, 0.1, 0.6, 1])
@pytest.mark.parametrize("names", [[], ["arikan"] * 5, ["t3", "arikan", "k8"]])
def test_the_schedule_is_the_depth_first_walk(names, share):
    kernels = tuple(Kernel.named(name, 2) for name in names)
    sizes = [kernel.size for kernel in kernels]
    visited = np.random.default_rng(0).random(np.prod(sizes, dtype=int)) < share
    assert list(zip(*make_schedule(kernels, visited), strict=True)) == walk(sizes, visited)
