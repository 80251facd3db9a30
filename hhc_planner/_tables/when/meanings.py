"""What the tokens that a rule has matched mean. `grammar` says which rule has which meaning.

Each public function takes a rule's match and the table's reader of dates, and returns a phrase. It
raises `CellError` where the words fit the rule but cannot be meant, or have two meanings.
"""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

from ..._care import clock
from ..._messages import Message
from ..._recurrence import DAILY, DateRange, Frequency
from ..cells import CellError
from ..dates import DateReader, check_weekday, checked_date
from ..months import western_year
from ..times import HOUR_S, LATEST_CLOCK_S, NOON_S, clock_seconds
from ..weekdays import weekdays_text
from .notation import Match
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
from .tokens import Token

_WEEK = frozenset(range(7))
_LATEST_GUESSED_END_S = 20 * HOUR_S  # 9-5 ends at 17:00, but 10-9 is as likely a slip
_LONGEST_DAYS = 731  # of a range of dates, or between visits
_UNIT_DAYS = {"day": 1, "week": 7, "fortnight": 14, "month": 365 / 12, "year": 365}
_HALVES = {"morning": "morning", "โมงเช้า": "morning"}
_HALVES |= dict.fromkeys(("afternoon", "evening", "ทุ่ม"), "afternoon")
_NEVER_IN = {"morning": range(13, 25), "afternoon": range(7, 12), "evening": range(0)}

# These take apart what a rule has matched as a whole.
_DATE = (
    "(?P<link> LINK | slash)? NAME? numbered? ((?P<figures> date)"
    "| (?P<leading_month> month)? numbered? (?P<day> number|ordinal)"
    "  (?(leading_month) | ((of|dash|slash)? (?P<month> month | (?<=slash) number))?)"
    "  (?P<year> YEAR)?)"
)
_ITEM = "(?P<comma> comma and?)? ITEM"
_TIME = ".*? (?P<digits> number (decimal number)? | clock | noon) .*"


# Dates


def ranges_of(match: Match, dates: DateReader) -> DateRanges:
    """Read a list or range of dates. A weekday before a date must be that date's."""
    elements = match.each(_DATE, "dates")
    if sum([len(each.tokens()) for each in elements]) < len(match.tokens("dates")):
        raise NotUnderstoodError
    days = _completed(elements, dates)
    lead, names = match.tokens("from"), match.values("weekday")
    is_between = lead and "between" in lead[0].kinds
    ranges: list[DateRange] = []
    for element, day in zip(elements, days, strict=True):
        for (weekday,) in element.values("weekday") if names else ():
            check_weekday(day, weekday)
        link = element.tokens("link")
        runs_on = link and (is_between or "to" in link[-1].kinds or "slash" in link[-1].kinds)
        first = ranges.pop().first if runs_on else day
        if not 0 <= (day - first).days <= _LONGEST_DAYS:
            raise CellError(Message("cells.range_backwards", first=first, last=day))
        ranges.append(DateRange(first, day))
    if days != sorted(days) or (lead and ranges[1:]) or (is_between and len(days) != 2):
        raise NotUnderstoodError
    until, is_open = match.tokens("until"), match.tokens("open") or (lead and len(days) == 1)
    if is_open or until:
        if len(days) > 1:
            raise NotUnderstoodError
        ranges = [DateRange(days[0], dt.date.max) if is_open else DateRange(dt.date.min, days[0])]
    elif len(names) == 1 and (days[-1] - days[0]).days >= len(_WEEK):
        raise CellError(Message("cells.weekday_and_range"))
    return DateRanges(ranges=ranges, is_period=bool(lead or until))


def _completed(elements: Sequence[Match], dates: DateReader) -> list[dt.date]:
    """Give each element its date. In `10, 12 March 2027`, one month and year serve for all."""
    days: list[dt.date] = []
    for at in reversed(range(len(elements))):
        element = elements[at]
        if figures := element.tokens("figures"):
            day = dates.parse(figures[0].text)
        else:
            leading = (each.value("leading_month") for each in elements[at::-1])
            month = element.value("month") or next(filter(None, leading), None)
            day = _in_words(element, month, days[-1] if days else None)
        if day is None:
            raise NotUnderstoodError
        days.append(day)
    return days[::-1]


