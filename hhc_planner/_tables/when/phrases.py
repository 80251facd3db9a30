"""What the grammar finds in a cell."""

from dataclasses import dataclass

from ..._recurrence import DateRange, Frequency
from ..cells import CellError
from ..times import Span


class NotUnderstoodError(CellError):
    """These words fit no rule, or not this column. The column's reader says what to write."""

    def __init__(self, words: str = "") -> None:
        super().__init__(words)
        self.words = words


@dataclass(slots=True, kw_only=True)
class Phrase:
    text: str = ""
    warning: str = ""  # what else it could mean


@dataclass(slots=True, kw_only=True)
class Separator(Phrase):
    kinds: set[str]


@dataclass(slots=True, kw_only=True)
class FreeText(Phrase):
    is_known: bool  # such as อบรม, which cannot be a misspelling of something that matters


@dataclass(slots=True, kw_only=True)
class DateRanges(Phrase):
    ranges: list[DateRange]
    is_period: bool  # it is led by a word such as "from", so weekdays before it lie within it


@dataclass(slots=True, kw_only=True)
class WeekdayNames(Phrase):
    days: frozenset[int]
    last: frozenset[int] = frozenset()  # those after the last comma, if there is one
    is_plain: bool = True  # no word such as "every" shows that they come each week
    is_choice: bool = False  # Mon or Tue
    is_remainder: bool = False  # "not Wed", which names no days to take Wednesday from
    or_frequency: Frequency | None = None  # what the same words mean under `frequency`


@dataclass(slots=True, kw_only=True)
class Repeat(Phrase):
    frequency: Frequency | None = None
    is_counted: bool = False  # "once a week" counts visits, and "weekly" does not
    weekdays: frozenset[int] = frozenset()
    every_weeks: int = 1
    weeks_of_month: frozenset[int] = frozenset()


@dataclass(slots=True, kw_only=True)
class TimeRange(Phrase):
    span: Span = (None, None)
    part: str = ""  # of the day, whose hours stand in for the open ends of the span
    is_instant: bool = False
    is_number: bool = False  # and nothing more, so it may as well be a count
    is_bare: bool = False  # nothing shows whether it is before noon or after
