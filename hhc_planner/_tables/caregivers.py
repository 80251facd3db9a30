"""Reading the caregivers table, which has a row for each caregiver or for each of their shifts."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from .._care import Break, Caregiver, Shift, clock
from .._messages import Message
from .absences import read_busy, read_days_off
from .cells import CellError, parse_count, parse_id, parse_skills, parse_yes_no, plain
from .columns import CAREGIVERS
from .coordinates import Position
from .dates import DateReader
from .endings import Endings
from .entries import TableEntry
from .findings import RejectedRow, Table
from .homes import read_homes
from .ids import unused_id
from .layout import TableOptions
from .plausibility import warn_of_unlikely_hours
from .shifts import CaregiverRows, rotating_rows
from .source import Source
from .times import Span, parse_duration
from .when import Reading, WhenReader, WorkingHours, parse_span

_USUAL = Caregiver(caregiver_id="")
# Elsewhere 1995 and 1/4/38 would be dates to come. Here they are when somebody was taken on.
# Nobody has served since before 1977, so 1970 is still the Buddhist year 70 as Excel stores it.
_LAST_CENTURY = re.compile(r"(?<!\d)19(?:7[7-9]|[89]\d)|^\d\d?\D.*\D[34]\d$")
_VEHICLES = {
    "car": re.compile(r"\b(?:car|van|pick-?up)\b|รถยนต์|เก๋ง|กระบะ|รถตู้"),
    "motorcycle": re.compile(
        r"\b(?:motor[ -]?(?:cycle|bike)|moto|scooter|moped)\b|จักรยานยนต์|มอ(?:เตอร์)?ไซ|จยย|รถเครื่อง"
    ),
}


def read_caregivers(
    path: str | Path,
    *,
    centre: Position | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    crs: str | None = None,
    parts_of_day: Mapping[str, str] | None = None,
) -> Table[Caregiver]:
    """Read a roster. The options are those of `read_patients`."""
    options = TableOptions(
        columns=columns or {}, sheet=sheet, crs=crs, parts_of_day=parts_of_day or {}
    )
    source = Source(Path(path), CAREGIVERS, options)
    leave = source.when("days_off")
    when = source.when("days_off", "work_date", "busy", "start_date")
    rotation = rotating_rows(source, when.dates)
    endings = Endings(source, rotation)
    homes = read_homes(source, centre, required=False)
    taken = {entry.text("caregiver_id") for entry in source.entries}
    people: dict[str, CaregiverRows] = {}
    seen: set[str] = set()
    rejected = []
    for entry, home in zip(source.entries, homes, strict=True):
        endings.record(entry, entry.text("caregiver_id"))
        if entry.is_set_aside:
            continue
        shifts = _shifts(entry, when)
        caregiver = _caregiver(entry, home, shifts[0], leave)
        caregiver = replace(
            caregiver,
            busy=read_busy(entry, when, caregiver.shift_start_s),
            start_date=_first_day(entry, when.dates),
            end_date=endings.last_day(entry),
        )
        its_id = caregiver.caregiver_id
        if not entry.errors:
            warn_of_unlikely_hours(entry, caregiver)
            work_date = entry.date("work_date", when.dates, optional=True)
            if entry in rotation:
                first = caregiver.start_date
                last = entry.date("end_date", when.dates, optional=True)
                shifts = [replace(shift, start_date=first, end_date=last) for shift in shifts]
            people.setdefault(its_id, CaregiverRows()).add(entry, caregiver, shifts, work_date)
        if entry.errors:
            is_first = its_id and its_id not in seen
            row_id = (
                its_id if is_first else unused_id(f"{its_id}-row-{entry.number}".lstrip("-"), taken)
            )
            rejected.append(_rejected(entry, caregiver, row_id))
        seen.add(its_id)
    return source.table([person.caregiver() for person in people.values()], rejected)


def _rejected(entry: TableEntry, caregiver: Caregiver, row_id: str) -> RejectedRow:
    return RejectedRow(
        visit_id=row_id,
        name=caregiver.name,
        detail=entry.detail(),
        row=entry.number,
        _id_is_generated=row_id != caregiver.caregiver_id,
        caregiver_id=caregiver.caregiver_id,
    )


def _first_day(entry: TableEntry, dates: DateReader) -> dt.date | None:
    """Read `start_date`, unless it is a date of appointment in the last century."""
    if _LAST_CENTURY.search(plain(entry.text("start_date"))):
        return None
    return entry.date("start_date", dates, optional=True)


def _caregiver(
    entry: TableEntry, home: Position | None, shift: Shift, when: WhenReader
) -> Caregiver:
    """Read what one row says of a caregiver. Bad cells reject the row, and read as blank."""
    entry.check_width()
    caregiver_id = entry.require("caregiver_id", parse_id, Message("cells.give_caregiver_id"))
    leave = read_days_off(entry, when)
    capacity = entry.amount("capacity")
    return Caregiver(
        caregiver_id=caregiver_id or "",
        name=entry.name(),
        shift_start_s=shift.start_s,
        shift_end_s=shift.end_s,
        weekdays=shift.weekdays,
        weekdays_off=leave.weekdays,
        dates_off=leave.dates,
        _hours_off=leave.hours,
        _open_leave=leave.open_ended,
        skills=entry.get("skills", parse_skills) or frozenset(),
        capacity=math.inf if capacity is None else capacity,
        max_visits=entry.get("max_visits", parse_count),
        rest=shift.rest,
        lat=home[0] if home else None,
        lon=home[1] if home else None,
        vehicle=entry.optional("vehicle", _parse_vehicle),
        on_closed_days=entry.optional("on_closed_days", parse_yes_no) or False,
    )


def _parse_vehicle(text: str) -> str:
    words = plain(text)
    if len(named := [name for name, pattern in _VEHICLES.items() if pattern.search(words)]) != 1:
        raise CellError(Message("cells.not_vehicle"))
    return named[0]


def _shifts(entry: TableEntry, when: WhenReader) -> list[Shift]:
    """Make a shift of each range of hours in the row. Bad cells give the usual hours and days."""
    errors = len(entry.errors)
    shifts = []
    for weekdays, spans, pattern in _working_hours(entry, when):
        hours = [_hours(entry, span, errors) for span in spans]
        rest = _break(entry, (hours[0][0], hours[-1][1]) if len(entry.errors) == errors else None)
        for start_s, end_s in hours:
            shifts.append(
                Shift(start_s=start_s, end_s=end_s, weekdays=weekdays, rest=rest, pattern=pattern)
            )
            rest = None
    return shifts


def _working_hours(entry: TableEntry, when: WhenReader) -> Sequence[WorkingHours]:
    """Put `days` together with the columns of the shift. Either may hold both days and hours."""
    timed_days = entry.attempt("days", when.shifts)
    has_hours = any(map(entry.has, ("shift", "shift_start", "shift_end")))
    if isinstance(timed_days, Reading) and not has_hours and timed_days.value[0].weekdays:
        return entry.read("days", timed_days) or ()
    shifts = entry.read("shift", entry.get("shift", when.shifts)) or ()
    days = entry.read("days", entry.get("days", when.working_days)) or ()
    in_shift, in_days = (
        {(day, each.pattern) for each in column for day in each.weekdays}
        for column in (shifts, days)
    )
    if in_shift and in_days and in_shift != in_days:
        entry.reject(
            "shift", Message("cells.disagrees_with_columns", columns=[entry.title("days")])
        )
    whole = (shifts[0].spans[0][0], shifts[-1].spans[-1][1]) if shifts else None
    outer = entry.span("shift_start", "shift_end", "shift", whole)
    if sum(len(each.spans) for each in shifts) < 2:
        shifts = ((shifts[0] if shifts else WorkingHours())._replace(spans=(outer,)),)
    return [
        own._replace(spans=shift.spans)
        for shift in shifts
        for own in ([shift] if shift.weekdays or not days else days)
    ]


def _hours(entry: TableEntry, span: Span, errors: int) -> tuple[float, float]:
    """Give a span's open ends the usual hours. `errors` counts those from before the shift."""
    start_s = _USUAL.shift_start_s if span[0] is None else span[0]
    end_s = _USUAL.shift_end_s if span[1] is None else span[1]
    if len(entry.errors) == errors and end_s <= start_s:
        entry.reject(
            entry.first_filled("shift_end", "shift", "shift_start", "days"),
            Message("cells.shift_backwards", start=clock(start_s), end=clock(end_s)),
        )
    return start_s, end_s


