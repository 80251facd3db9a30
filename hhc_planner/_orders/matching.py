"""Which of today's rows are the rows of an earlier table.

A generated id follows the order of the rows, so such a row is known by what it asks for and when.
One that has changed in both is a new order: it must not pass off the old one's visits as its own.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence

from .._calendar import Calendar
from .._care import Visit
from .._identity import need_of


def _days_of(row: Visit) -> Hashable:
    return row.recurrence.frequency, row.recurrence.weekdays, row.recurrence.date


def match_rows(rows: Sequence[Visit], stored: Sequence[Visit]) -> dict[str, str]:
    """From a stored row's id to the id that it has in `rows`, if it is still there."""
    rows_of = Counter(row.patient_id for row in stored)
    rows = [row for row in rows if row.patient_id in rows_of]
    rows_of |= Counter(row.patient_id for row in rows)
    likenesses: tuple[Callable[[Visit], Hashable], ...] = (  # the surest first; None is no match
        lambda row: None if row._id_is_generated else row.visit_id,
        lambda row: rows_of[row.patient_id] == 1 or (need_of(row), row.recurrence),
        lambda row: (need_of(row), _days_of(row)),
        need_of,
        lambda row: (row.skills, _days_of(row)),
        lambda row: (row.duration_s, row.earliest_s, row.latest_s, _days_of(row)),
    )
    ids: dict[str, str] = {}
    for likeness in likenesses:
        waiting = defaultdict(list)
        for old in stored:
            if old.visit_id not in ids and (key := likeness(old)):
                waiting[old.patient_id, key].append(old)
        unmatched = []
        for row in rows:
            alike = waiting[row.patient_id, likeness(row)]
            if (found := next((old for old in alike if _may_be(row, old)), None)) is None:
                unmatched.append(row)
            else:
                alike.remove(found)
                ids[found.visit_id] = row.visit_id
        rows = unmatched
    return ids


def _may_be(row: Visit, old: Visit) -> bool:
    """An id that the user gave is the row's identity."""
    return row._id_is_generated or old._id_is_generated or row.visit_id == old.visit_id


def row_of_visit(
    visit: Visit, rows: Sequence[Visit], day: dt.date, calendar: Calendar
) -> Visit | None:
    """Which of its patient's `rows` a visit of that day was for. Its own row may be gone."""
    namesake = next((row for row in rows if row.visit_id == visit.visit_id), None)
    if namesake and (not visit._id_is_generated or not visit.duration_s):  # a bad row has only ids
        return namesake
    alike = [
        row
        for row in rows
        if _may_be(row, visit) and need_of(row) == need_of(visit)
        if calendar.is_due(row.recurrence, day)
    ]
    if alike and namesake not in alike:
        return alike[0]
    return namesake if namesake and namesake.skills == visit.skills else None
