"""What each column makes of the phrases in a cell. A phrase that it has no use for is an error."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import pairwise
from typing import Generic, NamedTuple

from ..._care import Busy, Window, clock
from ..._messages import Message
from ..._recurrence import DateRange, Frequency, Recurrence
from ..cells import QUOTED_CHARS, CellError, Value, parse_yes_no, plain, try_parse
from ..dates import DateReader, is_no_date
from ..times import DAWN_S, HOUR_S, LATEST_CLOCK_S, NOON_S, Span
from ..weekdays import WEEKDAY
from .clauses import Clause, Days, clauses_of, dates_in, is_open, repeated_days
from .grammar import ABSENCES, SHIFTS, STAYS_AWAY, VISIT_DAYS, VISIT_TIMES, Grammar, phrases_of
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

_LONGEST_CHARS = 5000
_MOST_HOURS = 60  # ranges of them, in one cell
_LEADING_WEEKDAY = re.compile(rf"^(?:วัน)?(?:{WEEKDAY})\.?(?:ที่)? (?=\d)")
# With a label such as these, one date is as likely the first day of a long absence.
_LONG_ABSENCE = re.compile(r"admi[ts]|hospital|maternity|นอน|คลอด|บวช")
# Labels such as these would turn the meaning of `days_off` or of `away` round.
_AT_WORK = re.compile(r"\b(?:work(?:s|ing)?|duty|shift)\b|ทำงาน|ปฏิบัติงาน|เวร")
_AT_HOME = re.compile(r"\bhome\b|discharg|(?<!ไม่)อยู่บ้าน|จำหน่าย|ออก")


class Reading(NamedTuple, Generic[Value]):
    """What a cell means, with the warnings that should go with it."""

    value: Value
    warnings: tuple[str, ...] = ()  # each says what else the cell could mean


class WorkingHours(NamedTuple):
    """A caregiver's hours on some weekdays. With no weekdays, they hold on every working day."""

    weekdays: frozenset[int] = frozenset()
    spans: tuple[Span, ...] = ()
    pattern: Recurrence | None = None  # the weeks in which they hold, if not in all


class DaysOff(NamedTuple):
    """What a cell under `days_off` says."""

    weekdays: frozenset[int] = frozenset()
    dates: frozenset[dt.date] = frozenset()
    open_ended: tuple[DateRange, ...] = ()
    hours: tuple[Busy, ...] = ()  # parts of a day, and whole days that come in some weeks only


