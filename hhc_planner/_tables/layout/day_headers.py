"""Headers that name a day, and cells that name a time."""

import datetime as dt
import re
from typing import NamedTuple

from ..cells import plain, try_parse
from ..dates import DateReader
from ..months import day_and_month
from ..weekdays import WEEKDAY, WEEKDAY_NUMBERS
from ..when import WhenReader
from .options import USUAL_PARTS_OF_DAY

USUAL_READER = WhenReader(parts=USUAL_PARTS_OF_DAY)  # tells what kind of thing a cell holds
_PART_OF_DAY = (
    r"(?:(?:ช่วง|ตอน|รอบ|เวลา|ภาค|in the) ?)*"
    r"(?:(?:morning|afternoon|evening)s?|[ap]\.?m\.?|เช้า|บ่าย|เย็น|ก่อนเที่ยง|หลังเที่ยง)"
)

_LONGEST_LABEL_CHARS = 80
_NAME = rf"(?:วัน)?({WEEKDAY})\.?"
_WEEKDAY = re.compile(rf"(?:(.+?)[ _/:-]+)??{_NAME}(?:[ _-]*({_PART_OF_DAY}))?")
_BESIDE_WEEKDAY = re.compile(rf"(?:{_NAME}(?:ที่)?[ ,-]*)?(?:วันที่ ?)?(\d.*?)(?: {_NAME})?")
_CLOCK_MARK = re.compile(rf"\d[:.]\d\d(?![\d./])|\d ?น\.?$|โมง|{_PART_OF_DAY}")


class DayLabel(NamedTuple):
    """What a column's header says of its day. Any of the parts may be missing."""

    weekday: int | None = None
    day: int | None = None  # of the month
    month: int | None = None
    date: dt.date | None = None
    time: str = ""  # a part of the day, or its hours
    group: str = ""  # what else the header says, such as `days off`


def day_label(title: str) -> DayLabel | None:
    """Read a header such as `Mon`, `21`, `21 ธ.ค.` or `วันเยี่ยม [จันทร์]`, if it names a day."""
    if not title or len(title) > _LONGEST_LABEL_CHARS:
        return None
    label = DayLabel()
    for piece in filter(None, map(str.strip, re.split(r"[\[\]()]", plain(title)))):
        label = _with_piece(label, piece)
    return label if label.date or label.day or label.weekday is not None else None


def _with_piece(label: DayLabel, piece: str) -> DayLabel:
    """Add to the label what one piece of its header, in or out of brackets, says."""
    # Of the numbers that read as dates, only Excel's own for the coming years are likely any.
    could_be_date = not piece.isdecimal() or re.fullmatch(r"4[5-9]\d{3}|2[05]\d{6}", piece)
    if could_be_date and (date := try_parse(DateReader().parse, piece)):
        return label._replace(date=date)
    if found := _BESIDE_WEEKDAY.fullmatch(piece):
        weekday = WEEKDAY_NUMBERS.get(found[1] or found[3], label.weekday)
        if found[2].isdecimal() and 1 <= int(found[2]) <= 31:
            return label._replace(weekday=weekday, day=int(found[2]))
        if both := day_and_month(found[2]):
            return label._replace(weekday=weekday, day=both[0], month=both[1])
    if names_a_time(piece):
        return label._replace(time=piece)
    if (found := _WEEKDAY.fullmatch(piece)) and not re.fullmatch(
        rf"{_NAME}(?:\W.*)?", found[1] or ""
    ):
        group = f"{label.group} {found[1] or ''}".strip()
        return label._replace(
            weekday=WEEKDAY_NUMBERS[found[2]], time=found[3] or label.time, group=group
        )
    return label._replace(group=f"{label.group} {piece}".strip())


def names_a_time(text: str) -> bool:
    """Whether a text is a part of the day, or clock times that are more than a plain number."""
    return bool(_CLOCK_MARK.search(plain(text)) and try_parse(USUAL_READER.window, text))
