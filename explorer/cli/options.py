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
    MAX_N,
    METHODS,
    InputError,
    Recipe,
    dimension,
    kernel_note,
    make_recipe,
    parse_channel,
    parse_family,
    parse_kernel,
    plain_name,
    whole_number,
)
from explorer.cli.terminal import progress_bar, tell_notices

DEFAULTS = {"kernel": "arikan", "n": 10, "mu": 32, "method": "fast"}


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
    add("--kernel", help=f"{', '.join(KERNELS)}, a file, or a table in brackets")
    add("--gamma", type=int, help="the multiplier of mori-tanaka (default: a primitive element)")
    add("-n", type=int, help="polarization steps; the length is 2**n (default: 10)")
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


def code_choice(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments for `Level.code`, checked before any long work. Empty if there are none."""
    given = {"k": options.k, "rate": options.rate, "max_error": options.max_error}
    if choice := {name: value for name, value in given.items() if value is not None}:
        dimension(np.zeros(2 ** whole_number("n", options.n, 0, MAX_N)), **given)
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


def kernel_from(options: argparse.Namespace) -> str | engine.Kernel:
    if is_literal(options.kernel):
        return parse_kernel(options.kernel, "custom")
    if is_file(options.kernel, KERNELS):
        return engine.read_kernel(options.kernel, encoding=options.encoding)
    return str(options.kernel)


def recipe_from(options: argparse.Namespace, bound: str = "lower") -> Recipe:
    channel, kernel = channel_from(options), kernel_from(options)
    recipe = make_recipe(channel, kernel, options.mu, options.method, bound, options.gamma)
    tell_notices([kernel_note(recipe.kernel)])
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
        "mu": recipe.mu,
        "method": recipe.method,
    }
