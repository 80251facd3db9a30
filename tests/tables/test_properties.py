"""Random tables, written in random spellings and formats, read back as what they were."""

import datetime as dt
from dataclasses import replace
from random import Random

import pytest
from openlocationcode import openlocationcode

from hhc_planner import (
    Break,
    Caregiver,
    InputError,
    Recurrence,
    Visit,
    read_caregivers,
    read_patients,
)
from hhc_planner._tables.columns import CAREGIVERS, PATIENTS
from tests.tables.files import CENTRE, write_html, write_ods, write_text, write_xls, write_xlsx

THAI_DIGITS = str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")
THAI_MONTHS = "ม.ค. ก.พ. มี.ค. เม.ย. พ.ค. มิ.ย. ก.ค. ส.ค. ก.ย. ต.ค. พ.ย. ธ.ค."
DAY_NAMES = (
    "Mon Tue Wed Thu Fri Sat Sun",
    "จ. อ. พ. พฤ. ศ. ส. อา.",
    "จันทร์ อังคาร พุธ พฤหัส ศุกร์ เสาร์ อาทิตย์",
)
NAMES = ("มาลี ใจมา", "คำปัน แสงดี", 'อ้าย "หนาน" คำ', "สมพร, นาง", "บุญมา; ลุง | ตา")


