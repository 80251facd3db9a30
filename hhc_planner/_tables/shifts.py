"""Several rows with one id: other hours on other days, a split shift, or more leave."""

import datetime as dt
from dataclasses import replace

from .._care import Caregiver, Shift
from .._messages import Message
from .entries import Entry
from .unlikely import doubt_break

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


class Person:
    """Gathers the good rows of one caregiver."""

    def __init__(self) -> None:
        self._rows: list[tuple[Entry, Caregiver]] = []
        self._shifts: list[tuple[Entry, Shift]] = []

    def add(self, entry: Entry, row: Caregiver, work_date: dt.date | None) -> None:
        """Rejects the row if it cannot be true beside the earlier ones."""
        for earlier, other in self._rows:
            if not _could_be_one(row.name, other.name):
                entry.reject("caregiver_id", Message("cells.id_of_another", other=earlier.place()))
                return
        shift = _shift_of(row, work_date)
        # Another month's sheet names the same people again.
        adds_absence = bool(self._rows) and bool(
            row.dates_off or row.busy or entry.grid is not self._rows[0][0].grid
        )
        only_absence = adds_absence and not any(map(entry.has, _HOURS_AND_DAYS))
        if not (only_absence or (adds_absence and any(shift == s for _, s in self._shifts))):
            if clash := next((e for e, other in self._shifts if _clash(shift, other)), None):
                entry.reject("caregiver_id", Message("cells.shifts_overlap", other=clash.place()))
                return
            self._shifts.append((entry, shift))
        self._rows.append((entry, row))

    def caregiver(self) -> Caregiver:
        person = self._gathered()
        self._doubt_second_breaks()
        doubt_break(
            next((entry for entry, row in self._rows if row.rest), self._rows[0][0]), person
        )
        return person

    def _doubt_second_breaks(self) -> None:
        """A day has one break, that of its first shift."""
        with_breaks = [(entry, shift) for entry, shift in self._shifts if shift.rest]
        for entry, later in with_breaks:
            earlier = (
                e for e, s in with_breaks if s.end_s <= later.start_s and _share_a_day(s, later)
            )
            if other := next(earlier, None):
                entry.warn("break_min", Message("cells.second_break", other=other.place()))

    def _gathered(self) -> Caregiver:
        rows, shifts = [row for _, row in self._rows], [shift for _, shift in self._shifts]
        person = replace(
            rows[0],
            name=next((row.name for row in rows if row.name), ""),
            dates_off=frozenset().union(*(row.dates_off for row in rows)),
            skills=frozenset().union(*(row.skills for row in rows)),
            busy=tuple(dict.fromkeys(busy for row in rows for busy in row.busy)),
            on_closed_days=any(row.on_closed_days for row in rows),
        )
        for entry, row in self._rows[1:]:
            person = _completed(person, entry, row)
        if len(shifts) == 1 and not shifts[0].dates:
            return replace(person, weekdays_off=frozenset().union(*(r.weekdays_off for r in rows)))
        shifts = self._usual_hours_giving_way(shifts)
        named = frozenset().union(*(shift.weekdays for shift in shifts))
        return replace(
            person,
            shift_start_s=min(shift.start_s for shift in shifts),
            shift_end_s=max(shift.end_s for shift in shifts),
            weekdays=named if all(shift.weekdays for shift in shifts) else frozenset(),
            weekdays_off=frozenset().union(*(row.weekdays_off for row in rows)) - self._named(),
            _shifts=tuple(shifts),
        )

    def _named(self) -> frozenset[int]:
        """A weekday that one row works is no day off, though another row leaves it out."""
        return frozenset().union(*(row.weekdays - row.weekdays_off for _, row in self._rows))

    def _usual_hours_giving_way(self, shifts: list[Shift]) -> list[Shift]:
        """A row with no days holds on all days but those for which another gives other hours."""
        days_off = frozenset().union(*(row.weekdays_off for _, row in self._rows)) & self._named()
        kept = []
        for shift in shifts:
            others = days_off.union(*(other.weekdays for other in shifts if _overlap(shift, other)))
            if shift.weekdays or shift.dates or not others:
                kept.append(shift)
            elif others != _WEEK:
                kept.append(replace(shift, weekdays=_WEEK - others))
        return kept


def _could_be_one(*names: str) -> bool:
    """A later row may leave out the name, the title or the surname."""
    shorter, longer = sorted((name.replace(" ", "").casefold() for name in names), key=len)
    return shorter in longer


def _shift_of(row: Caregiver, work_date: dt.date | None) -> Shift:
    return Shift(
        start_s=row.shift_start_s,
        end_s=row.shift_end_s,
        weekdays=frozenset() if work_date else row.weekdays - row.weekdays_off or row.weekdays,
        dates=frozenset([work_date] if work_date else []),
        rest=row.rest,
    )


def _overlap(a: Shift, b: Shift) -> bool:
    return a.start_s < b.end_s and b.start_s < a.end_s


def _share_a_day(a: Shift, b: Shift) -> bool:
    if a.dates and b.dates:
        return bool(a.dates & b.dates)
    first, second = ({date.weekday() for date in s.dates} or s.weekdays or _WEEK for s in (a, b))
    return not first.isdisjoint(second)


def _clash(a: Shift, b: Shift) -> bool:
    same_days = (a.weekdays, a.dates) == (b.weekdays, b.dates)
    return _overlap(a, b) and bool(same_days or a.weekdays & b.weekdays)


def _completed(person: Caregiver, entry: Entry, row: Caregiver) -> Caregiver:
    """With what a later row gives and the earlier ones leave blank."""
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