class WhenReader:
    """Reads one table's cells that say when, with a method for each kind of column.

    Each method raises `CellError` unless it can use every word of the cell.
    """

    def __init__(
        self, dates: DateReader | None = None, parts: Mapping[str, str] | None = None
    ) -> None:
        """`parts` gives the hours of "morning", "afternoon" and "evening"."""
        self.dates = dates or DateReader()
        self._parts = {part: parse_span(hours) for part, hours in (parts or {}).items()}

    def days(self, text: str) -> Reading[Days]:
        """Read a patient's `days`. Here `daily` names all seven weekdays."""
        with _with_advice(text, "cells.not_weekdays"):
            is_an_order = text.startswith("เยี่ยม")  # เยี่ยมทุกวัน does not name closed days
            return self._repeats(text, lambda frequency: is_an_order or frequency.per == "week")

    def frequency(self, text: str) -> Reading[Days]:
        """Read a patient's `frequency`. Here `daily` is each working day."""
        with _with_advice(text, "cells.not_frequency"):
            return self._repeats(text, bool)

    def weekdays(self, text: str) -> Reading[frozenset[int]]:
        """Read weekdays that come each week, with nothing beside them."""
        with _with_advice(text, "cells.not_weekdays"):
            days, warnings = self._repeats(text, lambda frequency: False)
            if days != Days(days.weekdays) or not days.weekdays:
                raise NotUnderstoodError
            return Reading(days.weekdays, warnings)

    def _repeats(self, text: str, prefers: Callable[[Frequency], bool]) -> Reading[Days]:
        """Read weekdays, how often they come, and the times beside them.

        Words such as `daily` are both weekdays and a frequency. They are taken as the frequency if
        the column `prefers` it.
        """
        phrases, warnings = self._phrases(text.replace("\n", " ").replace(";", ","), VISIT_DAYS)
        names = [each for each in phrases if isinstance(each, WeekdayNames)]
        repeats = [each for each in phrases if isinstance(each, Repeat)]
        if len(names) == 1 and (frequency := names[0].or_frequency) and prefers(frequency):
            names, repeats = [], [*repeats, Repeat(frequency=frequency, text=names[0].text)]
        is_choice = any(isinstance(each, Separator) and "or" in each.kinds for each in phrases)
        if not (names or repeats) or (is_choice and len(names) + len(repeats) > 1):
            raise NotUnderstoodError
        hours = [each for each in phrases if isinstance(each, TimeRange)]
        if count := next((h for h in hours if h.is_number), None):
            raise NotUnderstoodError(count.text)  # the 7 of `daily x 7` is no time
        if hours and names[1:]:
            clauses = clauses_of(
                [p for p in phrases if not isinstance(p, Repeat)], [], need_hours=True
            )
            times = [self._spans(clause.hours, []) for clause in clauses]
            if any(each != times[0] for each in times):
                raise CellError(Message("cells.times_differ_by_day"))
            hours = clauses[0].hours
        days = repeated_days(names, repeats, warnings)
        if hours:
            days = days._replace(spans=self._windows(hours, phrases, warnings))
        return Reading(days, tuple(warnings))

    def window(self, text: str) -> Reading[tuple[Span, ...]]:
        """Read the times at which a visit may start, in order and joined where they meet."""
        with _with_advice(text, "cells.not_time"):
            phrases, warnings = self._phrases(text, VISIT_TIMES)
            hours = [each for each in phrases if isinstance(each, TimeRange)]
            return Reading(self._windows(hours, phrases, warnings), tuple(warnings))

    def _windows(
        self, hours: Sequence[TimeRange], phrases: Sequence[Phrase], warnings: list[str]
    ) -> tuple[Span, ...]:
        """Make windows of these hours, and warn if they look like several visits."""
        if hours[1:] and (slip := next((h for h in hours if h.is_number), None)):
            raise NotUnderstoodError(slip.text)  # `8 30` is a mistyped time, not two of them
        spans = self._spans(hours, warnings)
        for start_s, end_s in spans:
            if (start_s or 0) > (end_s or LATEST_CLOCK_S):
                raise CellError(backwards(Window(start_s or 0, end_s or LATEST_CLOCK_S)))
        offers_choice = any(
            isinstance(each, Separator) and {"or", "slash"} & {*each.kinds} for each in phrases
        )
        are_parts = all(each.part for each in hours) and not offers_choice
        if hours[1:] and (are_parts or all(each.is_instant for each in hours)):
            warnings.append(Message("cells.one_visit_of_several_times"))
        return _merged(spans, warnings)

    def span(self, text: str) -> Span:
        """Read one range as it is written. A single time is both its start and its end."""
        with _with_advice(text, "cells.not_time"):
            (hours, *others), _ = self._phrases(text, VISIT_TIMES)
            if others or not isinstance(hours, TimeRange):
                raise NotUnderstoodError("".join(each.text for each in others[-1:]))
            return self._span(hours)

    def shifts(self, text: str) -> Reading[tuple[WorkingHours, ...]]:
        """Read hours of work, such as `8-12, 13-16` or `Mon-Thu 8-16, Fri 8-12`."""
        with _with_advice(text, "cells.not_shift"):
            phrases, warnings = self._phrases(text, SHIFTS)
            clauses = clauses_of(phrases, warnings, need_hours=True)
            if all(not clause.has_days for clause in clauses):
                clauses = [Clause(hours=[each for clause in clauses for each in clause.hours])]
            shifts = []
            for clause in clauses:
                spans = self._spans(clause.hours, warnings)
                if clause.ranges or not spans or (spans[1:] and any(None in s for s in spans)):
                    raise NotUnderstoodError
                merged = _merged(spans, warnings)
                shifts.append(WorkingHours(clause.weekdays, merged, clause.pattern))
            return Reading(tuple(shifts), tuple(warnings))

    def working_days(self, text: str) -> Reading[tuple[WorkingHours, ...]]:
        """Read a caregiver's `days` that give no hours, such as `Mon-Fri; every other Sat`."""
        if plain_days := try_parse(self.weekdays, text):
            return Reading((WorkingHours(plain_days.value),), plain_days.warnings)
        with _with_advice(text, "cells.not_weekdays"):
            phrases, warnings = self._phrases(text, SHIFTS)
            clauses = clauses_of(phrases, warnings, need_hours=False)
            if not any(c.pattern for c in clauses) or any(c.ranges or c.hours for c in clauses):
                self.weekdays(text)  # which raises the error that says most
            days = (WorkingHours(clause.weekdays, (), clause.pattern) for clause in clauses)
            return Reading(tuple(days), tuple(warnings))

    def away(self, text: str) -> Reading[tuple[DateRange, ...]]:
        """Read the dates on which a patient needs no visit. A range may have an open end."""
        if _says_nothing(text):
            return Reading(())
        with _with_advice(text, "cells.not_ranges"):
            phrases, warnings = self._phrases(text, STAYS_AWAY, barred=_AT_HOME)
            clauses = clauses_of(phrases, warnings, need_hours=False)
            if not clauses or any(clause.weekdays for clause in clauses):
                names = [each.text for each in phrases if isinstance(each, WeekdayNames)]
                raise NotUnderstoodError(*names[:1])
            return Reading(_ranges(clauses, phrases, warnings), tuple(warnings))

    def days_off(self, text: str) -> Reading[DaysOff]:
        """Read a caregiver's weekly days off and their leave, for whole days or parts."""
        if _says_nothing(text):
            return Reading(DaysOff())
        with _with_advice(text, "cells.not_days_off"):
            phrases, warnings = self._phrases(text, ABSENCES, barred=_AT_WORK)
            clauses = clauses_of(phrases, warnings, need_hours=False)
            if not clauses or not all(clause.has_days for clause in clauses):
                raise NotUnderstoodError
            if rest := [p.text for p in phrases if isinstance(p, WeekdayNames) and p.is_remainder]:
                raise NotUnderstoodError(rest[0])
            whole = list(filter(_is_whole_day, clauses))
            ranges = _ranges(whole, phrases, warnings)
            hours = [
                replace(busy, off_duty=True)
                for clause in clauses
                if not _is_whole_day(clause)
                for busy in self._busy_times(
                    replace(clause, hours=self._hours_of_leave(clause)), warnings
                )
            ]
            leave = DaysOff(
                frozenset().union(*(clause.weekdays for clause in whole)),
                frozenset(dates_in(each for each in ranges if not is_open(each))),
                tuple(filter(is_open, ranges)),
                tuple(hours),
            )
            return Reading(leave, tuple(warnings))

    def _hours_of_leave(self, clause: Clause) -> list[TimeRange]:
        """Turn the parts of a day into hours of leave, and no hours into the whole day.

        Whoever takes the afternoon off leaves as the morning ends, and does not come back.
        """
        noon_s = self._parts.get("morning", (None, NOON_S))[1]
        back_s = self._parts.get("afternoon", (NOON_S, None))[0]
        spans = {"morning": (None, back_s), "afternoon": (noon_s, None)}
        spans["evening"] = (self._parts.get("evening", (None, None))[0], None)
        return [
            TimeRange(span=_within(each.span, spans[each.part])) if each.part else each
            for each in clause.hours or [TimeRange()]
        ]

    def dates_named(self, text: str) -> list[dt.date]:
        """Find the first dates of a cell that cannot be read, if they come before the fault."""
        # A weekday before a single date may itself be the fault.
        text, is_named = _LEADING_WEEKDAY.subn("", plain(text[:_LONGEST_CHARS]))
        with suppress(CellError):
            for phrase in phrases_of(text, self.dates, ABSENCES):
                if isinstance(phrase, DateRanges):
                    dates = dates_in(each for each in phrase.ranges[:1] if not is_open(each))
                    return [] if is_named and dates[1:] else dates
        return []

    def busy(self, text: str) -> Reading[tuple[Busy, ...]]:
        """Read the times that a caregiver spends at the centre. Each must have its hours."""
        with _with_advice(text, "cells.not_busy"):
            phrases, warnings = self._phrases(text, ABSENCES)
            clauses = clauses_of(phrases, warnings, need_hours=True)
            if not clauses or not all(clause.hours for clause in clauses):
                raise NotUnderstoodError
            times = [busy for clause in clauses for busy in self._busy_times(clause, warnings)]
            return Reading(tuple(times), tuple(warnings))

    def _busy_times(self, clause: Clause, warnings: list[str]) -> Iterator[Busy]:
        """Yield a `Busy` for each of a clause's ranges of hours, on each of its days."""
        if any(map(is_open, clause.ranges)):
            raise NotUnderstoodError
        spans = self._spans(clause.hours, warnings)
        if any(h.is_instant for h in clause.hours) or any(
            (a or 0) >= (b or LATEST_CLOCK_S) for a, b in spans
        ):
            raise NotUnderstoodError(clause.hours[-1].text)
        for start, end in _merged(spans, warnings):
            busy = Busy(start_s=start or 0, end_s=end or LATEST_CLOCK_S)
            if clause.weekdays or not clause.ranges:
                yield replace(busy, weekdays=clause.weekdays, _pattern=clause.pattern)
            yield from (replace(busy, date=date) for date in dates_in(clause.ranges))

    def _phrases(
        self, text: str, grammar: Grammar, barred: re.Pattern[str] | None = None
    ) -> tuple[list[Phrase], list[str]]:
        """Cut a cell into phrases, and gather their warnings. No label may hold `barred` words."""
        if len(text) > _LONGEST_CHARS:
            raise CellError(Message("cells.too_long"))
        phrases: list[Phrase] = []
        ranges_of_hours = 0
        for phrase in phrases_of("\n".join(map(plain, text.split("\n"))), self.dates, grammar):
            if barred and isinstance(phrase, FreeText) and barred.search(phrase.text):
                raise NotUnderstoodError(phrase.text)
            ranges_of_hours += isinstance(phrase, TimeRange)
            if ranges_of_hours > _MOST_HOURS:
                raise CellError(Message("cells.too_long"))
            phrases.append(phrase)
        if all(isinstance(each, Separator) for each in phrases):
            raise NotUnderstoodError
        return phrases, [each.warning for each in phrases if each.warning]

    def _span(self, hours: TimeRange) -> Span:
        """Give one range in seconds. A part of the day takes the table's hours for it."""
        if hours.part and hours.part not in self._parts:
            raise NotUnderstoodError(hours.text)
        return _within(hours.span, self._parts[hours.part]) if hours.part else hours.span

    def _spans(self, hours: Sequence[TimeRange], warnings: list[str]) -> list[Span]:
        """Give these hours in seconds. Bare ones that would fall at night go to the afternoon.

        Nobody means the night by `1-3`, or the dawn by the second range of `8-12, 5-8`.
        """
        spans: list[Span] = []
        for each in hours:
            start_s, end_s = span = self._span(each)
            time_s = start_s or end_s or 0
            goes_back = spans and not each.is_instant and time_s < (spans[-1][0] or 0) < NOON_S
            if each.is_bare and (time_s < DAWN_S or (goes_back and time_s < 7 * HOUR_S)):
                span = (start_s and start_s + NOON_S, end_s and end_s + NOON_S)
                later, earlier = clock(time_s + NOON_S), clock(time_s)
                warnings.append(Message("cells.by_day", afternoon=later, time=earlier))
            spans.append(span)
        match spans:
            case [(int(start_s), None), (None, int(end_s))] | [
                (None, int(end_s)),
                (int(start_s), None),
            ] if start_s < end_s:
                return [(start_s, end_s)]  # after 9, before 11
        return spans


