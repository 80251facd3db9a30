"""What care was delivered over some days, from the stored plans and the care log alone.

Each plan has its own orders and calendar, so no later edit can change a past month.
"""

import datetime as dt
from calendar import monthrange
from dataclasses import dataclass

from hhc_planner._orders.totals import ordered_and_owed
from jobs.config import Config
from jobs.planning.orders.stored import stored_day
from jobs.storage.care_log import read_log
from jobs.storage.day_log import day_log
from jobs.storage.past import PastDays
from jobs.storage.plan_file import Notice

from .caregivers import CaregiverDay, CaregiverTotal, caregiver_days, caregiver_totals
from .estimates import Estimates, RowDuration, estimates_from, row_durations
from .patients import PatientCounts, PatientTotal
from .recorded_times import RecordedTimes

__all__ = ["Delivered", "delivered_care", "month_end"]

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
    durations: list[RowDuration]  # the furthest from the table first
    estimates: Estimates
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
    """Both ends are included. Stores nothing."""
    log = read_log(config.output.dir)
    log.require_readable()
    past = PastDays(config.output.dir, log)
    counts, times, planned_days = PatientCounts(), RecordedTimes(), 0
    worked: list[CaregiverDay] = []
    for day in past.between(first, last):
        counts.add(day)
        times.add(day)
        worked += caregiver_days(day, day_log(log, day.date, day.plan))
        planned_days += day.plan is not None
    return Delivered(
        centre=config.centre.name,
        first=first,
        last=last,
        through=min(last, max([config.today(), *past.dates()])),
        planned_days=planned_days,
        patients=counts.totals(_ordered_and_owed(config, past, first, last)),
        caregivers=caregiver_totals(worked),
        caregiver_days=sorted(worked, key=lambda day: (day.caregiver_id, day.date)),
        durations=row_durations(times.visits),
        estimates=estimates_from(times, config),
        warnings=[*log.warnings, *past.warnings],
    )


def _ordered_and_owed(
    config: Config, past: PastDays, first: dt.date, last: dt.date
) -> dict[str, tuple[int, int]]:
    """Visits fall due on the days that are over, and on those to come that are planned."""
    days = [stored_day(past, date) for date in past.dates() if date <= last]
    if not days:
        return {}
    end = min(last, max(days[-1].date, config.today() - dt.timedelta(1)))
    return ordered_and_owed(days, config.rules.calendar(), first, end)
