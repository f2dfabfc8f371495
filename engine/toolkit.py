"""What `explorer` may use besides the public names. None of it is promised to anyone else."""

from collections.abc import Iterator
from dataclasses import replace

from engine.channels.families import (
    FAMILIES,
    PARAMETERS,
    Parameter,
    all_arguments,
    defaults,
    family_named,
    is_name,
    parse_family,
    parse_value,
)
from engine.channels.gaussian import has_gray_labels
from engine.channels.limits import approximate_error, true_capacity_text
from engine.channels.reader import NotNormalizedError, how_understood, parse_channel
from engine.channels.schemes import (
    BICM,
    BINARY_SCHEMES,
    MULTILEVEL,
    SCHEMES,
    SYMBOLS,
    code_alphabet,
    has_bit_levels,
    require_scheme,
)
from engine.codes.cache import TreeCache
from engine.codes.choosing import best_of
from engine.codes.code import Code, bits_on_levels, identity_of
from engine.codes.level import Level, level_for
from engine.codes.trace import IMPOSSIBLE, TIE, Review, Trace, review, trace, wire_values
from engine.codes.tree import Tree, tree_of
from engine.decoders.receiver import MAX_LIST_SIZE
from engine.encoding.crc import Crc
from engine.encoding.frozen_values import NEEDS_RANDOM_FROZEN_VALUES
from engine.encoding.nr_format import LINKS as NR_LINKS
from engine.encoding.parts import message_sizes
from engine.encoding.transform import BINARY_ARIKAN
from engine.kernels.algebra import Generator
from engine.kernels.asymptotics import ideal, kernel_note
from engine.kernels.catalogue import KERNELS, USUAL_REED_SOLOMON, WITH_MULTIPLIER
from engine.kernels.erasures import MAX_COUNTED_SIZE
from engine.kernels.kernel import Kernel, kernel_text, require_matrix
from engine.kernels.paths import branch_path, branches_to, has_signed_paths
from engine.kernels.program import decoding_effort
from engine.kernels.reader import how_read, parse_kernel
from engine.kernels.sequence import (
    MAX_LENGTH,
    MAX_N,
    USUAL_LENGTH,
    KernelArgument,
    Kernels,
    as_tuple,
    block_lengths,
    first_steps,
    length_of,
    listed_names,
    most_steps,
    nearest_steps,
    require_all_steps,
    require_steps,
    resolve_kernels,
    simplest,
    steps_to_reach,
    with_parameters,
)
from engine.kernels.trellis import MAX_SIZE as MAX_TRELLIS_SIZE
from engine.readers.pacing import cancellable
from engine.readers.paths import file_and_part, names_a_file
from engine.readers.picking import picked
from engine.readers.pipeline import Content
from engine.reduction.construction import (
    MAX_MU,
    Construction,
    LevelRequest,
    kernels_under,
    make_construction,
)
from engine.reduction.methods import DEFAULT_METHOD, METHODS
from engine.resampling.evidence import EFFORTS, estimating_bytes, estimating_seconds
from engine.resampling.true_errors import Errors, TrueErrors, is_too_long
from engine.sampling.cached_estimates import (
    EstimateCache,
    frames_to_plot,
    inexact,
    sampling_seconds,
)
from engine.sampling.design import (
    ABOUT_AN_ESTIMATE,
    Design,
    best_design,
    design,
    ranked_by_estimate,
)
from engine.sampling.estimate import Estimate, genie_estimate
from engine.sampling.figures_of_merit import (
    FiguresOfMerit,
    Range,
    is_exact,
    is_tight,
    share_at_middle_levels,
    shares,
)
from engine.sampling.limits import require_decoding, require_errors, require_sampling
from engine.sampling.memory import sampling_bytes, simulation_bytes
from engine.sampling.rates import RateCurve
from engine.sampling.simulation import Simulation
from engine.selection.index_lists import LIST_KINDS, IndexList, parse_index_list
from engine.selection.information_set import errors_by_rate
from engine.selection.nr.construction import nr_request
from engine.selection.requirements import (
    RATE_MATCHINGS,
    Demand,
    nr_demanded,
    own_list,
    require_demand,
    with_list_read,
)
from engine.storage.code_json import code_json
from engine.storage.measures_csv import measures_csv
from engine.storage.pc import code_pc
from engine.storage.pc import pc_notices as _pc_notices
from engine.support.arrays import Floats, Ints, Mask
from engine.support.checks import (
    Cancelled,
    InputError,
    TooLargeError,
    of_type,
    one_of,
    plain_name,
    real_number,
    shown,
    whole_number,
)
from engine.support.cluster import workers_for
from engine.support.cores import core_count
from engine.support.files import require_writable, write_atomically
from engine.support.matrices import MAX_INPUTS, MAX_OUTPUTS
from engine.support.workers import Progress, share_of
from engine.transforms.nodes import MEASURES
from engine.tree import inspection
from engine.tree.cost import CostEstimate, duration
from engine.tree.erasure_step import is_erasure_channel
from engine.tree.inspection import subchannel_path
from engine.tree.step import NodeReport
from engine.tree.step_sequence import has_upper_bound
from engine.tree.warming import compile_share, uncompiled_shares

