"""Phrases put together: which hours belong to which days, and which weekday only checks a date."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse, pairwise
from typing import NamedTuple

from ..._messages import Message
from ..._recurrence import DateRange, Frequency, Recurrence
from ..cells import CellError
from ..dates import check_weekday
from ..times import Span
from ..weekdays import next_weekday, weekdays_text
from .phrases import (
    DateRanges,
    FreeText,
    NotUnderstoodError,
    Phrase,
    Repeat,
    Separator,
    TimeRange,
    WeekdayNames,
)

_WEEKEND = frozenset({5, 6})
_MOST_DAYS = 2000  # in one cell
_MOST_TIMES = 750  # each a range of hours on one date


class Days(NamedTuple):
    """What a cell under `days` or `frequency` says. The first fields are those of `Recurrence`."""

    weekdays: frozenset[int] = frozenset()
    frequency: Frequency | None = None
    every_weeks: int = 1
    weeks_of_month: frozenset[int] = frozenset()
    is_choice: bool = False  # any one of the weekdays will do
    spans: tuple[Span, ...] = ()  # the times that stand beside the days


@dataclass(slots=True)
class Clause:
    """These hours on these days. With no days it is every day, and with no hours the whole day."""

    weekdays: frozenset[int] = frozenset()
    ranges: list[DateRange] = field(default_factory=list)
    hours: list[TimeRange] = field(default_factory=list)
    pattern: Recurrence | None = None  # the weeks in which the weekdays hold, if not in all

    @property
    def has_days(self) -> bool:
        return bool(self.weekdays or self.ranges)


def clauses_of(phrases: Sequence[Phrase], warnings: list[str], *, need_hours: bool) -> list[Clause]:
    """Put a cell's days together with their hours, and add to `warnings` what is ambiguous.

    With `need_hours`, days that have none share those that follow, as in `1 May, 2 May 9-12`.
    Without it they are whole days.
    """
    ranges = [dates for each in phrases if isinstance(each, DateRanges) for dates in each.ranges]
    if _count_days(ranges) > _MOST_DAYS:
        raise CellError(Message("cells.too_long"))
    if ranges and len(phrases) == 1:  # as most cells are
        return [Clause(ranges=ranges)]
    clauses: list[Clause] = []
    for run in _runs(_across_commas(phrases, warnings)):
        days, hours = run.days, run.hours
        last = clauses[-1] if clauses and not run.is_set_apart else None
        if not days:
            if last and last.has_days:
                last.hours += hours
            else:
                clauses.append(Clause(hours=hours))
            continue
        if last and not last.has_days and last is clauses[0] and not hours:  # 9-12, Wed
            hours = clauses.pop().hours
        *earlier, clause = _clauses_of_days(days, warnings, is_timed=bool(hours) and not need_hours)
        if need_hours:
            for other in reversed([*clauses, *earlier] if last else earlier):
                if other.hours:
                    break
                other.hours = hours
        clause.hours = hours
        clauses += [*earlier, clause]
    timed = (clause for clause in clauses if clause.hours)
    if sum(_count_days(clause.ranges) * len(clause.hours) for clause in timed) > _MOST_TIMES:
        raise CellError(Message("cells.too_long"))
    return clauses


def _count_days(ranges: Iterable[DateRange]) -> int:
    return sum((last - first).days + 1 for first, last in filterfalse(is_open, ranges))


def is_open(dates: DateRange) -> bool:
    """Whether a range lacks its first day or its last."""
    return dates.first == dt.date.min or dates.last == dt.date.max


def dates_in(ranges: Iterable[DateRange]) -> list[dt.date]:
    return [
        dt.date.fromordinal(day)
        for first, last in ranges
        for day in range(first.toordinal(), last.toordinal() + 1)
    ]


def _across_commas(phrases: Sequence[Phrase], warnings: list[str]) -> list[Phrase]:
    """Drop each comma that stands within one day or one pattern, rather than between two.

    `Wed, 10 Mar 2027` is one day, but `Sun, 10 Mar 2027` is Sundays and a Wednesday.
    """
    kept = list(phrases)
    kinds = Counter(map(type, phrases))
    for at in reversed(range(1, len(kept) - 1)):
        before, between, after = kept[at - 1 : at + 2]
        is_comma = isinstance(between, Separator) and between.kinds <= {"comma", "decimal"}
        recurs = isinstance(before, Repeat | TimeRange) or (
            isinstance(before, WeekdayNames) and not before.is_plain
        )
        if is_comma and recurs and isinstance(after, DateRanges) and after.is_period:
            del kept[at]  # every other Friday, from 12/3/70
            continue
        name, dates = (before, after) if isinstance(after, DateRanges) else (after, before)
        if not (isinstance(name, WeekdayNames) and isinstance(dates, DateRanges) and name.is_plain):
            continue
        (date, last), *others = dates.ranges
        beyond = kept[at - 2 : at - 1] if name is before else kept[at + 2 : at + 3]
        if any(isinstance(each, DateRanges) for each in beyond):  # it is the name of that date
            continue
        if not is_comma or others or date != last or len(name.days) > 1:
            continue
        agrees = date.weekday() in name.days
        # English puts a comma after the weekday of a date. Otherwise a weekend is likely weekly.
        in_english = dates.text.isascii() and any(map(str.isalpha, dates.text))
        is_its_name = kinds[WeekdayNames] >= kinds[DateRanges] and (
            in_english or not name.days <= _WEEKEND
        )
        both = f"{weekdays_text(name.days)}; {date}"
        if agrees and is_its_name:
            del kept[at]
        elif agrees or is_its_name:
            warnings.append(Message("cells.read_as", reading=both, other=str(date)))
    return kept


@dataclass(slots=True)
class _Run:
    """Days and hours that stand together, with no separator among them."""

    is_set_apart: bool = False  # by a semicolon, so it shares nothing with the run before it
    days: list[WeekdayNames | DateRanges | Repeat] = field(default_factory=list)
    hours: list[TimeRange] = field(default_factory=list)
    hours_lead: bool = False  # as in `9-12 Wed`
    unknown_label: FreeText | None = None

    def is_complete_before(self, phrase: Phrase, following: Phrase) -> bool:
        """Whether `phrase` begins the next run, as Thu does in `Wed 9-12 Thu 13-15`."""
        if not (self.days and self.hours) or (isinstance(phrase, Repeat) and not phrase.weekdays):
            return False
        if isinstance(phrase, DateRanges) and not isinstance(following, TimeRange):
            # The date of `Wed pm 10/3/70` belongs to its weekday.
            return not self.hours_lead and any(isinstance(each, DateRanges) for each in self.days)
        return isinstance(phrase, TimeRange) == self.hours_lead


def _runs(phrases: Sequence[Phrase]) -> Iterator[_Run]:
    """Cut the phrases at each separator, and wherever another pair of days and hours begins."""
    run, may_lack_days = _Run(), True
    for phrase, following in pairwise([*phrases, Separator(kinds=set()), Phrase()]):
        if isinstance(phrase, FreeText):
            run.unknown_label = run.unknown_label if phrase.is_known else phrase
        elif isinstance(phrase, Separator):
            if run.unknown_label and not run.days and not (run.hours and phrase.kinds <= {"comma"}):
                raise NotUnderstoodError(run.unknown_label.text)  # it may be a misspelt day
            if not (run.days or may_lack_days):  # either of `8-16 Fri 8-12` may be Fri's
                raise NotUnderstoodError(run.hours[0].text)
            if run.days or run.hours:
                yield run
            run, may_lack_days = _Run(is_set_apart="semicolon" in phrase.kinds), True
        else:
            if run.is_complete_before(phrase, following):
                yield run
                run, may_lack_days = _Run(is_set_apart=run.hours_lead), False
            if isinstance(phrase, TimeRange):
                run.hours_lead = run.hours_lead or not run.days
                run.hours.append(phrase)
            elif isinstance(phrase, WeekdayNames | DateRanges | Repeat):
                run.days.append(phrase)


def _clauses_of_days(
    phrases: Sequence[Phrase], warnings: list[str], *, is_timed: bool
) -> list[Clause]:
    """Make the clause of one run's days, without its hours.

    Weekdays that a comma sets apart, such as the Sun of `Sun, Fri PM`, come first as a clause of
    their own.
    """
    names = [each for each in phrases if isinstance(each, WeekdayNames)]
    dated = [each for each in phrases if isinstance(each, DateRanges)]
    ranges = [dates for each in dated for dates in each.ranges]
    repeats = [each for each in phrases if isinstance(each, Repeat)]
    if repeats:
        return [_in_some_weeks(names, repeats, dated, warnings)]
    if not names:
        return [Clause(ranges=ranges)]
    if any(name.is_choice for name in names):
        raise NotUnderstoodError(names[0].text)
    if any(name.is_remainder for name in names) and (dated or names[1:]):
        raise NotUnderstoodError(names[-1].text)
    if names[1:] and len(names) == len(dated):  # 10/3/70 Wed 11/3/70 Thu
        return [_on_dates(name, [own], warnings) for name, own in zip(names, dated, strict=True)]
    name, *others = names
    if others:
        raise NotUnderstoodError(others[0].text)
    rest = name.days - name.last
    if not dated and is_timed and name.last:  # Sat, Sun, Fri PM
        if not rest <= _WEEKEND:
            whole, part = weekdays_text(rest), weekdays_text(name.last)
            warnings.append(Message("cells.hours_of_last_day", whole=whole, part=part))
        return [Clause(rest), Clause(name.last)]
    if not dated:
        return [Clause(name.days)]
    if name.last and name.days != name.last == _weekdays_of(dated):  # Sun, Wed 10/3/70
        return [Clause(rest), Clause(ranges=ranges)]
    return [_on_dates(name, dated, warnings)]


def _in_some_weeks(
    names: Sequence[WeekdayNames],
    repeats: Sequence[Repeat],
    dated: Sequence[DateRanges],
    warnings: list[str],
) -> Clause:
    """Read a caregiver's `every other Friday from 12/3/70`, whose date says which weeks."""
    days = repeated_days(names, repeats, warnings)
    named = names[0] if names else repeats[0]
    is_weekly = days.every_weeks == 1 and not days.weeks_of_month
    # In `Sun, every other Fri, Sat` and `Sun, Fri fortnightly`, some days may come each week.
    is_partly_weekly = names[1:] or (len(days.weekdays) > 1 and "," in named.text)
    if (
        days.frequency
        or days.is_choice
        or not days.weekdays
        or (is_partly_weekly and not is_weekly)
    ):
        raise NotUnderstoodError(repeats[0].text)
    ranges = [dates for each in dated for dates in each.ranges]
    if ranges[1:] or (ranges and (is_weekly or ranges[0].first == ranges[0].last)):
        raise NotUnderstoodError(dated[0].text)
    if is_weekly:
        return Clause(days.weekdays)
    first, last = ranges[0] if ranges else (dt.date.min, dt.date.max)
    start_date = None if first == dt.date.min else first
    if days.every_weeks > 1 and not start_date:
        warnings.append(Message("cells.which_weeks_of_duty"))
    pattern = Recurrence(
        weekdays=days.weekdays,
        every_weeks=days.every_weeks,
        week_of=start_date and next_weekday(start_date, days.weekdays),
        weeks_of_month=days.weeks_of_month,
        start_date=start_date,
        end_date=None if last == dt.date.max else last,
    )
    return Clause(days.weekdays, pattern=pattern)


