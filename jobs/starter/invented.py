"""Invented patients and caregivers in Chiang Mai. The same size always gives the same people."""

import csv
import datetime as dt
import io
import math
from itertools import cycle
from random import Random
from typing import NamedTuple

Row = dict[str, object]

CENTRE = (18.7883, 98.9853)

_WOMEN = "บัวผัน คำแก้ว จันทร์ฟอง ศรีนวล บัวคำ แสงหล้า มาลี สมพร อำไพ ทองใบ เกี๋ยงคำ วันดี"
_MEN = "สมชาย คำปัน อินสม บุญมา ดวงดี ประเสริฐ สุทัศน์ อ้ายคำ ทองสุข บุญส่ง สิงห์คำ มานพ"
_STAFF = "กมลวรรณ ณัฐพล พิมพ์ชนก สุภาวดี ธนากร อรทัย วิภาดา ปิยะพงษ์ ชลธิชา รัตนา เกศินี"
_SURNAMES = (
    "ใจดี แสงดี วงศ์คำ คำมูล ปัญญาดี อินต๊ะวงศ์ ใจมา สุขใจ แก้วมณี ไชยวงศ์ "
    "บุญเรือง ดวงแก้ว ศรีวิชัย ทองคำ กันทะวงศ์ มณีวรรณ ธรรมใจ"
)
# Subdistricts, and roughly their middles.
_NEIGHBOURHOODS = (
    ("ศรีภูมิ", 18.794, 98.986),
    ("พระสิงห์", 18.785, 98.983),
    ("หายยา", 18.776, 98.984),
    ("ช้างม่อย", 18.793, 98.997),
    ("ช้างคลาน", 18.776, 98.997),
    ("วัดเกต", 18.787, 99.010),
    ("ช้างเผือก", 18.808, 98.978),
    ("สุเทพ", 18.790, 98.966),
    ("ป่าตัน", 18.811, 98.995),
    ("ป่าแดด", 18.761, 98.986),
    ("หนองหอย", 18.764, 99.008),
    ("ฟ้าฮ่าม", 18.808, 99.010),
)
_NEIGHBOURHOOD_DEGREES = 0.007  # about 750 m
_HINTS = ("มีสุนัข เรียกก่อนเข้าบ้าน", "โทรหาญาติก่อนถึง", "ซอยแคบ จอดรถปากซอย", "หูตึง พูดช้า ๆ")
_MORNING = (("08:30", "11:00"), ("09:00", "11:30"), ("08:15", "10:30"))
_AFTERNOON = (("13:00", "15:00"), ("12:30", "14:30"))
_ANY_TIME = (*_MORNING, *_AFTERNOON, ("09:00", "14:30"), ("10:00", "15:00"), ("", ""), ("", ""))


class _Need(NamedTuple):
    """A kind of care, and how many patients in a hundred need it."""

    notes: str
    frequency: str
    minutes: tuple[int, ...]
    per_hundred: int
    skill: str = ""
    windows: tuple[tuple[str, str], ...] = _ANY_TIME
    priority: int = 3
    staff: int = 1


_LIFT = _Need("ผู้ป่วยติดเตียง ต้องช่วยกันยกสองคน", "daily", (40, 45), 1, windows=_MORNING, staff=2)
_INSULIN = _Need("ฉีดอินซูลินและตรวจน้ำตาล", "daily", (20,), 8, "injection", _MORNING, priority=1)
_CHECK_UP = _Need("วัดความดันและจัดยา", "2/week", (20, 25, 30), 30)
_NEEDS = (
    _LIFT,
    _INSULIN,
    _Need("ทำแผลกดทับ", "daily", (30, 40, 45), 15, "wound", priority=2),
    _Need("เปลี่ยนสายสวนปัสสาวะ", "every 14 days", (30, 35), 6, "catheter", priority=2),
    _Need("กายภาพบำบัด ฝึกเดิน", "3/week", (45, 50, 60), 10, "physio"),
    _CHECK_UP,
    _Need("อาบน้ำและดูแลสุขอนามัย", "3/week", (40, 45, 60), 15),
    _Need("ติดตามอาการหลังออกจากโรงพยาบาล", "1/week", (25, 30, 40), 15),
)
_AT_DIALYSIS: Row = {
    "earliest": "",
    "latest": "",
    "window": "08:15-09:15, 14:15-15:00",
    "notes": "วัดความดันและจัดยา / ไปฟอกไต 10:00-14:00",
}
_SECOND_DOSE: Row = {"earliest": "", "latest": "", "gap_min": 360, "notes": "ฉีดอินซูลินเข็มที่สอง"}
_NURSE, _AIDE, _THERAPIST = "injection wound catheter", "", "physio"
_TEAM = (_NURSE, _AIDE, _THERAPIST, _NURSE, _AIDE, _NURSE)
_VISITS_EACH = 6.5
_SPARE_CAREGIVERS = 3


