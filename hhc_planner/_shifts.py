"""From a caregiver's place on the roster to their hours on one day."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from ._care import Busy, Caregiver, Shift

_Hours = tuple[float, float]


def at_work(person: Caregiver, day: dt.date, *, is_open: bool) -> Caregiver | None:
    """The caregiver with the hours, break and busy times of `day`. None if they do not work."""
    if day in person.dates_off or day.weekday() in person.weekdays_off:
        return None
    if not (person.start_date or day) <= day <= (person.end_date or day):
        return None
    shifts = _shifts_on(person, day)
    if not (is_open or person.on_closed_days):
        shifts = [shift for shift in shifts if day in shift.dates]
    if not shifts:
        return None
    if not person._shifts and not person.busy:
        return person
    hours = _merged((shift.start_s, shift.end_s) for shift in shifts)
    return replace(
        person,
        shift_start_s=hours[0][0],
        shift_end_s=hours[-1][1],
        rest=next((shift.rest for shift in shifts if shift.rest), None),
        busy=_busy_on(person, day, hours),
        _shifts=(),
    )


def _shifts_on(person: Caregiver, day: dt.date) -> list[Shift]:
    """Where shifts overlap, a date's replaces a weekday's, and that replaces every day's."""
    usual = Shift(
        start_s=person.shift_start_s,
        end_s=person.shift_end_s,
        weekdays=person.weekdays,
        rest=person.rest,
    )
    shifts = person._shifts or (usual,)
    by_date = [shift for shift in shifts if day in shift.dates]
    by_weekday = [shift for shift in shifts if day.weekday() in shift.weekdays]
    every_day = [shift for shift in shifts if not shift.dates and not shift.weekdays]
    kept: list[Shift] = []
    for group in (by_date, by_weekday, every_day):
        kept += [
            shift
            for shift in group
            if not any(shift.start_s < k.end_s and k.start_s < shift.end_s for k in kept)
        ]
    return sorted(kept, key=lambda shift: shift.start_s)


def _busy_on(person: Caregiver, day: dt.date, hours: Sequence[_Hours]) -> tuple[Busy, ...]:
    today = [
        busy
        for busy in person.busy
        if busy.date == day
        or day.weekday() in busy.weekdays
        or (busy.date is None and not busy.weekdays)
    ]
    gaps = [(earlier[1], later[0]) for earlier, later in pairwise(hours)]
    gaps += _within(hours, [busy for busy in today if busy.off_duty])
    at_centre = _within(hours, [busy for busy in today if not busy.off_duty])
    times = [Busy(start_s=start, end_s=end, off_duty=True) for start, end in _merged(gaps)]
    times += [Busy(start_s=start, end_s=end) for start, end in _merged(at_centre)]
    return tuple(sorted(times, key=lambda busy: busy.start_s))


def _within(hours: Sequence[_Hours], times: Sequence[Busy]) -> list[_Hours]:
    clipped = [(max(b.start_s, start), min(b.end_s, end)) for b in times for start, end in hours]
    return [(start, end) for start, end in clipped if start < end]


def _merged(spans: Iterable[_Hours]) -> list[_Hours]:
    merged: list[_Hours] = []
    for start_s, end_s in sorted(spans):
        if merged and start_s <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end_s))
        else:
            merged.append((start_s, end_s))
    return merged
