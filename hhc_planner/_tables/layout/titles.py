"""The title over a column: when two are the same, and the unit that one names."""

import re
from collections.abc import Collection

from ..cells import plain
from ..columns import CITIZEN_ID

LONGEST_TITLE_CHARS = 100

BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]?")
TIME_UNITS = {
    "hours": re.compile(r"(?<![a-z])(?:hours?|hrs?|h)(?![a-z])|ช\.?ม|ชั่วโมง"),
    "seconds": re.compile(r"(?<![a-z])(?:seconds?|secs?)(?![a-z])|(?<= \()s\b|_s$|วินาที"),
    "minutes": re.compile(r"(?<![a-z])(?:minutes?|mins?)(?![a-z])|(?<!วิ)นาที"),
}
_COUNT = r"(?:จำนวน)?(?:ครั้ง|วัน|times|visits|days)?[ _]?(?:/|ต่อ|per)[ _]?"
PERIODS = {
    "{}/week": re.compile(rf"{_COUNT}(?:สัปดาห์|อาทิตย์|week|wk)"),
    "{}/month": re.compile(rf"{_COUNT}(?:เดือน|month)"),
    "{}/year": re.compile(rf"{_COUNT}(?:ปี|year)"),
    "every {} days": re.compile(r"ทุก ?(?:กี่|\.+|x|n)? ?วัน|(?:every|interval)[ _]\(?(?:[nx] )?days"),
}


def title_key(title: str) -> str:
    """Keep only the letters and digits, so that case, spacing and punctuation do not count."""
    return re.sub(r"[^a-z0-9\u0e01-\u0e4e]", "", plain(title[:LONGEST_TITLE_CHARS]))


def folded(title: str) -> str:
    """Spell a title without case or spaces. Unlike `title_key`, this keeps its punctuation."""
    return "".join(plain(title).split())


def is_one_of(title: str, titles: Collection[str]) -> bool:
    """Whether a title is among these, with or without its remark in brackets."""
    return not {title_key(title), title_key(BRACKETS.sub("", title))}.isdisjoint(
        map(title_key, titles)
    )


def heads_citizen_ids(title: str) -> bool:
    return is_one_of(title, CITIZEN_ID.split(","))


def time_unit(title: str) -> str | None:
    """Return `hours`, `minutes` or `seconds` if a header names just one of them.

    The `_min` that ends our own names does not count.
    """
    words = plain(title[:LONGEST_TITLE_CHARS]).replace("_min", "")
    units = [unit for unit, pattern in TIME_UNITS.items() if pattern.search(words)]
    return units[0] if len(units) == 1 else None


def period(title: str) -> str | None:
    """Return the template that makes a frequency of a bare number under this header, if any."""
    words = plain(title[:LONGEST_TITLE_CHARS])
    return next((template for template, pattern in PERIODS.items() if pattern.search(words)), None)