def repeated_days(
    names: Sequence[WeekdayNames], repeats: Sequence[Repeat], warnings: list[str]
) -> Days:
    """Join the weekdays of a cell with what it says of how often they come."""
    repeat, *others = repeats or [Repeat()]
    if others or (repeat.weekdays and names):
        raise NotUnderstoodError(repeats[-1].text)
    weekdays = repeat.weekdays.union(*(name.days for name in names))
    if names[1:] and any(name.is_choice or name.is_remainder for name in names):
        raise NotUnderstoodError(names[-1].text)
    if sum(len(name.days) for name in names) > len(weekdays):
        warnings.append(Message("cells.said_twice"))
    is_choice = any(name.is_choice for name in names)
    days = Days(weekdays, repeat.frequency, repeat.every_weeks, repeat.weeks_of_month, is_choice)
    if not (weekdays and (frequency := repeat.frequency)) or is_choice:
        return days
    if frequency.per == "week" and frequency.visits > len(weekdays):
        raise CellError(Message("cells.too_few_weekdays", count=frequency.visits))
    weeks, odd_days = divmod(frequency.days, 7)
    if frequency.per == "days" and not odd_days and not repeat.is_counted:
        return days._replace(frequency=None, every_weeks=weeks)
    is_only_said = frequency.days == 1 and frequency.per != "month" and not repeat.is_counted
    return days._replace(frequency=None) if is_only_said else days  # "weekly on Mon and Thu"


