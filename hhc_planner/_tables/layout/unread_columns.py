"""Warnings of the columns that are not read, which are judged by what they hold.

No list of headers is ever complete, so any column that could change who is due or on duty gets a
warning, with the config line that would read it.
"""

import re
from collections.abc import Callable

from ..._messages import Message
from ..cells import is_blank, parse_yes_no, plain, quoted, reads_as, try_parse
from ..dates import dates_and_words
from ..months import BUDDHIST_OFFSET, day_and_month
from ..statuses import Status, status_of
from ..when import parse_frequency, parse_span, parse_weekdays
from .day_headers import USUAL_READER, day_label, names_a_time
from .grid import Grid
from .ticks import CROSSES
from .titles import LONGEST_TITLE_CHARS

_LONGEST_CELL_CHARS = 200
_MOST_WORDS_TRIED = 2000
_LEAST_SHARE = 0.3
_YEARS_OF_BIRTHS = 15
_DECIDING = frozenset(
    {"days", "date", "start_date", "end_date", "frequency", "last_visit", "next_visit", "days_off"}
    | {"earliest", "latest", "window", "shift", "shift_start", "shift_end", "on_closed_days"}
    | {"discharge_date", "death_date", "active", "work_date", "after", "excluded_caregivers"}
    | {"x", "y", "leave_from", "leave_to", "away_from", "away_to"}
)
# Dates and times that say when something was, and ticks that say what somebody has.
_HISTORY = re.compile(
    r"birth|\bdob\b|timestamp|creat|updat|modif|regist|diagnos|admi[ts]|hire|assess|survey|"
    r"onset|licen|เกิด|ประทับเวลา|บันทึก|แก้ไข|ปรับปรุง|ทะเบียน|วินิจฉัย|วัน(?:ที่)?รับ|"
    r"บรรจุ|ประเมิน|สำรวจ|เริ่มป่วย|ใบอนุญาต"
)
_TRAITS = re.compile(
    r"\b(?:sex|gender|male|female|dm|ht|ckd|copd|ltc)\b|diabet|hypertens|stroke|"
    r"disab|bedridden|smok|consent|insur|"
    r"เพศ|^ชาย|^หญิง|โรค|เบาหวาน|ความดัน|พิการ|ติด(?:เตียง|บ้าน|สังคม)|สูงอายุ|สูบ|ดื่ม|แพ้|ยินยอม|สิทธิ"
)
_OF_STATUS = re.compile(r"status|discharg|\bdead|death|cancel|สถานะ|จำหน่าย|เสียชีวิต|ยกเลิก")
_OF_DUTY = re.compile(r"activ|visit|\bdue\b|duty|leave|\boff\b|เยี่ยม|นัด|เวร|หยุด|^ลา(?!ย)|วันลา")
_OF_TIME = re.compile(r"time|เวลา")
_OF_BREAK = re.compile(r"break|lunch|meal|\brest\b|พัก|ข้าว|อาหาร")
_OF_FREQUENCY = re.compile(r"freq|interval|how often|ความถี่|ครั้ง ?(?:/|ต่อ)|ทุกกี่")
_DAYS_IN_WORDS = re.compile(
    r"\b(?:mon|tues|wednes|thurs|fri|satur|sun)days?\b|วัน(?:จันทร์|อังคาร|พุธ|พฤหัส|ศุกร์|เสาร์|อาทิตย์)"
)
_FREQUENCY_IN_WORDS = re.compile(
    r"(?:สัปดาห์|อาทิตย์|เดือน)ละ|ครั้ง ?(?:/|ต่อ) ?(?:สัปดาห์|เดือน|วัน)|"
    r"ทุก ?\d+ ?(?:วัน|สัปดาห์|เดือน)|วันเว้นวัน|"
    r"\b(?:weekly|monthly|fortnightly)\b|(?:\ba|per|/) ?(?:week|month)\b|"
    r"every \d+ (?:day|week|month)"
)
_LEAVE = re.compile(r"หยุด|ลา|\boff\b|leave|absen")
# By kind of table, the column to offer for one that holds dates, going by words in its header.
_DATES_BY_HEADER = {
    "patient": {
        "last_visit": r"last|previous|visited|actual|ล่าสุด|ครั้งก่อน|เยี่ยมจริง|เยี่ยมแล้ว",
        "end_date": r"\bend|stop|discharg|death|died|d/c|สิ้นสุด|ยุติ|จำหน่าย|เสียชีวิต|ตาย",
        "start_date": r"start|begin|enrol|เริ่ม|แรกรับ",
        "away": r"away|ไม่อยู่|งด",
        "date": "",
    },
    "caregiver": {
        "end_date": r"resign|retire|\bleft|\bout ?date|ลาออก|เกษียณ|ย้ายออก|พ้นสภาพ",
        "start_date": r"joined|เริ่มงาน|ย้ายเข้า",
        "days_off": "",
    },
}
_TIMES_BY_HEADER = {
    "patient": {
        "earliest": r"start|from|open|เริ่ม|ตั้งแต่",
        "latest": r"\b(?:end|to|until)\b|clos|สิ้นสุด|ถึง",
        "window": "",
    },
    "caregiver": {
        "shift_start": r"start|from|\bin\b|เริ่ม|เข้า",
        "shift_end": r"\b(?:end|to|out)\b|เลิก|ออก",
        "shift": "",
    },
}
# Numbers say nothing of themselves, so these are told by their headers.
_NUMBERS_BY_HEADER = {
    "layout.unread_weeks": r"^(?:rota |cycle )?(?:week|wk)(?: ?no\.?| number| of (?:the )?month)?$"
    r"|^สัปดาห์",
    "layout.unread_staff": r"(?:no\.?|number|#) (?:of )?(?:carers|caregivers|nurses|staff)|^carers$"
    r"|double.?(?:up|hand)",
    "layout.unread_calls": r"^(?:morning|breakfast|lunch|tea|bed|evening|am|pm|เช้า|กลางวัน|บ่าย"
    r"|เย็น|ก่อนนอน)(?: ?(?:call|time|visit))?$",
    "layout.unread_hours": r"(?:max\w*|contract\w*|weekly) (?:hours|hrs)"
    r"|(?:hours|hrs) ?(?:per|a |/)|ชั่วโมง.*(?:ต่อ|/|สูงสุด)",
}