@contextmanager
def _with_advice(text: str, code: str) -> Iterator[None]:
    """Turn a `NotUnderstoodError` into the column's advice, `code`, with the words quoted."""
    try:
        yield
    except NotUnderstoodError as error:
        rest = error.words.replace("\n", " ").strip()
        if rest in ("", plain(text[:_LONGEST_CHARS]).strip()):
            raise CellError(Message(code)) from None
        complaint = Message(code)
        raise CellError(
            Message("cells.not_understood", complaint=complaint, rest=rest[:QUOTED_CHARS])
        ) from None


def _within(span: Span, part: Span) -> Span:
    """Close the open ends of `span` with those of a part of the day."""
    return span[0] or part[0], span[1] or part[1]


def _is_whole_day(clause: Clause) -> bool:
    """Whether these are whole days off. Those of some weeks only are kept with the hours."""
    return not clause.pattern and all(
        not hours.part and hours.span == (None, None) for hours in clause.hours
    )


def _says_nothing(text: str) -> bool:
    """Whether a cell is a "no", or what an export writes for an empty date."""
    is_short = len(text) < QUOTED_CHARS
    return is_short and (is_no_date(text) or try_parse(parse_yes_no, text) is False)


def _ranges(
    clauses: Sequence[Clause], phrases: Sequence[Phrase], warnings: list[str]
) -> tuple[DateRange, ...]:
    """Gather the dates of an absence in order, and warn where they may not be all of it."""
    ranges = sorted({each for clause in clauses for each in clause.ranges})
    for earlier, later in pairwise(ranges):
        if earlier.first == dt.date.min and later.first <= earlier.last:
            raise NotUnderstoodError
        if earlier.last == dt.date.max:
            warnings.append(Message("cells.said_twice"))
    if len(ranges) == 1 and ranges[0].first == ranges[0].last:
        labels = " ".join(each.text for each in phrases if isinstance(each, FreeText))
        if _LONG_ABSENCE.search(labels):
            day = ranges[0].first
            warnings.append(Message("cells.read_as", reading=str(day), other=f"from {day}"))
    return tuple(ranges)


