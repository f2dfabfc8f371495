"""Compare every kernel that fits a channel, or every multiplier of its field."""

import argparse
import math

from engine import Kernel
from engine.kernels.asymptotics import kernel_note
from engine.kernels.kernel import resolve_kernel
from engine.reduction.recipe import make_recipe
from engine.support.checks import real_number
from explorer import comparison
from explorer.cli import options as shared
from explorer.cli.terminal import print_json, print_table, printable, tell_notices


def add_options(parser: argparse.ArgumentParser) -> None:
    shared.add_tree_options(parser)
    add = parser.add_argument
    add("--max-error", type=float, default=1e-3, help="the target block error (default: 0.001)")
    add("--rank-gamma", action="store_true", help="rank the multipliers of mori-tanaka instead")


def run(options: argparse.Namespace) -> None:
    channel, extra = shared.channel_from(options), shared.kernel_from(options)
    max_error = real_number("--max-error", options.max_error, 0, math.inf)
    checked = resolve_kernel(extra, channel.q)
    if options.rank_gamma:
        kernels, tabulate = comparison.multiplier_kernels(channel), comparison.multiplier_records
    else:
        custom = checked if isinstance(extra, Kernel) else None
        kernels = comparison.fitting_kernels(channel.q, options.gamma, custom)
        tabulate = comparison.kernel_records
        tell_notices(map(kernel_note, kernels))
    recipes = [make_recipe(channel, k, options.mu, options.method, "lower") for k in kernels]
    levels = [shared.grow(recipe, options.n) for recipe in recipes]
    records = tabulate(levels, max_error)
    tell_notices(dict.fromkeys(comparison.cautions(levels)))
    if options.json:
        settings = shared.settings_record(recipes[0], options.n)
        del settings["kernel"]
        print_json(settings | {"max_error": max_error, "results": records})
        return
    print(printable(f"{channel.name}, n = {options.n}, mu = {options.mu}"))
    print_table(comparison.as_text(records, max_error))
    if options.rank_gamma:
        print(comparison.verdict(records))
