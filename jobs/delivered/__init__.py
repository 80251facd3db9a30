"""What care was delivered over some days, from the stored plans and the care log alone.

A config and a period go into `delivered_care`, and a `Delivered` comes out, which
`jobs/exports/delivered.py` turns into a page, a workbook and JSON. Begin at that function. Each
plan has its own orders and calendar, so no later edit can change a past month.
"""

import datetime as dt
from calendar import monthrange
from collections import Counter
from dataclasses import dataclass

from hhc_planner._ledger import Booking
from jobs.config import Config
from jobs.storage.plan_file import Notice
from jobs.storage.stored_days import StoredDays, stored_days

from .at_door import VisitAtDoor, visits_at_door
from .caregivers import CaregiverDay, CaregiverTotal, caregiver_days, caregiver_totals
from .estimates import (
    Estimates,
    RowDuration,
    TimedStart,
    estimates_from,
    learnt_from,
    punctuality_of,
    row_durations,
    timed_bookings,
    timed_starts,
)
from .patients import PatientTotal, patient_totals

__all__ = ["Delivered", "delivered_care", "month_end", "month_punctuality"]

_ROWS_TO_CHECK = 10
_DIFFERENCE_TO_CHECK_MIN = 3


@dataclass(frozen=True, kw_only=True)
class Delivered:
    centre: str
    first: dt.date
    last: dt.date
    through: dt.date  # before `last` where the later days are still to come
    planned_days: int
    patients: list[PatientTotal]
    caregivers: list[CaregiverTotal]
    caregiver_days: list[CaregiverDay]
    at_door: list[VisitAtDoor]
    durations: list[RowDuration]  # the furthest from the table first
    estimates: Estimates
    learns_times: bool
    warnings: list[Notice]

    @property
    def is_a_month(self) -> bool:
        return self.first.day == 1 and self.last == month_end(self.first)

    @property
    def durations_to_check(self) -> list[RowDuration]:
        rows = self.durations[:_ROWS_TO_CHECK]
        return [row for row in rows if abs(row.difference_min) >= _DIFFERENCE_TO_CHECK_MIN]


def month_end(day: dt.date) -> dt.date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def delivered_care(config: Config, first: dt.date, last: dt.date) -> Delivered:
    """Work out the figures from `first` to `last`, both included. Nothing is stored."""
    days = stored_days(config)
    days.log.require_readable()
    ledger = days.ledger_as_stored(first, last)
    states = [ledger.day(date) for date in ledger.dates() if date >= first]
    worked, timed, starts = list[CaregiverDay](), list[Booking](), list[TimedStart]()
    at_door: list[VisitAtDoor] = []
    planned_days = 0
    for state in states:
        plan, bookings = days.record(state.day.date), timed_bookings(state)
        timed += bookings
        starts += timed_starts(bookings, plan)
        worked += caregiver_days(ledger, state, plan)
        at_door += visits_at_door(state)
        planned_days += plan is not None
    return Delivered(
        centre=config.centre.name,
        first=first,
        last=last,
        through=min(last, max([config.today(), *days.dates()])),
        planned_days=planned_days,
        patients=patient_totals(days, ledger, first, last, Counter(v.patient_id for v in at_door)),
        caregivers=caregiver_totals(worked),
        caregiver_days=sorted(worked, key=lambda day: (day.caregiver_id, day.date)),
        at_door=at_door,
        durations=row_durations(timed),
        estimates=estimates_from(learnt_from(states, config), starts, config),
        learns_times=config.rules.learn_times,
        warnings=[*days.log.warnings, *days.warnings],
    )


def month_punctuality(days: StoredDays, first: dt.date) -> tuple[float | None, float | None]:
    """Return a month's real and promised shares on time, without the cost of its other figures."""
    starts: list[TimedStart] = []
    for date in days.log.days():
        if first <= date <= month_end(first):
            starts += timed_starts(timed_bookings(days.state(date)), days.record(date))
    return punctuality_of(starts)
