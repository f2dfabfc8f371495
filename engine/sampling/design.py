"""Choosing a code by the true error probabilities."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from engine.codes.choosing import best_of
from engine.codes.code import Code
from engine.resampling.true_errors import Errors, TrueErrors
from engine.selection.information_set import choose_code
from engine.selection.requirements import Requirements

# Each try at a target error aims lower than the last, by what the interval overshot.
MOST_TRIES = 8
ABOUT_AN_ESTIMATE = "The subchannels' errors add up to an estimated"


class Design(NamedTuple):
    code: Code
    error: Errors  # the sum over its subchannels


def design_code(errors: TrueErrors, requirements: Requirements) -> Design:
    """The code that the true errors choose.

    A target error is met by the top of the code's interval. The errors must suit `partial`.
    """
    subchannels, aimed = errors.ranked(), requirements
    for _ in range(MOST_TRIES):
        code = Code(choose_code(subchannels, aimed))
        error = errors.of_code(code.spec.parts.sizes)
        if requirements.max_error is None or error.high <= requirements.max_error:
            break
        aimed = requirements._replace(max_error=error.value * requirements.max_error / error.high)
    notices = (*code.spec.notices, *errors.notices, *_about(code, error, errors))
    return Design(Code(replace(code.spec, notices=notices)), error)


def _about(code: Code, error: Errors, errors: TrueErrors) -> tuple[str, ...]:
    """A notice of the estimate, where the bound in the code's summary is far above it."""
    is_far = errors.kind == "estimate" and code.error_bound > 2 * error.high
    if code.spec.shaping or not is_far:
        return ()
    return (
        f"{ABOUT_AN_ESTIMATE} {error.value:.2g} (95% interval "
        f"{error.low:.2g} to {error.high:.2g}). The bound of {code.error_bound:.2g} is what is "
        "guaranteed.",
    )


def best_design(designs: Iterable[Design], requirements: Requirements) -> Design:
    by_code = {one.code: one for one in designs}
    return by_code[best_of(by_code, requirements, lambda code: by_code[code].error.value)]
