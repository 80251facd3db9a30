"""Visits and caregivers as `check --json` prints them: under the tables' own column names."""

import datetime as dt
import math

from hhc_planner import Break, Caregiver, Recurrence, Visit
from hhc_planner._care import NO_DEADLINE_S, Busy, Shift
from hhc_planner._recurrence import DateRange, Frequency

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_ORDINALS = {1: "1st", 2: "2nd", 3: "3rd", 4: "4th", 5: "5th", -1: "last"}


def visit_json(visit: Visit) -> dict[str, object]:
    when, link = visit.recurrence, visit.link
    return {
        "visit_id": visit.visit_id,
        "patient_id": visit.patient_id,
        "name": visit.name,
        "lat": visit.lat,
        "lon": visit.lon,
        "earliest": _clock(visit.earliest_s) if visit.earliest_s else None,
        "latest": _clock(visit.latest_s) if visit.latest_s < NO_DEADLINE_S else None,
        "window": ", ".join(_range(*window) for window in visit.windows) or None,
        "late_min": _minutes(visit.late_s),
        "duration_min": _minutes(visit.duration_s),
        "days": _weekdays(when.weekdays),
        "every_weeks": when.every_weeks,
        "week_of": _date(when.week_of),
        "weeks_of_month": sorted(when.weeks_of_month),
        "date": _date(when.date),
        "start_date": _date(when.start_date),
        "end_date": _date(when.end_date),
        "death_date": _date(when.death_date),
        "frequency": _frequency(when.frequency) if when.frequency else None,
        "last_visit": _date(when.last_visit),
        "flex_days": when.flex_days,
        "away": list(map(_dates, when.away)),
        "on_closed_days": when.on_closed_days,
        "after": link.after if link else None,
        "gap_min": _minutes(link.gap_s) if link else None,
        "gap_max_min": _minutes(link.gap_max_s) if link else None,
        "same_caregiver": link.same_caregiver if link else None,
        "needs_after": link.needs_after if link else None,
        "demand": _number(visit.demand),
        "skills": sorted(visit.skills),
        "priority": visit.priority,
        "staff": visit.staff,
        "caregiver": visit.caregiver,
        "preferred_caregiver": visit.preferred_caregiver,
        "excluded_caregivers": sorted(visit.excluded_caregivers),
        "address": visit.address,
        "phone": visit.phone,
        "care": visit.care,
        "notes": visit.notes,
    }


def caregiver_json(caregiver: Caregiver) -> dict[str, object]:
    return {
        "caregiver_id": caregiver.caregiver_id,
        "name": caregiver.name,
        "shift_start": _clock(caregiver.shift_start_s),
        "shift_end": _clock(caregiver.shift_end_s),
        "days": _weekdays(caregiver.weekdays),
        "days_off": [
            *_weekdays(caregiver.weekdays_off),
            *sorted(map(str, caregiver.dates_off)),
            *map(_dates, caregiver._open_leave),
        ],
        "skills": sorted(caregiver.skills),
        "capacity": None if math.isinf(caregiver.capacity) else _number(caregiver.capacity),
        "max_visits": caregiver.max_visits,
        **_break(caregiver.rest),
        "lat": caregiver.lat,
        "lon": caregiver.lon,
        "vehicle": caregiver.vehicle,
        "busy": [_busy(each) for each in caregiver.busy if not each.off_duty],
        "off_duty": [
            _busy(each) for each in caregiver.busy + caregiver._hours_off if each.off_duty
        ],
        "on_closed_days": caregiver.on_closed_days,
        "start_date": _date(caregiver.start_date),
        "end_date": _date(caregiver.end_date),
        "shifts": list(map(_shift, caregiver._shifts)),
    }


def _shift(shift: Shift) -> dict[str, object]:
    return {
        "shift_start": _clock(shift.start_s),
        "shift_end": _clock(shift.end_s),
        "days": _weekdays(shift.weekdays),
        "weeks": " ".join(_weeks(shift.pattern)) or None,
        "work_date": sorted(map(str, shift.dates)),
        "start_date": _date(shift.start_date),
        "end_date": _date(shift.end_date),
        **_break(shift.rest),
    }


def _break(rest: Break | None) -> dict[str, object]:
    return {
        "break_min": _minutes(rest.duration_s) if rest else None,
        "break_earliest": _clock(rest.earliest_s) if rest else None,
        "break_latest": _clock(rest.latest_s + rest.duration_s) if rest else None,
    }


def _busy(busy: Busy) -> str:
    days = [str(busy.date)] if busy.date else _weekdays(busy.weekdays)
    return " ".join([*days, *_weeks(busy._pattern), _range(busy.start_s, busy.end_s)])


def _weeks(pattern: Recurrence | None) -> list[str]:
    """Word the weeks of a caregiver's pattern as a cell would, after its weekdays."""
    if not pattern:
        return []
    nths = [_ORDINALS[week] for week in sorted(pattern.weeks_of_month, key=lambda week: week % 7)]
    weeks = (
        " and ".join(nths) + " week of the month" if nths else f"every {pattern.every_weeks} weeks"
    )
    period = DateRange(pattern.start_date or dt.date.min, pattern.end_date or dt.date.max)
    return [weeks, _dates(period)] if pattern.start_date or pattern.end_date else [weeks]


def _frequency(frequency: Frequency) -> str:
    if frequency.per != "days":
        return f"{frequency.visits}/{frequency.per}"
    return "daily" if frequency.days == 1 else f"every {frequency.days} days"


def _dates(dates: DateRange) -> str:
    ends = ["" if day in (dt.date.min, dt.date.max) else str(day) for day in dates]
    return ends[0] if dates.first == dates.last else "..".join(ends)


def _range(start_s: float, end_s: float) -> str:
    return f"{_clock(start_s)}-{_clock(end_s)}"


def _minutes(time_s: float | None) -> float | None:
    return None if time_s is None else _number(time_s / 60)


def _clock(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _number(value: float) -> float:
    return int(value) if value == int(value) else value


def _date(date: dt.date | None) -> str | None:
    return date.isoformat() if date else None


def _weekdays(days: frozenset[int]) -> list[str]:
    return [_WEEKDAYS[day] for day in sorted(days)]
