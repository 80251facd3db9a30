"""A caregiver's times at the centre, such as `Wed 13:00-15:00`."""

import re
from collections.abc import Iterator

from .._care import Busy
from .._messages import Message, message_of
from .cells import QUOTED_CHARS, CellError, plain
from .dates import Dates, DaysOff
from .entries import Entry
from .times import parse_span

_TIME = r"\d\d?(?:[:.]\d\d(?::00)?|\d\d)?(?: ?(?:[ap]\.?m\b\.?|น\.?))?"
_NO_MORE_OF_A_DATE = r"(?![\d/:]|[.-]\d| ?[^\W\d][^\d,;]{0,12}\d{4}(?!-| -))"
_HOURS = re.compile(rf"(?<![\d/.:-])(?:เวลา ?)?({_TIME} ?(?:-|to|ถึง) ?{_TIME}){_NO_MORE_OF_A_DATE}")
_REMARK = re.compile(r"\([^)]*\)|\bmeetings?\b|ประชุม")


def read_busy(entry: Entry, dates: Dates) -> tuple[Busy, ...]:
    """A part of the cell that cannot be read costs neither the row nor the other parts."""
    if not entry.has("busy"):
        return ()
    times: list[Busy] = []
    for part in filter(str.strip, re.split(r"[;\n]", entry.text("busy"))):
        try:
            times += list(_busy_times(_REMARK.sub(" ", plain(part)), dates))
        except CellError as error:
            entry.warn(
                "busy",
                Message(
                    "cells.part_passed_over",
                    complaint=message_of(error),
                    part=part.strip()[:QUOTED_CHARS],
                ),
            )
    if any(each.date for each in times):
        entry.doubt("busy", dates)
    return tuple(dict.fromkeys(times))


def _busy_times(text: str, dates: Dates) -> Iterator[Busy]:
    """Each range holds on the days that were named last; with none named, on every day."""
    *pieces, rest = (piece.strip(" ,") for piece in _HOURS.split(text))
    if len(pieces) == 2 and not pieces[0]:  # the days may follow a single range
        pieces[0], rest = rest, ""
    if rest or not pieces:
        raise CellError(Message("cells.not_busy"))
    days = DaysOff()
    for named, hours in zip(pieces[::2], pieces[1::2], strict=True):
        if named not in ("", "and", "และ"):
            days = dates.parse_days_off(named)
        start_s, end_s = parse_span(hours)
        if start_s is None or end_s is None or end_s <= start_s:
            raise CellError(Message("cells.not_busy"))
        if days.weekdays or not days.dates:
            yield Busy(start_s=start_s, end_s=end_s, weekdays=days.weekdays)
        yield from (Busy(start_s=start_s, end_s=end_s, date=date) for date in sorted(days.dates))
