"""What a heading between the rows, or a sheet's name, says of its section: the rows under it."""

import re

from ..cells import plain, reads_as
from ..dates import DateReader
from ..months import month_named_in
from ..statuses import Status, status_of
from ..when import parse_frequency, parse_weekdays
from .day_headers import names_a_time
from .non_data_rows import COUNT

NO_CELLS = {"": ""}  # a heading that is understood, and gives nothing to any column
# A caregiver may well have an id such as `Team A`, and no other cell.
SURELY_A_PLACE = re.compile(r"หมู่|ม\.|ตำบล|บ้าน|(?:village|moo) ?\d", re.IGNORECASE)

_VILLAGE = re.compile(
    r"หมู่|ม\.? ?\d|บ้าน|บ\. ?\S|ตำบล|ต\. ?\S|ชุมชน|เขต|โซน|สาย(?:ที่)? ?\d|ทีม(?:ที่)? ?\w\b"
    r"|(?:village|moo|ban|baan|tambon|zone|area|team)(?![a-z])"
)
_TRIMMINGS = re.compile(
    r"^\d\d?[.)] |^(?:รายชื่อ|ตาราง|กลุ่ม|ผู้ป่วย|คนไข้|นัด|เยี่ยม(?:บ้าน)?|ประจำ|patients?|visits?|[ :*=-])+"
    rf"|{COUNT.pattern}$|(?: patients| visits|[ :*=-])+$"
)
# A short name of a weekday, alone in a row, may be somebody's name.
_SURELY_A_DAY = re.compile(r"วัน|day|[ ,-]")
_LONGEST_HEADING_CHARS = 150


def is_village(text: str) -> bool:
    """Whether a heading or a sheet's name is that of a village, an area or a team."""
    return bool(_VILLAGE.match(_TRIMMINGS.sub("", plain(text[:_LONGEST_HEADING_CHARS]))))


def section_of(text: str, kind: str, *, is_sheet: bool = False) -> dict[str, str]:
    """Return the cells, by column, that a heading gives its rows. Empty if it is not understood."""
    if len(text) > _LONGEST_HEADING_CHARS:
        return {}
    if (status := status_of(text, kind)) and status is not Status.ACTIVE:
        return {"status": text}
    words = _TRIMMINGS.sub("", plain(text)).strip()
    if reads_as(parse_weekdays, words) and (is_sheet or _SURELY_A_DAY.search(plain(text))):
        return {"days": words}
    if not words.isdecimal() and reads_as(DateReader().parse, words):
        return {"date" if kind == "patient" else "work_date": words}
    if kind == "patient" and reads_as(parse_frequency, words):
        return {"frequency": words}
    if kind == "patient" and names_a_time(words) and len(words) > len("am"):
        return {"window": words}
    if status:
        return {"status": ""}
    return NO_CELLS if is_village(text) or month_named_in(text) else {}