def _break(entry: TableEntry, shift: tuple[float, float] | None) -> Break | None:
    """Read the break, and fit it into the `shift`, which is None if that could not be read."""
    duration_s = entry.get("break_min", parse_duration)
    opens, closes = entry.span(
        "break_earliest", "break_latest", "break_window", entry.get("break_window", parse_span)
    )
    column = entry.first_filled("break_latest", "break_window", "break_earliest", "break_min")
    if not entry.has("break_min") and (opens, closes) != (None, None):
        entry.warn(column, Message("cells.break_without_length"))
    if not duration_s or shift is None:
        return None
    start_s, end_s = shift
    earliest_s = start_s if opens is None else opens
    latest_s = (end_s if closes is None else closes) - duration_s
    if opens is None and closes is None:
        margin_s = min((end_s - start_s) / 4, (end_s - start_s - duration_s) / 2) // 60 * 60
        earliest_s, latest_s = earliest_s + margin_s, latest_s - margin_s
    elif opens is not None and closes is not None and opens > closes:
        entry.reject(column, Message("cells.break_backwards", start=clock(opens)))
        return None
    elif opens is not None and closes is not None and latest_s < earliest_s:
        latest_s = closes
        entry.warn(column, Message("cells.break_window_short", end=clock(closes + duration_s)))
    earliest_s, latest_s = max(earliest_s, start_s), min(latest_s, end_s - duration_s)
    if earliest_s > latest_s:
        entry.reject(
            column,
            Message(
                "cells.no_room_for_break",
                minutes=duration_s / 60,
                start=clock(start_s),
                end=clock(end_s),
            ),
        )
    return Break(duration_s=duration_s, earliest_s=earliest_s, latest_s=latest_s)
