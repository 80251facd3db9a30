"""The absences that outlast a day: patients' stays away and end of care, and caregivers' leave.

A patient is away, and a caregiver off, if either the table or the log says so.
"""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._care import END_OF_DAY_S, Busy, Caregiver
from .._recurrence import DateRange, Recurrence
from .dates import DAY, days_from
from .day_log import Period
from .events import Away, DatedEvent, Ended, Home, Leave
from .plans import Now, OrderRow

# The kinds of event that bear on other days than their own, so that they are read from all days.
LASTING_KINDS = ("away", "ended", "home", "leave", "corrected_home", "extra", "one_off_visit")

_NEVER = Now(dt.date.max, 0)
_Table = tuple[dt.date, Sequence[OrderRow]]


class Stay(NamedTuple):
    """A time in which a patient gets no visits. It begins at `start`, and is over at `end`."""

    start: Now
    end: Now = _NEVER
    is_end_of_care: bool = False
    reason: str = ""

    def on(self, day: dt.date) -> Period | None:
        """The part of that day which it takes."""
        start_s = self.start.time_s if day == self.start.date else 0
        end_s = self.end.time_s if day == self.end.date else math.inf
        is_within = self.start.date <= day <= self.end.date and start_s < end_s
        return Period(start_s, end_s) if is_within else None


class Absences:
    """Patients' stays away and caregivers' leave, from the log's events in the order of entry.

    The patients table too can rule out visits that were planned before the coordinator knew of a
    stay. `tables` has its versions, the newest first, each with the last day that it can speak for.
    """

    def __init__(self, events: Iterable[DatedEvent] = (), tables: Iterable[_Table] = ()) -> None:
        self.stays: dict[str, list[Stay]] = defaultdict(list)  # those of the log, by patient id
        self.leave: list[tuple[dt.date, Leave]] = []
        for day, event in events:
            self._note(day, event)
        self._typed = [
            (who, stay) for who, days in _typed_days_away(tables) if (stay := _stay_of(days))
        ]

    def patients_on(self, day: dt.date) -> dict[str, tuple[Period, ...]]:
        """By patient id, the parts of the day in which they get no visits.

        There may be two, if a patient comes home in the morning and is taken back later.
        """
        logged = ((who, stay) for who, stays in self.stays.items() for stay in stays)
        parts = {(who, part) for who, stay in (*logged, *self._typed) if (part := stay.on(day))}
        away: dict[str, tuple[Period, ...]] = {}
        for who, part in sorted(parts):
            away[who] = (*away.get(who, ()), part)
        return away

    def leave_on(self, day: dt.date) -> dict[str, tuple[Period, ...]]:
        """By caregiver id, their hours of leave on that day."""
        hours: dict[str, tuple[Period, ...]] = {}
        for first, leave in self.leave:
            if first <= day <= leave.last:
                period = Period(
                    leave.start_s, leave.end_s if leave.end_s < END_OF_DAY_S else math.inf
                )
                hours[leave.caregiver_id] = (*hours.get(leave.caregiver_id, ()), period)
        return hours

    def with_leave(self, caregivers: Iterable[Caregiver], since: dt.date) -> tuple[Caregiver, ...]:
        """The roster as it would be had the leave from that day on been typed into its table."""
        roster = list(caregivers)
        for first, leave in self.leave:
            for index, person in enumerate(roster) if leave.last >= since else ():
                if person.caregiver_id == leave.caregiver_id:
                    roster[index] = _on_leave(person, leave, list(days_from(first, leave.last)))
        return tuple(roster)

    def _note(self, day: dt.date, event: object) -> None:
        match event:
            case Away(patient_id=who, last=last):
                end = Now(last + DAY, 0) if last else _NEVER
                self.stays[who].append(Stay(Now(day, event.since_s), end))
            case Ended(patient_id=who):
                self.stays[who].append(Stay(Now(day, event.since_s), _NEVER, True, event.reason))
            case Home(patient_id=who):
                back = Now(day, event.at_s)
                self.stays[who] = [
                    stay._replace(end=min(stay.end, back)) if stay.start.date <= day else stay
                    for stay in self.stays[who]
                ]
            case Leave():
                self.leave.append((day, event))


def _typed_days_away(tables: Iterable[_Table]) -> Iterator[tuple[str, DateRange]]:
    """Yield the days away that any of the tables gives, each with the patient's id.

    A cell is often cleared once the patient is home, and a row deleted after a death, which must
    not bring back the visits that they ruled out. So a stay stands until a newer table gives other
    dates for it, and a death until a newer table has the patient.
    """
    newer: dict[str, set[DateRange]] = {}  # by the id of each patient of the newer tables
    for through, rows in tables:
        found = {
            (who, DateRange(first, min(last, through)))
            for who, when in ((row.patient_id, row.when) for row in rows if row.when)
            for first, last in (when.away if who in newer else days_away(when))
            if not any(a <= min(last, through) and first <= b for a, b in newer.get(who, ()))
        }
        newer |= {row.patient_id: set() for row in rows if row.patient_id not in newer}
        for who, days in found:
            newer[who].add(days)
        yield from found


def _stay_of(days: DateRange) -> Stay | None:
    """The stay that a cell gives. It has no hour, so its first day's visits may have been made."""
    first, last = days
    if first >= last:
        return None
    return Stay(Now(first + DAY, 0), Now(last + DAY, 0) if last < dt.date.max else _NEVER)


def days_away(when: Recurrence) -> tuple[DateRange, ...]:
    """The days on which the table wants no visit, which include the day of a death."""
    return (*when.away, DateRange(when.death_date, dt.date.max)) if when.death_date else when.away


def _on_leave(person: Caregiver, leave: Leave, days: Sequence[dt.date]) -> Caregiver:
    if (leave.start_s, leave.end_s) == (0, END_OF_DAY_S):
        return replace(person, dates_off=person.dates_off.union(days))
    hours = (Busy(start_s=leave.start_s, end_s=leave.end_s, date=d, off_duty=True) for d in days)
    return replace(person, _hours_off=(*person._hours_off, *hours))
