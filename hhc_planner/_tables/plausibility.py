"""Warnings of values that are legal, and are used, but were probably not meant."""

import datetime as dt
import re
from dataclasses import replace

from .._care import END_OF_DAY_S, Break, Busy, Caregiver, Visit, clock
from .._messages import Message
from .._shifts import at_work
from .cells import plain
from .entries import TableEntry
from .months import day_and_month
from .times import DAWN_S, HOUR_S
from .weekdays import weekday_name

_SHORTEST_S = 5 * 60
_LONGEST_VISIT_S = 12 * HOUR_S
_ANY_WEEK = [dt.date.min + dt.timedelta(day) for day in range(7)]
_MADE_A_DATE = re.compile(r"\d{4}-\d\d-\d\d(?= |$)|\d\d?/\d\d?/(?:20|25)\d\d$")
# As hours these are usual gaps between doses; as minutes nobody would write them.
_GAPS_IN_HOURS = frozenset({"1", "2", "3", "4", "6", "7", "8", "9", "11", "12"})


def warn_of_unlikely_visit(entry: TableEntry, visit: Visit) -> None:
    """Warn of an odd length or hour, and of an address or id that Excel has made a date."""
    if visit.duration_s < _SHORTEST_S:
        _warn_of_few_minutes(entry, "duration_min", visit.duration_s)
    elif visit.duration_s > _LONGEST_VISIT_S:
        entry.warn("duration_min", Message("cells.very_long", hours=visit.duration_s / HOUR_S))
    if visit.latest_s <= DAWN_S or 0 < visit.earliest_s < DAWN_S:
        at_start = 0 < visit.earliest_s < DAWN_S
        column = entry.first_filled("earliest" if at_start else "latest", "window", "earliest")
        _warn_of_night(entry, column, visit.earliest_s if at_start else visit.latest_s)
    if visit.link and visit.link.gap_s and entry.text("gap_min") in _GAPS_IN_HOURS:
        _warn_of_few_minutes(entry, "gap_min", visit.link.gap_s)
    if (address := visit.address) and (_MADE_A_DATE.match(address) or _is_day_and_month(address)):
        entry.warn("address", Message("cells.address_is_date"))
    if _MADE_A_DATE.fullmatch(visit.patient_id):
        entry.warn("patient_id", Message("cells.id_is_date"))


def _is_day_and_month(address: str) -> bool:
    """Whether an address begins like `12-Mar`, which is what Excel makes of house 12/3."""
    return "-" in address[:3] and bool(day_and_month(plain(address).split()[0]))


def warn_of_unlikely_hours(entry: TableEntry, caregiver: Caregiver) -> None:
    """Warn of a shift that begins at night, and of a break of a minute or two."""
    start_s, end_s = caregiver.shift_start_s, caregiver.shift_end_s
    if 0 < start_s < DAWN_S or (
        (start_s, end_s) == (0, END_OF_DAY_S)
        and "24" not in entry.text("shift_end") + entry.text("shift")
    ):
        _warn_of_night(entry, entry.first_filled("shift_start", "shift"), start_s)
    if caregiver.rest and caregiver.rest.duration_s < _SHORTEST_S:
        _warn_of_few_minutes(entry, "break_min", caregiver.rest.duration_s)


def _warn_of_few_minutes(entry: TableEntry, column: str, duration_s: float) -> None:
    entry.warn(column, Message("cells.very_short", minutes=duration_s / 60))


def _warn_of_night(entry: TableEntry, column: str, time_s: float) -> None:
    entry.warn(
        column, Message("cells.at_night", time=clock(time_s), afternoon=clock(time_s + 12 * HOUR_S))
    )


def warn_of_blocked_break(entry: TableEntry, person: Caregiver) -> None:
    """Warn of a day whose busy times leave no room for the break, since it would get no visit."""
    dates = {date for shift in person._shifts for date in shift.dates}
    dates |= {busy.date for busy in person.busy if busy.date}
    always = replace(person, dates_off=frozenset(), start_date=None, end_date=None)
    for date in (
        [*_ANY_WEEK, *sorted(dates - person.dates_off)] if person.busy or person._shifts else ()
    ):
        today = at_work(always, date, is_open=True)
        if today and today.rest and not _has_room(today.rest, today.busy):
            day = date if date in dates else weekday_name(date.weekday())
            entry.warn(entry.first_filled("break_min"), Message("cells.break_is_busy", day=day))
            return


def _has_room(rest: Break, busy: tuple[Busy, ...]) -> bool:
    """Whether the break can start in its window, clear of busy times that are in order."""
    start_s = rest.earliest_s
    for each in busy:
        if each.start_s < start_s + rest.duration_s and start_s < each.end_s:
            start_s = each.end_s
    return start_s <= rest.latest_s
