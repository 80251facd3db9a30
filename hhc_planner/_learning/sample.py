"""Timed visits or drives as columns, and which of them are too unusual to believe."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from .records import TimedDrive, TimedVisit

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Key = TypeVar("Key", bound=Hashable)

_NEIGHBOURS = 3  # on each side
_DEVIATIONS = 3
_MAD_TO_DEVIATION = 1.4826  # of a normal distribution
_TOLERATED_RATIOS = (1.6, 4)  # the least and the most, whatever the deviation
_EVIDENCE = 3  # An effect counts once its square is this many times its variance.
_ASSUMED_VOTES = 5  # In a median, an assumption counts as this many records.


class Sample(NamedTuple):
    """A row for each timed visit or drive, oldest first."""

    day: Indices
    route: Indices
    series: Indices  # which records are alike: the visits of one order, or the drives to one home
    minutes: Floats
    step_min: Floats  # what its two clock times were rounded to

    @classmethod
    def of(cls, records: Sequence[TimedVisit] | Sequence[TimedDrive], series: Indices) -> Self:
        day, route, minutes, step_min = np.array([each[:4] for each in records]).reshape(-1, 4).T
        return cls(day.astype(np.intp), route.astype(np.intp), series, minutes, step_min)

    def where(self, kept: Mask) -> "Sample":
        day, route, series, minutes, step_min = self
        return Sample(day[kept], route[kept], series[kept], minutes[kept], step_min[kept])


def numbered(keys: Iterable[Key]) -> tuple[list[Key], Indices]:
    """Return the distinct keys, and for each record the index of its key among them."""
    numbers: dict[Key, int] = {}
    indices = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)
    return list(numbers), indices


def sums_by(group: Indices, values: Floats) -> Floats:
    return np.bincount(group, values).astype(np.float64)


def beyond_noise(estimate: Floats, variance: Floats) -> Floats:
    """Shrink each estimate by how little it stands out from its own noise, if need be to 0.

    This is Breiman's non-negative garrote (1995). It suits an effect that is usually absent.
    """
    trust = 1 - _EVIDENCE * variance / np.maximum(estimate**2, 1e-18)
    return estimate * np.maximum(trust, 0)


def cautious_median(values: Floats, assumed: float) -> float:
    """Return a median that stays near `assumed` while there are only a few values."""
    return float(np.median([*values.tolist(), *[assumed] * _ASSUMED_VOTES]))


def usual_minutes(sample: Sample, expected: Floats) -> Floats:
    """Predict each record's minutes from its neighbours in its series and the rest of its day.

    The prediction is a median in which `expected` has one vote, so one wrong record does not move
    it, while a few in a row that agree do.
    """
    order = np.argsort(sample.series, kind="stable")
    excess, series = (sample.minutes - expected)[order], sample.series[order]
    position = np.arange(len(order))
    first, end = np.searchsorted(series, series), np.searchsorted(series, series, side="right")
    begin = np.maximum(np.minimum(position - _NEIGHBOURS, end - 2 * _NEIGHBOURS - 1), first)
    window = begin[:, None] + np.arange(2 * _NEIGHBOURS + 1)
    votes = np.where(window == position[:, None], 0, excess.take(window, mode="clip"))
    votes = np.sort(np.where(window < end[:, None], votes, np.inf))
    count = np.minimum(end - begin, window.shape[1])
    usual = expected.copy()
    usual[order] += (votes[position, (count - 1) // 2] + votes[position, count // 2]) / 2
    usual = np.maximum(usual, expected / _TOLERATED_RATIOS[1])
    for day in np.unique(sample.day):
        own = sample.day == day
        usual[own] *= cautious_median(sample.minutes[own] / usual[own], 1)
    return usual


def is_believable(sample: Sample, usual: Floats, assumed_spread: float) -> Mask:
    """Whether each record lies near enough to the usual, allowing for how it was rounded."""
    # With half a step on both sides, a short time that was rounded to nothing has a ratio too.
    slack = sample.step_min / 2
    distance = np.abs(np.log((np.maximum(sample.minutes, 0) + slack) / (usual + slack)))
    deviation = cautious_median(distance * _MAD_TO_DEVIATION, assumed_spread)
    tolerance = np.clip(_DEVIATIONS * deviation, *np.log(_TOLERATED_RATIOS))
    is_rounding = np.abs(sample.minutes - usual) <= sample.step_min
    believable: Mask = ((distance <= tolerance) | is_rounding) & (sample.minutes >= 0)
    return believable