def _in_words(element: Match, month: int | None, later: dt.date | None) -> dt.date | None:
    """Make the date of one element, which takes what it lacks from the `later` date."""
    day, years = element.value("day"), element.tokens("year")
    if years:
        return checked_date(western_year(years[-1].text), month, day) if month else None
    if not later:
        return None
    month = month or later.month
    is_the_year_before = month - later.month >= 6  # as in 28 Dec - 2 Jan 2027
    return checked_date(later.year - is_the_year_before, month, day)


def refuse_without_year(match: Match, dates: DateReader) -> Phrase:
    raise CellError(Message("cells.no_year"))


# Weekdays


def weekdays_of(match: Match, dates: DateReader) -> WeekdayNames:
    """Read a list or range of weekdays, or "every day", less those after "except"."""
    items, left_out = _items(match, "days"), _items(match, "left_out")
    named = frozenset().union(*items)
    days = (named or _WEEK).difference(*left_out)
    links = [token.kinds for token in match.tokens("days") if {"or", "comma"} & {*token.kinds}]
    choices = sum("or" in kinds for kinds in links)
    ends_in_alternate_weeks = left_out and left_out == items[-1:]  # จันทร์, ศุกร์เว้นศุกร์
    if not days or choices not in (0, len(items) - 1) or ends_in_alternate_weeks:
        raise NotUnderstoodError
    phrase = WeekdayNames(days=days, is_choice=bool(choices), is_remainder=not match.tokens("days"))
    phrase.is_plain = not any("every" in t.kinds or "days" in t.text for t in match.tokens())
    if links and not choices and not left_out:
        phrase.last = items[-1] if match.each(_ITEM, "days")[-1].tokens("comma") else frozenset()
    is_twice = sum(map(len, items)) > len(named)
    if is_twice or len(days) + sum(map(len, left_out)) > len(named or _WEEK):
        phrase.warning = Message("cells.said_twice")
    words = "".join(token.text for token in match.tokens())
    if not (items or left_out) or words in ("ทุกวันทำการ", "ทุกวันราชการ"):
        phrase.or_frequency = DAILY
    elif words in ("ทุกอาทิตย์", "รายอาทิตย์", "ประจำอาทิตย์"):
        phrase.or_frequency = Frequency(per="week")
    return phrase


def _items(match: Match, group: str) -> list[frozenset[int]]:
    """Return the days of each item in a list. `Mon-Fri` is a range, but `Mon-Wed-Fri` is a list."""
    runs = match.each(_ITEM, group)
    names = [token for run in runs for token in run.tokens() if _possible_weekdays(token)]
    days = iter(_resolved(names))
    items = []
    for run in runs:
        own = [next(days) for token in run.tokens() if _possible_weekdays(token)]
        if len(own) == 2:
            own = [(own[0] + step) % 7 for step in range((own[1] - own[0]) % 7 + 1)]
        items.append(frozenset(own).union(*run.values("weekdays")))
    return items


def _possible_weekdays(token: Token) -> tuple[int, ...]:
    """Return the weekdays that a token can name, which are none if it is some other word."""
    days: tuple[int, ...] = token.kinds.get("weekday") or token.kinds.get("initial") or ()
    return days


def _resolved(names: Sequence[Token]) -> Sequence[int]:
    """Settle which weekday each name is, by the order of the week.

    T and S are each two weekdays, and so is อ after ส.
    """
    choices = list(map(_possible_weekdays, names))
    for at, (left, right) in enumerate(pairwise(name.text.rstrip(".") for name in names), 1):
        choices[at] = (1, 6) if (left, right) == ("ส", "อ") else choices[at]
    if not any("initial" in name.kinds for name in names):
        readings = list(product(*choices[:14], *(each[:1] for each in choices[14:])))
    elif 1 < len(names) <= len(_WEEK):
        readings = [days for days in product(*choices) if all(a < b for a, b in pairwise(days))]
    else:
        readings = []
    if len(readings) > 1:
        raise _two_readings(*map(weekdays_text, readings[:2]))
    if not readings:
        raise NotUnderstoodError
    return readings[0]


def _two_readings(one: str, other: str) -> CellError:
    """Make the error for words that have two meanings, which offers both."""
    return CellError(Message("cells.two_readings", one=one, other=other))


# Repeats