__all__ = [
    "ABOUT_AN_ESTIMATE",
    "BICM",
    "BINARY_ARIKAN",
    "BINARY_SCHEMES",
    "DEFAULT_METHOD",
    "EFFORTS",
    "FAMILIES",
    "IMPOSSIBLE",
    "KERNELS",
    "LIST_KINDS",
    "MAX_COUNTED_SIZE",
    "MAX_INPUTS",
    "MAX_LENGTH",
    "MAX_LIST_SIZE",
    "MAX_MU",
    "MAX_N",
    "MAX_OUTPUTS",
    "MAX_TRELLIS_SIZE",
    "MEASURES",
    "METHODS",
    "MULTILEVEL",
    "NEEDS_RANDOM_FROZEN_VALUES",
    "NR_LINKS",
    "PARAMETERS",
    "RATE_MATCHINGS",
    "SCHEMES",
    "SYMBOLS",
    "TIE",
    "USUAL_LENGTH",
    "USUAL_REED_SOLOMON",
    "WITH_MULTIPLIER",
    "Cancelled",
    "Construction",
    "Content",
    "Demand",
    "Design",
    "Errors",
    "Estimate",
    "EstimateCache",
    "FiguresOfMerit",
    "Floats",
    "IndexList",
    "InputError",
    "Ints",
    "KernelArgument",
    "Kernels",
    "LevelRequest",
    "Mask",
    "NodeReport",
    "NotNormalizedError",
    "Parameter",
    "Progress",
    "Range",
    "RateCurve",
    "Review",
    "Simulation",
    "TooLargeError",
    "Trace",
    "TreeCache",
    "TrueErrors",
    "all_arguments",
    "approximate_error",
    "as_tuple",
    "best_design",
    "best_of",
    "bits_on_levels",
    "block_lengths",
    "branch_path",
    "branches_to",
    "cancellable",
    "code_alphabet",
    "code_pc",
    "compile_share",
    "construction_of",
    "core_count",
    "cost_of",
    "crc_of",
    "csv_lines",
    "decoding_effort",
    "defaults",
    "design",
    "duration",
    "estimated_errors",
    "estimating_bytes",
    "estimating_seconds",
    "family_named",
    "file_and_part",
    "first_steps",
    "frames_to_plot",
    "generator_of",
    "genie_estimate",
    "grown_levels",
    "has_bit_levels",
    "has_gray_labels",
    "has_signed_paths",
    "has_table",
    "has_upper_bound",
    "how_read",
    "how_understood",
    "ideal",
    "identity_of",
    "indices_of",
    "inexact",
    "inspect_node",
    "is_erasure_channel",
    "is_exact",
    "is_from_matrix",
    "is_loose",
    "is_name",
    "is_tight",
    "is_too_long",
    "json_text",
    "kernel_note",
    "kernel_text",
    "kernels_under",
    "length_of",
    "level_for",
    "level_under",
    "listed_names",
    "lossless_counts",
    "make_construction",
    "message_sizes",
    "most_steps",
    "named_as",
    "names_a_file",
    "nearest_steps",
    "nr_demanded",
    "nr_request",
    "of_type",
    "one_of",
    "own_list",
    "parse_channel",
    "parse_family",
    "parse_index_list",
    "parse_kernel",
    "parse_value",
    "pc_notices",
    "pc_text",
    "picked",
    "plain_name",
    "real_number",
    "require_all_steps",
    "require_decoding",
    "require_demand",
    "require_errors",
    "require_matrix",
    "require_sampling",
    "require_scheme",
    "require_steps",
    "require_writable",
    "resolve_kernels",
    "review",
    "sampling_bytes",
    "sampling_seconds",
    "share_at_middle_levels",
    "share_of",
    "shares",
    "shown",
    "simplest",
    "simulation_bytes",
    "simulation_seconds",
    "source_of_set",
    "steps_to_reach",
    "subchannel_path",
    "summary_of",
    "trace",
    "tree_of",
    "true_capacity_text",
    "uncompiled_shares",
    "union_bounds",
    "uses_of",
    "whole_number",
    "wire_values",
    "with_list_read",
    "with_parameters",
    "workers_for",
    "write_atomically",
]