def invent_patients(visits: int, first_day: dt.date | None = None) -> list[Row]:
    """Orders whose first visits are all on `first_day`. Without one, every visit is daily."""
    random = Random(visits)
    # A small day still shows every kind of need.
    needs = [*_NEEDS, *random.choices(_NEEDS, [need.per_hundred for need in _NEEDS], k=visits)]
    shows_rules = first_day is not None and visits > len(_NEEDS)
    patients = visits - 1 if shows_rules else visits
    needs = random.sample(needs[:patients], patients)
    rows = [_patient(n, need, first_day, random) for n, need in enumerate(needs, start=1)]
    if shows_rules:
        rows[needs.index(_CHECK_UP)] |= _AT_DIALYSIS
        dose = rows[needs.index(_INSULIN)]
        morning, afternoon = (f"{dose['patient_id']}-{half}" for half in ("am", "pm"))
        dose |= {"visit_id": morning, "earliest": "08:15", "latest": "09:00"}
        rows.append(dose | _SECOND_DOSE | {"visit_id": afternoon, "after": morning})
    return rows


def _patient(number: int, need: _Need, first_day: dt.date | None, random: Random) -> Row:
    title, names = random.choice((("นาง", _WOMEN), ("นาย", _MEN)))
    subdistrict, lat, lon = random.choice(_NEIGHBOURHOODS)
    reach = _NEIGHBOURHOOD_DEGREES * math.sqrt(random.random())
    bearing = random.uniform(0, math.tau)
    earliest, latest = random.choice(need.windows)
    house = f"{random.randint(1, 240)}/{random.randint(1, 9)} ซอย {random.randint(1, 14)}"
    hints = [random.choice(_HINTS)] if random.random() < 0.3 else []
    return {
        "patient_id": f"P{number:04}",
        "name": f"{title}{random.choice(names.split())} {random.choice(_SURNAMES.split())}",
        "lat": round(lat + reach * math.cos(bearing), 6),
        "lon": round(lon + reach * math.sin(bearing), 6),
        "earliest": earliest,
        "latest": latest,
        "duration_min": random.choice(need.minutes),
        "frequency": need.frequency if first_day else "daily",
        "date": first_day if first_day and need.frequency != "daily" else "",
        "skills": need.skill,
        "priority": need.priority,
        "staff": need.staff,
        "address": f"{house} ต.{subdistrict} อ.เมืองเชียงใหม่",
        "phone": f"050-000-{number:04}",  # no Thai number starts with 050
        "notes": " / ".join([need.notes, *hints]),
    }


def invent_caregivers(visits: int) -> list[Row]:
    """A roster that can serve `invent_patients(visits)`, with a few to spare."""
    size = math.ceil(visits / _VISITS_EACH) + _SPARE_CAREGIVERS
    people = zip(range(1, size + 1), cycle(_STAFF.split()), cycle(_SURNAMES.split()), cycle(_TEAM))
    return [
        {
            "caregiver_id": f"C{number:03}",
            "name": f"{first_name} {surname}",
            "shift_start": "08:00",
            "shift_end": "16:00",
            "skills": skills,
            "vehicle": "motorcycle" if skills == _AIDE else "",
            "busy": "Wed 15:00-16:00" if skills == _THERAPIST else "",
            "break_min": 45,
            "break_earliest": "11:30",
            "break_latest": "13:30",
        }
        for number, first_name, surname, skills in people
    ]


def as_csv(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(
        text, list({key: None for row in rows for key in row}), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
