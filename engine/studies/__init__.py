"""Studies that take many constructions or simulations. Comparing and searching have packages."""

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
from engine.studies.sweeps import (
    Point,
    Sweep,
    begin_sweep,
    continue_sweep,
    run_sweep,
    sweep_trees,
    usual_values,
)

__all__ = [
    "LengthPoint",
    "Point",
    "Sweep",
    "begin_sweep",
    "code_at_own_rate",
    "continue_sweep",
    "design_gain",
    "designed_rival",
    "highest_rate",
    "k_against_length",
    "nr_bounds",
    "nr_requests",
    "plot_lengths",
    "possible_codes",
    "possible_designs",
    "repetition_errors",
    "request_for",
    "run_sweep",
    "span",
    "sweep_trees",
    "usual_values",
    "ways_to",
]
