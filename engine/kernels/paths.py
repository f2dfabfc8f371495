"""The path from the root to a subchannel: the branch that it takes at each step."""

from engine.kernels.sequence import Kernels


def branches_to(index: int, kernels: Kernels) -> list[int]:
    """The kernels' rows that lead to a subchannel, first step first."""
    branches = []
    for kernel in reversed(kernels):
        index, branch = divmod(index, kernel.size)
        branches.append(branch)
    return branches[::-1]


def has_signed_paths(kernels: Kernels) -> bool:
    """Whether every step has just a minus and a plus branch."""
    return all(kernel.size == 2 for kernel in kernels)


def branch_path(index: int, kernels: Kernels, signs: str = "-+", mark: str = ".") -> str:
    """The path as text: as `signs` if each step has two, or else as numbers with `mark` between.

    >>> from engine import Kernel
    >>> two, three = Kernel.named("arikan", 2), Kernel.named("t3", 2)
    >>> branch_path(6, (two,) * 4), branch_path(11, (three, two, three))
    ('-++-', '1.1.2')
    """
    if has_signed_paths(kernels):
        return _signs(index, len(kernels), signs)
    return mark.join(map(str, branches_to(index, kernels)))


def _signs(index: int, n: int, signs: str) -> str:
    return format(index, f"0{n}b").translate(str.maketrans("01", signs)) if n else ""
