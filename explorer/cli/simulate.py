"""Measure a code's error rates, or estimate each subchannel's capacity."""

import argparse
import dataclasses
from typing import Any

import numpy as np

import engine
from engine.toolkit import (
    FAMILIES,
    InputError,
    branch_path,
    defaults,
    has_upper_bound,
    one_of,
    parse_family,
    parse_value,
    recipe_of,
    require_sampling,
    shown,
    steps_for,
    summary_of,
    whole_number,
)
from explorer.cli import options as shared
from explorer.cli.terminal import print_json, print_summary, print_table, progress_bar, tell_notices

MAX_POINTS = 1000
GENIE_ROWS = 64


def add_options(parser: argparse.ArgumentParser) -> None:
    shared.add_tree_options(parser, required=False)
    shared.add_code_options(parser)
    add = parser.add_argument
    add("--code", metavar="FILE", help="a saved code, to test on its own channel or on --channel")
    add("--frames", type=int, default=1000, help="codewords for each point (default: 1000)")
    add("--seed", type=int, default=0, help="equal seeds give equal results (default: 0)")
    add("--sweep", help="vary the channel: eps=0.05,0.08 or eps=FIRST:LAST:COUNT")
    add("--redesign", action="store_true", help="choose a new code at each point of the sweep")
    add("--genie", action="store_true", help="estimate the capacities, beside their two bounds")
    # Left empty, so that a setting which --code would ignore can be refused.
    parser.set_defaults(**dict.fromkeys(shared.DEFAULTS))


def run(options: argparse.Namespace) -> None:
    _refuse_ignored(options)
    require_sampling(options.frames, options.seed)
    for name, value in shared.DEFAULTS.items():
        if getattr(options, name) is None:
            setattr(options, name, value)
    if options.channel is None and (options.sweep or not options.code):
        raise InputError("give --channel" + (" to sweep" if options.sweep else " or --code"))
    if options.genie:
        _check_capacities(options)
    else:
        _count_errors(options)


def _refuse_ignored(options: argparse.Namespace) -> None:
    choosing = ["k", "rate", "max_error", "partial", "redesign"]
    ignored = {
        "code": [*choosing, *shared.DEFAULTS, "gamma", "size", "kernel_form"],
        "genie": [*choosing, "code", "sweep"],
    }
    for mode, names in ignored.items():
        for name in names if getattr(options, mode) else ():
            if (value := getattr(options, name)) is not None and value is not False:
                flag = f"{'-' if len(name) == 1 else '--'}{name.replace('_', '-')}"
                raise InputError(f"{flag} does not go with --{mode}")


def _count_errors(options: argparse.Namespace) -> None:
    swept = _swept_channels(options.channel, options.sweep) if options.sweep else []
    if options.code:
        code = engine.load_code(options.code)
        channel = shared.channel_from(options) if options.channel else code.channel
    else:
        recipe = shared.recipe_from(options)
        if not (choice := shared.code_choice(options, recipe.kernel)):
            raise InputError(
                "choose a code with -k, --rate or --max-error, or load one with --code"
            )
        code, channel = shared.grow(recipe, options.n).code(**choice), recipe.channel
    tell_notices(code.notices)
    n, records, rows = steps_for(code.length, code.kernel), [], []
    for point in swept or [channel]:
        tested = code
        if options.redesign:
            tested = shared.grow(recipe_of(code)._replace(channel=point), n).code(**choice)
        with progress_bar(point.name) as progress:
            result = engine.simulate(
                tested, options.frames, options.seed, channel=point, progress=progress
            )
        records.append({"channel": point.name, "k": tested.k} | dataclasses.asdict(result))
        rows.append({"channel": point.name, "k": str(tested.k)} | summary_of(result))
    if options.json:
        settings = shared.settings_record(recipe_of(code), n)
        print_json(settings | {"seed": options.seed, "results": records})
    else:
        design = {"length": f"N = {code.length:,}", "intervals": f"95%, seed {options.seed}"}
        print_summary(recipe_of(code).summary() | design)
        print()
        print_table(rows)


def _swept_channels(channel: str, sweep: str) -> list[engine.Channel]:
    if shared.is_literal(channel) or shared.is_file(channel, FAMILIES):
        raise InputError("--sweep needs a channel family, such as bsc:eps=0.11, not a matrix")
    family, arguments = parse_family(channel)
    numeric = [name for name, value in defaults(family).items() if isinstance(value, float)]
    name, equals, text = sweep.partition("=")
    if not numeric:
        raise InputError(f"{family} has no single number to sweep")
    if not equals or text.count(":") not in (0, 2):
        raise InputError(f"--sweep looks like {numeric[0]}=0.05:0.15:5, not {shown(sweep)}")
    name = one_of("the swept parameter", name, numeric)
    if ":" in text:
        first, last, count = text.split(":")
        points = whole_number("COUNT", parse_value("COUNT", count, 0), 2, MAX_POINTS)
        ends = parse_value(name, first, 0.0), parse_value(name, last, 0.0)
        values = np.linspace(*ends, points).round(12).tolist()
    else:
        values = parse_value(name, text, ())
    return [FAMILIES[family].build(**arguments | {name: value}) for value in values]


def _check_capacities(options: argparse.Namespace) -> None:
    recipe = shared.recipe_from(options)
    n, length = options.n, recipe.kernel.size**options.n
    with progress_bar("genie") as progress:
        estimate = engine.estimate_capacities(
            recipe.channel, recipe.kernel, n, options.frames, options.seed, progress=progress
        )
    columns: dict[str, Any] = {
        "lower": shared.grow(recipe, n).capacity,
        "estimate": estimate.capacity,
        "standard_error": estimate.standard_error,
    }
    if has_upper_bound(recipe):
        columns["upper"] = shared.grow(recipe._replace(bound="upper"), n).capacity
    if options.json:
        settings = shared.settings_record(recipe, n) | {"frames": options.frames}
        print_json(settings | {name: values.tolist() for name, values in columns.items()})
        return
    means = {
        f"mean {name}": f"{columns[name].mean():.6f}"
        for name in columns
        if name != "standard_error"
    }
    print_summary(recipe.summary() | means)
    print()
    shown_indices = np.unique(np.linspace(0, length - 1, GENIE_ROWS).astype(int)).tolist()
    print_table(
        [
            {"index": str(index), "path": branch_path(index, n, recipe.kernel.size)}
            | {name.replace("_", " "): f"{values[index]:.5f}" for name, values in columns.items()}
            for index in shown_indices
        ]
    )
    if len(shown_indices) < length:
        print(f"These are {len(shown_indices)} of {length:,} subchannels; --json lists all.")
