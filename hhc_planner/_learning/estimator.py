"""The estimator's steps: time the visits and drives, drop the unusual ones, and fit the rest."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from .._problem import Rules, Traffic
from .care import LearntCare, believable_visits, learn_care
from .driving import LearntDriving, learn_driving
from .records import RecordedRoute, TimedDrive, TimedVisit, timed_visits_and_drives


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """What the table and the config say. Each figure is drawn from there towards the records."""

    table: Mapping[str, float] = field(default_factory=dict)  # the present minutes, by order
    traffic: Traffic | None = None
    parking_min: float = 0
    care_spread: float = Rules.care_spread
    travel_spread: float = Rules.travel_spread


@dataclass(frozen=True, kw_only=True)
class LearntTimes:
    care: LearntCare = field(default_factory=LearntCare)
    driving: LearntDriving = field(default_factory=LearntDriving)
    # The records that were believed. A plan does not store these.
    visits: Sequence[TimedVisit] = field(default=(), compare=False)
    drives: Sequence[TimedDrive] = field(default=(), compare=False)


def learn_times(routes: Iterable[RecordedRoute], assumed: Assumptions) -> LearntTimes:
    visits, drives = timed_visits_and_drives(routes)
    visits = believable_visits(visits, assumed.care_spread)
    driving, drives = learn_driving(
        drives, assumed.traffic, assumed.parking_min, assumed.travel_spread
    )
    care = learn_care(visits, assumed.table, assumed.care_spread)
    return LearntTimes(care=care, driving=driving, visits=visits, drives=drives)
