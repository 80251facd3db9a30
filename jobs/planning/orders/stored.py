"""The plans and the care log, as the days from which accounts are drawn up."""

import datetime as dt
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from hhc_planner import Visit
from hhc_planner._care import DAY_S
from hhc_planner._orders.history import StoredDay
from hhc_planner._orders.order import Result
from jobs.storage.clock import Clock
from jobs.storage.order_record import OrderRecord
from jobs.storage.past import PastDay, PastDays
from jobs.storage.plan_file import VisitRecord

_RESULTS: dict[str, Result] = {
    "planned": "planned",
    "assumed": "made",
    "done": "made",
    "cancelled": "cancelled",
}
_REMEMBERED = 20_000

# Each change at the desk draws up the accounts again, from months of days.
_DAYS_OVER: dict[tuple[Path, dt.date], tuple[object, StoredDay]] = {}


def stored_day(past: PastDays, date: dt.date) -> StoredDay:
    key, mark = (past.out_dir, date), past.mark(date)
    if (known := _DAYS_OVER.get(key)) and known[0] == mark:
        return known[1]
    day = past.day(date)
    stored = _converted(day)
    if day.plan and day.plan.clock.present_s() == DAY_S:  # until then, outcomes follow the clock
        _DAYS_OVER[key] = mark, stored
    return stored


def _converted(day: PastDay) -> StoredDay:
    plan = day.plan
    clock = plan.clock if plan else None
    results = [
        (_visit_of(each.visit, clock), _RESULTS.get(each.outcome, "not made"))
        for each in day.visits
    ]
    if plan is None:
        return StoredDay(day.date, results, is_published=False)
    return StoredDay(
        day.date,
        results,
        rows=None if plan.orders is None else _rows(tuple(plan.orders)),
        overdue=[(each.visit_id, each.due) for each in plan.overdue],
        calendar=plan.calendar.as_calendar() if plan.calendar else None,
    )


@lru_cache(maxsize=4)
def _rows(records: tuple[OrderRecord, ...]) -> Sequence[Visit]:
    """Days with the same table share one list, which is then matched once."""
    return list(map(_row, records))


# Months of days repeat the same few rows and visits, so each is made once.
_row = lru_cache(maxsize=_REMEMBERED)(OrderRecord.as_visit)
_visit = lru_cache(maxsize=_REMEMBERED)(Visit)


def _visit_of(record: VisitRecord, clock: Clock | None) -> Visit:
    """Only what tells it from its patient's other visits. One that is in no plan has only ids."""
    return _visit(
        visit_id=record.visit_id,
        patient_id=record.patient_id,
        duration_s=round((record.duration_min or 0) * 60),
        earliest_s=clock.seconds(record.earliest) if clock and record.earliest else 0,
        latest_s=clock.seconds(record.latest) if clock and record.latest else DAY_S,
        skills=frozenset(record.skills),
        _id_is_generated=bool(record.id_is_generated),
    )
