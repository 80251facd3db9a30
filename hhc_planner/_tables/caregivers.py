"""The roster: a row for each caregiver, or for each of their shifts."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from .._care import Break, Caregiver, clock
from .._messages import Message
from .busy import read_busy
from .cells import CellError, parse_count, parse_id, parse_skills, parse_yes_no, plain
from .columns import CAREGIVERS
from .coordinates import Position
from .dates import Dates, DaysOff
from .endings import Endings
from .entries import Entry
from .findings import RejectedRow, Table
from .homes import read_homes
from .ids import unused_id
from .layout import Options
from .shifts import Person
from .source import Source
from .times import parse_duration
from .unlikely import doubt_caregiver
from .weekdays import parse_weekdays

_USUAL = Caregiver(caregiver_id="")
# Elsewhere 1995 and 1/4/38 would be dates to come. Here they are when somebody was taken on.
_LAST_CENTURY = re.compile(r"(?<!\d)19\d\d|^\d\d?\D.*\D[34]\d$")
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
) -> Table[Caregiver]:
    """Read a roster. The options are those of `read_patients`."""
    source = Source(Path(path), CAREGIVERS, Options(columns=columns or {}, sheet=sheet, crs=crs))
    endings = Endings(source)
    homes = read_homes(source, centre, required=False)
    dates = source.dates("days_off")
    other_dates = source.dates("days_off", "work_date", "busy", "start_date")
    taken = {entry.text("caregiver_id") for entry in source.entries}
    people: dict[str, Person] = {}
    seen: set[str] = set()
    rejected = []
    for entry, home in zip(source.entries, homes, strict=True):
        endings.record(entry, entry.text("caregiver_id"))
        if entry.is_set_aside:
            continue
        caregiver = replace(
            _caregiver(entry, home, dates),
            busy=read_busy(entry, other_dates),
            start_date=_first_day(entry, other_dates),
            end_date=endings.last_day(entry),
        )
        its_id = caregiver.caregiver_id
        if not entry.errors:
            doubt_caregiver(entry, caregiver)
            work_date = entry.optional("work_date", other_dates.parse)
            people.setdefault(its_id, Person()).add(entry, caregiver, work_date)
        if entry.errors:
            is_first = its_id and its_id not in seen
            row_id = (
                its_id if is_first else unused_id(f"{its_id}-row-{entry.number}".lstrip("-"), taken)
            )
            rejected.append(_rejected(entry, caregiver, row_id))
        seen.add(its_id)
    return source.table([person.caregiver() for person in people.values()], rejected)


def _rejected(entry: Entry, caregiver: Caregiver, row_id: str) -> RejectedRow:
    return RejectedRow(
        visit_id=row_id,
        name=caregiver.name,
        detail=entry.detail(),
        row=entry.number,
        _id_is_generated=row_id != caregiver.caregiver_id,
        caregiver_id=caregiver.caregiver_id,
    )


def _first_day(entry: Entry, dates: Dates) -> dt.date | None:
    if _LAST_CENTURY.search(plain(entry.text("start_date"))):
        return None
    if first_day := entry.optional("start_date", dates.parse):
        entry.doubt("start_date", dates)
    return first_day


def _caregiver(entry: Entry, home: Position | None, dates: Dates) -> Caregiver:
    entry.check_width()
    caregiver_id = entry.require("caregiver_id", parse_id, Message("cells.give_caregiver_id"))
    shift = _shift(entry)
    start_s, end_s = shift or (_USUAL.shift_start_s, _USUAL.shift_end_s)
    days_off = entry.dated("days_off", dates.parse_days_off, dates) or DaysOff()
    capacity = entry.amount("capacity")
    return Caregiver(
        caregiver_id=caregiver_id or "",
        name=entry.name(),
        shift_start_s=start_s,
        shift_end_s=end_s,
        weekdays=entry.get("days", parse_weekdays) or frozenset(),
        weekdays_off=days_off.weekdays,
        dates_off=days_off.dates,
        skills=entry.get("skills", parse_skills) or frozenset(),
        capacity=math.inf if capacity is None else capacity,
        max_visits=entry.get("max_visits", parse_count),
        rest=_break(entry, shift),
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


def _shift(entry: Entry) -> tuple[float, float] | None:
    errors = len(entry.errors)
    start, end = entry.span("shift_start", "shift_end", "shift")
    start_s = _USUAL.shift_start_s if start is None else start
    end_s = _USUAL.shift_end_s if end is None else end
    if len(entry.errors) == errors and end_s <= start_s:
        entry.reject(
            entry.first_filled("shift_end", "shift", "shift_start"),
            Message("cells.shift_backwards", start=clock(start_s), end=clock(end_s)),
        )
    return (start_s, end_s) if len(entry.errors) == errors else None


def _break(entry: Entry, shift: tuple[float, float] | None) -> Break | None:
    duration_s = entry.get("break_min", parse_duration)
    opens, closes = entry.span("break_earliest", "break_latest", "break_window")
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
