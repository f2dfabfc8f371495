"""The options that choose a code, and the code that they choose."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from engine import Channel, Code, Level
from engine.channels import ALL_FAMILIES, parse_family
from engine.codes import best_of
from engine.kernels import USUAL_LENGTH, length_of
from engine.reduction import Construction, LevelRequest
from engine.resampling import Errors
from engine.sampling import EstimateCache, best_design, require_sampling
from engine.selection import (
    Requirements,
    check_requirements,
    nr_request,
    own_list,
    required_nr_format,
    with_list_read,
)
from engine.storage import precoder_entry
from engine.studies import (
    code_at_own_rate,
    highest_rate,
    possible_codes,
    possible_designs,
    request_for,
    ways_to,
)
from engine.support import InputError, one_of, share_of, workers_for
from explorer.cli import options as shared
from explorer.cli.terminal import progress_bar

ADD_A_SIZE = "add -k, --rate or --max-error"
_SIZES = {"k", "rate", "max_error", "info", "frozen"}


class CodeChoice(NamedTuple):
    requirements: Requirements
    ways: list[LevelRequest]  # the trees that reach the code's length
    channel_at: Callable[[float], Channel] | None  # from the code's rate, if Eb/N0 is given
    estimate_seed: int | None  # if the code is designed by an estimate


class Built(NamedTuple):
    code: Code
    levels: list[Level]  # the code was chosen among these
    estimate: Errors | None  # if the code was designed by an estimate


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("-k", type=int, help="choose a code with this many information symbols")
    add("--rate", type=float, help="choose a code of this rate, k / N, as in 0.5 or 1/2")
    add("--max-error", type=float, help="choose the largest code within this block error")
    add("--info", help="your own set: indices from 0 or a mask, as in 3,5,6,7, or a file of them")
    add("--frozen", help="the same, by the subchannels that are frozen")
    add = parser.add_argument
    add(
        "--design",
        help="rank the subchannels by their bound, or by an estimate of their true errors, which "
        "is better where the bounds are loose (default: bound)",
    )
    add("--partial", action="store_true", help="let a subchannel carry part of a symbol")
    add("--order", help="choose by 5g, reed-muller, or a list or file, most reliable first")
    add("--least-reliable-first", action="store_true", help="your order runs the other way")
    add("--bit-reversed", action="store_true", help="your order or set has reversed digits")
    add(
        "--crc",
        help="add a CRC: 6, 8, 11, 16, 24, 24b, 24c or 32; a polynomial, such as 0x107 or "
        "D^8+D^2+D+1; or a width and a polynomial, such as 16:0x8005",
    )
    add(
        "--rate-matching",
        help="how to reach -N: shorten or puncture the next longer code, repeat the next shorter "
        "one, or take the best (default: shorten)",
    )
    add(
        "--nr",
        metavar="LINK",
        help="5G's own code for -k and -N, as in TS 38.212: uplink, downlink or broadcast",
    )
    add("--rnti", type=int, help="the identifier in the CRC of --nr downlink (default: 0)")
    add(
        "--precoder",
        help="precode a binary code: taps with c0 first, as in 1011011 or 0o133, or a file with "
        "taps or an upper-triangular matrix",
    )
    add("--systematic", action="store_true", help="show the message in the codeword")


def construction_and_choice(
    options: argparse.Namespace, bound: str = "lower", *, order_sets_length: bool = False
) -> tuple[Construction, CodeChoice | None]:
    """The construction, and the code that is asked for, if any, checked before any long work."""
    values = {name: getattr(options, name) for name in Requirements._fields}
    given = {name: one for name, one in values.items() if one is not None and one is not False}
    if "nr" in given:
        return _nr_choice(options, bound, Requirements(**given))
    if "rnti" in given:
        raise InputError("--rnti goes with --nr downlink")
    if not given.keys() & _SIZES:
        named = [*given, *(["design"] if options.design else [])]
        if unused := [name.replace("_", "-") for name in named if name != "length"]:
            raise InputError(f"--{unused[0]} needs a code: {ADD_A_SIZE}")
        construction = shared.construction_from(options, bound)
        if options.length not in (None, length_of(construction.kernels(options.n))):
            raise InputError(f"-N {options.length} shortens a code: {ADD_A_SIZE}")
        return construction, None
    requirements, usual = Requirements(**given), USUAL_LENGTH
    if options.n is None and options.length is None:
        requirements = with_list_read(requirements, USUAL_LENGTH)
        usual = _usual_length(requirements, order_sets_length)
    construction = shared.construction_from(options, bound, 1.0, usual)  # any rate will do so far
    requirements = with_list_read(requirements, length_of(construction.digits(options.n)))
    ways = check_requirements(requirements, construction, options.n)
    if options.may_take_fewer_steps and not requirements.names_a_set:
        requests = ways_to(construction, options.length)
    else:
        requests = [request_for(construction, options.n, way) for way in ways]
    return construction, _choice(options, requirements, requests)


def _nr_choice(
    options: argparse.Namespace, bound: str, requirements: Requirements
) -> tuple[Construction, CodeChoice]:
    if options.n is not None:
        raise InputError("-n does not go with --nr, which takes -N and chooses the steps itself")
    size = required_nr_format(requirements)
    options.length = None  # the standard chooses the steps, once the kernel is known to be its own
    construction = shared.construction_from(options, bound, 1.0)  # any rate will do so far
    requirements, options.length = requirements._replace(k=size.k, length=size.length), size.length
    ways, options.n = [nr_request(construction, size)], size.steps
    return construction, _choice(options, requirements, ways)


def _choice(
    options: argparse.Namespace, requirements: Requirements, ways: list[LevelRequest]
) -> CodeChoice:
    by_estimate = one_of("--design", options.design or "bound", ("bound", "estimate")) == "estimate"
    seed = require_sampling(1, options.seed)[1] if by_estimate else None
    return CodeChoice(requirements, ways, _channel_by_rate(options.channel, options.inputs), seed)


def _usual_length(requirements: Requirements, order_sets_length: bool) -> int:
    """The length to use without -n or -N.

    A mask tells N. So does an order, unless it is long enough to be cut to the usual N.
    """
    if (own := own_list(requirements, USUAL_LENGTH)) is None:
        return USUAL_LENGTH
    count = max(1, len(own[1].numbers))
    if requirements.names_a_set:
        return count if own[1].is_mask else USUAL_LENGTH
    return count if order_sets_length else min(count, USUAL_LENGTH)


def _channel_by_rate(text: str, inputs: str | None) -> Callable[[float], Channel] | None:
    if shared.is_literal(text) or shared.is_file(text, ALL_FAMILIES):
        return None
    return channel_by_rate(*parse_family(text), inputs)


def channel_by_rate(
    family: str, arguments: dict[str, Any], inputs: str | None
) -> Callable[[float], Channel] | None:
    if "ebn0_db" not in arguments or "rate" in arguments:
        return None
    return partial(shared.family_channel, family, arguments, inputs=inputs)


def build_code(choice: CodeChoice, executor: Any = None, channel: Channel | None = None) -> Built:
    """Build the chosen code, for another channel if `channel` is given."""
    first, built = choice.ways[0], list[Built]()

    def code_for(channel: Channel) -> Code:
        levels = [
            shared.grow(construction._replace(channel=channel), n, executor)
            for construction, n in choice.ways
        ]
        built[:] = [_choose(choice, levels, executor)]
        return built[0].code

    if choice.channel_at is None:
        code_for(channel or first.construction.channel)
    else:
        code_at_own_rate(choice.channel_at, code_for, highest_rate(choice.requirements, *first))
    return built[0]


def _choose(choice: CodeChoice, levels: list[Level], executor: Any) -> Built:
    requirements, seed = choice.requirements, choice.estimate_seed
    codes = possible_codes(levels, requirements)  # bad requirements are refused before any sampling
    if seed is None:
        return Built(best_of(codes.values(), requirements), levels, None)
    with progress_bar("estimating") as progress, workers_for(None, executor, None) as running:
        errors = [
            EstimateCache().true_errors(
                level, seed, running, share_of(progress, place, len(codes)), requirements.partial
            )
            for place, level in enumerate(codes)
        ]
    code, estimate = best_design(possible_designs(errors, requirements).values(), requirements)
    return Built(code, levels, estimate)


def estimate_summary(code: Code, estimate: Errors | None) -> dict[str, str]:
    if estimate is None:
        return {}
    name = "subchannel errors, estimated" if code.spec.shaping else "estimated error"
    return {name: "{:.3g} (95% interval {:.3g} to {:.3g})".format(*estimate)}


def crc_record(code: Code) -> dict[str, Any] | None:
    if (crc := code.crc) is None:
        return None
    return {"width": crc.width, "polynomial": hex(crc.polynomial), "terms": crc.terms}


def code_record(code: Code) -> dict[str, Any]:
    return {
        "k": code.k,
        "length": code.length,
        "rate_matching": code.rate_matching,
        "crc": crc_record(code),
        "precoder": precoder_entry(code.spec),
        "rate": code.rate,
        "bits": code.bits,
        "error_bound": code.error_bound,
        "info": code.info.tolist(),
        "sizes": code.sizes.tolist(),
        "frozen": code.frozen.tolist(),
        "notices": code.notices,
    } | _shaping_record(code)


def _shaping_record(code: Code) -> dict[str, Any]:
    if not code.spec.shaping:
        return {}
    return {
        "shaping": code.shaping.tolist(),
        "summed_error": code.spec.summed_error,
        "energy": code.energy and code.energy._asdict(),
    }
