"""Rows of her tables in words."""

import datetime as dt

from hhc_planner import Caregiver, Recurrence, Visit
from hhc_planner._care import DAY_S, clock
from hhc_planner._recurrence import Frequency
from jobs.exports.wording import joined
from jobs.messages.wording import Wording

_DATES_SHOWN = 10


def days_in_words(when: Recurrence, say: Wording) -> str:
    weekdays = _weekdays(when.weekdays, say)
    dates = {
        "appointment" if when.frequency else "date": when.date,
        "from": when.start_date,
        "until": when.end_date,
    }
    # "Daily" would hide that the visit is not made on closed days.
    frequency = None if when.frequency == Frequency(per="days", days=1) else when.frequency
    return joined(
        _frequency(frequency, say) if frequency else "",
        weekdays,
        ""
        if frequency or weekdays or (when.date and not when.frequency)
        else say("desk.every_working_day"),
        *(say(f"desk.order_{name}", date=date) for name, date in dates.items() if date),
        say("desk.order_last_visit", date=when.last_visit) if when.last_visit else "",
        *(_away(*period, say) for period in when.away),
        say("desk.order_closed_days") if when.on_closed_days else "",
    )


def windows_in_words(row: Visit) -> str:
    windows = row.windows or [(row.earliest_s, row.latest_s)]
    return ", ".join(f"{clock(a)}–{clock(b)}" for a, b in windows if (a, b) != (0, DAY_S))


def hours_in_words(person: Caregiver, say: Wording) -> str:
    usual = [(person.weekdays, person.shift_start_s, person.shift_end_s)]
    shifts = [(shift.weekdays, shift.start_s, shift.end_s) for shift in person._shifts] or usual
    hours = (f"{_weekdays(days, say)} {clock(a)}–{clock(b)}" for days, a, b in shifts)
    rest = person.rest and f"{say('visit.break')} {say.duration(person.rest.duration_s / 60)}"
    return joined(*hours, rest or "")


def days_off_in_words(person: Caregiver, today: dt.date, say: Wording) -> str:
    dates = sorted(date for date in person.dates_off if date >= today)
    coming = ", ".join(map(say.short_date, dates[:_DATES_SHOWN]))
    if more := len(dates[_DATES_SHOWN:]):
        coming = say("common.and_more", names=coming, count=more)
    return joined(_weekdays(person.weekdays_off, say), coming)


def _weekdays(weekdays: frozenset[int], say: Wording) -> str:
    return ", ".join(say(f"page.weekday_{day}") for day in sorted(weekdays))


def _frequency(frequency: Frequency, say: Wording) -> str:
    count = frequency.days if frequency.per == "days" else frequency.visits
    return say(f"desk.per_{frequency.per}", count=count)


def _away(first: dt.date, last: dt.date, say: Wording) -> str:
    ends = ["…" if day in (dt.date.min, dt.date.max) else day for day in (first, last)]
    return say("desk.order_away", first=ends[0], last=ends[1])