def frequency_of(match: Match, dates: DateReader) -> Repeat:
    """Read so many `visits` in each `length` of a `unit`. Either number is 1 if it is not given."""
    unit, counts = _unit(match, "unit"), match.values("number", "visits") or [1]
    length = 2 if match.values("other") else match.value("length")
    length = 1 if length is None else length
    if match.tokens("skipped"):  # วันเว้นสองวัน leaves two days out
        if _unit(match, "skipped") != unit:
            raise NotUnderstoodError
        length += 1
    visits, days = counts[0], length * _UNIT_DAYS[unit]
    if not visits or days <= 0:
        raise CellError(Message("cells.frequency_never"))
    if visits > round(days):
        raise CellError(Message("cells.frequency_too_high"))
    if days / visits > _LONGEST_DAYS:
        raise CellError(Message("cells.frequency_too_low"))
    if counts[1:]:
        least = f"{visits}/{unit}" if length == 1 else f"every {int(days / visits)} days"
        raise CellError(Message("cells.frequency_range", least=least))
    if length == 1 and unit in ("week", "month"):
        frequency = Frequency(per="week" if unit == "week" else "month", visits=visits)
    else:
        frequency = Frequency(per="days", days=int(days / visits))  # never less than is ordered
    return Repeat(frequency=frequency)


def counted_frequency_of(match: Match, dates: DateReader) -> Repeat:
    """Read a frequency such as `once a week`, whose visits are chosen among any weekdays."""
    return Repeat(frequency=frequency_of(match, dates).frequency, is_counted=True)


def _unit(match: Match, group: str) -> str:
    """Return the unit of time in a group of the match, such as "week"."""
    return next(unit for unit in _UNIT_DAYS if unit in match.tokens(group)[-1].kinds.values())


def number_and_adverb_of(match: Match, dates: DateReader) -> Repeat:
    """Refuse `3 monthly`: one nurse means every three months, and another three a month."""
    number, unit = match.value("visits"), _unit(match, "unit")
    if number != 1:
        raise _two_readings(f"every {number} {unit}s", f"{number}/{unit}")
    return counted_frequency_of(match, dates)


def every_few_weeks_of(match: Match, dates: DateReader) -> Repeat:
    """Read `every other Tuesday`. `every 2nd Tuesday` may be monthly too, so it is refused."""
    days = frozenset().union(*_items(match, "days"))
    if match.tokens("again") and _items(match, "again") != [days]:
        raise NotUnderstoodError
    if (nth := match.value("nth")) and 1 < nth < 5:
        name, ordinal = weekdays_text(days), ("2nd", "3rd", "4th")[nth - 2]
        raise _two_readings(f"{name} every {nth} weeks", f"{ordinal} {name} of the month")
    return weeks_of_month_of(match, dates) if nth else Repeat(weekdays=days, every_weeks=2)


def weeks_of_month_of(match: Match, dates: DateReader) -> Repeat:
    """Read `1st and 3rd Tue`, or such weeks alone if their weekdays stand elsewhere."""
    weeks = [*match.values("ordinal", "nth"), *match.values("number", "nth")]
    if not {*weeks} <= {-1, 1, 2, 3, 4, 5} or len({*weeks}) < len(weeks):
        raise NotUnderstoodError
    days = frozenset[int]().union(*_items(match, "days")) if match.tokens("days") else frozenset()
    return Repeat(weekdays=days, weeks_of_month=frozenset(weeks))


# Hours


class _Time(NamedTuple):
    time_s: int  # 12:30 AM is 12:30 here, since the words around it tell noon from midnight
    half: str  # "morning", "afternoon", or empty where nothing says
    is_bare: bool  # nothing shows whether it is before noon or after
    warning: str


