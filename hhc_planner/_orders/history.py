"""From the stored days to each of today's rows with its own past."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from .._calendar import Calendar
from .._care import Visit
from .._identity import need_of
from .._recurrence import Recurrence
from .matching import match_rows, row_of_visit
from .order import DAY, Order, Result, days_from, monday_of

# A centre that has planned nothing for longer has worked without us, and owes nothing for it.
LAPSE_DAYS = 14


class StoredDay(NamedTuple):
    """What a day's plan and the care log say, under the ids of that day."""

    date: dt.date
    results: Sequence[tuple[Visit, Result]] = ()
    rows: Sequence[Visit] | None = None  # the table then; None if no plan recorded it
    overdue: Sequence[tuple[str, dt.date]] = ()  # visit id and due date
    is_published: bool = True
    calendar: Calendar | None = None  # as it stood then, if the plan recorded it


def orders_on(
    today: dt.date,
    rows: Sequence[Visit],
    days: Sequence[StoredDay],
    calendar: Calendar,
    *,
    carry_over: bool = False,
    unread_before: dt.date = dt.date.min,
    present: dt.date = dt.date.max,
) -> list[Order]:
    """An order for each row. `days` are in order of date, and may go beyond `today`.

    `present` is the date by the clock, from which `today` may be some days ahead.
    """
    calendar = _with_the_past(calendar, days, today)
    results: dict[str, dict[dt.date, Result]] = defaultdict(dict)
    reported: dict[str, set[dt.date]] = defaultdict(set)
    tables: list[tuple[dt.date, Mapping[str, Recurrence]]] = []
    rows_of = defaultdict(list)
    for row in rows:
        rows_of[row.patient_id].append(row)
    for day, table in _with_tables(rows, days):
        for visit_id, result in _results(day, table, rows_of, calendar).items():
            counts_as_made = result == "planned" and day.date != today
            results[visit_id][day.date] = "made" if counts_as_made else result
        if day.date < today and day.rows is not None:
            tables.append((day.date, table.recurrences))
            # A closed day's report is for the few who work then, so it does not count.
            for visit_id, due in day.overdue if calendar.is_open(day.date) else ():
                reported[table.ids.get(visit_id, "")].add(due)
    tables.append((today, {row.visit_id: row.recurrence for row in rows}))
    changes = list(_changes(tables))
    published = [day.date for day in days if day.is_published and day.date != today]
    unplanned = sorted({*days_from(min(published, default=today), today - DAY)} - {*published})
    this_week = days_from(monday_of(today), today - DAY)
    still_to_plan = [day for day in this_week if day > present and day not in published]
    # The first release listed nothing as overdue: its misses have had their report.
    old = [day.date for day in days if day.is_published and day.rows is None and day.date < today]
    orders = []
    for row in rows:
        own = results[row.visit_id]
        result_today = own.pop(today, None)
        versions = _versions(row.visit_id, changes)
        last_visits = _last_visits(row, versions, own)
        if unread_before > dt.date.min and versions[0][0] == changes[0][0]:
            # The row is older than the days that were read, and so may be visits since then.
            last_visits = [day for day in last_visits if day >= unread_before]
        own |= dict.fromkeys(last_visits, "elsewhere")
        order = Order(
            visit=row,
            today=today,
            calendar=calendar,
            carry_over=carry_over,
            versions=versions,
            results=dict(sorted(own.items())),
            reported=frozenset(reported[row.visit_id]).union(d for d in own if old and d < old[-1]),
            published=published,
            unplanned=unplanned,
            still_to_plan=still_to_plan,
            unread_before=unread_before,
            result_today=result_today,
        )
        orders.append(order)
    return orders


