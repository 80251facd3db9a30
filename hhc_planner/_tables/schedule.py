"""Reading on which days and at which times a patient's row is due."""

import datetime as dt
import re
from functools import cache, lru_cache, partial

from .._care import NO_DEADLINE_S, Window
from .._messages import Message, message_of
from .._recurrence import DateRange, Frequency, Recurrence
from .cells import CellError, parse_count, parse_yes_no, plain, try_parse
from .dates import check_weekday
from .entries import TableEntry
from .source import Source
from .weekdays import next_weekday
from .when import Days, Reading, WhenReader, backwards

_DATES = ("date", "start_date", "end_date")
_WHEN = ("days", "date", "frequency")
_COLUMNS = (*_DATES, *_WHEN, "last_visit", "flex_days", "away", "on_closed_days")
_NONE = frozenset({"none", "ไม่มี", "ไม่ระบุ"})
_DASHED_PAIR = re.compile(r"([^ ,-]+) ?- ?([^ ,-]+)")
_DASHED_LIST = re.compile(r"[^ ,-]+(?: ?- ?[^ ,-]+)+")
_MOST_FLEX_DAYS = 366
_MENTIONS_A_PERIOD = re.compile(r"day|week|month|วัน|สัปดาห์|อาทิตย์|เดือน|ครั้ง", re.IGNORECASE)
_EACH_WEEK = re.compile("every|weekly|days|ทุก", re.IGNORECASE)
_TIMES = ("earliest", "latest", "window")


