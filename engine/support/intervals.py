"""95% confidence intervals that still cover when the events behind a mean are rare."""

import math
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Floats

Interval = tuple[float, float]
Z_95 = 1.959964
# Student's 97.5% point for eight independent means.
T_95 = 2.364624
# A mean within this share of the range from an end is made of rare events.
RARE = 0.05
# A subchannel's own samples outweigh the pooled event size after this many events.
PRIOR_EVENTS = 2.0
# What float32 may leave in a sample, as a share of the range.
ROUNDING = 1e-6


class Means(NamedTuple):
    value: Floats
    low: Floats
    high: Floats
    event: Floats  # the variance over the distance from the nearer end: one event's size

    @property
    def reach(self) -> Floats:
        """The longer arm of each interval."""
        return np.maximum(self.high - self.value, self.value - self.low)


def wilson_interval(rate: float, trials: float) -> Interval:
    """The score interval, which stays sensible when no error was seen."""
    prior = Z_95**2 / trials
    reach = math.sqrt(prior * rate * (1 - rate) + prior**2 / 4)
    low, high = ((rate + prior / 2 + sign * reach) / (1 + prior) for sign in (-1, 1))
    return max(0.0, min(rate, low)), min(1.0, max(rate, high))


def bounded_means(sums: Floats, squares: Floats, frames: int, top: float) -> Means:
    """Score intervals for many means of samples that lie between 0 and `top`.

    Near an end, most samples are at that end and the sample variance misses the rest. So the
    variance is taken to grow in proportion to the distance from that end, as for Poisson events,
    whose size is pooled from all the means near it.
    """
    mean = (sums / frames).clip(0, top)
    spread = (squares - sums * sums / frames).clip(0)
    lower_half = mean < top / 2
    distance = np.minimum(mean, top - mean)
    rare = distance < RARE * top
    pooled = np.where(
        lower_half,
        *(
            _event_size(spread[side].sum(), frames * distance[side].sum(), top)
            for side in (rare & lower_half, rare & ~lower_half)
        ),
    )
    event = (spread + PRIOR_EVENTS * pooled**2) / (frames * distance + PRIOR_EVENTS * pooled)
    prior = Z_95**2 * event / frames
    inward = prior / 2 + np.sqrt(prior * (distance + prior / 4))
    fewer = (distance - event / frames / 2).clip(0)  # one lucky event must not prove much
    outward = distance - (fewer + prior / 2 - np.sqrt(prior * (fewer + prior / 4)))
    low = mean - np.where(lower_half, outward, inward)
    high = mean + np.where(lower_half, inward, outward + ROUNDING * top)
    return Means(mean, low.clip(0, mean), high.clip(mean, top), event)


def _event_size(spread: float, distance: float, top: float) -> float:
    """With little evidence, an event is taken to be as large as it can be."""
    return (spread + top**2) / (distance + top)


def share_between(means: Means, frames: int, low: float, high: float) -> Interval:
    """An interval for the share of the true means that lie between `low` and `high`.

    Noise carries means across those limits, so counting the estimates is biased. Instead count
    those surely inside, and those possibly inside. A mean that is inside is estimated inside about
    half the time at least, which caps the second count once a limit is an event or more wide.
    """
    sure = np.count_nonzero((means.low > low) & (means.high < high))
    possible = np.count_nonzero((means.high > low) & (means.low < high))
    if frames * low >= means.event.max(initial=0, where=means.low <= low):
        doubtful = np.count_nonzero((means.value > low) & (means.value < high)) - sure
        possible = min(possible, sure + math.ceil(2 * doubtful + 4 * math.sqrt(doubtful + 1)))
    return float(sure / len(means.value)), float(possible / len(means.value))
