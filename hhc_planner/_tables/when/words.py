"""The words that say when, in Thai and English, by the kind of token that each makes.

A new spelling usually belongs here. Add a synonym to its kind, such as another word for "week". Add
an abbreviation, such as `q.o.d`, to `_SHORT_FOR`, beside the words that it stands for.

Commas separate the words, which are in lower case. A dot or a space within a word is optional in a
cell. One word may be of several kinds, and the rules of `grammar` settle which is meant.
"""

from collections import defaultdict
from typing import Any

from ..months import MONTH_NAMES
from ..weekdays import WEEKDAY_NAMES

_ENGLISH_NUMBERS = "one two three four five six seven eight nine ten eleven twelve"
_THAI_UNITS = ("", "หนึ่ง", "สอง", "สาม", "สี่", "ห้า", "หก", "เจ็ด", "แปด", "เก้า")
_THAI_NUMBERS = [
    tens + ("เอ็ด" if tens and units == "หนึ่ง" else units)
    for tens in ("", "สิบ", "ยี่สิบ", "สามสิบ")
    for units in _THAI_UNITS
]

# The words that have a value, by their kind and that value.
_VOCABULARY: dict[str, dict[Any, str]] = {
    "weekday": {
        (day,): ", ".join([*names.split(), names.split()[0] + "s"])
        for day, names in enumerate(WEEKDAY_NAMES)
    }
    | {(6,): "sundays, sunday, sun, su, วันอาทิตย์, อาทิตย์, อา"},
    # T and S are each two weekdays, which only the order of a list can tell apart.
    "initial": {(0,): "m", (1, 3): "t", (2,): "w", (4,): "f", (5, 6): "s"},
    "weekdays": {
        (0, 1, 2, 3, 4): "week day, week days, working days, วันธรรมดา, วันทำการ, วันราชการ",
        (5, 6): "weekend, weekends, สุดสัปดาห์, วันหยุดสุดสัปดาห์, ส.-อ",
    },
    "month": {n: ", ".join(names.split()) for n, names in enumerate(MONTH_NAMES, start=1)},
    "number": {n: word for n, word in enumerate(_THAI_NUMBERS) if n}
    | {n: f"{word}, {_THAI_NUMBERS[n]}" for n, word in enumerate(_ENGLISH_NUMBERS.split(), 1)},
    "ordinal": {1: "first, แรก", 2: "second", 3: "third", 4: "fourth", -1: "last, สุดท้าย"},
    # These five are the units of a frequency. "months" is the unit, and "month" a name.
    "day": {"day": "day, days, d, วัน"},
    "week": {"week": "week, weeks, wk, wks, w, สัปดาห์, สัปดาห, สัปดา, สป, อาทิตย์"},
    "months": {"month": "month, months, mth, mths, mo, mos, m, เดือน, ด"},
    "period": {"fortnight": "fortnight, fortnights", "year": "year, years, yr, yrs, y, ปี"},
    "adverb": {"week": "weekly", "fortnight": "fortnightly", "month": "monthly"}
    | {"year": "yearly, annually"},
    "part": {
        "morning": "morning, mornings, a.m, เช้า, ก่อนเที่ยง",
        "afternoon": "afternoon, afternoons, p.m, บ่าย, หลังเที่ยง",
        "evening": "evening, evenings, เย็น",
    },
    # What may follow a clock time, by the half of the day or the Thai clock that it implies.
    "suffix": {
        "": "น, นาฬิกา, h, hr, hrs, o'clock",
        **{"morning": "a.m", "afternoon": "p.m, โมงเย็น"},
        **{"โมง": "โมง", "โมงเช้า": "โมงเช้า", "ทุ่ม": "ทุ่ม"},
    },
    "noon": {12: "noon, midday, เที่ยง, เที่ยงวัน", 24: "midnight, เที่ยงคืน, pt24h00m00s"},
}
# The words that need no value, by their kind.
_WITHOUT_VALUES = {
    "every": "every, each, q, ทุก, ราย, ประจำ, ประจำทุก, เป็นประจำทุก",
    "other": "other",
    "times": "time, times, visit, visits, x, ×, ครั้ง, หน, รอบ",
    "per": "per, a, an, in, in a, ต่อ, ใน, /",
    "apiece": "ละ",
    "of": "of, ของ",
    "numbered": "ที่, วันที่",
    "except": "except, except for, but, but not, not, excluding, excl, apart from, ยกเว้น, เว้น",
    "from": "from, since, starting, starting from, beginning, commencing, effective, as of, "
    "ตั้งแต่, เริ่ม, เริ่มตั้งแต่, จาก, นับแต่, นับจาก",
    "between": "between, ระหว่าง",
    "to": "to, up to, through, thru, -, ~, .., ถึง, until, till, til, จนถึง",
    "until": "until, till, til, up to, through, .., ถึง, จนถึง",
    "before": "before, by, no later than, not later than, not after, <, ก่อน, ไม่เกิน, ภายใน",
    "after": "after, not before, no earlier than, not earlier than, >, หลัง, หลังจาก, ไม่ก่อน",
    "onwards": "onward, onwards, ongoing, indefinitely, or later, เป็นต้นไป",
    "unknown_end": "further notice, ongoing, ?, ไม่มีกำหนด, ยังไม่มีกำหนด",
    "all_day": "any, any time, all day, whole day, full day, full time, ทั้งวัน, ได้ทั้งวัน, "
    "ตลอดวัน, เต็มวัน, เต็มเวลา, เวลาใดก็ได้, เวลาไหนก็ได้, ได้ทุกเวลา, ตลอดทั้งวัน, ไม่จำกัด",
    "half": "half, ครึ่ง",
    "and": "and, &, +, |, /, และ, กับ",
    "or": "or, หรือ",
    "slash": "/",
    "dash": "-",
    "plus": "+",
    "colon": ":",
    "semicolon": ";",
    "bracket": "(, ), [, ]",
    # These say nothing of when while they stand among the words of a label, as in `x-ray`.
    "inside_label": "a, an, in, in a, to, of, and, by, visit, visits, x, &, /, -, ที่, ใน, ของ, "
    "และ, กับ, ต่อ, ประจำ, ราย, รอบ, จาก",
    # The tokenizer drops these.
    "filler": "the, in the, on, at, @, only, at least, เวลา, ช่วง, ตอน, ภาค, เยี่ยม, เยี่ยมบ้าน, "
    "อย่างน้อย, เฉพาะ, เท่านั้น, ๆ",
    # Any unknown word can be a label. These are known to be one, even if a piece of them says when.
    "label": "leave, off, day off, days off, time off, off duty, study day, day care, away, "
    "hospital, meeting, meetings, training, clinic, lunch, handover, a/l, s/l, กลางวัน, "
    "พักเที่ยง, หลังคลอด, ลา, ลาป่วย, ลากิจ, ลาพักร้อน, ลาพักผ่อน, ลาคลอด, หยุด, "
    "ประชุม, อบรม, คลินิก, ไม่อยู่, ไม่ว่าง, งดเยี่ยม",
    # No rule takes these. They would change what a cell means, so they cannot pass as a label.
    "reserved": "no, never, unless, if, maybe, perhaps, possibly, prior, tbc, tbd, about, around, "
    "approx, early, late, mid, end, ends, ending, start, starts, begin, begins, next, this, today, "
    "tomorrow, yesterday, now, then, night, nights, overnight, hour, hours, min, mins, minutes, "
    "back, return, returns, returning, resume, resumes, cancel, cancelled, canceled, postponed, "
    "moved, swap, swapped, instead, free, available, odd, even, fifth, sometimes, some, plus, "
    "without, apart, exc, part, holidays, public holiday, bank holiday, bi weekly, bi monthly, "
    "ไม่, ห้าม, งด, ยกเลิก, เลื่อน, แลก, สลับ, แทน, ว่าง, กลับ, อาจ, ถ้า, หาก, ประมาณ, นอกเวลา, "
    "นอกจาก, พรุ่งนี้, คืน, ค่ำ, ดึก, ชั่วโมง, ชม, นาที, บางครั้ง, ต่อไป, ต่อเนื่อง, สิ้นสุด, "
    "นักขัตฤกษ์",
}
# By a phrase that the grammar reads, the words that are short for it.
_SHORT_FOR = {
    "1 times": "once, ครั้งเดียว, หนเดียว",
    "2 times": "twice",
    "3 times": "thrice",
    "every day": "daily, everyday, all days, all week",
    "every other": "alternate, alternating, alt",
    "1 / day": "q.d, o.d, every working day, ทุกวันเว้นวันหยุด",
    "2 / day": "b.i.d, b.d",
    "3 / day": "t.i.d, t.d.s",
    "every 2 days": "q.o.d, e.o.d",
    "every 3 months": "quarterly, ทุกไตรมาส, รายไตรมาส",
    "3 months": "ไตรมาส",
    "บ่าย 1 โมง": "บ่ายโมง",
    "before noon": "ก่อนเที่ยงวัน",
    "after noon": "หลังเที่ยงวัน",
    "08:30-16:30": "office hours, เวลาราชการ, ในเวลาราชการ, ตามเวลาราชการ",
}


def meanings_by_word() -> dict[str, dict[str, Any]]:
    """Turn the tables above round: for each word, its value as each kind that it can be."""
    meanings: dict[str, dict[str, Any]] = defaultdict(dict)
    tables = {kind: {None: words} for kind, words in _WITHOUT_VALUES.items()} | _VOCABULARY
    for kind, table in (tables | {"short_for": _SHORT_FOR}).items():
        for value, words in table.items():
            for word in words.split(", "):
                meanings[word][kind] = value
    return meanings
