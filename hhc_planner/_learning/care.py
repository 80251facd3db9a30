"""How long the visits of each order, which is a row of the patients table, take.

This is Bühlmann's credibility formula (1967): an order's own mean counts for n ÷ (n + k) after n
visits, and the centre's factor for the rest. docs/learning.md has a worked example.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .records import TimedVisit
from .sample import (
    Floats,
    Indices,
    Sample,
    cautious_median,
    is_believable,
    numbered,
    sums_by,
    usual_minutes,
)
from .spread import LearntSpread, spread_of

_PRIOR_VISITS = (1, 6)  # the least and the most that k may be
_HALF_LIFE_VISITS = 6
_LIKELY_TREND = 0.01  # the standard deviation of the weekly trend, before any record is seen


class OrderLength(NamedTuple):
    """One order's minutes as the table gives them, and as they were learnt."""

    table_min: float
    usual_min: float
    visits: int  # the timed ones that it was learnt from


@dataclass(frozen=True, kw_only=True)
class LearntCare:
    factor: float = 1  # An order without records takes this many times the table's minutes.
    orders: Mapping[str, OrderLength] = field(default_factory=dict)
    spread: LearntSpread | None = None  # None without records

    def length_of(self, order: str, table_min: float) -> OrderLength:
        """Look up an order. A new one, or one with edited minutes, has the centre's factor."""
        known = self.orders.get(order)
        if known and _are_alike(known.table_min, table_min):
            return known
        return OrderLength(table_min, round(table_min * self.factor, 1), 0)


def believable_visits(visits: Sequence[TimedVisit], assumed_spread: float) -> list[TimedVisit]:
    """Leave out the visits whose length is too far from what is usual for their order.

    `assumed_spread` is the config's standard deviation of a visit's length, divided by its mean.
    """
    sample = Sample.of(visits, numbered((each.order, each.table_min) for each in visits)[1])
    table_min = np.array([each.table_min for each in visits])
    expected = table_min * cautious_median(sample.minutes / table_min, 1)
    kept = is_believable(sample, usual_minutes(sample, expected), assumed_spread)
    return [each for each, is_kept in zip(visits, kept.tolist(), strict=True) if is_kept]


def learn_care(
    visits: Sequence[TimedVisit], table: Mapping[str, float], assumed_spread: float
) -> LearntCare:
    """Estimate each order's length from visits that come oldest first.

    `table` has the present minutes of each order that is still in force.
    """
    visits = _since_the_last_edit(visits, table)
    if not visits:
        return LearntCare()
    orders, series = numbered((each.order, each.table_min) for each in visits)
    sample = _brought_up_to_date(Sample.of(visits, series))
    table_min = np.array([minutes for _, minutes in orders])
    ratio = sample.minutes / table_min[series]
    count = np.bincount(series)
    weight = 0.5 ** (_later_in_its_series(series) / _HALF_LIFE_VISITS)
    weighted, weights = sums_by(series, weight * ratio), sums_by(series, weight)
    prior_visits = _prior_visits(series, ratio)
    own, trust = weighted / weights, count / (count + prior_visits)
    of_the_table = 1 / (1 + prior_visits)  # The table counts as one more order, with one visit.
    factor = (np.sum(trust * own) + of_the_table) / (np.sum(trust) + of_the_table)
    usual_min = table_min * (factor + trust * (own - factor))

    # For the spread, each visit is compared with what its order's other visits predict.
    others = count[series] - 1
    theirs = (weighted[series] - weight * ratio) / np.maximum(weights[series] - weight, 1e-9)
    foretold = factor + others / (others + prior_visits) * (theirs - factor)
    return LearntCare(
        factor=round(float(factor), 3),
        orders={
            order: OrderLength(minutes, round(usual, 1), timed)
            for (order, minutes), usual, timed in zip(
                orders, usual_min.tolist(), count.tolist(), strict=True
            )
        },
        spread=spread_of(sample, table_min[series] * foretold, assumed_spread),
    )


def _brought_up_to_date(sample: Sample) -> Sample:
    """Scale each visit to what it would take on the last day, by the trend that orders share.

    A mean of past visits lags behind a wound that heals, most of all where they are a week apart.
    The trend is the least-squares slope of the lengths within each order against time.
    """
    count = np.bincount(sample.series)

    def mean_of_its_order(values: Floats) -> Floats:
        return (sums_by(sample.series, values) / count)[sample.series]

    days_ago = sample.day.max() - sample.day
    weeks = mean_of_its_order(days_ago / 7) - days_ago / 7
    change = sample.minutes / np.maximum(mean_of_its_order(sample.minutes), 1e-9) - 1
    if (span := weeks @ weeks) < 1e-9:
        return sample
    trend = weeks @ change / span
    errors = weeks * (change - trend * weeks)
    # The visits of a slow day err together, and are then worth less than their number.
    variance = max(np.sum(errors**2), np.sum(sums_by(days_ago, errors) ** 2)) / span**2
    trend *= _LIKELY_TREND**2 / (_LIKELY_TREND**2 + variance)
    return sample._replace(minutes=sample.minutes * np.exp(trend * days_ago / 7))


def _prior_visits(series: Indices, ratio: Floats) -> float:
    """Return the formula's k: the variance within an order, divided by that between orders.

    Where the table is evenly right or wrong, k is high, and chance differences move little.
    """
    least, most = _PRIOR_VISITS
    count = np.bincount(series)
    if len(count) in (1, len(ratio)):
        return (least + most) / 2
    means = sums_by(series, ratio) / count
    within = np.sum((ratio - means[series]) ** 2) / (len(ratio) - len(count))
    between = np.sum(count * (means - ratio.mean()) ** 2) - (len(count) - 1) * within
    between /= len(ratio) - np.sum(count**2) / len(ratio)
    return float(np.clip(within / between, least, most)) if between > 0 else most


def _since_the_last_edit(
    visits: Sequence[TimedVisit], table: Mapping[str, float]
) -> list[TimedVisit]:
    """Keep only the visits that were made since their order's minutes were last changed."""
    minutes, edited, kept = dict(table), set(), []
    for each in reversed(visits):
        if not _are_alike(minutes.setdefault(each.order, each.table_min), each.table_min):
            edited.add(each.order)
        elif each.order not in edited:
            kept.append(each)
    return kept[::-1]


def _are_alike(one_min: float, other_min: float) -> bool:
    """Compare minutes as exactly as a stored plan has them, which is to two decimals."""
    return abs(one_min - other_min) < 0.01


def _later_in_its_series(series: Indices) -> Floats:
    """Count, for each visit, the later ones of the same order."""
    order = np.argsort(series, kind="stable")
    later = np.empty(len(series))
    later[order] = np.cumsum(np.bincount(series))[series[order]] - 1 - np.arange(len(series))
    return later
