"""Studies that take many constructions or simulations: comparing kernels, and sweeping a channel.

The names below serve `explorer`, which shows a study while it runs. They are no promise to others.
"""

from engine.codes.choosing import code_on
from engine.kernels.catalogue import table_kernels
from engine.sampling.figures_of_merit import FiguresOfMerit
from engine.studies.comparison.candidates import (
    BEST_MULTIPLIER,
    OTHER_ENTRANTS,
    Entrant,
    builds,
    kernel_entrants,
    listed,
    multiplier_entrants,
    steps_text,
    usual_kernels,
)
from engine.studies.comparison.compare import Comparison, entrants_for, run_comparison
from engine.studies.comparison.measuring import (
    SHORTER_SHARE,
    best_builds,
    measure_entrants,
    series_by_length,
    shorter_codes,
    shorter_levels,
    usual_frames,
)
from engine.studies.comparison.outcome import Outcome, decide, deciding_seconds
from engine.studies.comparison.results import Result, fastest, fullest, has_one_length, is_faster
from engine.studies.comparison.tables import (
    ABOUT_EXPONENTS,
    SHARE_WORTH_TELLING,
    detail_rows,
    exponent_figures,
    exponent_rows,
    in_table_order,
    records,
    table_notes,
    table_notices,
    table_rows,
)
from engine.studies.comparison.tie_breaks import OtherChannel
from engine.studies.comparison.verdicts import verdict
from engine.studies.energy import code_at_own_rate, highest_rate
from engine.studies.lengths import (
    LengthPoint,
    k_against_length,
    plot_lengths,
    possible_codes,
    possible_designs,
    repetition_errors,
    request_for,
    ways_to,
)
from engine.studies.nr import design_gain, designed_rival, nr_bounds, nr_requests
from engine.studies.ranges import span
from engine.studies.search.interface import FOUND, Finding, Search, Standing
from engine.studies.search.run import plan_search, run_search
from engine.studies.sweeps import (
    Point,
    Sweep,
    beats_approximation,
    begin_sweep,
    continue_sweep,
    run_sweep,
    sweep_notices,
    sweep_records,
    sweep_rows,
    sweep_trees,
    usual_values,
    work_done,
    work_left,
)

__all__ = [
    "ABOUT_EXPONENTS",
    "BEST_MULTIPLIER",
    "FOUND",
    "OTHER_ENTRANTS",
    "SHARE_WORTH_TELLING",
    "SHORTER_SHARE",
    "Comparison",
    "Entrant",
    "Finding",
    "LengthPoint",
    "OtherChannel",
    "Outcome",
    "Point",
    "Result",
    "Search",
    "Standing",
    "Sweep",
    "beats_approximation",
    "begin_sweep",
    "best_builds",
    "builds",
    "code_at_own_rate",
    "code_on",
    "continue_sweep",
    "decide",
    "deciding_seconds",
    "design_gain",
    "designed_rival",
    "detail_rows",
    "entrants_for",
    "exponent_figures",
    "exponent_rows",
    "fastest",
    "figures_by_length",
    "fullest",
    "has_one_length",
    "highest_rate",
    "in_table_order",
    "is_faster",
    "k_against_length",
    "kernel_entrants",
    "listed",
    "measure_entrants",
    "multiplier_entrants",
    "nr_bounds",
    "nr_requests",
    "outcome_of",
    "plan_search",
    "plot_lengths",
    "possible_codes",
    "possible_designs",
    "records",
    "repetition_errors",
    "request_for",
    "results_of",
    "run_comparison",
    "run_search",
    "run_sweep",
    "series_by_length",
    "shorter_codes",
    "shorter_levels",
    "span",
    "steps_text",
    "sweep_notices",
    "sweep_records",
    "sweep_rows",
    "sweep_trees",
    "table_kernels",
    "table_notes",
    "table_notices",
    "table_rows",
    "usual_frames",
    "usual_kernels",
    "usual_values",
    "verdict",
    "ways_to",
    "work_done",
    "work_left",
]


def results_of(comparison: Comparison) -> list[Result]:
    return comparison.results


def outcome_of(comparison: Comparison) -> Outcome:
    return comparison.outcome


def figures_by_length(comparison: Comparison) -> list[list[FiguresOfMerit]]:
    """They are computed when first needed."""
    return comparison.figures_by_length
