"""Joining a caregiver's rows: other hours on other days, a split or rotating shift, or leave."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from .._care import Caregiver, Shift
from .._messages import Message
from .cells import try_parse
from .dates import DateReader
from .entries import TableEntry
from .plausibility import warn_of_blocked_break
from .source import Source

_WEEK = frozenset(range(7))
_BLANK = Caregiver(caregiver_id="")
_HOURS_AND_DAYS = ("shift", "shift_start", "shift_end", "days", "work_date")
# What a person has only one of, by field, with its column.
_PERSONAL = {
    "capacity": "capacity",
    "max_visits": "max_visits",
    "vehicle": "vehicle",
    "lat": "lat",
    "lon": "lon",
    "start_date": "start_date",
    "end_date": "end_date",
}


def rotating_rows(source: Source, dates: DateReader) -> dict[TableEntry, bool]:
    """Find the rows whose dates bound their own hours, and whether each ends the person's duty.

    Dates that all of a person's rows could share are instead those on which they join and leave.
    """
    periods: dict[str, dict[TableEntry, list[dt.date | None]]] = defaultdict(dict)
    for entry in source.entries if source.has("start_date", "end_date") else ():
        if any(map(entry.has, _HOURS_AND_DAYS)) and not entry.has("work_date"):
            ends = [try_parse(dates.parse, entry.text(c)) for c in ("start_date", "end_date")]
            periods[entry.text("caregiver_id")][entry] = ends
    rotation: dict[TableEntry, bool] = {}
    for rows in periods.values():
        firsts, lasts = ({ends[at] or dt.date.min for ends in rows.values()} for at in (0, 1))
        starts, stops = firsts - {dt.date.min}, lasts - {dt.date.min}
        usual, *later = rows.values()
        is_temporary = not any(usual) and any(map(all, later))
        follows = starts and stops and max(starts) > min(stops) and later
        if len(starts) > 1 or len(stops) > 1 or is_temporary or follows:
            last_day = max(stops) if stops == lasts else dt.date.max
            rotation |= {entry: ends[1] == last_day for entry, ends in rows.items()}
    return rotation


class CaregiverRows:
    """Gathers the good rows of one caregiver."""

    def __init__(self) -> None:
        self._rows: list[tuple[TableEntry, Caregiver]] = []
        self._shifts: list[tuple[TableEntry, Shift]] = []

    def add(
        self, entry: TableEntry, row: Caregiver, hours: Sequence[Shift], work_date: dt.date | None
    ) -> None:
        """Add a row with its shifts, or reject it if it cannot be true beside the earlier ones."""
        for earlier, other in self._rows:
            if not _could_be_one(row.name, other.name):
                entry.reject("caregiver_id", Message("cells.id_of_another", other=earlier.place()))
                return
        shifts = [_on_its_days(shift, row, work_date) for shift in hours]
        has_absence = row.dates_off or row.busy or row._hours_off or row._open_leave
        # Another month's sheet names the same people again.
        adds_absence = self._rows and (has_absence or entry.grid is not self._rows[0][0].grid)
        is_repeated = {*shifts} <= {shift for _, shift in self._shifts}
        if not adds_absence or (any(map(entry.has, _HOURS_AND_DAYS)) and not is_repeated):
            clashes = (e for e, other in self._shifts for shift in shifts if _clash(shift, other))
            if clash := next(clashes, None):
                entry.reject("caregiver_id", Message("cells.shifts_overlap", other=clash.place()))
                return
            if any(_clash(*pair) for pair in combinations(shifts, 2)):
                entry.warn(entry.first_filled("shift", "days"), Message("cells.said_twice"))
            self._shifts += [(entry, shift) for shift in shifts]
        self._rows.append((entry, row))

    def caregiver(self) -> Caregiver:
        """Make one caregiver of all the rows, with warnings about their breaks."""
        person = self._gathered()
        self._warn_of_second_breaks()
        warn_of_blocked_break(
            next((entry for entry, row in self._rows if row.rest), self._rows[0][0]), person
        )
        return person

    def _warn_of_second_breaks(self) -> None:
        """Warn of a break that is not used, since a day has only that of its first shift."""
        with_breaks = [(entry, shift) for entry, shift in self._shifts if shift.rest]
        for entry, later in with_breaks:
            earlier = (
                e for e, s in with_breaks if s.end_s <= later.start_s and _share_a_day(s, later)
            )
            if other := next(earlier, None):
                entry.warn("break_min", Message("cells.second_break", other=other.place()))

    def _gathered(self) -> Caregiver:
        """Join the rows' skills, absences and shifts into one caregiver."""
        rows, shifts = [row for _, row in self._rows], [shift for _, shift in self._shifts]
        person = replace(
            rows[0],
            name=next((row.name for row in rows if row.name), ""),
            dates_off=frozenset().union(*(row.dates_off for row in rows)),
            skills=frozenset().union(*(row.skills for row in rows)),
            busy=tuple(dict.fromkeys(busy for row in rows for busy in row.busy)),
            _hours_off=tuple(dict.fromkeys(hours for row in rows for hours in row._hours_off)),
            _open_leave=tuple(dict.fromkeys(dates for row in rows for dates in row._open_leave)),
            on_closed_days=any(row.on_closed_days for row in rows),
        )
        weekdays_off = frozenset().union(*(row.weekdays_off for row in rows))
        rotates = any(shift.start_date or shift.end_date for shift in shifts)
        for entry, row in self._rows[1:]:
            person = _completed(person, entry, replace(row, start_date=None) if rotates else row)
        if rotates:
            first_day = min(shift.start_date or dt.date.min for shift in shifts)
            person = replace(person, start_date=None if first_day == dt.date.min else first_day)
        elif len(shifts) == 1 and not (shifts[0].dates or shifts[0].pattern):
            return replace(person, weekdays_off=weekdays_off)
        # A weekday that one row works is no day off, whatever the others say.
        worked = frozenset().union(*(row.weekdays - row.weekdays_off for row in rows))
        shifts = _usual_hours_giving_way(shifts, weekdays_off & worked)
        named = frozenset().union(*(shift.weekdays for shift in shifts))
        return replace(
            person,
            shift_start_s=min(shift.start_s for shift in shifts),
            shift_end_s=max(shift.end_s for shift in shifts),
            weekdays=named if all(shift.weekdays for shift in shifts) else frozenset(),
            weekdays_off=weekdays_off - worked,
            _shifts=tuple(shifts),
        )


