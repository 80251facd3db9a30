"""A row's meaning in plain words. What is over by `today` is left out."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from hhc_planner import Busy, Caregiver, DateRange, Recurrence, Visit
from hhc_planner._care import END_OF_DAY_S, NO_DEADLINE_S, NORMAL_PRIORITY, Shift, clock
from hhc_planner._recurrence import DAILY, is_in_force, is_in_its_week
from hhc_planner._tables import weekday_name
from jobs.messages.catalogue import Message

from .rows import Meaning, runs_of

_WEEK = frozenset(range(7))
_DAYS_SEARCHED = 400


def sentence_of(meaning: Meaning, today: dt.date) -> Message:
    """Word all that a row says about days, hours and needs, as one sentence."""
    parts: list[str]
    if isinstance(meaning, Caregiver):
        parts = [*_duty(meaning, today), *_absences(meaning, today), *_limits(meaning)]
    else:
        start = _start(meaning.windows or ((meaning.earliest_s, meaning.latest_s),))
        length = _minutes(meaning.duration_s)
        parts = [days_of(meaning.recurrence, today), start, length, *_needs(meaning)]
    return Message("read_back.sentence", parts=_parts(parts))


def _parts(parts: Sequence[str]) -> str:
    """Join a sentence's parts with semicolons, since each may hold a list.

    They are joined by halves, so that a long sentence is not nested deeply.
    """
    if not (half := len(parts) // 2):
        return parts[0]
    return Message("read_back.parts", first=_parts(parts[:half]), last=_parts(parts[half:]))


def _list(items: Sequence[str], code: str = "read_back.and") -> str:
    """Join items as in "a, b and c". `code` gives the word before the last."""
    return Message(code, first=list(items[:-1]), last=items[-1]) if items[1:] else items[0]


# Visits


@lru_cache(maxsize=1024)
def days_of(when: Recurrence, today: dt.date) -> str:
    """Word on which days a visit is due, and for how long."""
    repeats = when.weekdays or when.frequency or not when.date
    parts: list[str] = [_how_often(when)] if repeats else []
    if when.date:
        code = "read_back.also_on" if repeats else "read_back.once_on"
        parts.append(Message(code, date=when.date))
    if when.flex_days:
        parts.append(Message("read_back.flex", count=when.flex_days))
    if when.on_closed_days:
        parts.append(Message("read_back.closed_days"))
    if when.weekdays or when.frequency or (repeats and (when.start_date or when.end_date)):
        parts.append(_period(when.start_date or dt.date.min, when.end_date or dt.date.max))
    if when.last_visit:
        parts.append(Message("read_back.last_visit", date=when.last_visit))
    parts += [Message("read_back.away", dates=each) for each in _coming(when.away, today)]
    return _parts(parts)


def _how_often(when: Recurrence) -> Message:
    names, frequency = _weekdays(when.weekdays), when.frequency
    if frequency and frequency != DAILY:
        count = frequency.days if frequency.per == "days" else frequency.visits
        often = Message(f"read_back.per_{frequency.per}", count=count)
        choice = _weekdays(when.weekdays, "read_back.or")
        return Message("read_back.chosen_from", often=often, days=choice) if names else often
    if when.weeks_of_month:
        return Message("read_back.monthly", nth=_nth(when), days=names)
    if when.every_weeks > 1:
        return Message("read_back.every_few_weeks", count=when.every_weeks, days=names)
    if names:
        return Message("read_back.weekly", days=names)
    return Message("read_back.every_day" if when.on_closed_days else "read_back.working_days")


@lru_cache(maxsize=4096)
def _start(windows: tuple[tuple[float, float], ...]) -> Message:
    """Word when a visit may start."""
    if windows == ((0, NO_DEADLINE_S),):
        return Message("read_back.any_time")
    return Message("read_back.starting", hours=_list([_hours(*w) for w in windows], "read_back.or"))


@lru_cache(maxsize=256)
def _minutes(duration_s: float) -> Message:
    return Message("page.minutes", minutes=f"{duration_s / 60:g}")


def _needs(visit: Visit) -> Iterator[Message]:
    """Word what a visit asks of its caregivers, and how it is linked to another."""
    if visit.staff > 1:
        yield Message("read_back.two_caregivers")
    if visit.skills:
        yield Message("read_back.needs", skills=sorted(visit.skills))
    if visit.priority != NORMAL_PRIORITY:
        yield Message("read_back.priority", priority=visit.priority)
    if visit.caregiver:
        yield Message("read_back.only_by", who=visit.caregiver)
    if visit.excluded_caregivers:
        yield Message("read_back.never_by", who=sorted(visit.excluded_caregivers))
    if link := visit.link:
        yield Message(
            "read_back.needs_after" if link.needs_after else "read_back.after", visit=link.after
        )
        if link.same_caregiver is not None:
            yield Message(
                "read_back.by_the_same" if link.same_caregiver else "read_back.by_another"
            )
        for code, gap_s in (("read_back.gap", link.gap_s), ("read_back.gap_max", link.gap_max_s)):
            yield from [] if gap_s is None else [Message(code, length=_minutes(gap_s))]


# Caregivers


def _duty(person: Caregiver, today: dt.date) -> Iterator[Message]:
    """Word a caregiver's shifts, and the days on which they join and leave the roster."""
    usual = Shift(start_s=person.shift_start_s, end_s=person.shift_end_s, weekdays=person.weekdays)
    dated: dict[str, list[dt.date]] = defaultdict(list)
    weekly = defaultdict(list)
    for shift in person._shifts or [usual]:
        hours = _hours(shift.start_s, shift.end_s)
        if shift.dates:
            dated[hours] += shift.dates
        elif (shift.end_date or today) >= today:
            weekly[shift.weekdays, shift.pattern, shift.start_date, shift.end_date].append(hours)
    parts = []
    for (weekdays, pattern, first, last), times in weekly.items():
        days = _every(weekdays) if weekdays else Message("read_back.on_working_days")
        days = _in_some_weeks(pattern, today) if pattern else days
        period = [_period(first or dt.date.min, last or dt.date.max)] if first or last else []
        parts.append([Message("read_back.at", hours=_list(times), days=days), *period])
    for hours, dates in dated.items():
        if coming := _coming(runs_of(set(dates)), today):
            parts.append([Message("read_back.at", hours=hours, days=_list(coming))])
    for at, part in enumerate(parts):
        yield Message("read_back.also_works" if at else "read_back.works", shift=part)
    if not parts:
        yield Message("read_back.no_shift")
    if person.on_closed_days:
        yield Message("read_back.closed_days")
    first_day = person.start_date if (person.start_date or today) > today else None
    if first_day or person.end_date:
        period_on = _period(first_day or dt.date.min, person.end_date or dt.date.max)
        yield Message("read_back.on_the_roster", period=period_on)


