"""The phrases that the grammar finds in a cell. Each is what one rule has matched."""

from dataclasses import dataclass

from ..._recurrence import DateRange, Frequency
from ..cells import CellError
from ..times import Span


class NotUnderstoodError(CellError):
    """These words fit no rule of their column. The column's reader adds what to write instead."""

    def __init__(self, words: str = "") -> None:
        super().__init__(words)
        self.words = words


@dataclass(slots=True, kw_only=True)
class Phrase:
    text: str = ""
    warning: str = ""  # says what else the words could mean


@dataclass(slots=True, kw_only=True)
class Separator(Phrase):
    """A comma, a semicolon, "and" or "or", or several of them together."""

    kinds: set[str]


@dataclass(slots=True, kw_only=True)
class FreeText(Phrase):
    """A label, such as the name of a clinic, which says nothing of when."""

    is_known: bool  # such as อบรม, which cannot be a misspelling of something that matters


@dataclass(slots=True, kw_only=True)
class DateRanges(Phrase):
    """One or more dates or ranges of dates. A single date is a range of one day."""

    ranges: list[DateRange]
    is_period: bool  # it is led by a word such as "from", so weekdays before it lie within it


@dataclass(slots=True, kw_only=True)
class WeekdayNames(Phrase):
    """A list or range of weekdays, less any that follow "except"."""

    days: frozenset[int]
    last: frozenset[int] = frozenset()  # those after the last comma, if there is one
    is_plain: bool = True  # no word such as "every" shows that they come each week
    is_choice: bool = False  # any one of them will do, as in `Mon or Tue`
    is_remainder: bool = False  # "not Wed", which names no days to take Wednesday from
    or_frequency: Frequency | None = None  # what the same words mean under `frequency`


@dataclass(slots=True, kw_only=True)
class Repeat(Phrase):
    """How often something comes: by a frequency, or on weekdays in some weeks only."""

    frequency: Frequency | None = None
    is_counted: bool = False  # "once a week" counts visits, and "weekly" does not
    weekdays: frozenset[int] = frozenset()
    every_weeks: int = 1
    weeks_of_month: frozenset[int] = frozenset()


@dataclass(slots=True, kw_only=True)
class TimeRange(Phrase):
    """A clock time, a range of times, or a part of the day."""

    span: Span = (None, None)
    part: str = ""  # of the day, whose hours stand in for the open ends of the span
    is_instant: bool = False
    is_number: bool = False  # it is only a number, so it may as well be a count
    is_bare: bool = False  # nothing shows whether it is before noon or after
