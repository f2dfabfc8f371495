"""Choosing a code by the true error probabilities, and judging any code by them."""

import threading
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.codes.code import Code
from engine.codes.demand import Demand
from engine.codes.selection import Candidates, best_of, choose_code
from engine.codes.specification import CodeSpecification
from engine.kernels.sequence import as_tuple
from engine.kernels.symmetry import offset_shifts
from engine.reduction.construction import Construction, LevelRequest
from engine.reduction.methods import DEFAULT_METHOD
from engine.sampling.evidence import effort_progress, estimating_seconds, gather_evidence, refined
from engine.sampling.limits import MAX_SEED
from engine.sampling.true_errors import LEAST_ERROR, TOO_LONG, Errors, TrueErrors
from engine.support.checks import InputError, whole_number
from engine.support.cluster import Workers, workers_for
from engine.support.workers import Progress, require_watchers
from engine.tree.level import Level
from engine.tree.tree import level_for

# That of the bounds which cap an estimate, and stand in for it where they are tight.
BOUND_MU = 32
# A code's estimate is made again with more effort until its interval is within this share of it.
PRECISION = 0.25
# Or while more than this share of it is the bounds of subchannels that seemed negligible.
UNSAMPLED = 0.01
JUDGING_EFFORTS, MOST_CORE_SECONDS = (0.4, 1.6, 6.4), 120.0
# Each try at a target error aims lower than the last, by what the interval overshot.
MOST_TRIES = 8
ABOUT_AN_ESTIMATE = "The subchannels' errors add up to an estimated"


class Design(NamedTuple):
    code: Code
    error: Errors  # the sum over its subchannels


def with_usual_bounds(construction: Construction) -> Construction:
    return construction._replace(mu=BOUND_MU, method=DEFAULT_METHOD, bound="lower")


def estimated_candidates(errors: TrueErrors) -> Candidates:
    level = errors.level
    scores = errors.values[level._indices, -1]
    candidates = level._candidates(level._ranking_by(scores, level.capacity), scores)
    return candidates._replace(part_scores=errors.values if errors.values.shape[1] > 1 else None)


def design(errors: TrueErrors, demand: Demand) -> Design:
    """A target error is met by the top of the code's interval. The errors must suit `partial`."""
    candidates, aimed = estimated_candidates(errors), demand
    for _ in range(MOST_TRIES):
        code = choose_code(candidates, aimed)
        error = errors.of_code(code._spec.parts.sizes)
        if demand.max_error is None or error.high <= demand.max_error:
            break
        aimed = demand._replace(max_error=error.value * demand.max_error / error.high)
    notices = (*code._spec.notices, *errors.notices, *_about(code, error, errors))
    return Design(Code(replace(code._spec, notices=notices)), error)


def _about(code: Code, error: Errors, errors: TrueErrors) -> tuple[str, ...]:
    """The code's own summary has only its bound, which is misleading if far above the estimate."""
    if errors.kind != "estimate" or code.error_bound <= 2 * error.high:
        return ()
    return (
        f"{ABOUT_AN_ESTIMATE} {error.value:.2g} (95% interval "
        f"{error.low:.2g} to {error.high:.2g}). The bound of {code.error_bound:.2g} is what is "
        "guaranteed.",
    )


def best_design(designs: Iterable[Design], demand: Demand) -> Design:
    by_code = {one.code: one for one in designs}
    return by_code[best_of(by_code, demand, lambda code: by_code[code].error.value)]


def estimate_error(
    code: Code,
    seed: int,
    progress: Progress | None,
    cancel: threading.Event | None,
    workers: int | None,
    executor: Executor | None,
) -> Errors:
    """`Code.estimate_error`."""
    seed, spec = whole_number("seed", seed, 0, MAX_SEED), code._spec
    require_watchers(progress, cancel)
    shifts = offset_shifts(as_tuple(spec.construction.kernel)[-1])
    if len(spec.parts.indices) and not np.array_equal(spec.parts.shifts, shifts):
        raise InputError("this code's parts have other shifts than its kernel; simulate it instead")
    with workers_for(workers, executor, cancel) as running:
        request = LevelRequest(with_usual_bounds(spec.construction), len(spec.kernels))
        level = level_for(request, cancel=cancel, workers=workers, executor=executor)
        errors = _judged(level, spec, seed, running, progress)
    value, low, high = errors.of_code(spec.parts.sizes)
    if errors.notices and high > (1 + PRECISION) * low:
        warnings.warn(TOO_LONG, stacklevel=3)
    if progress is not None:
        progress(1.0)
    if low <= code.error_bound:  # it may come from a larger mu, and so be the tighter
        value, high = min(value, code.error_bound), min(high, code.error_bound)
    return Errors(value, low, high)


def _judged(
    level: Level, spec: CodeSpecification, seed: int, running: Workers, progress: Progress | None
) -> TrueErrors:
    parts, chosen = len(spec.parts.indices) > 0, (spec.info, spec.parts.codebooks)
    effort, *further = JUDGING_EFFORTS
    report = effort_progress(progress, 0)
    evidence = gather_evidence(
        level, seed, running, report, parts=parts, effort=effort, code=chosen
    )
    errors = TrueErrors(level, evidence)
    for number, effort in enumerate(further, start=1):
        value, low, high = errors.of_code(spec.parts.sizes)
        is_wide = high > (1 + PRECISION) * value or errors.unsampled(spec.info) > UNSAMPLED * value
        if errors.kind != "estimate" or value < len(spec.info) * LEAST_ERROR or not is_wide:
            break
        if estimating_seconds(level, parts, effort) > MOST_CORE_SECONDS:
            break
        report = effort_progress(progress, number)
        errors = TrueErrors(level, refined(errors, low, seed, effort, running, report, spec.info))
    return errors