class Speller:
    """Writes values in one file's manner."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.format = self.pick("text", "text", "text", "xlsx", "xls", "ods", "html")
        self.encoding = self.pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp874")

    def pick(self, *choices):
        return self.random.choice(choices)

    def cell(self, typed, *texts):
        if typed is not None and self.format in ("xlsx", "xls", "ods") and self.pick(True, False):
            return typed
        text = self.pick(*texts)
        space = "" if self.encoding == "cp874" else "\u200b"
        return self.pick(text, text, text.translate(THAI_DIGITS), f" {text}\u00a0{space}")

    def clock_texts(self, time_s):
        hour, minute = divmod(time_s // 60, 60)
        return (
            *(f"{hour:02}:{minute:02}", f"{hour}:{minute:02}:00", f"{hour:02}.{minute:02} น."),
            *(f"{hour:02}{minute:02}", f"{hour + minute / 100:g}"),
            f"{(hour - 1) % 12 + 1}:{minute:02} {'PM' if hour >= 12 else 'AM'}",
        )

    def clock(self, time_s):
        hour, minute = divmod(time_s // 60, 60)
        typed = self.pick(dt.time(hour, minute), hour + minute / 100, hour * 100 + minute)
        return self.cell(typed, *self.clock_texts(time_s))

    def span(self, *ends):
        mark = self.pick("-", " - ", " – ", " ถึง ", " to ")
        return self.cell(None, mark.join(self.pick(*self.clock_texts(end)) for end in ends))

    def duration(self, duration_s):
        hours, minutes = divmod(total := duration_s // 60, 60)
        texts = (f"{total}", f"{total} นาที", f"{hours}:{minutes:02}", f"{hours} ชม. {minutes} นาที")
        return self.cell(self.pick(total, dt.time(hours, minutes)), *texts)

    def date_texts(self, date):
        day, month, year = date.day, date.month, date.year + 543
        return (
            *(f"{date}", f"{date:%Y%m%d}", f"{year}{date:%m%d}", f"{date:%d/%m/%Y}"),
            *(f"{day}/{month}/{year}", f"{day}/{month}/{year % 100}", f"{date:%d %b %Y}"),
            f"{day} {THAI_MONTHS.split()[month - 1]} {year}",
        )

    def date(self, date):
        return self.cell(date, *self.date_texts(date)) if date else self.pick("", "0000-00-00")

    def weekdays(self, days):
        names = self.pick(*DAY_NAMES).split()
        return self.pick(" ", ",", "; ").join(names[day] for day in days)

    def dms(self, degrees, side):
        minutes, seconds = divmod(round(degrees * 3600, 2), 60)
        sign = " องศา " if self.encoding == "cp874" else "°"
        return f"{minutes // 60:.0f}{sign}{minutes % 60:.0f}'{seconds:.2f}\"{side}"

    def angle(self, degrees, side):
        return self.cell(
            degrees, f"{degrees}", f"{degrees}".replace(".", ","), self.dms(degrees, side)
        )

    def pin(self, lat, lon):
        return self.pick(
            f"{lat}, {lon}",
            f"{self.dms(lat, 'N')} {self.dms(lon, 'E')}",
            f"https://www.google.com/maps/place/x/@18.7,98.9,17z/data=!3d{lat:f}!4d{lon:f}",
            openlocationcode.encode(lat, lon, 12),
        )

    def write(self, path, layout, records):
        columns = self.random.sample(list(records[0]), len(records[0]))
        titles = [self.pick(*layout.headers(column)) for column in columns]
        titles = [self.pick(title, title.upper(), title.replace("_", " ")) for title in titles]
        rows = [*self.pick([], [["รายชื่อ ปี 2569"], [""]]), titles]
        for record in records:
            rows += [[record[column] for column in columns], *self.pick([], [], [[""]])]
        if self.pick(True, False):
            rows = [["", *row, ""] for row in rows]
        if self.format == "text":
            return write_text(
                path, rows, self.pick(*",;\t|"), self.encoding, self.pick("\n", "\r\n")
            )
        writers = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods, "html": write_html}
        return writers[self.format](path, rows)


def some_date(random):
    return dt.date(2024, 1, 1) + dt.timedelta(random.randrange(2500))


def some_days(random):
    return frozenset(random.sample(range(7), random.randrange(4)))


def some_visit(random, number):
    earliest_s = random.randrange(6 * 60, 15 * 60, 5) * 60
    return Visit(
        visit_id=f"{number:05}",
        patient_id=f"{number:05}",
        name=random.choice(NAMES),
        lat=round(random.uniform(18.6, 18.9), 6),
        lon=round(random.uniform(98.8, 99.1), 6),
        earliest_s=earliest_s,
        latest_s=earliest_s + random.randrange(5, 240) * 60,
        duration_s=random.randrange(5, 150) * 60,
        recurrence=Recurrence(
            weekdays=some_days(random), date=random.choice([None, some_date(random)])
        ),
    )


def patient_records(spell, visits):
    axes = spell.pick(("lat", "lon"), ("x", "y"), ("y", "x"), None)
    is_ranged = spell.pick(True, False)
    for visit in visits:
        record = {
            "patient_id": visit.patient_id,
            "name": visit.name,
            "duration_min": spell.duration(visit.duration_s),
            "days": spell.weekdays(visit.recurrence.weekdays),
            "date": spell.date(visit.recurrence.date),
        }
        if axes:
            record |= {axes[0]: spell.angle(visit.lat, "N"), axes[1]: spell.angle(visit.lon, "E")}
        else:
            record["location"] = spell.pin(visit.lat, visit.lon)
        if is_ranged:
            record["window"] = spell.span(visit.earliest_s, visit.latest_s)
        else:
            record["earliest"] = spell.clock(visit.earliest_s)
            record["latest"] = spell.clock(visit.latest_s)
        yield record


@pytest.mark.parametrize("seed", range(80))
def test_patients_read_back(tmp_path, seed):
    spell = Speller(seed)
    visits = [some_visit(spell.random, number) for number in range(12)]
    path = spell.write(tmp_path / "table", PATIENTS, list(patient_records(spell, visits)))
    table = read_patients(path, centre=spell.pick(CENTRE, None))
    assert table.rejected == ()
    for read, visit in zip(table.records, visits, strict=True):
        assert (read.lat, read.lon) == pytest.approx((visit.lat, visit.lon), abs=1e-5)
        assert replace(read, lat=visit.lat, lon=visit.lon) == visit


@pytest.mark.parametrize("seed", range(40))
def test_caregivers_read_back(tmp_path, seed):
    spell = Speller(seed)
    random = spell.random
    caregivers = [
        Caregiver(
            caregiver_id=f"{number:03}",
            name=random.choice(NAMES),
            shift_start_s=random.randrange(6 * 60, 10 * 60, 5) * 60,
            shift_end_s=random.randrange(14 * 60, 20 * 60, 5) * 60,
            weekdays=some_days(random),
            dates_off=frozenset(some_date(random) for _ in range(random.randrange(4))),
            rest=Break(duration_s=2700, earliest_s=11 * 3600, latest_s=12 * 3600),
        )
        for number in range(8)
    ]
    records = [
        {
            "caregiver_id": each.caregiver_id,
            "name": each.name,
            "shift_start": spell.clock(each.shift_start_s),
            "shift_end": spell.clock(each.shift_end_s),
            "days": spell.weekdays(each.weekdays),
            "days_off": spell.pick(", ", ";", " ").join(
                spell.pick(*spell.date_texts(date)) for date in sorted(each.dates_off)
            ),
            "break_min": spell.duration(2700),
            "break_window": spell.span(11 * 3600, 12 * 3600 + 2700),
        }
        for each in caregivers
    ]
    table = read_caregivers(spell.write(tmp_path / "table", CAREGIVERS, records))
    assert list(table.records) == caregivers


def mangled(random, text):
    at = random.randrange(len(text) + 1)
    noise = "".join(random.choices("0123456789 .,:/-+'\"°น๑²eE#\n", k=random.randrange(4)))
    return text[:at] + noise + text[at + random.randrange(3) :]


@pytest.mark.parametrize("seed", range(20))
def test_whatever_is_typed_every_row_is_accounted_for(tmp_path, seed):
    spell = Speller(seed)
    spell.format, spell.encoding = "text", "utf-8"
    visits = [some_visit(spell.random, number) for number in range(60)]
    records = list(patient_records(spell, visits))
    for record in records:
        column = spell.pick(*record)
        record[column] = mangled(spell.random, record[column])
    table = read_patients(spell.write(tmp_path / "table", PATIENTS, records), centre=CENTRE)
    ids = {row.visit_id for row in (*table.records, *table.rejected)}
    assert len(ids - {""}) == len(visits)


@pytest.mark.parametrize("write", [write_text, write_xlsx, write_xls, write_ods])
def test_a_damaged_file_never_crashes_the_reader(tmp_path, write):
    random = Random(0)
    rows = [["id", "lat", "lon", "duration"], *([n, 18.79, 98.98, 30] for n in range(9))]
    sound = write(tmp_path / "table", rows).read_bytes()
    refusals = 0
    for _ in range(25):
        at = random.randrange(len(sound))
        rest = random.choice([b"", random.randbytes(4) + sound[at + 4 :]])
        (tmp_path / "table").write_bytes(sound[:at] + rest)
        try:
            read_patients(tmp_path / "table")
        except InputError:
            refusals += 1
    assert refusals
