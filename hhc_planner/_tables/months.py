"""Months by name and years in either era, in a date or alone in a title."""

import datetime as dt
import re

from .cells import plain

BUDDHIST_OFFSET = 543
MONTH_NAMES = (
    "january jan มกราคม มกรา ม.ค",
    "february feb กุมภาพันธ์ กุมภา ก.พ",
    "march mar มีนาคม มีนา มี.ค",
    "april apr เมษายน เมษา เม.ย",
    "may พฤษภาคม พฤษภา พ.ค",
    "june jun มิถุนายน มิถุนา มิ.ย",
    "july jul กรกฎาคม กรกฏาคม กรกฎา ก.ค",
    "august aug สิงหาคม สิงหา ส.ค",
    "september sept sep กันยายน กันยา ก.ย",
    "october oct ตุลาคม ตุลา ต.ค",
    "november nov พฤศจิกายน พฤศจิกา พ.ย",
    "december dec ธันวาคม ธันวา ธ.ค",
)
_MONTHS = {
    name.replace(".", ""): number
    for number, names in enumerate(MONTH_NAMES, start=1)
    for name in names.split()
}
MONTH = "|".join(" ".join(MONTH_NAMES).replace(".", r"\.?").split())
YEAR = r"(?:(?:[พค]\.? ?ศ\.?|b\.?e\.?) ?)?(?P<y>\d{4}|\d\d)"
DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_DAY_AND_MONTH = re.compile(rf"{DAY}(?:[ /.-]*(?P<m>{MONTH})\.?|/(?P<figures>\d\d?))")
_MONTH_AND_YEAR = re.compile(
    rf"(?<![a-z])(?:(?P<first>{MONTH})\.? ?(?:-|to|ถึง) ?(?:\d\d? ?)?)?"
    rf"(?:(?P<m>{MONTH})[ .,-]*(?:ปี ?)?|(?<![\d/])(?P<figures>0?[1-9]|1[0-2])/(?=\d{{4}}))"
    rf"{YEAR}(?!\d|, ?\d)"
)


def day_and_month(text: str) -> tuple[int, int] | None:
    """Read a date that has no year, such as `21 Dec` or `21/12`."""
    if not (found := _DAY_AND_MONTH.fullmatch(plain(text))):
        return None
    day, month = int(found["d"]), month_number(found["m"] or found["figures"])
    return (day, month) if 1 <= day <= 31 and 1 <= month <= 12 else None


def month_named_in(text: str) -> dt.date | None:
    """Return the first day of the first month that a title names with its year."""
    if not (found := _MONTH_AND_YEAR.search(plain(text))):
        return None
    year, last = western_year(found["y"]), month_number(found["m"] or found["figures"])
    first = month_number(found["first"]) if found["first"] else last
    return dt.date(year - (first > last), first, 1) if 2000 <= year < 2200 else None


def month_number(text: str) -> int:
    return _MONTHS.get(text.replace(".", "")) or int(text)


def western_year(digits: str) -> int:
    """Read a year of either era. Two digits are Buddhist from 50 up."""
    year = int(digits)
    if len(digits) == 2:
        return 2000 + year if year < 50 else 2500 + year - BUDDHIST_OFFSET
    if 1950 <= year < 2000:  # Excel has put 19 before a Buddhist year of two digits
        return year + 600 - BUDDHIST_OFFSET
    return year - BUDDHIST_OFFSET if 2500 <= year < 2700 else year
