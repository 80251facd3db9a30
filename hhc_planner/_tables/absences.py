"""Reading a caregiver's leave and busy times, so that one bad entry costs none of the others."""

import re

from .._care import Busy, clock
from .._messages import Message, message_of
from .cells import QUOTED_CHARS, CellError, plain, try_parse
from .entries import TableEntry
from .times import HOUR_S
from .when import DaysOff, WhenReader

_MOST_ENTRIES = 400
_EARLIEST_MEETING_S = 7 * HOUR_S
_NAMES_DAYS = re.compile(r"\d|day|วัน")


def read_days_off(entry: TableEntry, when: WhenReader) -> DaysOff:
    """Read `days_off` whole or, if that fails, keep each entry that can be read by itself."""
    result = entry.attempt("days_off", when.days_off)
    if not isinstance(result, CellError):
        return entry.read("days_off", result, when.dates) or DaysOff()
    text, parts = entry.text("days_off"), []
    for part in _entries(text, r"[;\n]"):
        if whole := try_parse(when.days_off, part):
            parts.append(whole.value)
            continue
        for piece in _entries(part, r",|และ| and "):
            own = try_parse(when.days_off, piece)
            if own and not own.warnings and not own.value.open_ended:
                parts.append(own.value)
            else:  # it is safer to leave them out on a date that is named than to count on them
                parts.append(DaysOff(dates=frozenset(when.dates_named(piece))))
    is_only_words = getattr(message_of(result), "code", "") == "cells.not_days_off"
    if is_only_words and not any(map(any, parts)) and not _NAMES_DAYS.search(plain(text)):
        entry.reject("days_off", message_of(result))  # such as "maternity", which has no end
    else:
        entry.warn("days_off", Message("cells.leave_unread", complaint=message_of(result)))
    return DaysOff(
        frozenset().union(*(part.weekdays for part in parts)),
        frozenset().union(*(part.dates for part in parts)),
        tuple(dates for part in parts for dates in part.open_ended),
        tuple(hours for part in parts for hours in part.hours),
    )


def read_busy(entry: TableEntry, when: WhenReader, shift_start_s: float) -> tuple[Busy, ...]:
    """Read each entry of `busy`, and warn of those that are unreadable or fall at night."""
    if not entry.has("busy"):
        return ()
    times: list[Busy] = []
    for part in _entries(entry.text("busy"), r"[;\n]"):
        result = entry.parsed(when.busy, part)
        if isinstance(result, CellError):
            complaint, part = message_of(result), part[:QUOTED_CHARS]
            entry.warn("busy", Message("cells.part_passed_over", complaint=complaint, part=part))
        else:
            times += entry.read("busy", result) or ()
    if any(each.date for each in times):
        entry.warn_if_ambiguous("busy", when.dates)
    for each in times:
        if each.start_s and each.end_s <= min(shift_start_s, _EARLIEST_MEETING_S):
            time, afternoon = clock(each.start_s), clock(each.start_s + 12 * HOUR_S)
            entry.warn("busy", Message("cells.at_night", time=time, afternoon=afternoon))
    return tuple(dict.fromkeys(times))


def _entries(text: str, between: str) -> list[str]:
    """Split a cell into its entries, wherever the pattern `between` is found."""
    return list(filter(None, map(str.strip, re.split(between, text, maxsplit=_MOST_ENTRIES))))
