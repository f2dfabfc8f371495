"""Bit loading: how much each subchannel should carry, when it may carry part of a symbol.

An increment raises one subchannel to its next size. Increments are taken by least error for a bit,
along each subchannel's lower convex hull, which solves the knapsack problem to within one symbol.
"""

import numpy as np

from engine.support.arrays import Floats, Ints


class BitLoading:
    """The order in which to raise the subchannels' sizes.

    `scores[i, j]` is the error of subchannel i at `sizes[j]`. Ties follow the ranking.
    """

    def __init__(self, sizes: Ints, scores: Floats, ranking: Ints) -> None:
        self.sizes, self._length = sizes, len(scores)
        widths = np.log2(np.r_[1, sizes])
        order = np.argsort(_hull_slopes(widths, scores[ranking]).ravel(), kind="stable")
        self._index, self._column = ranking[order // len(sizes)], order % len(sizes)
        self.bits: Floats = np.r_[
            0, np.cumsum(np.diff(widths)[self._column])
        ]  # by increments taken

    def totals(self, errors: Floats) -> Floats:
        """The summed error after 0, 1, 2, ... increments, for an array shaped like the scores."""
        return np.r_[0, np.cumsum(np.diff(errors, prepend=0)[self._index, self._column])]

    def increments_within(self, errors: Floats, max_error: float) -> int:
        return int(np.flatnonzero(self.totals(errors) <= max_error)[-1])

    def heights(self, increments: int) -> Ints:
        """For each subchannel 0 if it is frozen, or else 1 more than its column of `sizes`."""
        return np.bincount(self._index[:increments], minlength=self._length)


def summed_error(errors: Floats, heights: Ints) -> float:
    used = np.flatnonzero(heights)
    return float(errors[used, heights[used] - 1].sum())


def _hull_slopes(widths: Floats, scores: Floats) -> Floats:
    """The hull's j-th slope is the greatest, over i <= j, of the least chord from i past j."""
    points = np.pad(scores, ((0, 0), (1, 0)))
    slopes = np.full(scores.shape, -np.inf)
    for i in range(scores.shape[1]):
        chords = (points[:, i + 1 :] - points[:, i, None]) / (widths[i + 1 :] - widths[i])
        least = np.minimum.accumulate(chords[:, ::-1], axis=1)[:, ::-1]
        np.maximum(slopes[:, i:], least, out=slopes[:, i:])
    return slopes
