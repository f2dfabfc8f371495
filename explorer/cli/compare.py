"""Compare every kernel that fits a channel, or every multiplier of its field."""

import argparse
import math

from engine import Kernel
from engine.toolkit import (
    MAX_N,
    WIDTH,
    Surveyor,
    kernel_note,
    make_recipe,
    real_number,
    require_frame,
    require_sampling,
    resolve_kernel,
    whole_number,
)
from explorer.cli import options as shared
from explorer.cli.terminal import print_json, print_table, printable, progress_bar, tell_notices
from explorer.comparison import contest, tables
from explorer.comparison.entrants import fitting_kernels, kernel_entrants, multiplier_entrants
from explorer.comparison.verdict import by_distance, verdict


def add_options(parser: argparse.ArgumentParser) -> None:
    shared.add_tree_options(parser)
    add = parser.add_argument
    add("--max-error", type=float, default=1e-3, help="the target block error (default: 0.001)")
    add("--rank-gamma", action="store_true", help="rank the multipliers of mori-tanaka instead")
    add("--frames", type=int, help="frames for each estimate (default: a few seconds' worth)")
    add("--seed", type=int, default=0, help="equal seeds give equal results (default: 0)")


def run(options: argparse.Namespace) -> None:
    channel, extra = shared.channel_from(options), shared.kernel_from(options)
    max_error = real_number("--max-error", options.max_error, 0, math.inf)
    checked = resolve_kernel(extra, channel.q)
    require_sampling(1 if options.frames is None else options.frames, options.seed)
    if options.frames:
        require_frame(2 ** whole_number("n", options.n, 0, MAX_N), channel.q)
    if options.rank_gamma:
        kernels, entrants = [], multiplier_entrants(channel)
    else:
        custom = checked if isinstance(extra, Kernel) else None
        kernels = fitting_kernels(channel.q, options.gamma, custom)
        entrants = kernel_entrants(kernels, lambda kernel: kernel.name)
        tell_notices(map(kernel_note, kernels))
    recipes = [
        make_recipe(channel, e.kernel, options.mu, options.method, "lower") for e in entrants
    ]
    levels = [shared.grow(recipe, options.n) for recipe in recipes]
    frames = WIDTH * math.ceil((options.frames or contest.usual_frames(levels)) / WIDTH)
    with progress_bar("estimating") as progress:
        *_, results = contest.rounds(
            Surveyor(), entrants, levels, max_error, frames, seed=options.seed, progress=progress
        )
    if options.json:
        settings = shared.settings_record(recipes[0], options.n)
        del settings["kernel"]
        settings |= {"max_error": max_error, "frames": frames, "seed": options.seed}
        outcome = tables.document(results, kernels, max_error) | {"verdict": verdict(results)}
        print_json(settings | outcome)
        return
    print(printable(f"{channel.name}, n = {options.n}, mu = {options.mu}"))
    print_table(tables.rows(by_distance(results) if options.rank_gamma else results, max_error))
    for line in *tables.notes(results), verdict(results):
        print(printable(line))
