"""Uncertain times as normal distributions, by which the search prices the rule `on_time`.

`on_time` is the chance with which each visit should start by `due`, its last start that is not
late. The real day is the day as it will go, with drives and visits longer or shorter than planned.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .jit import Records, inline, kernel

# Beyond so many standard deviations, the later of two times is known.
_CLEAR = 3.0
_STEPS = 64  # for each standard deviation
_GRID = np.arange(-_CLEAR * _STEPS, _CLEAR * _STEPS + 1) / _STEPS
_NORMAL = np.array([(NormalDist().cdf(x), NormalDist().pdf(x)) for x in _GRID])


class NormalTime(NamedTuple):
    """A time on the real day, in ticks."""

    mean: float
    variance: float


@inline
def plus(time: NormalTime, mean: float, relative_variance: float) -> NormalTime:
    """The time after a drive or a visit, whose variance is `relative_variance` × mean²."""
    return NormalTime(time.mean + mean, time.variance + relative_variance * mean * mean)


@inline
def quantile(rules: Records, time: NormalTime) -> float:
    """The time that is kept with the chance `on_time`."""
    return float(time.mean + rules.deviations * np.sqrt(time.variance))


@inline
def later(rules: Records, one: NormalTime, other: NormalTime) -> NormalTime:
    """The later of two independent times, such as an arrival and the opening of a window."""
    lead = one.mean - other.mean
    if lead * lead >= _CLEAR**2 * (one.variance + other.variance):
        return one if lead > 0 else other
    return _later_of_two_close(rules, one, other)


@kernel
def _later_of_two_close(rules: Records, one: NormalTime, other: NormalTime) -> NormalTime:
    """Clark's (1961) mean and variance of the larger of two normal variables.

    The variance is widened where needed, since waiting never makes a late day less late.
    """
    lead, deviation = one.mean - other.mean, np.sqrt(one.variance + other.variance)
    step = int((lead / deviation + _CLEAR) * _STEPS + 0.5)
    chance, density = _NORMAL[step, 0], deviation * _NORMAL[step, 1]
    gain = lead * chance + density
    square = (lead * lead + one.variance) * chance + other.variance * (1 - chance) + lead * density
    mean = other.mean + gain
    margin = max(quantile(rules, one), quantile(rules, other), mean) - mean
    return NormalTime(mean, max(square - gain * gain, (margin / rules.deviations) ** 2))


@inline
def risk(rules: Records, start: NormalTime, due: int) -> float:
    """The cost of a start that keeps `due` with less than the chance `on_time`."""
    slack = due - start.mean
    if slack >= 0 and slack * slack >= rules.deviations**2 * start.variance:
        return 0.0
    return float(rules.risk + rules.shortfall * (quantile(rules, start) - due))
