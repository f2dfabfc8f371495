"""What a search has found, in sentences."""

from engine.kernels.program import decoding_effort
from engine.studies.ranges import span
from engine.studies.search.confirmation import CONFIRMING_STEPS
from engine.studies.search.interface import Finding


def about_tables(finding: Finding, latin_squares: int) -> tuple[str, ...]:
    """`latin_squares` is how many there are, or 0 if they are too many to list."""
    is_whole = finding.tried == latin_squares > 0
    tried = f"all {finding.tried} Latin squares" if is_whole else f"{finding.tried:,} tables"
    figure = (
        f"Its distance at n = {CONFIRMING_STEPS} is {span(finding.figure, 3)} bits"
        + (f", against {span(finding.rival_figure, 3)}" if finding.is_new else "")
        + f" (95%, from {finding.frames:,} frames that had no part in the choice)."
    )
    if finding.is_new:
        return f"Of {tried}, the best beats {finding.rival_name}, the best named kernel.", figure
    return f"Of {tried}, none clearly beats the named kernels, led by {finding.rival_name}.", figure


def about_matrices(finding: Finding, size: int) -> tuple[str, ...]:
    best, named = finding.figure.low, finding.rival_figure.low
    tried = f"Of {finding.tried:,} matrices of {size} by {size}"
    exponent = f"a scaling exponent of {best:.3f}"
    if finding.is_new:
        sentences = [f"{tried}, the best has {exponent}."]
    else:
        sentences = [f"{tried}, none beats {finding.kernel.name}, with {exponent}."]
    if finding.kernel != finding.rival:
        verb = "beats" if round(best, 3) < round(named, 3) else "does not beat"
        sentences.append(f"It {verb} {finding.rival_name}, with {named:.3f}.")
    effort = decoding_effort(finding.kernel)
    return *sentences, f"Its decoder takes {effort:.2g} times the multiplications of Arıkan's."
