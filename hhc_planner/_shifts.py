"""Working out a caregiver's hours, break and busy times on one day from their roster entry."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from ._care import Break, Busy, Caregiver, Shift
from ._recurrence import Recurrence, is_in_force, is_in_its_week

_Hours = tuple[float, float]

SHORTEST_DAY_WITH_BREAK_S = 6 * 3600


def at_work(person: Caregiver, day: dt.date, *, is_open: bool) -> Caregiver | None:
    """The caregiver with the hours, break and busy times of `day`. None if they do not work."""
    if day in person.dates_off or day.weekday() in person.weekdays_off:
        return None
    if not (person.start_date or day) <= day <= (person.end_date or day):
        return None
    if any(first <= day <= last for first, last in person._open_leave):
        return None
    shifts = _shifts_on(person, day)
    if not (is_open or person.on_closed_days):
        shifts = [shift for shift in shifts if day in shift.dates]
    if not shifts:
        return None
    if not (person._shifts or person.busy or person._hours_off):
        return person
    usual = _merged((shift.start_s, shift.end_s) for shift in shifts)
    if not (hours := _without(usual, _on(day, person._hours_off))):
        return None
    rest = next((shift.rest for shift in shifts if shift.rest), None)
    return replace(
        person,
        shift_start_s=hours[0][0],
        shift_end_s=hours[-1][1],
        rest=_fitted(rest, hours) if rest and hours != usual else rest,
        busy=_busy_on(person, day, hours),
        _shifts=(),
        _hours_off=(),
        _leaves_s=hours[-1][1] if hours[-1][1] < usual[-1][1] else person._leaves_s,
    )


def _without(hours: list[_Hours], leave: Iterable[Busy]) -> list[_Hours]:
    """The hours that remain when the leave is taken out of them."""
    for off in leave:
        pieces = [((a, min(b, off.start_s)), (max(a, off.end_s), b)) for a, b in hours]
        hours = [(start, end) for both in pieces for start, end in both if start < end]
    return hours


def _fitted(rest: Break, hours: Sequence[_Hours]) -> Break | None:
    """The break of a day that leave has shortened, or None if the day is too short for one."""
    if sum(end - start for start, end in hours) < SHORTEST_DAY_WITH_BREAK_S:
        return None
    starts = [(max(rest.earliest_s, a), min(rest.latest_s, b - rest.duration_s)) for a, b in hours]
    return next((replace(rest, earliest_s=a, latest_s=b) for a, b in starts if a <= b), None)


def _shifts_on(person: Caregiver, day: dt.date) -> list[Shift]:
    """The caregiver's shifts on `day`, in order.

    Where shifts overlap, one for that date replaces one for its weekday, and one for its weekday
    replaces one for every day.
    """
    usual = Shift(
        start_s=person.shift_start_s,
        end_s=person.shift_end_s,
        weekdays=person.weekdays,
        rest=person.rest,
    )
    shifts = _in_force(person._shifts, day) if person._shifts else [usual]
    by_date = [shift for shift in shifts if day in shift.dates]
    in_some_weeks = [s for s in shifts if day.weekday() in s.weekdays and s.pattern]
    by_weekday = [s for s in shifts if day.weekday() in s.weekdays and not s.pattern]
    every_day = [shift for shift in shifts if not shift.dates and not shift.weekdays]
    kept: list[Shift] = []
    for group in (by_date, in_some_weeks, by_weekday, every_day):
        for _, alike in groupby(group, key=lambda shift: shift.start_date):
            kept += [
                shift
                for shift in alike
                if not any(shift.start_s < k.end_s and k.start_s < shift.end_s for k in kept)
            ]
    return sorted(kept, key=lambda shift: shift.start_s)


def _in_force(shifts: Sequence[Shift], day: dt.date) -> list[Shift]:
    """The shifts whose dates include `day`, with the one that began last coming first.

    A shift that has no last day is superseded by any that begins later.
    """

    def began(shift: Shift) -> dt.date:
        return shift.start_date or dt.date.min

    held = [s for s in shifts if began(s) <= day <= (s.end_date or day) and _holds(s.pattern, day)]
    today = [s for s in held if not s.dates and day.weekday() in (s.weekdays or range(7))]
    latest = max(map(began, today), default=dt.date.min)
    kept = [shift for shift in held if shift.dates or shift.end_date or began(shift) >= latest]
    return sorted(kept, key=began, reverse=True)


def _holds(pattern: Recurrence | None, day: dt.date) -> bool:
    """Whether `day` lies in one of the weeks of a pattern such as every other Friday."""
    return pattern is None or (is_in_force(pattern, day) and is_in_its_week(pattern, day))


def _on(day: dt.date, times: Iterable[Busy]) -> list[Busy]:
    """Those of the busy times that apply on `day`."""
    return [
        busy
        for busy in times
        if busy.date == day
        or (day.weekday() in busy.weekdays and _holds(busy._pattern, day))
        or (busy.date is None and not busy.weekdays)
    ]


def _busy_on(person: Caregiver, day: dt.date, hours: Sequence[_Hours]) -> tuple[Busy, ...]:
    """The day's busy times within the working hours. The gaps of a split shift are among them."""
    today = _on(day, person.busy)
    gaps = [(earlier[1], later[0]) for earlier, later in pairwise(hours)]
    gaps += _within(hours, [busy for busy in today if busy.off_duty])
    at_centre = _within(hours, [busy for busy in today if not busy.off_duty])
    times = [Busy(start_s=start, end_s=end, off_duty=True) for start, end in _merged(gaps)]
    times += [Busy(start_s=start, end_s=end) for start, end in _merged(at_centre)]
    return tuple(sorted(times, key=lambda busy: busy.start_s))


def _within(hours: Sequence[_Hours], times: Sequence[Busy]) -> list[_Hours]:
    """The parts of the busy times that lie within the hours."""
    clipped = [(max(b.start_s, start), min(b.end_s, end)) for b in times for start, end in hours]
    return [(start, end) for start, end in clipped if start < end]


def _merged(spans: Iterable[_Hours]) -> list[_Hours]:
    """The spans in order, with those that touch or overlap made one."""
    merged: list[_Hours] = []
    for start_s, end_s in sorted(spans):
        if merged and start_s <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end_s))
        else:
            merged.append((start_s, end_s))
    return merged
