"""The checked settings that decide a tree."""

from typing import NamedTuple

from engine.channels.channel import Channel, require_channel
from engine.kernels.kernel import Kernel, resolve_kernel
from engine.reduction.methods import BOUNDS, METHODS
from engine.support.checks import one_of, whole_number

MAX_N = 24
MAX_MU = 65_536


class Recipe(NamedTuple):
    channel: Channel
    kernel: Kernel
    mu: int
    method: str
    bound: str

    def summary(self) -> dict[str, str]:
        limit = "" if METHODS[self.method].lossless else f", mu = {self.mu}"
        return {
            "channel": self.channel.name,
            "kernel": self.kernel.name,
            "method": f"{self.method}{limit}, {self.bound} bound",
        }

    def __str__(self) -> str:
        return ", ".join(self.summary().values())


def make_recipe(
    channel: Channel,
    kernel: str | Kernel,
    mu: int,
    method: str,
    bound: str,
    gamma: int | None = None,
) -> Recipe:
    return Recipe(
        require_channel(channel),
        resolve_kernel(kernel, channel.q, gamma),
        whole_number("mu", mu, 2, MAX_MU),
        one_of("method", method, METHODS),
        one_of("bound", bound, BOUNDS),
    )
