"""Search for the best table for a channel, or for the best binary matrix of a size."""

import argparse
from typing import Any

from engine.studies.search import SearchResult, plan_search, run_search
from engine.support import InputError
from explorer.cli import cluster
from explorer.cli import options as shared
from explorer.cli.terminal import (
    STANDARD_OUTPUT,
    print_json,
    printable,
    progress_bar,
    tell_notices,
    write_output,
)


def add_options(parser: argparse.ArgumentParser) -> None:
    shared.add_channel_options(parser, required=False)
    add = parser.add_argument
    add(
        "--size",
        type=int,
        default=2,
        help="2 for a q by q table; 3 to 16 for a binary matrix, by its scaling exponent on the "
        "erasure channel (default: 2)",
    )
    add("--candidates", type=int, help="how many to try (default: 1000 tables, or 32000 matrices)")
    add("--seed", type=int, default=0, help="equal seeds give equal results (default: 0)")
    add(
        "--save",
        metavar="FILE",
        help="write the winner as CSV, for --kernel; - is the standard output",
    )
    add("--json", action="store_true", help="print JSON instead of a summary")
    cluster.add_option(parser)


def run(options: argparse.Namespace) -> None:
    if options.channel is None and options.size == 2:
        raise InputError("give --channel to search for a table, or --size for a binary matrix")
    options.channel = options.channel or "bec"
    channel = shared.channel_from(options)
    search = plan_search(channel, options.size, options.seed, options.candidates)
    if options.save == STANDARD_OUTPUT and options.json:
        raise InputError("only one of --save and --json can use the standard output")
    shared.require_free_paths(options, {options.save} - {None, "", STANDARD_OUTPUT})
    with cluster.connected(options.scheduler) as client, progress_bar("searching") as progress:
        result = run_search(search, progress=progress, executor=client)
    kernel = result.kernel
    if options.save:
        write_output(options.save, [kernel.text])
    if options.save == STANDARD_OUTPUT:
        tell_notices(kernel.notices)
        return
    if options.json:
        about = {"channel": channel.name, "seed": options.seed, "measure": search.measure}
        print_json(about | _record(result))
        return
    for line in kernel.notices:
        print(printable(line))
    if kernel.formula:
        print(printable(f"x0 = {kernel.formula}"))
    print(kernel.text, end="")


def _record(result: SearchResult) -> dict[str, Any]:
    kernel = result.kernel
    return {
        "kernel": kernel.name,
        "q": kernel.q,
        "size": kernel.size,
        "table": kernel.table.tolist() if kernel.has_table else None,
        "matrix": None if kernel.matrix is None else kernel.matrix.tolist(),
        "formula": kernel.formula,
        "candidates": result.tried,
        "figure": result.figure._asdict(),
        "best_named": result.rival_name,
        "best_named_figure": result.rival_figure._asdict(),
        "frames": result.frames,
        "verdict": " ".join(kernel.notices),
    }
