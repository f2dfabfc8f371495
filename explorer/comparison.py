"""Kernels side by side: the tables that the dashboard and the command line share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine import Channel, Kernel, Level
from engine.kernels.kernel import KERNELS, misfit
from engine.support.checks import InputError

Record = dict[str, Any]
# Differences below this many bits are rounding.
ROUNDING = 1e-9
# As a share of log2 q.
LARGE_LOSS = 0.04


def fitting_kernels(q: int, gamma: int | None = None, custom: Kernel | None = None) -> list[Kernel]:
    kernels = [
        Kernel.named(name, q, gamma if name == "mori-tanaka" else None)
        for name in KERNELS
        if not misfit(name, q)
    ]
    return kernels if custom is None else [*kernels, custom]


def multiplier_kernels(channel: Channel) -> list[Kernel]:
    """Mori and Tanaka's kernel for gamma = 1, 2, ..., q - 1."""
    if reason := misfit("mori-tanaka", channel.q):
        raise InputError(f"gamma cannot be ranked: mori-tanaka {reason}")
    return [Kernel.named("mori-tanaka", channel.q, gamma) for gamma in range(1, channel.q)]


def kernel_records(levels: Sequence[Level], max_error: float) -> list[Record]:
    return [{"kernel": level.kernel.name} | _figures(level, max_error) for level in levels]


def multiplier_records(levels: Sequence[Level], max_error: float) -> list[Record]:
    """Multipliers by their subchannels' mean distance from 0 or log2 q, best first.

    That distance moves no more than a capacity does, so its error is at most the rate loss.
    """
    records: list[Record] = [
        {"gamma": gamma, "distance": float(np.minimum(level.capacity, level.entropy).mean())}
        | _figures(level, max_error)
        for gamma, level in enumerate(levels, start=1)
    ]
    records.sort(key=lambda record: round(record["distance"] / ROUNDING))
    best = records[0]
    for record in records:
        error = best["rate_loss"] + record["rate_loss"] + ROUNDING
        record["worse_than_best"] = record["distance"] - best["distance"] > error
    return records


def cautions(levels: Sequence[Level]) -> list[str]:
    """Loss pushes capacities to 0, which can pass for polarization."""
    return [
        f"{level.kernel.name} loses much here, which flatters its unpolarized share: raise μ."
        for level in levels
        if level.rate_loss > LARGE_LOSS * math.log2(level.channel.q)
    ]


def verdict(multipliers: list[Record]) -> str:
    best, *others = multipliers
    close = [str(record["gamma"]) for record in others if not record["worse_than_best"]]
    if not others:
        return "This field has only the multiplier 1."
    if not close:
        return f"γ = {best['gamma']} is best, by more than the approximation error."
    exact = max(record["rate_loss"] for record in multipliers) < ROUNDING
    return (
        f"γ = {best['gamma']} comes first, but its difference from γ = {', '.join(close)} is "
        f"smaller than the approximation error. "
        + ("They are tied." if exact else "A larger μ or a smaller n may separate them.")
    )


def as_text(records: list[Record], max_error: float) -> list[dict[str, str]]:
    """The records as they are shown, with their headings."""
    columns = {
        "kernel": ("Kernel", str),
        "gamma": ("γ", str),
        "distance": ("Distance from the extremes", "{:.4f}".format),
        "rate_loss": ("Rate loss", "{:.4f}".format),
        "unpolarized": ("Unpolarized", "{:.1%}".format),
        "rate": (f"Rate at error {max_error:g}", "{:.4f}".format),
        "worse_than_best": ("Worse than the first", lambda worse: "yes" if worse else "–"),
    }
    return [
        {columns[key][0]: columns[key][1](value) for key, value in record.items()}  # type: ignore[operator]
        for record in records
    ]


def _figures(level: Level, max_error: float) -> Record:
    return {
        "rate_loss": max(0.0, level.rate_loss),
        "unpolarized": level.unpolarized,
        "rate": level.code(max_error=max_error).rate,
    }
