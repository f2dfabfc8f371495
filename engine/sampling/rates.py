"""How the summed error of the best code grows with the bits that it carries."""

from typing import NamedTuple

import numpy as np

from engine.encoding.parts import message_sizes
from engine.resampling.true_errors import Kind, TrueErrors
from engine.selection.bit_loading import BitLoading
from engine.support.arrays import Floats


class RateCurve(NamedTuple):
    """The bits and summed errors of the best codes, from the empty one up."""

    bits: Floats  # a channel use
    error: Floats
    low: Floats
    high: Floats
    kind: Kind

    def bits_at(self, max_error: float) -> tuple[float, float, float]:
        """The most bits within this error: the likeliest figure, the least and the most."""
        best, least, most = (
            float(self.bits[errors <= max_error].max())
            for errors in (self.error, self.high, self.low)
        )
        return best, least, most


def rate_curve(errors: TrueErrors) -> RateCurve:
    """The curve that these errors give, with parts of symbols if they have them."""
    level, subchannels = errors.level, errors.ranked()
    ranking = subchannels.ranking[: subchannels.usable]

    def of_whole_symbols(each: Floats) -> Floats:
        in_turn = each[ranking, -1]
        # A lower bound must hold for any set, and not only for ours.
        return np.r_[0, np.cumsum(in_turn if errors.kind == "estimate" else np.sort(in_turn))]

    rows = np.array(
        [level.max_capacity * np.arange(len(ranking) + 1), *errors.added_up(of_whole_symbols)]
    )
    if subchannels.part_scores is not None:
        loading = BitLoading(message_sizes(level.construction.q), errors.values, ranking)
        rows = _undominated(np.c_[rows, np.array([loading.bits, *errors.added_up(loading.totals)])])
    bits, value, low, high = rows
    return RateCurve(bits / level.channel_uses, value, low, high, errors.kind)


def _undominated(rows: Floats) -> Floats:
    """The codes that err less than all which carry as much or more."""
    rows = rows[:, np.lexsort((-rows[1], rows[0].round(6)))]
    least_later = np.r_[np.minimum.accumulate(rows[1, ::-1])[::-1][1:], np.inf]
    is_kept = rows[1] < least_later
    is_kept[0] = True
    return rows[:, is_kept]
