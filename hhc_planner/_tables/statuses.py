"""The words of status. Only those that are listed here end or pause anything."""

import re
from enum import IntEnum
from functools import cache

from .cells import plain
from .dates import dates_and_words


class Status(IntEnum):
    """What a status does to its row, from the mildest to the gravest."""

    ACTIVE = 1
    POSTPONED = 2  # only one appointment is put off
    PAUSED = 3
    ENDED = 4
    GONE = 5  # the person has died or left, which bears on all their rows


_DEAD = "dead, died, deceased, death, passed away, เสียชีวิต, เสียชิวิต, ถึงแก่กรรม, มรณภาพ, ตาย"
# A column headed `status` may also tell of marriage, mobility or employment.
_NEUTRAL = (
    "active, current, normal, ok, new, single, married, widow, widowed, divorced, separated, ปกติ, "
    "ใช้งาน, ใหม่, เก่า, โสด, สมรส, คู่, หม้าย, ม่าย, หย่า, ร้าง, แยกกันอยู่, สมณะ, อยู่, ยังอยู่"
)
_WORDS = {
    "patient": {
        Status.ACTIVE: (
            f"{_NEUTRAL}, alive, open, ongoing, in care, under care, enrolled, pending, planned, "
            "scheduled, confirmed, booked, waiting, due, visited, done, follow up, stable, urgent, "
            "palliative, bedridden, housebound, homebound, not discharged, ไม่จำหน่าย, ยังไม่จำหน่าย, "
            "ยังไม่เยี่ยม, ยังไม่ได้เยี่ยม, มีชีวิต, ยังมีชีวิต, ระหว่าง, กำลัง, รอ, รับ, ติดตาม, ต่อ, ต่อเนื่อง, "
            "ยืนยัน, ตามนัด, คงที่, ด่วน, ติดเตียง, ติดบ้าน, ติดสังคม, ประคับประคอง, ระยะท้าย"
        ),
        Status.POSTPONED: "postponed, rescheduled, deferred, เลื่อน",
        Status.PAUSED: (
            "on hold, paused, suspended, hospitalised, hospitalized, in hospital, inpatient, "
            "admitted to hospital, นอน รพ, นอน โรงพยาบาล, admit รพ, อยู่ รพ, อยู่ โรงพยาบาล, งด, "
            "ระงับ, พักการดูแล, พักการเยี่ยม"
        ),
        Status.ENDED: (
            "discharge, discharged, d c, cancel, canceled, cancelled, closed, ended, inactive, "
            "terminated, stopped, withdrawn, moved, moved away, moved out, transferred, "
            "transferred out, จำหน่าย, จำหน่ายออก, ยกเลิก, ปิดเคส, ยุติ, สิ้นสุด, หยุดเยี่ยม, เลิกเยี่ยม, "
            "พ้นการดูแล, ไม่ใช้งาน, ย้าย, ย้ายออก, ย้ายที่อยู่, ย้ายถิ่น, ย้ายภูมิลำเนา, ย้ายออกนอกเขต, "
            "ย้ายออกนอกพื้นที่"
        ),
        Status.GONE: _DEAD,
    },
    "caregiver": {
        Status.ACTIVE: (
            f"{_NEUTRAL}, working, on duty, available, employed, full time, part time, permanent, "
            "temporary, contract, volunteer, ปฏิบัติงาน, ปฏิบัติหน้าที่, ทำงาน, พร้อม, ข้าราชการ, ลูกจ้าง, "
            "ประจำ, พนักงาน, พนักงานราชการ, พนักงานกระทรวง, จ้างเหมา, อาสาสมัคร, อสม, ทดลองงาน"
        ),
        Status.PAUSED: (
            "leave, maternity, maternity leave, paternity leave, sick, annual leave, study leave, "
            "unpaid leave, suspended, unavailable, ลา, ลาคลอด, ลาคลอดบุตร, ลาป่วย, ลากิจ, ลาพักร้อน, "
            "ลาพักผ่อน, ลาบวช, ลาอุปสมบท, ลาศึกษา, ลาศึกษาต่อ, ลาเรียน, พักงาน, พักราชการ, ไปช่วยราชการ"
        ),
        Status.ENDED: "inactive, ไม่ใช้งาน",
        Status.GONE: (
            f"{_DEAD}, resigned, retired, left, quit, dismissed, terminated, transferred out, "
            "ลาออก, เกษียณ, เกษียณอายุ, เกษียณอายุราชการ, ย้าย, ย้ายออก, โอนย้าย, พ้นสภาพ, เลิกจ้าง, "
            "ไล่ออก, ให้ออก, หมดสัญญา"
        ),
    },
}
# What is ended or goes on. Alone, these say that it goes on.
_CARE = "care, case, visit, visits, appointment, ดูแล, เยี่ยม, เยี่ยมบ้าน, นัด, รักษา, บริการ, เคส"
_FILLERS = (
    "patient, patients, staff, list, and, or, on, since, from, รายชื่อ, ผู้ป่วย, คนไข้, เจ้าหน้าที่, กลุ่ม, "
    "ราย, ที่, แล้ว, และ, หรือ, เมื่อ, ตั้งแต่, วันที่, ใน, การ, ความ, ชั่วคราว"
)
_LONGEST_CHARS = 120
_PUNCTUATION = re.compile(r"[^a-z\d\u0e01-\u0e4e]+")
_CODE = re.compile(r"^\d\d? ?[=.:-]? ?(?=\D)")
# A remark that speaks of a hospital, or takes the word back, is no mere remark.
_REMARK = re.compile(r"\((?![^)]*(?:รพ|โรงพยาบาล|hospital|ไม่|รอ|not|ญาติ|สามี|ภรรยา))[^)]*\)")
_DIED_OF = re.compile(r"(?:เสียชีวิต|died) ?(?:ที่|จาก|ด้วย|at |in |of )")


def status_of(text: str, kind: str) -> Status | None:
    """Read a status, which a date or a remark may follow.

    The result is None unless every word is known and the words agree.
    """
    if len(text) > _LONGEST_CHARS or "?" in text:
        return None
    words = _CODE.sub("", dates_and_words(plain(text))[1].strip())
    if _DIED_OF.match(words):
        return Status.GONE
    return _status_of_words(words, kind) or _status_of_words(_REMARK.sub(" ", words), kind)


def _status_of_words(text: str, kind: str) -> Status | None:
    """Return the gravest status among the words, or None if one is unknown or they conflict."""
    meanings, pattern = _glossary(kind)
    if pattern.sub("", text := _PUNCTUATION.sub(" ", text)).strip():
        return None
    words = {word.replace(" ", "") for word in pattern.findall(text)}
    statuses = {meanings[word] for word in words & meanings.keys()}
    if not statuses:
        return None if words.isdisjoint(_CARE.split(", ")) else Status.ACTIVE
    return None if Status.ACTIVE in statuses and len(statuses) > 1 else max(statuses)


@cache
def _glossary(kind: str) -> tuple[dict[str, Status], re.Pattern[str]]:
    """Return the status of each word, and a pattern that finds the words.

    Thai has no spaces between its words, so the longest word that fits is taken.
    """
    meanings = {
        word: status for status, words in _WORDS[kind].items() for word in words.split(", ")
    }
    words = sorted([*meanings, *f"{_CARE}, {_FILLERS}".split(", ")], key=len, reverse=True)
    choices = "|".join(word.replace(" ", " ?") for word in words)
    pattern = re.compile(rf"(?:{choices})(?!(?<=[a-z])[a-z])")
    return {word.replace(" ", ""): status for word, status in meanings.items()}, pattern