def _usual_hours_giving_way(shifts: list[Shift], days_off: frozenset[int]) -> list[Shift]:
    """Stop a shift that names no days from holding on `days_off`, or where another overlaps it."""
    kept = []
    for shift in shifts:
        weekly = (other for other in shifts if _overlap(shift, other) and not other.pattern)
        others = days_off.union(*(other.weekdays for other in weekly))
        if shift.weekdays or shift.dates or not others:
            kept.append(shift)
        elif others != _WEEK:
            kept.append(replace(shift, weekdays=_WEEK - others))
    return kept


def _could_be_one(*names: str) -> bool:
    """Whether two names can be one person's. A row may leave out the title or the surname."""
    shorter, longer = sorted((name.replace(" ", "").casefold() for name in names), key=len)
    return shorter in longer


def _on_its_days(shift: Shift, row: Caregiver, work_date: dt.date | None) -> Shift:
    """Keep a shift to the row's `work_date`, or else to its weekdays that are not days off."""
    if work_date:
        return replace(shift, weekdays=frozenset(), dates=frozenset([work_date]))
    return replace(shift, weekdays=shift.weekdays - row.weekdays_off or shift.weekdays)


def _overlap(a: Shift, b: Shift) -> bool:
    """Whether two shifts share hours. If they begin on different dates, the later one holds."""
    return a.start_date == b.start_date and a.start_s < b.end_s and b.start_s < a.end_s


def _share_a_day(a: Shift, b: Shift) -> bool:
    if a.start_date != b.start_date:
        return False
    if a.dates and b.dates:
        return bool(a.dates & b.dates)
    first, second = ({date.weekday() for date in s.dates} or s.weekdays or _WEEK for s in (a, b))
    return not first.isdisjoint(second)


def _clash(a: Shift, b: Shift) -> bool:
    """Whether two shifts claim the same hours of the same days, with neither taking precedence."""
    same_days = (a.weekdays, a.dates) == (b.weekdays, b.dates)
    return a.pattern == b.pattern and _overlap(a, b) and bool(same_days or a.weekdays & b.weekdays)


def _completed(person: Caregiver, entry: TableEntry, row: Caregiver) -> Caregiver:
    """Fill the person's blanks from a later row, and warn where the two differ."""
    for field, column in _PERSONAL.items():
        known, given, blank = (getattr(each, field) for each in (person, row, _BLANK))
        if known == blank:
            person = replace(person, **{field: given})
        elif given not in (blank, known):
            entry.warn(
                entry.first_filled(column, "location", "y", "geometry"),
                Message("cells.differs_from_first_row"),
            )
    return person
