"""Today's visits that may miss their windows, going by what has and has not been tapped.

Times are seconds after midnight.
"""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hhc_planner._ledger import Booking, DayState, PlanRoute
from jobs.storage.clock import DayClock

# This long before its window closes, a visit that is not started is put to the coordinator.
NOTICE_S = 15 * 60

_AS_PLANNED_S = 60


class Risk(NamedTuple):
    visit_id: str
    caregiver_id: str
    closes_s: float
    expected_s: float | None = None  # its start, after a delay; None if it just has not begun
    was_passed: bool = False  # a later visit has been tapped, so this tap may only be forgotten


def risks(state: DayState, clock: DayClock, paired: Mapping[str, dt.datetime]) -> list[Risk]:
    """The visits at risk, most urgent first. `paired` says since when each has a phone."""
    found: dict[str, Risk] = {}
    for who, route in state.day.plan.routes.items() if state.day.plan else ():
        since_s = clock.seconds(paired[who]) if who in paired else None
        unstarted = [] if since_s is None else _not_started(state, route, since_s)
        for risk in (*_delayed(state, route), *unstarted):
            found.setdefault(risk.visit_id, risk)
    return sorted(found.values(), key=lambda risk: risk.closes_s)


def _not_started(state: DayState, route: PlanRoute, paired_s: float) -> Iterator[Risk]:
    """The route's visits with no tap whose windows are about to close."""
    last_reported = _last_reported(state, route)
    for place, step in enumerate(route.steps):
        if step.visit_id and paired_s < step.end_s and step.start_s <= state.now_s:
            booking = state.bookings[step.visit_id]
            closes_s = _closes_s(booking, route, step.start_s)
            if booking.state in ("planned", "assumed") and state.now_s >= closes_s - NOTICE_S:
                who = route.caregiver.caregiver_id
                yield Risk(step.visit_id, who, closes_s, was_passed=place < last_reported)


def _delayed(state: DayState, route: PlanRoute) -> Iterator[Risk]:
    """The visits that miss their windows once the route is pushed back behind its delay."""
    who, place = route.caregiver.caregiver_id, _last_reported(state, route)
    delay = None if who in state.log.delays_planned_for else state.log.delays.get(who)
    free_s = _free_s(state, state.bookings[route.steps[place].visit_id or ""]) if place >= 0 else 0
    for step in route.steps[place + 1 :]:
        booking = state.bookings[step.visit_id] if step.visit_id else None
        if booking and not (booking.counts_as_made or booking.why_not == "not_there"):
            continue
        if delay and step.start_s >= delay.at_s:
            free_s = max(free_s, delay.until_s)
        start_s = max(step.start_s, free_s)
        free_s = start_s + step.length_s
        if booking and start_s > step.start_s + _AS_PLANNED_S:
            closes_s = _closes_s(booking, route, step.start_s)
            if start_s > closes_s:
                yield Risk(booking.visit_id, who, closes_s, expected_s=start_s)


def _last_reported(state: DayState, route: PlanRoute) -> int:
    """The place in the route of the last visit at which the caregiver is known to have been."""
    outcomes = (state.log.outcomes.get(step.visit_id or "") for step in route.steps)
    team = {route.caregiver.caregiver_id}
    return max(
        (
            place
            for place, last in enumerate(outcomes)
            if last and (last.start_s, last.end_s) != (None, None)
            if team.intersection(state.bookings[route.steps[place].visit_id or ""].team)
        ),
        default=-1,
    )


def _free_s(state: DayState, booking: Booking) -> float:
    """When the caregiver is through with a visit that has been reported."""
    last = state.log.outcomes[booking.visit_id]
    if last.result == "started":
        return max(booking.end_s or 0, state.now_s)
    return last.end_s or (booking.end_s if last.result == "done" else last.start_s) or 0


def _closes_s(booking: Booking, route: PlanRoute, start_s: float) -> float:
    """The end of the window in which it is planned. The shift's end closes any window."""
    assert booking.visit is not None
    visit = booking.visit
    ends_s = (latest_s for _, latest_s in visit.windows if latest_s >= start_s)
    last_s = max(route.caregiver.shift_end_s - visit.duration_s, start_s)
    return min(next(ends_s, visit.latest_s), last_s)
