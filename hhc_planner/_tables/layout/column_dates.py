"""Which date each of a run of columns stands for, going by its label and the titles above it."""

import datetime as dt
import re

from ..._messages import Message
from ..cells import is_blank, quoted
from ..dates import Dates
from ..months import month_named_in
from ..weekdays import weekday_name
from .furniture import FOOTER
from .grid import Grid
from .labels import DayLabel

_YEAR = re.compile(r"(?<!\d)2[05]\d\d(?!\d)")
_FISCAL_YEAR = re.compile(r"งบ|fiscal|\bfy", re.IGNORECASE)  # which begins in October


def month_above(grid: Grid) -> dt.date | None:
    titles = (caption for caption in grid.captions if not FOOTER.match(caption))
    return next(filter(None, (month_in(title, grid) for title in titles)), None)


def month_in(text: str, grid: Grid) -> dt.date | None:
    """A month without its year takes that of the titles."""
    titles = " ".join(grid.captions)
    year = None if _FISCAL_YEAR.search(titles) else _YEAR.search(titles)
    return month_named_in(text) or (month_named_in(text + year[0]) if year and text else None)


def days_of(grid: Grid, labels: dict[int, DayLabel]) -> dict[int, dt.date | int]:
    """By column, its date or weekday. Empty if their month is not known."""
    month = month_above(grid)
    days: dict[int, dt.date | int] = {}
    before, group = 0, ""
    for at, label in labels.items():
        if label.date or not label.day:
            days[at] = label.date or label.weekday or 0
            continue
        if label.group != group and (named := month_in(label.group, grid)):
            month, before = named, 0
        if label.month and not month:
            month = month_in(f"{label.month}/", grid)
        if not month:
            return {}
        if label.month and label.month != month.month:  # the nearest month of that name
            month = _months_later(month, (label.month - month.month + 6) % 12 - 6)
        elif label.day < before and not label.month:
            month = _months_later(month, 1)
            if label.weekday is None and not re.search("-|ถึง|to", "".join(grid.captions)):
                grid.say("warning", Message("layout.next_month", month=month), at=at)
        before, group = label.day, label.group
        date = month + dt.timedelta(label.day - 1)
        if date.month == month.month:
            days[at] = date
        elif not all(map(is_blank, grid.cells(at))):
            grid.say("warning", Message("layout.no_such_day"), at=at)
    _compare_weekdays(grid, labels, days)
    _doubt_order(grid, [at for at, label in labels.items() if label.date])
    return days


def _months_later(month: dt.date, months: int) -> dt.date:
    years, index = divmod(month.month - 1 + months, 12)
    return dt.date(month.year + years, index + 1, 1)


def _doubt_order(grid: Grid, columns: list[int]) -> None:
    """`12/01/2026` may have its month first, here as in any cell."""
    dates = Dates(grid.titles)
    for at in columns:
        if doubt := dates.doubt(grid.titles[at]):
            grid.say(
                "warning",
                Message("table.cell", value=quoted(grid.titles[at]), complaint=doubt),
                at=at,
            )
            return


def _compare_weekdays(
    grid: Grid, labels: dict[int, DayLabel], days: dict[int, dt.date | int]
) -> None:
    """A sheet that was copied from last month may still have that month in its title."""
    for at, day in days.items():
        if isinstance(day, dt.date) and labels[at].weekday not in (None, day.weekday()):
            grid.say(
                "warning",
                Message("layout.wrong_month", date=day, weekday=weekday_name(day.weekday())),
                at=at,
            )
            return
