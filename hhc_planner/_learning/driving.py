"""How long drives take:

    minutes = parking[vehicle] + factor[vehicle] × factor[part of the day] × assumed + extra[home]

`assumed` is the time on the road in the config's traffic. The factors and the parking are fitted by
least squares, in which what the config assumes is one more observation of each.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._problem import Traffic
from .records import TimedDrive
from .sample import (
    Floats,
    Indices,
    Mask,
    Sample,
    beyond_noise,
    cautious_median,
    is_believable,
    numbered,
    sums_by,
    usual_minutes,
)
from .spread import LearntSpread, spread_of

_PARTS_S = tuple(3600 * hour for hour in (0, 7, 9, 12, 16, 19))  # when each part of the day begins

_HALF_LIFE_DAYS = 28
_FACTOR_RANGE = (1 / 4, 6)
# How far the truth may well lie from the config, as standard deviations.
_PARKING_DOUBT_MIN = 2
_VEHICLE_DOUBT = 0.3
_PART_DOUBT = 0.1
_NOISE = 0.3  # the standard deviation of one drive, as a share of its length
_LEAST_MIN = 2  # A shorter drive is weighed as this long, since its times are no more exact.
_ROUNDS = 6
_LUNCH_S = (11 * 3600, 14 * 3600)
_SHORTEST_LUNCH_MIN = 20


class LearntVehicle(NamedTuple):
    factor: float  # on top of the config's traffic
    parking_min: float


@dataclass(frozen=True, kw_only=True)
class LearntDriving:
    vehicles: Mapping[str, LearntVehicle] = field(default_factory=dict)
    parts: Mapping[int, float] = field(default_factory=dict)  # factors, by the second they begin
    homes: Mapping[str, float] = field(default_factory=dict)  # extra minutes to reach each
    spread: LearntSpread | None = None  # None without records


def traffic_factors(traffic: Traffic | None, times_s: Floats) -> Floats:
    """Look up the factor that holds at each of these times of day."""
    if traffic is None:
        return np.ones(len(times_s))
    return np.array(traffic.factors, np.float64)[_period(traffic.starts_s, times_s)]


def learn_driving(
    drives: Sequence[TimedDrive], traffic: Traffic | None, parking_min: float, spread: float
) -> tuple[LearntDriving, list[TimedDrive]]:
    """Estimate the drives' times, and return them with the drives that were believed.

    `traffic`, `parking_min` and `spread` are what the config assumes. Each round leaves out the
    drives that are unusual by the fit so far, and then improves the fit.
    """
    homes, series = numbered(each.home for each in drives)
    sample, model = Sample.of(drives, series), _LeastSquares(drives, traffic, parking_min)
    expected = model.expected()
    expected *= cautious_median(sample.minutes / expected, 1)
    extra_min, kept = np.zeros(len(homes)), np.zeros(len(drives), np.bool_)
    recency = 0.5 ** ((sample.day.max(initial=0) - sample.day) / _HALF_LIFE_DAYS)
    for _ in range(_ROUNDS):
        usual = usual_minutes(sample, expected)
        kept = is_believable(sample, usual, spread) & ~_held_lunch(sample, model.leave_s, usual)
        if not kept.any():
            return LearntDriving(), []
        weight = kept / (_NOISE * np.maximum(expected + extra_min[series], _LEAST_MIN)) ** 2
        model.improve(sample.minutes - extra_min[series], weight * recency)
        expected = model.expected()
        extra_min, by_the_others = _extra_minutes(series, sample.minutes - expected, weight)
    foretold = np.maximum(expected + by_the_others, expected / 2)
    driving = LearntDriving(
        vehicles=model.vehicles(),
        parts=model.parts(),
        homes={
            home: extra
            for home, extra in zip(homes, extra_min.round(1).tolist(), strict=True)
            if extra
        },
        spread=spread_of(sample.where(kept), foretold[kept], spread),
    )
    return driving, [each for each, is_kept in zip(drives, kept.tolist(), strict=True) if is_kept]


class _LeastSquares:
    """The fit of each vehicle's parking and factor, and of each part of the day's factor."""

    def __init__(
        self, drives: Sequence[TimedDrive], traffic: Traffic | None, parking_min: float
    ) -> None:
        self._names, vehicle = numbered(each.vehicle for each in drives)
        self.leave_s = np.array([each.leave_s for each in drives], np.float64)
        road_min = np.array([each.road_min for each in drives])
        self._assumed = road_min * traffic_factors(traffic, self.leave_s)
        count, parts = len(self._names), len(_PARTS_S)
        # The figures are each vehicle's parking, each vehicle's factor, and each part's factor.
        self._columns = vehicle, count + vehicle, 2 * count + _period(_PARTS_S, self.leave_s)
        sizes = count, count, parts
        self._prior = np.repeat([parking_min, 1.0, 1.0], sizes)
        self._precision = np.repeat([_PARKING_DOUBT_MIN, _VEHICLE_DOUBT, _PART_DOUBT], sizes) ** -2
        self._least = np.repeat([0, _FACTOR_RANGE[0], _FACTOR_RANGE[0]], sizes)
        self._most = np.repeat([np.inf, _FACTOR_RANGE[1], _FACTOR_RANGE[1]], sizes)
        self._figures = self._prior.copy()

    def expected(self) -> Floats:
        """Return each drive's minutes by the fit so far, without its home's extra minutes."""
        parking, vehicle, part = (self._figures[column] for column in self._columns)
        minutes: Floats = parking + vehicle * part * self._assumed
        return minutes.clip(min=0.1)  # Errors are taken as shares of it.

    def improve(self, minutes: Floats, weight: Floats) -> None:
        """Take one Gauss-Newton step."""
        _, vehicle, part = (self._figures[column] for column in self._columns)
        slopes, rows = np.zeros((len(minutes), len(self._figures))), np.arange(len(minutes))
        for column, slope in zip(
            self._columns, (1, part * self._assumed, vehicle * self._assumed), strict=True
        ):
            slopes[rows, column] = slope
        curvature = (slopes.T * weight) @ slopes + np.diag(self._precision)
        pull = slopes.T @ (weight * (minutes - self.expected()))
        pull += self._precision * (self._prior - self._figures)
        # A figure that is pulled against its bound stays there, or the others would overshoot.
        free = np.flatnonzero((self._figures > self._least) | (pull > 0))
        self._figures[free] += np.linalg.solve(curvature[np.ix_(free, free)], pull[free])
        self._figures = self._figures.clip(self._least, self._most)

    def vehicles(self) -> dict[str, LearntVehicle]:
        figures, count = self._figures.tolist(), len(self._names)
        return {
            name: LearntVehicle(round(figures[count + number], 3), round(figures[number], 1))
            for number, name in enumerate(self._names)
        }

    def parts(self) -> dict[int, float]:
        return dict(zip(_PARTS_S, self._figures[-len(_PARTS_S) :].round(3).tolist(), strict=True))


def _extra_minutes(home: Indices, excess_min: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Return each home's extra minutes, and for each drive those that its home has without it.

    A drive's `weight` is 1 ÷ its variance. Most homes have no extra minutes, so a mean excess
    counts only as far as it stands out from its noise.
    """

    def extra(weighted: Floats, weights: Floats, count: Floats) -> Floats:
        variance = 1 / np.maximum(weights, 1e-9)
        return (count >= 2) * beyond_noise(weighted * variance, variance)

    shares = weight * excess_min, weight, (weight > 0).astype(np.float64)
    sums = [sums_by(home, share) for share in shares]
    of_the_others = (total[home] - share for total, share in zip(sums, shares, strict=True))
    return extra(*sums), extra(*of_the_others)


def _held_lunch(sample: Sample, leave_s: Floats, usual: Floats) -> Mask:
    """Find the gaps around midday that are long enough to have held an unplanned lunch.

    Beside a long drive, a lunch makes too small a ratio for `is_believable` to notice.
    """
    is_midday = (leave_s >= _LUNCH_S[0]) & (leave_s < _LUNCH_S[1])
    is_long = sample.minutes - usual >= _SHORTEST_LUNCH_MIN
    # Where drives are as often that long at other hours, it is the roads that vary so much.
    midday, otherwise = (is_long[own].sum() / max(own.sum(), 1) for own in (is_midday, ~is_midday))
    held_lunch: Mask = is_midday & is_long & (midday > 2 * otherwise)
    return held_lunch


def _period(starts_s: Sequence[float], times_s: Floats) -> Indices:
    """Return the index of the period in which each time lies, given when the periods start."""
    return np.maximum(np.searchsorted(starts_s, times_s, side="right") - 1, 0)
