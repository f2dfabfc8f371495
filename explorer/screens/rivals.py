"""A code beside its rival, in a table."""

from collections.abc import Mapping

from engine import Code
from engine.sampling import Simulation
from explorer.screens.screen import Table
from explorer.screens.wording import decoder_text, interval


def rivals_names(code: Code) -> tuple[str, str]:
    if code.spec.nr:
        return "5G", "Designed for this channel"
    return code.spec.chosen_by.capitalize(), "Plain"


def rivals_table(codes: Mapping[Code, Mapping[int, Simulation]]) -> Table:
    """The code and then its rival, each with its simulations by the list's size."""
    rows = []
    for name, (code, runs) in zip(rivals_names(next(iter(codes))), codes.items(), strict=True):
        row = {
            "Code": name,
            "Built": str(code.construction.rate_matching or "at full length"),
            "Error bound, no list": f"{min(1.0, code.error_bound):.3g}",
        }
        for size, run in runs.items():
            row[f"Simulated, {decoder_text(size)} (95%)"] = interval(*run.block_error_interval)
        rows.append(row)
    return Table(rows)