def _absences(person: Caregiver, today: dt.date) -> Iterator[Message]:
    if person.weekdays_off:
        yield Message("read_back.off_weekly", days=_every(person.weekdays_off))
    if coming := _coming([*runs_of(person.dates_off), *person._open_leave], today):
        yield Message("read_back.off", days=_list(coming))
    for times in _busy_times(person._hours_off, today):
        yield Message("read_back.off", days=times)
    for times in _busy_times(person.busy, today):
        yield Message("read_back.busy", times=times)


def _busy_times(times: Iterable[Busy], today: dt.date) -> Iterator[Message]:
    """Word busy times or hours of leave. Dates that share their hours are said together."""
    dated = defaultdict(list)
    for each in sorted(times, key=lambda each: (each.start_s, each.end_s, sorted(each.weekdays))):
        hours = _hours(each.start_s, each.end_s)
        if each.date:
            dated[hours].append(each.date)
        elif each._pattern:
            yield Message("read_back.at", hours=hours, days=_in_some_weeks(each._pattern, today))
        else:
            yield Message("read_back.at", hours=hours, days=_every(each.weekdays or _WEEK))
    for hours, dates in dated.items():
        if coming := _coming(runs_of(dates), today):
            yield Message("read_back.at", hours=hours, days=_list(coming))


def _limits(person: Caregiver) -> Iterator[Message]:
    """Word a caregiver's break, limits and skills."""
    rests = {shift.rest for shift in person._shifts if shift.rest} or filter(None, [person.rest])
    for rest in sorted(rests, key=lambda rest: (rest.earliest_s, rest.latest_s, rest.duration_s)):
        hours = _hours(rest.earliest_s, rest.latest_s + rest.duration_s)
        yield Message("read_back.break", length=_minutes(rest.duration_s), hours=hours)
    if person.max_visits is not None:
        yield Message("read_back.max_visits", count=person.max_visits)
    if not math.isinf(person.capacity):
        yield Message("read_back.capacity", capacity=f"{person.capacity:g}")
    if person.skills:
        yield Message("read_back.skills", skills=sorted(person.skills))


# Days and hours


def _weekdays(days: frozenset[int], code: str = "read_back.and") -> str:
    if days == _WEEK:
        return Message("read_back.day_of_the_week")
    return _list([weekday_name(day) for day in sorted(days)], code) if days else ""


def _every(days: frozenset[int]) -> Message:
    return Message("read_back.every", days=_weekdays(days))


def _in_some_weeks(pattern: Recurrence, today: dt.date) -> Message:
    """Word a caregiver's `every other Friday`. Its next date shows which weeks were understood."""
    coming = (today + dt.timedelta(days) for days in range(1, _DAYS_SEARCHED))
    its_days = (day for day in coming if day.weekday() in pattern.weekdays)
    date = next(
        (d for d in its_days if is_in_force(pattern, d) and is_in_its_week(pattern, d)), None
    )
    words = {
        "days": _weekdays(pattern.weekdays),
        "period": _period(pattern.start_date or dt.date.min, pattern.end_date or dt.date.max),
        "next": Message("read_back.next_on", date=date) if date else "",
    }
    if pattern.weeks_of_month:
        return Message("read_back.on_nth", nth=_nth(pattern), **words)
    return Message("read_back.in_some_weeks", count=pattern.every_weeks, **words)


def _nth(when: Recurrence) -> str:
    weeks = sorted(when.weeks_of_month, key=lambda week: week % 7)  # the last week is -1
    return _list([Message(f"read_back.week_{week}".replace("-1", "last")) for week in weeks])


def _coming(ranges: Iterable[DateRange], today: dt.date) -> list[Message]:
    """Word each of these ranges of dates that is not yet over."""
    return [_period(first, last) for first, last in sorted(ranges) if last >= today]


def _period(first: dt.date, last: dt.date) -> Message:
    if first == last:
        return Message("read_back.on", date=first)
    if last == dt.date.max:
        return Message(
            "read_back.no_end" if first == dt.date.min else "read_back.from", first=first
        )
    return Message(
        "read_back.until" if first == dt.date.min else "read_back.from_to", first=first, last=last
    )


def _hours(start_s: float, end_s: float) -> str:
    if start_s == end_s:
        return Message("read_back.exactly", time=clock(start_s))
    if end_s == END_OF_DAY_S:
        return Message(
            "read_back.from_time" if start_s else "read_back.all_day", time=clock(start_s)
        )
    return (
        f"{clock(start_s)}–{clock(end_s)}"
        if start_s
        else Message("read_back.until_time", time=clock(end_s))
    )