def judge_unread(grid: Grid) -> None:
    """Warn of each unread column that may matter, and list the others in one note."""
    _judge_care(grid)
    ignored = []
    for at in sorted(grid.unread):
        title, cells = grid.titles[at], set(grid.cells(at))
        if column := grid.alternatives.get(at):
            _remark_on_alternative(grid, at, column)
        elif at in grid.harmless:
            ignored.append(title)
        elif not all(map(is_blank, cells)) and (message := _what_it_holds(grid, at, cells)):
            grid.say("warning", message, at=at)
        elif title and (near := grid.vocabulary.resembles(title)) and near not in grid.columns:
            grid.say(
                "warning", Message("layout.looks_like", title=quoted(title), column=near), at=at
            )
        elif title:
            ignored.append(title[:LONGEST_TITLE_CHARS])
    if ignored:
        grid.say("note", Message("layout.ignored", titles=ignored))


def _judge_care(grid: Grid) -> None:
    """Warn of days or statuses under `care`, which is only text for the caregiver."""
    if (at := grid.columns.get("care")) is None or grid.is_mapped("care"):
        return
    message = _what_it_holds(grid, at, set(grid.cells(at)))
    if message and (what := message.values.get("what")):
        advice, title = message.values["advice"], grid.in_toml(at)
        grid.say(
            "warning", Message("layout.care_holds", what=what, advice=advice, title=title), at=at
        )
    elif message:  # ticks or codes, which would tell a caregiver nothing
        del grid.columns["care"]
        grid.say("warning", message, at=at)


def _remark_on_alternative(grid: Grid, at: int, column: str) -> None:
    """Say that a column is read from elsewhere, with a warning if the two disagree on a plan."""
    other = quoted(grid.title(column))
    pairs = zip(grid.cells(at), grid.cells(column), strict=True)
    if column in _DECIDING and any(not is_blank(own) and own != read for own, read in pairs):
        grid.say(
            "warning",
            Message(
                "layout.alternative", column=column, other=other, advice=grid.choice(at, column)
            ),
            at=at,
        )
    else:
        grid.say("note", Message("layout.read_from", column=column, other=other), at=at)