def _merged(spans: Sequence[Span], warnings: list[str]) -> tuple[Span, ...]:
    """Sort the spans and join those that meet. One that lies within another gets a warning."""
    merged: list[Span] = []
    for start_s, end_s in sorted(
        spans, key=lambda span: (span[0] or 0, -(span[1] or LATEST_CLOCK_S))
    ):
        if not merged or (start_s or 0) > (merged[-1][1] or LATEST_CLOCK_S):
            merged.append((start_s, end_s))
        elif (end_s or LATEST_CLOCK_S) > (merged[-1][1] or LATEST_CLOCK_S):
            merged[-1] = (merged[-1][0], end_s)
        else:
            warnings.append(Message("cells.said_twice"))
    return tuple(merged)


def backwards(window: Window) -> Message:
    """Word the complaint about a window that ends before it starts."""
    start, end = map(clock, window)
    return Message("cells.window_backwards", start=start, end=end)


_PLAIN = WhenReader()
parse_span = _PLAIN.span


def parse_clock(text: str) -> int:
    """Read one clock time, as seconds after midnight."""
    start_s, end_s = parse_span(text)
    if start_s is None or end_s != (start_s or LATEST_CLOCK_S):
        raise CellError(Message("cells.not_time"))
    return start_s


def parse_end(text: str) -> int:
    """Read a time at which something ends, so that 00:00 is the midnight after."""
    return parse_clock(text) or LATEST_CLOCK_S


def parse_weekdays(text: str) -> frozenset[int]:
    """The days in a list such as `Mon Wed Fri`, `Mon-Fri` or `จ. พ. ศ.`; Monday is 0.

    Raises `ValueError`, whose message completes a sentence that starts with the text.
    """
    return _PLAIN.weekdays(text).value


def parse_frequency(text: str) -> Frequency:
    """Read a frequency that has no weekdays or times beside it."""
    days = _PLAIN.frequency(text).value
    if not days.frequency or days != Days(frequency=days.frequency):
        raise CellError(Message("cells.not_frequency"))
    return days.frequency
