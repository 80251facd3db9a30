"""Who is on duty on the coming days, and whether any of them could make a visit."""

import datetime as dt
from collections.abc import Hashable, Sequence
from itertools import combinations

from .._calendar import Calendar
from .._care import Caregiver, Visit


class Roster:
    """The caregivers on the calendar. It remembers its answers, since orders ask the same ones."""

    def __init__(self, caregivers: Sequence[Caregiver], calendar: Calendar) -> None:
        self._caregivers, self._calendar = caregivers, calendar
        self._on_duty: dict[dt.date, list[Caregiver]] = {}
        self._can_staff: dict[Hashable, bool] = {}

    def on_duty(self, day: dt.date) -> list[Caregiver]:
        if day not in self._on_duty:
            self._on_duty[day] = self._calendar.on_duty(self._caregivers, day)
        return self._on_duty[day]

    def can_staff(self, visit: Visit, day: dt.date) -> bool:
        """Whether anyone on duty could make the visit, if there were no driving or other visits."""
        question = day, staffing_of(visit)
        if question not in self._can_staff:
            self._can_staff[question] = _has_team(visit, self.on_duty(day))
        return self._can_staff[question]


def staffing_of(visit: Visit) -> Hashable:
    """The fields that decide who could make the visit, as a key."""
    who = visit.skills, visit.staff, visit.caregiver, visit.excluded_caregivers
    return who, visit.earliest_s, visit.latest_s, visit.windows, visit.duration_s


def working_s(person: Caregiver) -> float:
    """The time that the caregiver of one day has for visits and driving."""
    taken_s = sum(busy.end_s - busy.start_s for busy in person.busy)
    taken_s += person.rest.duration_s if person.rest else 0
    return max(person.shift_end_s - person.shift_start_s - taken_s, 0)


def _has_team(visit: Visit, caregivers: Sequence[Caregiver]) -> bool:
    """Whether enough of these caregivers have the hours, the skills and the right to attend."""
    free = [
        person
        for person in caregivers
        if person.caregiver_id not in visit.excluded_caregivers and _fits_shifts(visit, [person])
    ]
    return any(
        any(visit.skills <= person.skills for person in team)
        and visit.caregiver in (None, *(person.caregiver_id for person in team))
        and _fits_shifts(visit, team)
        for team in combinations(free, visit.staff)
    )


def _fits_shifts(visit: Visit, team: Sequence[Caregiver]) -> bool:
    """Whether the visit can start in a window of its own, and lie within all of these shifts."""
    first_s = max(visit.earliest_s, *(person.shift_start_s for person in team))
    last_s = min(visit.latest_s, *(person.shift_end_s - visit.duration_s for person in team))
    windows = visit.windows or [(first_s, last_s)]
    return any(max(first_s, opens_s) <= min(last_s, closes_s) for opens_s, closes_s in windows)