def _what_it_holds(grid: Grid, at: int, cells: set[str]) -> Message | None:
    """Word the warning for a column of statuses, days, times or marks. None for any other."""
    title = plain(grid.titles[at]).replace("_", " ")
    is_roster = grid.schema.kind == "caregiver"

    def holds(is_such: Callable[[str], object]) -> bool:
        return (
            grid.share([at], lambda cell: is_such(plain(cell[:_LONGEST_CELL_CHARS])))
            >= _LEAST_SHARE
        )

    def warning(what: Message, column: str) -> Message:
        advice = grid.choice(at, column)
        if column in grid.columns:
            other = quoted(grid.title(column))
            advice = Message("layout.would_replace", advice=advice, column=column, other=other)
        return Message("layout.unread", what=what, advice=advice)

    statuses = (
        status_of(cell, grid.schema.kind) for cell in sorted(cells, key=len)[:_MOST_WORDS_TRIED]
    )
    if any(status and status is not Status.ACTIVE for status in statuses):
        return warning(Message("layout.statuses"), "status")
    if holds(_names_weekdays) and not _HISTORY.search(title):
        return warning(
            Message("layout.weekdays"), "days_off" if is_roster and _LEAVE.search(title) else "days"
        )
    if not is_roster and (holds(_names_a_frequency) or _OF_FREQUENCY.search(title)):
        return warning(Message("layout.frequencies"), "frequency")
    if not _HISTORY.search(title) and holds(
        _reads_as_time if _OF_TIME.search(title) else _is_a_time
    ):
        column = _by_header(_TIMES_BY_HEADER[grid.schema.kind], title)
        if holds(_is_a_range):
            column = "shift" if is_roster else "window"
        if is_roster and _OF_BREAK.search(title):
            column = "break_min" if holds(_is_a_range) else "break_earliest"
        return warning(Message("layout.times"), column)
    if holds(_names_dates):
        if _HISTORY.search(title) or _spans_a_lifetime(cells):
            return None
        return warning(
            Message("layout.dates"), _by_header(_DATES_BY_HEADER[grid.schema.kind], title)
        )
    return _what_its_marks_say(grid, at, title, cells)


def _by_header(offers: dict[str, str], title: str) -> str:
    """Pick the first of the `offers` whose pattern is found in the title."""
    return next((offer for offer, words in offers.items() if re.search(words, title)), "")


def _what_its_marks_say(grid: Grid, at: int, title: str, cells: set[str]) -> Message | None:
    """Word the warning for a column of ticks or numbers, going by its header."""
    has_numbers = grid.share([at], re.compile(r"\d").match) >= _LEAST_SHARE
    if has_numbers and (code := _by_header(_NUMBERS_BY_HEADER, title)):
        is_staff, is_roster = code == "layout.unread_staff", grid.schema.kind == "caregiver"
        if code == "layout.unread_weeks" or is_roster == (code == "layout.unread_hours"):
            return Message(
                code, advice=grid.choice(at, "staff") if is_staff else grid.dismissal(at)
            )
    if _holds_ticks(cells, title):
        return Message("layout.unread_ticks", advice=grid.dismissal(at))
    if _OF_STATUS.search(title) and has_numbers and len(cells) > 1:
        return Message("layout.unread_codes", advice=grid.dismissal(at))
    return None


def _names_weekdays(text: str) -> bool:
    names_any = reads_as(parse_weekdays, text) or _DAYS_IN_WORDS.search(text)
    return bool(names_any) and not _names_dates(text)


def _names_a_frequency(text: str) -> bool:
    return bool(_FREQUENCY_IN_WORDS.search(text) or reads_as(parse_frequency, text))


def _names_dates(text: str) -> bool:
    """Whether a cell holds a date. Five digits are likelier a postcode than Excel's number."""
    dates = [date for date in dates_and_words(text)[0] if len(date) > len("50200")]
    if any(reads_as(USUAL_READER.away, date) or not date.isdecimal() for date in dates):
        return True
    return "/" not in text and bool(day_and_month(text))  # 12/3 is a house


def _spans_a_lifetime(cells: set[str]) -> bool:
    """Whether the years in these cells are so old and far apart that they are of births."""
    years = {int(year) for cell in cells for year in re.findall(r"(?<!\d)(?:19|2[045])\d\d", cell)}
    western = [year - BUDDHIST_OFFSET if year > 2400 else year for year in years]
    return bool(western) and max(western) - min(western) > _YEARS_OF_BIRTHS and max(western) < 2020


def _is_a_time(text: str) -> bool:
    """Whether a cell is surely a time. A weight or a temperature may look like 12.30."""
    return names_a_time(text) and not re.fullmatch(r"\d+\.\d+", text)


def _is_a_range(text: str) -> bool:
    return len(set(try_parse(parse_span, text) or ())) > 1


def _reads_as_time(text: str) -> bool:
    """Whether a cell can be a time, which is enough under a header that speaks of times."""
    return names_a_time(text) or bool(not text.isdecimal() and reads_as(USUAL_READER.window, text))


def _holds_ticks(cells: set[str], title: str) -> bool:
    """Whether a column holds only ticks or answers, of something other than a person's traits."""
    filled = [plain(cell) for cell in cells if not is_blank(cell)]
    answers = [
        cell in CROSSES or try_parse(parse_yes_no, cell) for cell in filled[:_MOST_WORDS_TRIED]
    ]
    if None in answers:
        return False
    if (
        _OF_STATUS.search(title)
        or _OF_DUTY.search(title)
        or (day_label(title) and not title.isdecimal())
    ):
        return True
    return any(answers) and not all(map(str.isdecimal, filled)) and not _TRAITS.search(title)
