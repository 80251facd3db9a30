"""One random register, written in a random mix of layouts, reads back as what it was."""

import datetime as dt
from contextlib import suppress
from random import Random
from typing import NamedTuple

import pytest

from hhc_planner import Calendar, InputError, read_caregivers, read_grid, read_patients
from hhc_planner._messages import in_language
from tests.tables.files import (
    CENTRE,
    write_html,
    write_ods,
    write_text,
    write_xls,
    write_xlsx,
)

WRITERS = (write_text, write_text, write_xlsx, write_xls, write_ods, write_html)
DAY_NAMES = (
    "Mon Tue Wed Thu Fri Sat Sun",
    "จ. อ. พ. พฤ. ศ. ส. อา.",
    "จันทร์ อังคาร พุธ พฤหัสบดี ศุกร์ เสาร์ อาทิตย์",
)
MONTHS = "มกราคม กุมภาพันธ์ มีนาคม เมษายน พฤษภาคม มิถุนายน กรกฎาคม สิงหาคม กันยายน ตุลาคม พฤศจิกายน ธันวาคม"
NAMES = (("มาลี", "ใจมา"), ("รวมพร", "สมมติ"), ("จันทร์", "ทดสอบ"), ("บุญมี", "บ้านดี"))


class Person(NamedTuple):
    id: str
    name: tuple[str, str]
    days: tuple[int, ...]
    half_hours: int
    has_ended: bool


class Columns(NamedTuple):
    """Neighbouring columns, perhaps under one upper header."""

    titles: list[str]
    cells: object  # a function of the person
    upper: str = ""


class Register:
    def __init__(self, seed):
        self.random = random = Random(seed)
        self.monday = dt.date(2026, 1, 5) + dt.timedelta(weeks=random.randrange(150))
        self.week = [self.monday + dt.timedelta(day) for day in range(7)]
        self.day_names = random.choice(DAY_NAMES).split()
        months = dict.fromkeys(MONTHS.split()[day.month - 1] for day in self.week)
        self.title = f"ทะเบียน เดือน{'-'.join(months)} {self.week[-1].year + 543}"
        self.people = [
            Person(
                f"{number:04}",
                random.choice(NAMES),
                tuple(sorted(random.sample(range(7), random.randint(1, 4)))),
                random.randint(1, 4),
                number % 4 == 3,
            )
            for number in range(10)
        ]

    def pick(self, *choices):
        return self.random.choice(choices)

    def day_titles(self):
        return self.pick(
            self.day_names,
            [f"{day:%d/%m/}{day.year + 543}" for day in self.week],
            [str(day.day) for day in self.week],
            [f"{name} {day.day}" for name, day in zip(self.day_names, self.week, strict=True)],
        )

    def marks(self, yes, no, upper):
        return Columns(
            self.day_titles(),
            lambda p: [yes if d in p.days else no for d in range(7)],
            self.pick("", upper),
        )

    def listed(self, title):
        def spread(person):
            return [*(self.day_names[day] for day in person.days), "", "", ""][:4]

        return self.pick(
            Columns([title], lambda p: [" ".join(spread(p))]), Columns([title, "", "", ""], spread)
        )

    def name(self):
        return self.pick(
            Columns(["ชื่อ-สกุล"], lambda p: [" ".join(p.name)]),
            Columns(["คำนำหน้า", "ชื่อ", "นามสกุล"], lambda p: ["นาง", *p.name]),
            Columns(["ชื่อ", "สกุล"], lambda p: [*p.name], "ชื่อ-สกุล"),
            Columns(["ชื่อ-สกุล", "", ""], lambda p: ["นาย", *p.name]),
        )

    def ending(self, word, date_title):
        before = f"{self.monday - dt.timedelta(1)}"
        return self.pick(
            Columns(["สถานะ"], lambda p: [word if p.has_ended else self.pick("", "ปกติ")]),
            Columns([date_title], lambda p: [before if p.has_ended else self.pick("", "-")]),
            Columns(["Active"], lambda p: [str(not p.has_ended)]),
        )

    def write(self, path, groups):
        groups = [*groups, Columns(["อายุ"], lambda p: [str(60 + len(p.days))])]
        self.random.shuffle(groups)
        titles = [title for group in groups for title in group.titles]
        uppers = [cell for g in groups for cell in [g.upper] + [""] * (len(g.titles) - 1)]
        header = [titles]
        if any(uppers):  # where the plain titles stand depends on how the cells were merged
            plain = [not group.upper for group in groups for _ in group.titles]
            cells = list(zip(uppers, titles, plain, strict=True))
            is_repeated = self.pick(True, False)
            header = [
                [title if is_plain else upper for upper, title, is_plain in cells],
                ["" if is_plain and not is_repeated else title for _, title, is_plain in cells],
            ]
        rows = [[self.title], *self.pick([], [[""]]), *header]
        has_villages = self.pick(True, False)
        for number, person in enumerate(self.people):
            if has_villages and number % 4 == 0:
                rows += [[f"รวมหมู่ {number // 4}", "4 คน"]] * bool(number)
                rows += [[f"หมู่ {number // 4 + 1} บ้านสมมติ"], *self.pick([], header)]
            rows.append([cell for group in groups for cell in group.cells(person)])
        rows += self.pick([], [[""], ["", "ลงชื่อ..........ผู้จัดทำ"], ["", "(นางนภา ทดลอง)"]])
        width = len(titles)
        return self.pick(*WRITERS)(path, [row + [""] * (width - len(row)) for row in rows])

    def meant(self):
        living = (person for person in self.people if not person.has_ended)
        return {(p.id, " ".join(p.name), self.week[day]) for p in living for day in p.days}


