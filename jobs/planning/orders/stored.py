"""The plans and the care log, as the days from which accounts are drawn up."""

import datetime as dt
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from hhc_planner import Visit
from hhc_planner._care import DAY_S
from hhc_planner._orders.history import StoredDay
from hhc_planner._orders.order import Result
from jobs.planning.visit_records import visit_of
from jobs.storage.order_record import OrderRecord
from jobs.storage.past import PastDay, PastDays

_RESULTS: dict[str, Result] = {
    "planned": "planned",
    "assumed": "made",
    "done": "made",
    "cancelled": "cancelled",
}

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
    plan, results = day.plan, []
    for each in day.visits:
        if plan and each.is_in_plan:
            visit = _shared(visit_of(plan.clock, each.visit))
        else:
            visit = Visit(
                visit_id=each.visit.visit_id, patient_id=each.visit.patient_id, duration_s=0
            )
        results.append((visit, _RESULTS.get(each.outcome, "not made")))
    if plan is None:
        return StoredDay(day.date, results, is_published=False)
    rows = None if plan.orders is None else _rows(tuple(plan.orders))
    return StoredDay(day.date, results, rows, [(each.visit_id, each.due) for each in plan.overdue])


@lru_cache(maxsize=4)
def _rows(records: tuple[OrderRecord, ...]) -> Sequence[Visit]:
    """Days with the same table share one list, which is then matched once."""
    return [_shared(record.as_visit()) for record in records]


def _shared(visit: Visit) -> Visit:
    """Years of days repeat the same few visits."""
    return _first_seen(visit, visit._id_is_generated)  # which does not count for equality


@lru_cache(maxsize=20_000)
def _first_seen(visit: Visit, _id_is_generated: bool) -> Visit:
    return visit
