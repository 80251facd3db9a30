"""How often care is ordered, in English and Thai."""

import re

from .._messages import Message
from .._recurrence import Frequency
from .cells import CellError, plain

_LONGEST_CHARS = 60
_LONGEST_INTERVAL_DAYS = 731
_UNIT_DAYS = {"d": 1, "w": 7, "f": 14, "m": 365 / 12, "y": 365}
_ENGLISH_NUMBERS = "one two three four five six seven eight nine ten eleven twelve"
_THAI_NUMBERS = "หนึ่ง สอง สาม สี่ ห้า หก เจ็ด แปด เก้า"

# Each spelling is brought down to a few signs: x for times, / for per, q for every, and a unit.
_SIGNS = tuple(
    (re.compile(words), f" {signs} ")
    for words, signs in (
        (r"[()]|\.$|เยี่ยม(?:บ้าน)?|อย่างน้อย|at least", ""),
        (r"วันเว้นวัน|alternate days?|\bq\.?o\.?d\b|\beod\b", "q 2 d"),
        (r"(?:สัปดาห์|อาทิตย์)เว้น(?:สัปดาห์|อาทิตย์)|alternate weeks?", "q 2 w"),
        (r"เดือนเว้นเดือน|alternate months?", "q 2 m"),
        (r"\bquarterly\b|(?:ทุก|ราย)ไตรมาส|ไตรมาสละ ?(?:1 ?)?ครั้ง", "q 3 m"),
        (r"\bdaily\b|\beveryday\b|\bq\.?d\b|\bod\b|ทุกวัน(?:ทำการ|ราชการ)|every working day", "q d"),
        (r"\bweekly\b", "q w"),
        (r"\bfortnightly\b", "q f"),
        (r"\bmonthly\b", "q m"),
        (r"\byearly\b|\bannually\b", "q y"),
        (r"\bonce\b|(?:ครั้ง|หน)เดียว", "1 x"),
        (r"\btwice\b", "2 x"),
        (r"\bthrice\b", "3 x"),
        (r"\bother\b|\bsecond\b", "2"),
        (r"(?<=\d)(?:nd|rd|th)\b", ""),
        ("สิบสี่", "14"),
        ("สิบห้า", "15"),
        ("สิบ", "10"),
        *((rf"\b{word}\b", str(n)) for n, word in enumerate(_ENGLISH_NUMBERS.split(), start=1)),
        *((word, str(n)) for n, word in enumerate(_THAI_NUMBERS.split(), start=1)),
        (r"times?\b|visits?\b|ครั้ง|หน|รอบ|×|(?<![a-z])x", "x"),
        (r"\bevery\b|\beach\b|ทุก ?ๆ?|ราย|ประจำ|\bq(?=[\ddwm])", "q"),
        (r"\bper\b|\ban?\b|\bin\b|ต่อ|ใน|/", "/"),
        (r"days?\b|วัน", "d"),
        (r"weeks?\b|wks?\b|สัปดาห์?|สัปดาห|อาทิตย์|สป\.?", "w"),
        (r"fortnights?\b", "f"),
        (r"months?\b|mths?\b|mos?\b|เดือน|ด\.?", "m"),
        (r"years?\b|yrs?\b|ปี", "y"),
    )
)
_PERIOD = r"(?P<length>\d{1,3})? ?(?P<unit>[dwfmy])"
_FORMS = tuple(
    re.compile(form)
    for form in (
        rf"(?P<visits>\d{{1,3}}) ?(?:[xd] ?[/q]?|[/q]) ?{_PERIOD}",  # 2 times a week
        rf"(?:x ?/|q) ?{_PERIOD}(?: ?/? ?(?P<visits>\d{{1,3}})? ?x)?",  # every 14 days
        rf"{_PERIOD} ?(?:ละ|/)? ?(?P<visits>\d{{1,3}})? ?x",  # สัปดาห์ละ 2 ครั้ง
        rf"{_PERIOD} ?ละ ?(?P<visits>\d{{1,3}}) ?d?",
    )
)
_MENTIONS_A_PERIOD = re.compile(r"day|week|month|วัน|สัปดาห์|อาทิตย์|เดือน|ครั้ง")


def parse_frequency(text: str) -> Frequency:
    signs = plain(text[: _LONGEST_CHARS + 1])
    if re.fullmatch(r"bi-? ?(?:week|month)ly", signs):
        raise CellError(Message("cells.frequency_ambiguous"))
    for words, sign in _SIGNS:
        signs = words.sub(sign, signs)
    signs = " ".join(signs.split())
    found = next(filter(None, (form.fullmatch(signs) for form in _FORMS)), None)
    if not found or len(text) > _LONGEST_CHARS:
        raise CellError(Message("cells.not_frequency"))
    return _frequency(int(found["visits"] or 1), int(found["length"] or 1), found["unit"])


def _frequency(visits: int, length: int, unit: str) -> Frequency:
    days = length * _UNIT_DAYS[unit]
    if not visits or not days:
        raise CellError(Message("cells.frequency_never"))
    if visits > round(days):
        raise CellError(Message("cells.frequency_too_high"))
    if length == 1 and unit in "wm":
        return Frequency(per="week" if unit == "w" else "month", visits=visits)
    if days / visits > _LONGEST_INTERVAL_DAYS:
        raise CellError(Message("cells.frequency_too_low"))
    return Frequency(per="days", days=int(days / visits))  # rounded down: never less than ordered


def orders_nothing(text: str) -> bool:
    """Such as `0/week`, which is no blank: a blank is due every working day."""
    return text.startswith(("0/", "every 0 "))


def mentions_a_period(text: str) -> bool:
    """Whether this is meant as a frequency, readable or not."""
    return bool(_MENTIONS_A_PERIOD.search(text.lower()))
