"""The options that several commands share."""

import argparse
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

import engine
from engine.toolkit import (
    FAMILIES,
    KERNELS,
    METHODS,
    InputError,
    Recipe,
    dimension,
    how_read,
    kernel_note,
    make_recipe,
    nearest_steps,
    parse_channel,
    parse_family,
    parse_kernel,
    plain_name,
    require_steps,
    resolve_kernel,
)
from explorer.cli.terminal import progress_bar, tell_notices

USUAL_LENGTH = 1024
DEFAULTS = {"kernel": "arikan", "n": None, "mu": 32, "method": "fast"}


def add_tree_options(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    add = parser.add_argument
    add(
        "--channel",
        required=required,
        help=f"a family ({', '.join(FAMILIES)}) as in qsc:q=4,eps=0.15, a file, "
        f"or a matrix in brackets",
    )
    add("--normalize", "--normalise", action="store_true", help="the matrix holds counts")
    add("--encoding", help="the code page of a file's labels, such as cp1251")
    add(
        "--kernel",
        help="; ".join(f"{name}: {kernel.help}" for name, kernel in KERNELS.items())
        + "; or a file, a table or generator matrix in brackets, or rows of digits: 111,101,011",
    )
    add("--kernel-form", help="read those numbers as a table or a matrix (default: auto)")
    add("--size", type=int, help="the size of reed-solomon (default: 4, or q if that is less)")
    add("--gamma", type=int, help="the multiplier of mori-tanaka (default: a primitive element)")
    add(
        "-n",
        type=int,
        help="polarization steps; N is the kernel's size to the n (default: N near 1024)",
    )
    add("--mu", type=int, help="the most output symbols a node keeps (default: 32)")
    add("--method", help=f"{', '.join(METHODS)} (default: fast)")
    add("--json", action="store_true", help="print JSON instead of a summary")
    parser.set_defaults(**DEFAULTS)


def add_code_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("-k", type=int, help="choose a code with this many information symbols")
    add("--rate", type=float, help="choose a code of this rate, k / N")
    add("--max-error", type=float, help="choose the largest code within this block error")
    parser.add_argument(
        "--partial", action="store_true", help="let a subchannel carry part of a symbol"
    )


def code_choice(options: argparse.Namespace, kernel: engine.Kernel) -> dict[str, Any]:
    """The arguments for `Level.code`, checked before any long work. Empty if there are none."""
    given = {"k": options.k, "rate": options.rate, "max_error": options.max_error}
    if choice := {name: value for name, value in given.items() if value is not None}:
        dimension(np.zeros(kernel.size**options.n), **given)
    elif options.partial:
        raise InputError("--partial needs a code: add -k, --rate or --max-error")
    return choice | {"partial": True} if options.partial else choice


def is_file(text: str, names: Any) -> bool:
    """Whether an option's value is a path. A known name wins; write ./qsc for such a file."""
    head = text.partition(":")[0]
    if plain_name(head) in map(plain_name, names) and not re.search(r"[./\\]", head):
        return False
    return os.path.exists(text) or bool(re.search(r"[./\\]", head) or re.match(r"\w:[/\\]", text))


def is_literal(text: str) -> bool:
    return bool(re.match(r"\s*(\w+\s*=\s*)?\[", text)) and not os.path.exists(text)


def channel_from(options: argparse.Namespace) -> engine.Channel:
    text = options.channel
    if is_literal(text):
        channel = parse_channel(text, "custom channel", normalize=options.normalize)
    elif is_file(text, FAMILIES):
        channel = engine.read_channel(text, normalize=options.normalize, encoding=options.encoding)
    else:
        family, arguments = parse_family(text)
        channel = FAMILIES[family].build(**arguments)
    tell_notices(channel.notices)
    return channel


def kernel_from(options: argparse.Namespace, q: int) -> str | engine.Kernel:
    text, form = options.kernel, options.kernel_form or "auto"
    is_numbers = re.match(
        r"\s*((table|matrix)\s*:|[{\d][\d\s,;{}]*$)", text
    ) and not os.path.exists(text)
    if is_literal(text) or is_numbers:
        kernel = parse_kernel(text, "custom", q=q, form=form)
    elif is_file(text, KERNELS):
        kernel = engine.read_kernel(text, encoding=options.encoding, q=q, form=form)
    else:
        return str(text)
    tell_notices([f"The kernel was read as {how_read(kernel)}."])
    return kernel


def settle_steps(options: argparse.Namespace, kernel: engine.Kernel) -> None:
    """Check n, or choose it, now that the kernel is known."""
    n = nearest_steps(kernel, USUAL_LENGTH) if options.n is None else options.n
    options.n = require_steps(n, kernel)


def recipe_from(options: argparse.Namespace, bound: str = "lower") -> Recipe:
    channel = channel_from(options)
    kernel = resolve_kernel(kernel_from(options, channel.q), channel.q, options.gamma, options.size)
    recipe = make_recipe(channel, kernel, options.mu, options.method, bound)
    settle_steps(options, kernel)
    tell_notices([kernel_note(kernel)])
    return recipe


def input_files(options: argparse.Namespace) -> set[Path]:
    named = (options.channel, FAMILIES), (options.kernel, KERNELS)
    return {Path(text).resolve() for text, names in named if is_file(text, names)}


def grow(recipe: Recipe, n: int, executor: Any = None) -> engine.Level:
    with progress_bar(recipe.kernel.name) as progress:
        return engine.Tree(*recipe).level(n, progress=progress, executor=executor)


def settings_record(recipe: Recipe, n: int) -> dict[str, Any]:
    return {
        "channel": recipe.channel.name,
        "q": recipe.channel.q,
        "channel_capacity": recipe.channel.capacity,
        "kernel": recipe.kernel.name,
        "n": n,
        "length": recipe.kernel.size**n,
        "mu": recipe.mu,
        "method": recipe.method,
    }