def _time(match: Match, group: str) -> _Time:
    """Read the time in one group of the match, with the words that put it before or after noon."""
    (time,) = match.each(_TIME, group)
    digits = "".join(token.text for token in time.tokens("digits")).replace(" ", "")
    if not digits[0].isdigit() or time.values("noon"):
        digits = str([*time.values("number", "digits"), *time.values("noon")][0])
    time_s = clock_seconds(digits)
    if (time.values("half") and time_s % HOUR_S) or re.fullmatch(
        r"\d+,(?:1[1-46-9]|2[1-4])", digits
    ):
        raise NotUnderstoodError  # 9,11 is as likely two times as one
    time_s += HOUR_S // 2 * len(time.values("half"))
    suffix, *others = {*time.values("suffix")} - {""} or [""]
    if suffix in ("โมงเช้า", "ทุ่ม") and time_s < 6 * HOUR_S:  # these count from six o'clock
        time_s += 6 * HOUR_S
    halves = {_HALVES[word] for word in (suffix, *time.values("part")) if word in _HALVES}
    warning = ""
    if re.fullmatch(r"\d\d?[.,]5", digits):
        warning = Message("cells.read_as", reading=clock(time_s), other=clock(time_s - 20 * 60))
    hour, is_worded = time_s // HOUR_S, suffix not in _HALVES
    if others or len(halves) > 1 or time_s > LATEST_CLOCK_S:
        raise NotUnderstoodError
    if halves == {"morning"} and hour > 12 and not is_worded:
        raise CellError(Message("cells.not_before_noon"))
    if is_worded and any(hour in _NEVER_IN[part] for part in time.values("part")):
        return _Time(time_s, "", False, Message("cells.other_part", time=clock(time_s)))
    is_bare = not halves and digits[0] != "0" and not re.match(r"\d{3}", digits) and hour <= 12
    return _Time(
        time_s + NOON_S * (halves == {"afternoon"} and hour < 12), "".join(halves), is_bare, warning
    )


def instant_of(match: Match, dates: DateReader) -> TimeRange:
    """Read one time: an exact start, or the end of a range that is open before or after it."""
    time_s, half, is_bare, warning = _time(match, "time")
    if "โมง" in match.values("suffix") and is_bare and time_s < 7 * HOUR_S:
        morning_s = time_s + 6 * HOUR_S * (time_s < 6 * HOUR_S)
        raise _two_readings(clock(morning_s), clock(time_s + NOON_S))
    if half == "morning" and time_s >= NOON_S:  # 12 AM is midnight, but is often meant as noon
        other_s = time_s - NOON_S
        if not match.tokens("before"):
            time_s, other_s = other_s, time_s
        warning = Message("cells.read_as", reading=clock(time_s), other=clock(other_s))
    if within := "".join(match.values("part", "within")):
        time_s += NOON_S * (is_bare and within != "morning" and time_s < NOON_S)
        is_bare = False
    is_open = match.tokens("after") or match.tokens("open")
    span = (
        None if match.tokens("before") else time_s,
        None if is_open else time_s or LATEST_CLOCK_S,
    )
    is_number = all("number" in token.kinds and len(token.text) != 4 for token in match.tokens())
    return TimeRange(
        span=span,
        part=within,
        is_instant=None not in span,
        is_number=is_number,
        is_bare=is_bare,
        warning=warning,
    )


def span_of(match: Match, dates: DateReader) -> TimeRange:
    """Read a range of times. Each end helps to put the other before or after noon."""
    start, end = _time(match, "start"), _time(match, "end")
    start_s, end_s = start.time_s, end.time_s
    if start.half == "morning" and start_s >= NOON_S:
        start_s -= NOON_S
    if end.half == "afternoon" and not start.half and start_s + NOON_S < end_s:  # 1-3 PM
        start_s += NOON_S
    if end.half == "morning" and end_s >= NOON_S and start_s >= NOON_S:  # but 10-12 AM is noon
        end_s -= NOON_S
    is_by_day = start_s < NOON_S + HOUR_S and end_s + NOON_S <= _LATEST_GUESSED_END_S
    ends_later = end_s < start_s and (is_by_day or start.half == "afternoon")  # 9-5
    is_half_a_day = end_s == start_s and not match.values("clock")  # 8-8
    if end.is_bare and (ends_later or is_half_a_day) and start_s < end_s + NOON_S:
        end_s += NOON_S
    is_bare = start.is_bare and end.is_bare and end_s < NOON_S
    return TimeRange(
        span=(start_s, end_s or LATEST_CLOCK_S),
        is_bare=is_bare,
        warning=start.warning or end.warning,
    )


def part_of(match: Match, dates: DateReader) -> TimeRange:
    """Read a part of the day, such as "morning"."""
    return TimeRange(part="".join(match.values("part")))


def refuse_half_a_day(match: Match, dates: DateReader) -> Phrase:
    raise CellError(Message("cells.which_half"))


def label_of(match: Match, dates: DateReader) -> FreeText:
    return FreeText(is_known=not match.values("word"))


def separator_of(match: Match, dates: DateReader) -> Separator:
    return Separator(kinds={kind for token in match.tokens() for kind in token.kinds})
