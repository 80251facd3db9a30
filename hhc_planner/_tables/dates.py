"""Reading single dates, in the Western or the Buddhist era, in figures or with the month's name."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import cache

from .._messages import Message
from .cells import CellError, plain
from .months import DAY, MONTH, YEAR, month_number, western_year
from .weekdays import WEEKDAY, WEEKDAY_NUMBERS, weekday_name

_EXCEL_EPOCH = dt.date(1899, 12, 30)
_FIGURES = re.compile(r"(?P<d>\d\d?) ?[/.-] ?(?P<m>\d\d?) ?[/.-] ?(?P<y>\d{4}|\d\d)")
_SPELLINGS = (
    re.compile(r"(?P<y>\d{4})[/.-](?P<m>\d\d?)[/.-](?P<d>\d\d?)"),
    re.compile(r"(?P<d>\d\d)(?P<m>\d\d)(?P<y>2[05]\d\d)"),
    re.compile(r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?:\d{6})?"),
    _FIGURES,
    re.compile(rf"{DAY}[ /.-]*(?P<m>{MONTH})[ /.,-]*{YEAR}"),
    re.compile(rf"(?P<m>{MONTH})\.? {DAY},? {YEAR}"),
)
_ANY_DATE = "|".join(re.sub(r"\?P<\w>", "?:", spelling.pattern) for spelling in _SPELLINGS)
_TIME_OF_DAY = r"(?:[ t]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m| ?น\.?|z|[+-]\d\d:?\d\d)?)?"
_NAMED_DAY = rf"(?:วัน)?(?P<weekday>{WEEKDAY})[., ]*(?:ที่)? ?"
_DATE_CELL = re.compile(rf"(?:วันที่ ?|{_NAMED_DAY})?(?P<date>{_ANY_DATE}){_TIME_OF_DAY}")
_NO_DATE = re.compile(r"(?:0+[/.-]0+[/.-]0+|0+|1899-12-3[01]|1900-01-0[01])?(?: ?00:00(?::00)?)?")
_DATE_OR_RANGE = re.compile(
    rf"(?<!\d)(?:วันที่ ?)?(?:(?:{_ANY_DATE}|\d{{5}}(?!\d))(?: ?(?:-|\.\.|/|to|ถึง) ?(?:{_ANY_DATE}))?"
    rf"|\d\d? ?(?:-|ถึง) ?(?:{_ANY_DATE}))(?![\d/])"
)
_DATE_AND_MORE = re.compile(
    rf"(?P<date>(?:วันที่ ?|{_NAMED_DAY})?(?:{_ANY_DATE}))(?:,? |t)(?P<more>.+)"
)


class DateReader:
    """Reads the dates of one table, which together show whether the day comes first."""

    def __init__(self, cells: Iterable[str] = ()) -> None:
        figures = [found for cell in set(cells) for found in _figures_in(plain(cell))]
        self._day_first = sum(int(found["m"]) <= 12 < int(found["d"]) <= 31 for found in figures)
        self._month_first = sum(int(found["d"]) <= 12 < int(found["m"]) <= 31 for found in figures)
        self.parse = cache(self._parse)  # many cells and ranges share a date

    def _parse(self, text: str) -> dt.date | None:
        """Read a date. None stands for what an export writes where it has none."""
        text = plain(text)
        if _NO_DATE.fullmatch(text):
            return None
        if re.fullmatch(r"[3-6]\d{4}", text):  # an Excel date cell that has lost its format
            return _EXCEL_EPOCH + dt.timedelta(int(text))
        if not (cell := _DATE_CELL.fullmatch(text)):
            raise CellError(Message("cells.not_date"))
        date = _date(cell["date"])
        if self._month_first > self._day_first and (other := _if_month_first(cell["date"])):
            raise CellError(Message("cells.others_month_first", date=date, other=other))
        if cell["weekday"]:
            check_weekday(date, WEEKDAY_NUMBERS[cell["weekday"]])
        return date

    def ambiguity(self, text: str) -> str | None:
        """Say what else a date that was read could mean, unless the table settles it."""
        text = plain(text)
        if found := re.search(r"(?<!\d)19[5-9]\d(?!\d)", text):
            return Message(
                "cells.year_by_excel",
                year=western_year(found[0]),
                typed=found[0][2:],
                stored=found[0],
            )
        if re.search(r"[ t](?!00:00)\d\d:[\d:.]+(?:z|\+00:?00)$", text):
            return Message("cells.utc")
        settled = self._day_first and not self._month_first
        for found in _figures_in(text):
            if not settled and (other := _if_month_first(found[0])):
                return Message("cells.day_first", date=_date(found[0]), other=other)
            if re.fullmatch(r"[23]\d-\d\d-[0-3]\d", found[0]) and found["d"] != found["y"]:
                return Message("cells.not_year_first", date=_date(found[0]))
        return None


def date_and_more(text: str) -> tuple[str, str] | None:
    """Cut a cell that starts with a date in two, after the date."""
    found = _DATE_AND_MORE.fullmatch(plain(text))
    return (found["date"], found["more"]) if found else None


def dates_and_words(text: str) -> tuple[list[str], str]:
    """Return the dates and ranges in a plain text, and the text without them."""
    return [found[0] for found in _DATE_OR_RANGE.finditer(text)], _DATE_OR_RANGE.sub(" ", text)


def is_no_date(text: str) -> bool:
    """Whether this is what an export writes for an empty date."""
    return bool(_NO_DATE.fullmatch(plain(text)))


def check_weekday(date: dt.date, weekday: int) -> None:
    """Raise `CellError`, naming the date's real weekday, unless it falls on `weekday`."""
    if date.weekday() != weekday:
        name = weekday_name(date.weekday())
        raise CellError(Message("cells.wrong_weekday", date=date, weekday=name))


def _figures_in(text: str) -> list[re.Match[str]]:
    """Find the dates in a text that are all figures, and so could have their month first."""
    dates = re.findall(rf"(?<!\d)(?:{_ANY_DATE})(?![\d/])", text)
    return list(filter(None, map(_FIGURES.fullmatch, dates)))


def _if_month_first(text: str) -> dt.date | None:
    """Give the other reading of a date such as 01/02/2026. Buddhist-era dates have none."""
    if not (found := _FIGURES.fullmatch(text)):
        return None
    day, month, year = int(found["d"]), int(found["m"]), western_year(found["y"])
    if day == month or not (1 <= day <= 12 and 1 <= month <= 12):
        return None
    return dt.date(year, day, month) if str(year).endswith(found["y"]) else None


def _date(text: str) -> dt.date:
    found = next(filter(None, (spelling.fullmatch(text) for spelling in _SPELLINGS)))
    day, month = int(found["d"]), month_number(found["m"])
    if (found["y"], month, day) == ("1970", 1, 1):
        raise CellError(Message("cells.epoch"))
    if found.re is _FIGURES and day <= 12 < month <= 31:
        raise CellError(Message("cells.month_first"))
    return checked_date(western_year(found["y"]), month, day)


def checked_date(year: int, month: int, day: int) -> dt.date:
    """Make a date, or raise `CellError` if there is no such day or its year is unlikely."""
    if not (1957 <= year < 2200 or year in (2999, 9999)):  # these two stand for "no end"
        raise CellError(Message("cells.unlikely_year"))
    try:
        return dt.date(year, month, day)
    except ValueError:
        raise CellError(Message("cells.no_such_day")) from None
