"""All that the sidebar sets: the channel, the kernels, and the tree that they make."""

from dataclasses import dataclass
from typing import Annotated

from engine.kernels import MAX_N, Kernels, first_steps, length_of, simplest
from engine.reduction import DEFAULT_METHOD, MAX_MU, METHODS, Construction, make_construction
from explorer.state.fields import INTERNAL, Field, untitled
from explorer.state.parts.kernel import KernelSettings

_FIRST_N = 10


@dataclass(frozen=True)
class SidebarSettings(KernelSettings):
    n: Annotated[
        int,
        Field(
            "Steps n",
            "Each step multiplies N, the number of subchannels, by the kernel's size.",
            bounds=(0, MAX_N),
        ),
    ] = _FIRST_N
    mu: Annotated[
        int,
        Field(
            "Outputs kept μ",
            "The most outputs a subchannel keeps: more is slower and closer to the truth.",
            bounds=(2, MAX_MU),
        ),
    ] = 32
    method: Annotated[
        str,
        Field(
            "Method",
            "How a subchannel is cut down to μ outputs: "
            + "; ".join(f"{name} {method.help}" for name, method in METHODS.items())
            + ".",
            choices=untitled(METHODS),
        ),
    ] = DEFAULT_METHOD
    # The N that was last asked for, so that going back to an earlier kernel restores n.
    wanted_length: Annotated[int, INTERNAL] = 2**_FIRST_N

    def has_mixed_steps(self) -> bool:
        return len(set(self.step_names(self.n))) > 1

    def kernels_in_use(self) -> Kernels:
        return first_steps(self.all_kernels(), self.n)

    def full_length(self) -> int:
        return length_of(self.kernels_in_use())

    def construction(self, bound: str = "lower") -> Construction:
        kernel = self.all_kernels()
        if self.n < len(self.step_kernels):  # later steps must not constrain the ones in use
            kernel = simplest(kernel, self.n)
        channel, scheme = self.current_channel(), self.scheme_in_use()
        return make_construction(channel, kernel, self.mu, self.method, bound, scheme=scheme)
