"""Clock times, ranges of them, and durations. All come out in seconds."""

import re

from .._care import DAY_S
from .._messages import Message
from .cells import CellError, plain

Span = tuple[int | None, int | None]  # None is an open end

HOUR_S = 3600
_NOON_S = 12 * HOUR_S
_CLOCK = re.compile(
    # Databases and Excel put their day zero in front of a bare time.
    r"(?:(?:1899-12-3[01]|19(?:00|04|70)-01-01)[ t])?(?:เวลา ?)?"
    r"(?P<digits>\d(?:[\d:.,h ]*\d)?) ?"
    r"(?:(?P<half>[ap])\.? ?m\.?|น\.?|นาฬิกา|h|hrs?\.?)?"
)
_SPELLINGS = tuple(
    re.compile(pattern)
    for pattern in (
        r"(\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?",
        r"(\d\d?)[.,](\d\d?)(?:\.(\d\d))?",
        r"(\d\d?)(\d\d)?(\d\d)?",
    )
)
_DAY_FRACTION = re.compile(r"0[.,]\d{3,}")  # an Excel time cell that has lost its format
_RANGE_MARK = re.compile(r" ?(?:-+|~|\.\.|to|ถึง) ?")
_OPEN_RANGE = re.compile(r"(?:(?P<before>before|by|ก่อน|ไม่เกิน)|after|from|หลัง|ตั้งแต่) ?(?P<time>.+)")
_WHOLE_DAY = frozenset({"any", "anytime", "any time", "all day", "ทั้งวัน", "ตลอดวัน"})
_AMOUNT = r"(\d+(?:[.,]\d+)?)"
_HOURS_AND_MINUTES = re.compile(
    rf"(?:{_AMOUNT} ?(?:hours?|hrs?|h|ชั่วโมง|ช\.?ม)\.? ?(ครึ่ง)?)?"
    rf"(?:{_AMOUNT} ?(minutes?|mins?|m|นาที|น|')?\.?)?"
)
# Below this, a bare number with a fraction is more likely hours than minutes.
_SHORTEST_FRACTIONAL_MIN = 5


def parse_clock(text: str) -> int:
    text = plain(text)
    if text in ("noon", "เที่ยง", "เที่ยงวัน"):
        return _NOON_S
    if text in ("1900-01-01", "pt24h00m00s"):  # what Excel and LibreOffice store for 24:00
        return DAY_S
    if not (found := _CLOCK.fullmatch(text)):
        raise CellError(Message("cells.not_time"))
    time_s = _clock_digits(re.sub(r" ?([:.]) ?", r"\1", found["digits"]))
    if found["half"] == "p" and time_s < _NOON_S:
        return time_s + _NOON_S
    if found["half"] == "a" and time_s >= _NOON_S:
        if time_s >= _NOON_S + HOUR_S:
            raise CellError(Message("cells.not_before_noon"))
        return time_s - _NOON_S
    return time_s


def parse_end(text: str) -> int:
    """A time at which something ends: 00:00 is the midnight after."""
    return parse_clock(text) or DAY_S


def _clock_digits(digits: str) -> int:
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
    if time_s > DAY_S:
        raise CellError(Message("cells.past_midnight"))
    return time_s


def _fraction_in_minutes(text: str) -> int:
    minutes = float(text.replace(",", ".")) * DAY_S / 60
    if abs(minutes - round(minutes)) > 0.1:
        raise CellError(Message("cells.not_time_fraction"))
    return round(minutes)


def parse_span(text: str) -> Span:
    """The start and end of a range. A single time is both."""
    text = plain(text)
    if text in _WHOLE_DAY:
        return None, None
    ends = _RANGE_MARK.split(re.sub(r"^(?:from|ตั้งแต่) ?", "", text))
    if len(ends) == 2 and all(ends):
        start_s, end_s = parse_clock(ends[0]), parse_end(ends[1])
        shares_pm = "p" in ends[1] and "m" not in ends[0] and start_s + _NOON_S <= end_s  # 1-3 PM
        return start_s + _NOON_S * shares_pm, end_s
    if found := _OPEN_RANGE.fullmatch(text):
        time = found["time"]
        return (None, parse_end(time)) if found["before"] else (parse_clock(time), None)
    return parse_clock(text), parse_end(text)


def parse_duration(text: str) -> int:
    duration_s = round(_minutes(plain(text)) * 60)
    if duration_s > DAY_S:
        raise CellError(Message("cells.longer_than_day"))
    return duration_s


def _minutes(text: str) -> float:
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
    """1.5 hours are 90 minutes, and so, written the Thai way, are 1.30."""
    whole, _, fraction = hours.partition(".")
    if fraction.rstrip("0") in ("", "25", "5", "75"):
        return float(hours) * 60
    if len(fraction) == 2 and int(fraction) < 60 and int(fraction) % 5 == 0:
        return int(whole) * 60 + int(fraction)
    raise CellError(Message("cells.fraction_or_minutes"))