def assert_all_accounted_for(table, register):
    warnings = {finding.code for finding in table.findings if finding.severity != "note"}
    assert warnings <= {"cells.date_after_discharge"}
    assert table.rows_read == len(register.people)
    ended = {row.row_id[:4] for row in table.set_aside + table.ending}
    assert ended == {person.id for person in register.people if person.has_ended}


@pytest.mark.parametrize("seed", range(60))
def test_patients(tmp_path, seed):
    register = Register(seed)
    pick = register.pick
    tick = pick(("/", ""), ("✓", "-"), ("x", ""), ("1", "0"), ("TRUE", "FALSE"))
    groups = [
        Columns([pick("HN", "เลขบัตรประชาชน")], lambda p: [p.id]),
        register.name(),
        pick(
            register.marks(*tick, "วันเยี่ยม"),
            register.marks(*tick, "วันนัด"),
            register.listed("วันเยี่ยม"),
        ),
        pick(
            Columns(["ละติจูด", "ลองจิจูด"], lambda p: ["18.791", "98.981"], pick("", "พิกัด")),
            Columns(["พิกัด", ""], lambda p: ["18.791", "98.981"]),
            Columns(["X", "Y"], lambda p: ["497998", "2077700"]),
        ),
        pick(
            Columns(["ระยะเวลา"], lambda p: [str(30 * p.half_hours)]),
            Columns(["ระยะเวลา (ชม.)"], lambda p: [str(p.half_hours / 2)]),
            Columns(["ชม."], lambda p: [str(p.half_hours / 2)], "ระยะเวลา"),
        ),
        register.ending(pick("เสียชีวิต", "จำหน่าย", "Discharged"), pick("วันที่เสียชีวิต", "วันที่จำหน่าย")),
    ]
    table = read_patients(
        register.write(tmp_path / "table", groups), centre=CENTRE, crs="EPSG:32647"
    )
    due = [
        (v.patient_id, v.name, day)
        for day in register.week
        for v in Calendar().due(table.records, day)
    ]
    assert sorted(due) == sorted(register.meant())
    for visit in table.records:
        assert visit.duration_s == 1800 * register.people[int(visit.patient_id)].half_hours
        assert (visit.lat, visit.lon) == pytest.approx((18.791, 98.981), abs=2e-4)
    assert_all_accounted_for(table, register)


@pytest.mark.parametrize("seed", range(40))
def test_caregivers(tmp_path, seed):
    register = Register(seed)
    pick = register.pick
    duty = pick(("ช", "x"), ("/", ""), ("", "หยุด"), ("08.00-16.00", "OFF"), ("D", "ลา"))
    groups = [
        Columns(["รหัสเจ้าหน้าที่"], lambda p: [p.id]),
        register.name(),
        pick(
            register.marks(*duty, "ตารางเวร"),
            register.marks(*duty, "วันทำงาน"),
            register.listed("วันทำงาน"),
        ),
        register.ending(pick("ลาออก", "Retired"), "วันที่ลาออก"),
    ]
    table = read_caregivers(register.write(tmp_path / "table", groups))
    on_duty = [
        (c.caregiver_id, c.name, day)
        for day in register.week
        for c in Calendar().on_duty(table.records, day)
    ]
    assert sorted(on_duty) == sorted(register.meant())
    assert_all_accounted_for(table, register)


ODD_CELLS = (
    *("", "-", "x", "/", "0", "31", "²", "๒๑", "9" * 30, "จ", "วันจันทร์", "เช้า", "รวม", "ลงชื่อ", "ถึง"),
    *(
        "HN",
        "ชม.",
        "เสียชีวิต",
        "ลา",
        "ธ.ค. 69",
        "29/2/2570",
        "9999-12-31",
        "#N/A",
        "(",
        "8-16",
        "ตั้งแต่",
    ),
    *("วันลา", "วันเยี่ยม", "วันนัด", "สถานะ", "next visit", "ความถี่", "after", "busy", "ที่อยู่", "พัก"),
)


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("seed", range(10))
def test_whatever_stands_in_a_layout_the_reader_answers(tmp_path, seed):
    random, tables = Random(seed), 0
    for _ in range(10):
        register = Register(random.random())
        fixed = Columns(["id", "lat", "lon", "duration"], lambda p: [p.id, "18.7", "98.9", "30"])
        odd = Columns(
            random.sample(ODD_CELLS, 4),
            lambda p: random.choices(ODD_CELLS, k=4),
            register.pick("", *ODD_CELLS),
        )
        is_roster = register.pick(True, False)
        groups = [odd, register.name(), register.marks("/", "", ""), register.ending("ย้าย", "died")]
        groups.append(Columns(["id"], lambda p: [p.id]) if is_roster else fixed)
        rows = [row.cells for row in read_grid(register.write(tmp_path / "table", groups))]
        for row in random.choices(rows, k=6):
            row[random.randrange(len(row))] = random.choice(ODD_CELLS)
        with suppress(InputError):
            table = (read_caregivers if is_roster else read_patients)(
                write_text(tmp_path / "table", rows)
            )
            assert all(in_language(finding.text, "th") for finding in table.findings)
            tables += 1
    assert tables