def _weekdays_of(dated: Sequence[DateRanges]) -> set[int]:
    """Return the weekdays on which these dates fall."""
    ranges = [dates for each in dated for dates in each.ranges]
    if any(map(is_open, ranges)):
        raise NotUnderstoodError(dated[0].text)
    return {
        (first.weekday() + n) % 7
        for first, last in ranges
        for n in range(7)
        if n <= (last - first).days
    }


def _on_dates(name: WeekdayNames, dated: Sequence[DateRanges], warnings: list[str]) -> Clause:
    """Read weekdays beside dates. They check the dates, or else pick days from a period."""
    named, ranges = _weekdays_of(dated), [dates for each in dated for dates in each.ranges]
    both = f"{weekdays_text(name.days)}; {dated[0].text}"
    if name.days == named:
        if not name.is_plain and len(named) == 1:
            warnings.append(Message("cells.read_as", reading=dated[0].text, other=both))
        return Clause(ranges=ranges)
    dates = dates_in(ranges)
    picked = [DateRange(date, date) for date in dates if date.weekday() in name.days]
    if dated[0].is_period and name.days <= named:  # Wednesdays from 1 to 31 March
        return Clause(ranges=picked)
    if name.days < named and not name.days <= _WEEKEND:
        raise CellError(Message("cells.weekday_and_range"))
    if len(name.days) == 1 and name.is_plain:
        check_weekday(dates[0], *name.days)
        raise CellError(Message("cells.weekday_and_range"))
    if len(name.days) == len(dates) > 1 and name.days & named:
        wrong = next(date for date in dates if date.weekday() not in name.days or named < name.days)
        check_weekday(wrong, -1)  # which always raises, and names its real weekday
    if name.days != _WEEKEND or name.days & named:
        warnings.append(Message("cells.read_as", reading=both, other=dated[0].text))
    return Clause(name.days, ranges)
