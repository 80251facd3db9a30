"""Recorded routes, and the visits and drives that their times can be trusted to measure."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

_CLOCK_STEPS_S = (900, 600, 300)
_TIMES_TO_SHOW_A_STEP = 4
_FAR_TOO_SHORT = 1 / 4  # of the table's minutes, or of the time on empty roads
_TIMES_TO_SHOW_A_COPY = 4
_WELL_AHEAD_S = 300  # how far ahead of the plan someone must be to have a choice of waiting
_TIMES_TO_SHOW_A_HABIT = 10
_HARDLY_EVER = 0.1


class RecordedVisit(NamedTuple):
    """A visit that was made, beside what was planned. Times are seconds after midnight."""

    order: str  # the key of its row in the patients table, which outlasts edits of that row
    home: str
    table_min: float
    start_s: float | None
    end_s: float | None
    opens_s: float = 0  # when the window in which it started opened
    # The drive from the visit before it in the route, on empty roads and without parking. It is
    # None where the gap can have held something else, such as a break or a wait for a partner.
    road_min: float | None = None
    # When the plan had the caregiver set off for it, start it and end it, if that is still known.
    planned_leave_s: float | None = None
    planned_start_s: float | None = None
    planned_end_s: float | None = None


class RecordedRoute(NamedTuple):
    """One caregiver's visits of one day, in the planned order."""

    day: dt.date
    vehicle: str
    visits: Sequence[RecordedVisit]


class TimedVisit(NamedTuple):
    """A visit whose start and end were both recorded."""

    day: int  # the date's ordinal
    route: int  # a number that the records of one caregiver's day share
    minutes: float
    step_min: float  # what its two times were rounded to
    order: str
    table_min: float


class TimedDrive(NamedTuple):
    """The time from the end of one visit to the start of the next."""

    day: int
    route: int
    minutes: float
    step_min: float
    home: str
    vehicle: str
    leave_s: float
    road_min: float


def timed_visits_and_drives(
    routes: Iterable[RecordedRoute],
) -> tuple[list[TimedVisit], list[TimedDrive]]:
    """Return the visits and the drives that the routes time, each in order of date.

    A visit that two people made counts once.
    """
    trusted = [
        route
        for route in sorted(routes, key=lambda route: route.day)
        if not (was_tapped_afterwards(route) or _was_copied_from_the_plan(route))
    ]
    waits_for_the_plan = _planned_starts_are_waited_for(trusted)
    visits: dict[object, TimedVisit] = {}
    drives: list[TimedDrive] = []
    for number, route in enumerate(trusted):
        day, step_min = route.day.toordinal(), _clock_step_s(route) / 60
        made = _without_wrong_times(route.visits, step_min * 60)
        for each in made:
            if each.start_s is not None and each.end_s is not None and each.table_min > 0:
                minutes = (each.end_s - each.start_s) / 60
                timed = TimedVisit(day, number, minutes, step_min, each.order, each.table_min)
                visits[day, each.order, each.start_s] = timed
        gaps = _gaps_of_driving_alone(made, route.visits, waits_for_the_plan)
        for after, leave_s, minutes, road_min in gaps:
            drives.append(
                TimedDrive(
                    day, number, minutes, step_min, after.home, route.vehicle, leave_s, road_min
                )
            )
    return list(visits.values()), drives


def was_tapped_afterwards(route: RecordedRoute) -> bool:
    """Whether most of its visits took next to no time, as when a day is tapped in the evening."""
    too_short = [
        each.end_s - each.start_s < _FAR_TOO_SHORT * each.table_min * 60
        for each in route.visits
        if each.start_s is not None and each.end_s is not None
    ]
    return 2 * sum(too_short) > len(too_short)


def _was_copied_from_the_plan(route: RecordedRoute) -> bool:
    """Whether every time is the planned one. Such times would only repeat what was assumed."""
    offsets_s = [
        abs(time_s - planned_s)
        for v in route.visits
        for time_s, planned_s in ((v.start_s, v.planned_start_s), (v.end_s, v.planned_end_s))
        if time_s is not None and planned_s is not None
    ]
    return len(offsets_s) >= _TIMES_TO_SHOW_A_COPY and max(offsets_s) < 60


def _planned_starts_are_waited_for(routes: Sequence[RecordedRoute]) -> bool:
    """Whether caregivers who are well ahead of the plan hardly ever start before it says.

    Their waiting would pass for driving, and each plan would then be slower than the last.
    """
    started_early = [
        after.start_s < after.planned_start_s - _WELL_AHEAD_S / 2
        for route in routes
        for before, after in pairwise(route.visits)
        if after.road_min and before.end_s and after.start_s
        if after.planned_leave_s and before.end_s < after.planned_leave_s - _WELL_AHEAD_S
        if after.planned_start_s and after.opens_s < after.planned_start_s - _WELL_AHEAD_S
    ]
    count = len(started_early)
    return count >= _TIMES_TO_SHOW_A_HABIT and sum(started_early) < _HARDLY_EVER * count


def _clock_step_s(route: RecordedRoute) -> float:
    """Find the step to which the route's times were rounded, which is a minute at least."""
    times_s = [s for each in route.visits for s in (each.start_s, each.end_s) if s is not None]
    steps_s = _CLOCK_STEPS_S if len(times_s) >= _TIMES_TO_SHOW_A_STEP else ()
    return next((step for step in steps_s if not any(s % step for s in times_s)), 60)


def _without_wrong_times(visits: Sequence[RecordedVisit], step_s: float) -> list[RecordedVisit]:
    """Blank the times that cannot be true. Where either of two may be wrong, both are blanked."""
    kept = list(visits)
    started = sorted((v.start_s, at) for at, v in enumerate(visits) if v.start_s is not None)
    for (_, at), (start_s, following) in pairwise(started):
        end_s, road_min = visits[at].end_s, following == at + 1 and visits[following].road_min
        # A forgotten Finish is tapped at the next door, or later still.
        if end_s is not None and start_s - end_s + step_s <= _FAR_TOO_SHORT * (road_min or 0) * 60:
            kept[at] = kept[at]._replace(end_s=None)
            if start_s + step_s < end_s < (visits[following].end_s or math.inf):
                kept[following] = kept[following]._replace(start_s=None)
    for start_s, at in started:
        end_s, least_s = visits[at].end_s, _FAR_TOO_SHORT * visits[at].table_min * 60
        # A forgotten Start is tapped with Finish.
        if end_s is not None and end_s - start_s + step_s <= least_s:
            kept[at] = kept[at]._replace(start_s=None, end_s=None)
    return kept


def _gaps_of_driving_alone(
    visits: Sequence[RecordedVisit], as_recorded: Sequence[RecordedVisit], waits_for_the_plan: bool
) -> Iterator[tuple[RecordedVisit, float, float, float]]:
    """Yield each visit that was driven to, with the drive's start, minutes and `road_min`.

    Whether a gap can have held a wait is judged from when it began, and never from how long it was,
    which would leave out the slow drives or the quick ones.
    """
    starts_s = [each.start_s for each in as_recorded if each.start_s is not None]
    for before, after in pairwise(visits):
        leave_s, start_s = before.end_s, after.start_s
        if leave_s is None or start_s is None or after.road_min is None or start_s < leave_s:
            continue
        opens_s = max(after.opens_s, (waits_for_the_plan and after.planned_start_s) or 0)
        may_have_waited = leave_s + after.road_min * 60 / 2 < opens_s
        if not may_have_waited and not any(leave_s <= other_s < start_s for other_s in starts_s):
            yield after, leave_s, (start_s - leave_s) / 60, after.road_min
