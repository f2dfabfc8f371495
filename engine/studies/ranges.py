"""How a range of values is rounded and written."""

import math

from engine.sampling.figures_of_merit import Range

# The table shows bits to this many decimals.
DIGITS = 3


def rounded(figure: Range, digits: int = DIGITS) -> Range:
    """A figure as it is shown. A range is rounded outward, so that it stays true."""
    if figure.kind == "exact":
        return figure._replace(low=round(figure.low, digits), high=round(figure.high, digits))
    step = 10**digits
    low, high = math.floor(figure.low * step + 1e-9), math.ceil(figure.high * step - 1e-9)
    return figure._replace(low=low / step, high=high / step)


def span(figure: Range, digits: int, scale: float = 1, unit: str = "") -> str:
    """A range, rounded outward. It is an estimate unless it says otherwise.

    >>> span(Range(0.3141, 0.3259, "bounds"), 1, 100, "%")
    '31.4–32.6% (bounds)'
    """
    low, high, kind = rounded(Range(scale * figure.low, scale * figure.high, figure.kind), digits)
    if kind == "exact":
        return f"{low:.{digits}f}{unit} (exact)"
    ends = dict.fromkeys(f"{end:.{digits}f}" for end in (low, high))
    return "–".join(ends) + unit + (" (bounds)" if kind == "bounds" else "")