def _with_the_past(calendar: Calendar, days: Sequence[StoredDay], today: dt.date) -> Calendar:
    """Today's calendar, but with the earlier days open or closed as they were then.

    A day without a plan was open if the plans on both sides of it say so.
    """
    recorded = [(day.date, day.calendar) for day in days if day.calendar and day.date < today]
    was_open = {
        day: then.is_open(day) and (day == date or later.is_open(day))
        for (date, then), (next_date, later) in pairwise([*recorded, (today, calendar)])
        for day in days_from(date, next_date - DAY)
    }
    closed = {day for day, is_open in was_open.items() if not is_open}
    return replace(
        calendar,
        closed_dates=calendar.closed_dates | closed,
        open_dates=calendar.open_dates.union(was_open) - closed,
    )


class _Table(NamedTuple):
    """A stored table, matched with today's."""

    rows: Mapping[str, Visit]  # by stored id
    ids: Mapping[str, str]  # from stored to today's
    recurrences: Mapping[str, Recurrence]  # by today's id


def _with_tables(
    rows: Sequence[Visit], days: Sequence[StoredDay]
) -> Iterator[tuple[StoredDay, _Table]]:
    """Each day with the last table recorded by then. Most days share one, which is matched once."""
    stored: Sequence[Visit] = ()
    table = _Table({}, {}, {})
    for day in days:
        if day.rows is not None and day.rows is not stored:
            stored, ids = day.rows, match_rows(rows, day.rows)
            by_id = {row.visit_id: row for row in stored}
            table = _Table(by_id, ids, {new: by_id[old].recurrence for old, new in ids.items()})
        yield day, table


def _results(
    day: StoredDay, table: _Table, rows_of: Mapping[str, Sequence[Visit]], calendar: Calendar
) -> dict[str, Result]:
    """The day's results under today's ids. `rows_of` has today's rows by patient."""
    found, strays = {}, []
    for visit, result in day.results:
        row = table.rows.get(visit.visit_id)
        is_that_row = row and row.patient_id == visit.patient_id
        if not (row and is_that_row) or (visit._id_is_generated and need_of(row) != need_of(visit)):
            strays.append((visit, result))
        elif visit.visit_id in table.ids:
            found[table.ids[visit.visit_id]] = result
    # The day has no table, or a replan kept the visit as it was before the table changed.
    for visit, result in strays:
        rows = [row for row in rows_of.get(visit.patient_id, ()) if row.visit_id not in found]
        if row := row_of_visit(visit, rows, day.date, calendar):
            found[row.visit_id] = result
    return found


def _changes(
    tables: Sequence[tuple[dt.date, Mapping[str, Recurrence]]],
) -> Iterator[tuple[dt.date, Mapping[str, Recurrence]]]:
    """The days on which the table changed, or lapsed."""
    yield tables[0]
    for (earlier, before), (day, table) in pairwise(tables):
        lapse = earlier + (LAPSE_DAYS + 1) * DAY
        if day > lapse:
            yield lapse, {}
        if day > lapse or table is not before:
            yield day, table


def _versions(
    visit_id: str, changes: Sequence[tuple[dt.date, Mapping[str, Recurrence]]]
) -> list[tuple[dt.date, Recurrence | None]]:
    versions: list[tuple[dt.date, Recurrence | None]] = []
    deleted = None
    for day, table in changes:
        when = table.get(visit_id)
        if when != (versions[-1][1] if versions else None):
            # A row that was lost for a night keeps its past. One that comes back later is new.
            if deleted and when and (day - deleted).days > LAPSE_DAYS:
                versions.clear()
            versions.append((day, when))
        deleted = None if when else deleted or (day if table else None)
    return versions


def _last_visits(
    row: Visit,
    versions: Sequence[tuple[dt.date, Recurrence | None]],
    results: Mapping[dt.date, Result],
) -> list[dt.date]:
    """Each `last_visit` that the row has had, but for one since corrected to an earlier day."""
    latest = row.recurrence.last_visit or dt.date.max
    days = [when.last_visit for _, when in versions if when and when.last_visit]
    return [day for day in days if day <= latest and results.get(day) != "made"]
