"""Phrases put together: which hours belong to which days, and which weekday only checks a date."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse

from ..._messages import Message
from ..._recurrence import DateRange
from ..cells import CellError
from ..dates import check_weekday
from ..weekdays import weekdays_text
from .phrases import (
    DateRanges,
    FreeText,
    NotUnderstoodError,
    Phrase,
    Separator,
    TimeRange,
    WeekdayNames,
)

_WEEKEND = frozenset({5, 6})
_MOST_DAYS = 2000  # in one cell
_MOST_TIMES = 750  # each a range of hours on one date


@dataclass(slots=True)
class Clause:
    """These hours on these days. With no days it is every day, and with no hours the whole day."""

    weekdays: frozenset[int] = frozenset()
    ranges: list[DateRange] = field(default_factory=list)
    hours: list[TimeRange] = field(default_factory=list)

    @property
    def has_days(self) -> bool:
        return bool(self.weekdays or self.ranges)


def clauses_of(phrases: Sequence[Phrase], warnings: list[str], *, need_hours: bool) -> list[Clause]:
    """With `need_hours`, days that have none share those that follow: `1 May, 2 May 9-12`."""
    ranges = [dates for each in phrases if isinstance(each, DateRanges) for dates in each.ranges]
    count = sum((dates.last - dates.first).days + 1 for dates in ranges if not is_open(dates))
    if count > _MOST_DAYS:
        raise CellError(Message("cells.too_long"))
    if ranges and len(phrases) == 1:  # as most cells are
        return [Clause(ranges=ranges)]
    clauses: list[Clause] = []
    for separator, days, hours in _runs(_across_commas(phrases, warnings)):
        last = clauses[-1] if clauses and "semicolon" not in separator else None
        if not days:
            if last and last.has_days:
                last.hours += hours
            else:
                clauses.append(Clause(hours=hours))
            continue
        if last and not last.has_days and last is clauses[0] and not hours:  # 9-12, Wed
            hours = clauses.pop().hours
        *earlier, clause = _days(days, warnings, is_timed=bool(hours) and not need_hours)
        if need_hours:
            for other in reversed([*clauses, *earlier] if last else earlier):
                if other.hours:
                    break
                other.hours = hours
        clause.hours = hours
        clauses += [*earlier, clause]
    if (
        sum(
            len(dates_in(filterfalse(is_open, c.ranges))) * len(c.hours) for c in clauses if c.hours
        )
        > _MOST_TIMES
    ):
        raise CellError(Message("cells.too_long"))
    return clauses


def is_open(dates: DateRange) -> bool:
    return dates.first == dt.date.min or dates.last == dt.date.max


def dates_in(ranges: Iterable[DateRange]) -> list[dt.date]:
    return [
        dt.date.fromordinal(day)
        for first, last in ranges
        for day in range(first.toordinal(), last.toordinal() + 1)
    ]


def _across_commas(phrases: Sequence[Phrase], warnings: list[str]) -> list[Phrase]:
    """`Wed, 10 Mar 2027` is one day, but `Sun, 10 Mar 2027` is Sundays and a Wednesday."""
    kept = list(phrases)
    kinds = Counter(map(type, phrases))
    for at in reversed(range(1, len(kept) - 1)):
        before, between, after = kept[at - 1 : at + 2]
        name, dates = (before, after) if isinstance(after, DateRanges) else (after, before)
        if not (isinstance(name, WeekdayNames) and isinstance(dates, DateRanges) and name.is_plain):
            continue
        (date, last), *others = dates.ranges
        is_comma = isinstance(between, Separator) and between.kinds <= {"comma", "decimal"}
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


_Run = tuple[Iterable[str], list[WeekdayNames | DateRanges], list[TimeRange]]


def _runs(phrases: Sequence[Phrase]) -> Iterator[_Run]:
    """Each run of days with the hours beside it, and the kinds of the separator before it."""
    separator: Iterable[str] = ()
    days: list[WeekdayNames | DateRanges] = []
    hours: list[TimeRange] = []
    hours_lead, label = False, None
    for phrase in [*phrases, Separator(kinds=set())]:
        is_hours = isinstance(phrase, TimeRange)
        if isinstance(phrase, WeekdayNames) and phrase.is_choice:
            raise NotUnderstoodError(phrase.text)
        if isinstance(phrase, FreeText):
            label = label if phrase.is_known else phrase
        elif isinstance(phrase, Separator):
            if label and not days and not (hours and phrase.kinds <= {"comma"}):
                raise NotUnderstoodError(label.text)  # it may be a day that we cannot read
            if days or hours:
                yield separator, days, hours
            separator, days, hours, label = phrase.kinds, [], [], None
        else:
            if days and hours and is_hours == hours_lead:  # the next pair begins
                yield separator, days, hours
                separator, days, hours, label = ["semicolon"] * hours_lead, [], [], None
            hours_lead = hours_lead if days or hours else is_hours
            if isinstance(phrase, TimeRange):
                hours.append(phrase)
            elif isinstance(phrase, WeekdayNames | DateRanges):
                days.append(phrase)


def _days(
    phrases: Sequence[WeekdayNames | DateRanges], warnings: list[str], *, is_timed: bool
) -> list[Clause]:
    """One clause, after another for the weekdays that a comma sets apart from it."""
    names = [each for each in phrases if isinstance(each, WeekdayNames)]
    dated = [each for each in phrases if isinstance(each, DateRanges)]
    ranges = [dates for each in dated for dates in each.ranges]
    if not names:
        return [Clause(ranges=ranges)]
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


def _weekdays_of(dated: Sequence[DateRanges]) -> set[int]:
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
    """Weekdays beside dates check them, or pick from a period."""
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
        check_weekday(wrong, -1)
    if name.days != _WEEKEND or name.days & named:
        warnings.append(Message("cells.read_as", reading=both, other=dated[0].text))
    return Clause(name.days, ranges)
