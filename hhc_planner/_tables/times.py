"""Reading the figures of a clock time, and durations. Both come out in seconds."""

import re

from .._messages import Message
from .cells import CellError, plain

Span = tuple[int | None, int | None]  # None is an open end

HOUR_S = 3600
DAWN_S = 5 * HOUR_S  # an earlier time is more likely a slip for the afternoon
NOON_S = 12 * HOUR_S
LATEST_CLOCK_S = 24 * HOUR_S  # a cell may say 24:00, but nothing later
_LONGEST_DURATION_S = 24 * HOUR_S
_SPELLINGS = tuple(
    re.compile(pattern)
    for pattern in (
        r"(\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?",
        r"(\d\d?)[.,](\d\d?)(?:\.(\d\d))?",
        r"(\d\d?)(\d\d)?(\d\d)?",
    )
)
_DAY_FRACTION = re.compile(r"0[.,]\d{3,}")  # an Excel time cell that has lost its format
_AMOUNT = r"(\d+(?:[.,]\d+)?)"
_HOURS_AND_MINUTES = re.compile(
    rf"(?:{_AMOUNT} ?(?:hours?|hrs?|h|ชั่วโมง|ช\.?ม)\.? ?(ครึ่ง)?)?"
    rf"(?:{_AMOUNT} ?(minutes?|mins?|m|นาที|น|')?\.?)?"
)
# Below this, a bare number with a fraction is more likely hours than minutes.
_SHORTEST_FRACTIONAL_MIN = 5


def clock_seconds(digits: str) -> int:
    """Read figures such as `8:30`, `8.3` or `0830` as seconds after midnight."""
    if _DAY_FRACTION.fullmatch(digits):
        return _fraction_in_minutes(digits) * 60
    if re.fullmatch(r"0[.,](?:25|5|75)", digits):
        hour = round(float(digits.replace(",", ".")) * 24)
        raise CellError(Message("cells.excel_time", hour=hour))
    if digits.isdecimal() and len(digits) in (3, 5):
        digits = "0" + digits
    found = next(filter(None, (spelling.fullmatch(digits) for spelling in _SPELLINGS)), None)
    if not found:
        raise CellError(Message("cells.not_time"))
    # Excel drops the last zero of 8.30.
    hours, minutes, seconds = int(found[1]), int((found[2] or "0").ljust(2, "0")), found[3] or "0"
    if minutes > 59 or int(seconds) > 59:
        raise CellError(Message("cells.not_clock"))
    time_s = hours * HOUR_S + minutes * 60 + int(seconds)
    if time_s > LATEST_CLOCK_S:
        raise CellError(Message("cells.past_midnight"))
    return time_s


def _fraction_in_minutes(text: str) -> int:
    """Read the fraction of a day as which Excel stores a time."""
    minutes = float(text.replace(",", ".")) * 24 * 60
    if abs(minutes - round(minutes)) > 0.1:
        raise CellError(Message("cells.not_time_fraction"))
    return round(minutes)


def parse_duration(text: str) -> int:
    """Read a length of time as seconds. A bare number is minutes."""
    duration_s = round(_minutes(plain(text)) * 60)
    if duration_s > _LONGEST_DURATION_S:
        raise CellError(Message("cells.longer_than_day"))
    return duration_s


def _minutes(text: str) -> float:
    """Read `45`, `1:30`, `1.5 h` or a time cell as a number of minutes."""
    if re.fullmatch(r"ครึ่ง ?(?:ชั่วโมง|ชม\.?)", text):
        return 30
    if _DAY_FRACTION.fullmatch(text):
        return _fraction_in_minutes(text)
    if found := re.fullmatch(
        r"(\d\d?):([0-5]\d)(?::([0-5]\d))?(?: ?(?:ชม\.?|ชั่วโมง|h|hrs?))?", text
    ):
        return int(found[1]) * 60 + int(found[2]) + int(found[3] or 0) / 60
    if len(text) > 40 or not (found := _HOURS_AND_MINUTES.fullmatch(text.replace(",", "."))):
        raise CellError(Message("cells.not_duration"))
    hours, half, amount, unit = found.groups()
    minutes = float(amount or 0)
    if not (hours or unit or minutes.is_integer()) and minutes < _SHORTEST_FRACTIONAL_MIN:
        raise CellError(Message("cells.minutes_or_hours"))
    return _hours_in_minutes(hours or "0") + (30 if half else 0) + minutes


def _hours_in_minutes(hours: str) -> float:
    """Read a number of hours. Both 1.5 and, written the Thai way, 1.30 are 90 minutes."""
    whole, _, fraction = hours.partition(".")
    if fraction.rstrip("0") in ("", "25", "5", "75"):
        return float(hours) * 60
    if len(fraction) == 2 and int(fraction) < 60 and int(fraction) % 5 == 0:
        return int(whole) * 60 + int(fraction)
    raise CellError(Message("cells.fraction_or_minutes"))