class ScheduleReader:
    """Reads the columns of one table that say when."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._dates = source.dates(*_DATES)
        # A column that no row depends on must not cast doubt on the dates of those that do.
        self._when = source.when(*_DATES, "last_visit", "away")
        self._undated: list[TableEntry] = []
        filled = [entry for entry in source.entries if entry.has("frequency")]
        days = source.values("days")
        self._lists_with_dashes = any(
            plain(cell).count("-") > 1 and _DASHED_LIST.fullmatch(plain(cell)) for cell in days
        )
        if 2 * len(filled) > len(source.entries) and not any(map(self._says_how_often, filled)):
            source.pass_over("frequency", Message("table.no_frequencies"))
        self._is_of_appointments = self._lists_appointments()
        self._days_of = source.once_for_alike(_WHEN, self._days)
        self._as_written = source.once_for_alike(_COLUMNS, self._read)
        self.windows = source.once_for_alike((*_TIMES, "days", "frequency"), self._windows)

    def recurrence(self, entry: TableEntry) -> Recurrence | None:
        """Read when a row is due, whatever may have ended it. None if its days cannot be told."""
        errors = len(entry.errors)
        entry.check_width()  # where cells have shifted, the days are not to be trusted either
        when = self._as_written(entry)
        if when is None or len(entry.errors) > errors:
            return None
        if not (when.weekdays or when.frequency or when.date or when.start_date or when.end_date):
            self._undated.append(entry)
        return when

    def _read(self, entry: TableEntry) -> Recurrence | None:
        """Read the row's dates, days and frequency. None if a cell among them is bad."""
        errors, dates = len(entry.errors), self._dates
        date, start, end = (entry.date(column, dates) for column in _DATES)
        days = self._days_of(entry)
        weekdays = days.weekdays
        if start and end and end < start:
            entry.reject("end_date", Message("cells.ends_before_start", start=start))
        if len(entry.errors) > errors:
            return None
        if (
            self._lists_with_dashes
            and len(weekdays) in (3, 4)
            and (ends := _DASHED_PAIR.fullmatch(plain(entry.text("days"))))
        ):
            entry.warn(
                "days",
                Message("cells.range_or_list", first=ends[1], last=ends[2], count=len(weekdays)),
            )
        last_visit = entry.date("last_visit", self._when.dates, optional=True)
        if date:
            days = self._beside_a_date(entry, days, date)
        return Recurrence(
            weekdays=days.weekdays,
            every_weeks=days.every_weeks,
            week_of=self._week_of(entry, days, date or start or last_visit),
            weeks_of_month=days.weeks_of_month,
            date=date,
            start_date=start,
            end_date=end,
            frequency=days.frequency,
            last_visit=last_visit,
            flex_days=entry.optional("flex_days", _parse_flex_days),
            away=self._away(entry),
            on_closed_days=entry.optional("on_closed_days", parse_yes_no) or False,
        )

    def _days(self, entry: TableEntry) -> Days:
        """Put `days` and `frequency` together. People write each in the other's column too."""
        days = entry.read("days", entry.get("days", self._when.days))
        how_often = entry.attempt("frequency", self._when.frequency)
        if isinstance(how_often, CellError):
            complaint = message_of(how_often)
            if days or entry.has("date"):
                entry.warn("frequency", Message("cells.passed_over", complaint=complaint))
            else:
                entry.reject("frequency", complaint)
            how_often = None
        own, other = days or Days(), entry.read("frequency", how_often) or Days()
        fields = list(zip(own, other, Days(), strict=True))
        if any(blank not in (a, b) and a != b for a, b, blank in fields):
            entry.warn("frequency", Message("cells.disagrees_with_days", days=entry.text("days")))
        both = Days._make(b if a == blank else a for a, b, blank in fields)
        if both.weeks_of_month or both.every_weeks > 1:
            return _fixed_pattern(entry, both)
        is_weekly = both.is_choice and not both.frequency
        return both._replace(
            frequency=Frequency(per="week") if is_weekly else both.frequency, spans=()
        )

    def _one_weekday(self, entry: TableEntry) -> int | None:
        """Return the row's weekday if it names just one, with no frequency and no "every"."""
        days = entry.attempt("days", self._when.days)
        repeats = any(map(entry.has, ("frequency", "start_date", "end_date")))
        if not days or isinstance(days, CellError) or repeats:
            return None
        is_alone = days.value == Days(days.value.weekdays, spans=days.value.spans)
        if not is_alone or len(days.value.weekdays) != 1 or _EACH_WEEK.search(entry.text("days")):
            return None
        return min(days.value.weekdays)

    def _lists_appointments(self) -> bool:
        """Whether most rows with weekdays give just that of their date. If so, the user is told."""
        if not (self._source.has("days") and self._source.has("date")):
            return False
        rows = [entry for entry in self._source.entries if entry.has("days")]
        date_of = cache(partial(try_parse, self._dates.parse))
        dated = [(entry, date_of(entry.text("date"))) for entry in rows]
        agreeing = [e for e, d in dated if d and d.weekday() == self._one_weekday(e)]
        if 2 * len(agreeing) <= len(rows):
            return False
        grid = agreeing[0].grid
        at = grid.columns["days"]
        message = Message("table.weekdays_of_dates", advice=grid.dismissal(at))
        self._source.findings.append(grid.finding("warning", message, at=at))
        return True

    def _beside_a_date(self, entry: TableEntry, days: Days, date: dt.date) -> Days:
        """Let a weekday check its date in a list of appointments. Elsewhere it comes each week."""
        if (weekday := self._one_weekday(entry)) is None:
            return days
        if self._is_of_appointments:
            try:
                check_weekday(date, weekday)
            except CellError as error:
                entry.reject("days", message_of(error))
            return Days()
        if weekday == date.weekday() and not entry.attempt("date", self._dates.ambiguity):
            entry.warn("days", Message("cells.weekday_of_date", date=date))
        return days

    def _week_of(self, entry: TableEntry, days: Days, first: dt.date | None) -> dt.date | None:
        """Find a day in the first week of an order for every few weeks, to count from."""
        if days.every_weeks == 1:
            return None
        if not first:
            entry.note(entry.first_filled("days", "frequency"), Message("cells.which_weeks"))
            return None
        if not (entry.has("date") or entry.has("start_date")):
            return first
        return next_weekday(first, days.weekdays)

    def _away(self, entry: TableEntry) -> tuple[DateRange, ...]:
        away = entry.attempt("away", self._when.away)
        if isinstance(away, CellError):
            entry.warn("away", Message("cells.away_unread", complaint=message_of(away)))
            return ()
        return entry.read("away", away, self._when.dates) or ()

    def _says_how_often(self, entry: TableEntry) -> bool:
        """Whether a cell under `frequency` is meant as one, even if it cannot be read."""
        is_read = not isinstance(entry.attempt("frequency", self._when.frequency), CellError)
        return is_read or bool(_MENTIONS_A_PERIOD.search(entry.text("frequency")))

    def _windows(self, entry: TableEntry) -> tuple[Window, tuple[Window, ...]]:
        """Read the earliest and latest start, and the windows between them if there are several."""
        spans = entry.read("window", entry.get("window", self._when.window))
        for column, parser in (("days", self._when.days), ("frequency", self._when.frequency)):
            days = entry.attempt(column, parser) if entry.has(column) else None
            if isinstance(days, Reading) and days.value.spans not in ((), spans):
                if spans or any(map(entry.has, _TIMES)):
                    entry.warn(column, Message("layout.time_beside_window"))
                else:
                    spans = days.value.spans
        whole = (spans[0][0], spans[-1][1]) if spans else None
        start, end = entry.span(*_TIMES, whole, self._when.span)
        outer = Window(start or 0, NO_DEADLINE_S if end is None else end)
        if outer.latest_s < outer.earliest_s:
            entry.reject(entry.first_filled("latest", "window", "earliest"), backwards(outer))
        if not spans or len(spans) == 1:
            return outer, ()
        return outer, tuple(Window(start or 0, end or NO_DEADLINE_S) for start, end in spans)

    def remark_on_undated(self) -> None:
        """Say that rows with no days are due every working day, since that may not be meant."""
        undated = [entry for entry in self._undated if not entry.errors]
        by_habit = 0
        for entry in undated:
            columns = [column for column in _WHEN if column in entry.grid.columns]
            if said := next((c for c in columns if plain(entry.text(c)) in _NONE), None):
                entry.warn(said, Message("cells.none_is_daily"))
            elif _names_days(entry.text("notes")):
                entry.warn("notes", Message("cells.days_in_remark"))
            # Under `days`, and under our own header for it, a blank frequency is a known habit.
            elif columns and "days" not in columns and entry.title(columns[-1]) != "frequency":
                entry.warn(columns[0], Message("cells.blank_is_daily", count=len(undated)))
            # In the first column, a day may be named once for several rows.
            elif entry.grid.columns.get("days") == 0:
                entry.warn("days", Message("cells.blank_is_daily", count=len(undated)))
            elif columns:
                by_habit += 1
        if by_habit:
            self._source.say("note", Message("table.daily_rows", count=len(undated)))


@lru_cache(maxsize=256)
def _names_days(remark: str) -> bool:
    """Whether a row's notes are really its days or its frequency."""
    return bool(_MENTIONS_A_PERIOD.search(remark) and try_parse(WhenReader().frequency, remark))


def _fixed_pattern(entry: TableEntry, days: Days) -> Days:
    """Check days such as the first Monday of the month, which need weekdays but no frequency."""
    if not days.weekdays or days.is_choice or (days.weeks_of_month and days.every_weeks > 1):
        entry.reject(entry.first_filled("days", "frequency"), Message("cells.weeks_without_days"))
    visits = len(days.weekdays) * len(days.weeks_of_month)
    same = (
        Frequency(per="month", visits=visits)
        if visits
        else Frequency(per="days", days=7 * days.every_weeks)
    )
    if days.frequency not in (None, same):
        entry.warn("frequency", Message("cells.disagrees_with_days", days=entry.text("days")))
    return days._replace(frequency=None, spans=())


def _parse_flex_days(text: str) -> int:
    days = parse_count(re.sub(r"^(?:±|\+/?-) ?| ?(?:days?|วัน)$", "", plain(text)))
    if days > _MOST_FLEX_DAYS:
        raise CellError(Message("cells.too_large"))
    return days