def construction_of(result: Level | Code) -> Construction:
    return result.construction


def uses_of(level: Level) -> int:
    """Of the channel. Under a binary scheme there are more subchannels than that."""
    return level.channel_uses


def is_loose(level: Level) -> bool:
    return level.is_loose


def summary_of(result: Level | Code | Simulation) -> dict[str, str]:
    return result.summary


def named_as(level: Level, construction: Construction) -> Level:
    return replace(level, construction=construction)


def indices_of(level: Level) -> Ints:
    """The index of each of its subchannels. A rate-matched level lacks some."""
    return level.indices


def level_under(level: Level, code: Code) -> Level:
    """The level for the positions that the code sends."""
    return level.rate_matched(code.spec.rate_matching)


def crc_of(code: Code) -> Crc | None:
    return code.spec.crc


def source_of_set(code: Code) -> str:
    return code.spec.chosen_by


def grown_levels(tree: Tree) -> list[Level]:
    return tree.growth.levels


def cost_of(tree: Tree, n: int) -> CostEstimate:
    return tree.growth.cost_of(n)


def pc_notices(code: Code) -> tuple[str, ...]:
    return _pc_notices(code.spec)


def union_bounds(level: Level, code: Code, partial: bool) -> tuple[Floats, Floats]:
    return errors_by_rate(level.ranked(), code.spec, partial)


def estimated_errors(errors: TrueErrors, code: Code, partial: bool) -> tuple[Floats, Floats]:
    return errors_by_rate(ranked_by_estimate(errors), code.spec, partial)


def json_text(code: Code) -> str:
    return code_json(code.spec)


def pc_text(code: Code) -> str:
    return code_pc(code.channel, code.kernel, code.spec.ranking)


def csv_lines(level: Level) -> Iterator[str]:
    return measures_csv(level)


def inspect_node(tree: Tree, n: int, index: int) -> NodeReport:
    return inspection.inspect_node(tree.growth, n, index)


def lossless_counts(tree: Tree, n: int) -> list[int | None]:
    return inspection.lossless_counts(tree.growth, n)


def has_table(kernel: Kernel) -> bool:
    return kernel.has_table


def is_from_matrix(kernel: Kernel) -> bool:
    return kernel.is_from_matrix


def generator_of(kernel: Kernel) -> Generator:
    return kernel.generator


def simulation_seconds(code: Code, frames: int, list_size: int = 1) -> float:
    return frames * code.decoder.frame_seconds(list_size)
