"""Half days, rotating shifts and the marks of a rota, as the hours that they give on each day."""

import datetime as dt

import pytest

from hhc_planner import Calendar, read_caregivers
from hhc_planner._care import clock
from tests.tables.files import grid, places, write_caregivers, write_text


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: read_caregivers(
        write_text(tmp_path / "c.csv", grid(text)), **options
    )


def hours(table, *days_of_march):
    """Of the first caregiver, with any gap in brackets. 8 March 2027 is a Monday."""
    days = []
    for day in days_of_march:
        on_duty = Calendar().on_duty(table.records[:1], dt.date(2027, 3, day))
        spans = [f"{clock(c.shift_start_s)}-{clock(c.shift_end_s)}" for c in on_duty]
        spans += [f"({clock(b.start_s)}-{clock(b.end_s)})" for c in on_duty for b in c.busy]
        days.append(" ".join(spans).replace(":00", "") or "off")
    return days


@pytest.mark.parametrize(
    ("leave", "week"),
    [
        ("19/3/70 บ่าย", ["08:30-16:30", "08:30-12", "08:30-16:30"]),
        ("19/3/70 ครึ่งวันเช้า", ["08:30-16:30", "13-16:30", "08:30-16:30"]),
        ("19 Mar 2027 10-11", ["08:30-16:30", "08:30-16:30 (10-11)", "08:30-16:30"]),
        ("19/3/70 เช้า; 19/3/70 บ่าย; Thu PM", ["08:30-12", "off", "08:30-16:30"]),
        ("ลาคลอดตั้งแต่ 19/3/70", ["08:30-16:30", "off", "off"]),
        ("until 19/3/70", ["off", "off", "08:30-16:30"]),
    ],
)
def test_leave(read, leave, week):
    table = read(f"id|shift|days_off\nA|เวลาราชการ|{leave}")
    assert (hours(table, 18, 19, 26), table.findings) == (week, ())


def test_half_a_day_has_no_break_and_no_overtime_into_the_leave(read):
    table = read("id|break|days_off\nA|60|19/3/70 บ่าย; 18/3/70 15-16")
    short, half = (Calendar().on_duty(table.records, dt.date(2027, 3, d))[0] for d in (18, 19))
    assert (short.rest, short._leaves_s) == (table.records[0].rest, 15 * 3600)
    assert (half.rest, half._leaves_s) == (None, 12 * 3600)


@pytest.mark.parametrize(
    ("entry", "on_the_19th"), [("19/3/70 ครึ่งวัน", "off"), ("32/3/70", "08-16"), ("19 มี.ค.", "08-16")]
)
@pytest.mark.parametrize("between", [", ", "; "])
def test_an_unreadable_entry_costs_no_other_date(read, entry, on_the_19th, between):
    table = read("id|days_off\nA|" + between.join(["Sun", "17/3/70", entry]))
    assert hours(table, 14, 16, 17, 19) == ["off", "08-16", "off", on_the_19th]
    assert (table.rejected, places(table, "warning")) == ((), [(2, "days_off")])


@pytest.mark.parametrize(
    ("rows", "days"),
    [
        ("7-13|8/3/70|14/3/70\nA|13-19|15/3/70|21/3/70", ["off", "07-13", "13-19", "off"]),
        ("13-19|15/3/70|21/3/70\nA|8-16|8/3/70|14/3/70", ["off", "08-16", "13-19", "off"]),
        ("7-13||14/3/70\nA|13-19|15/3/70|", ["07-13", "07-13", "13-19", "13-19"]),
        ("7-13||\nA|13-19|15/3/70|21/3/70", ["07-13", "07-13", "13-19", "07-13"]),
        ("8-16|1/4/2560|\nA|9-17|15/3/70|", ["08-16", "08-16", "09-17", "09-17"]),
        ("7-11|8/3/70|21/3/70\nA|16-20||", ["off", "07-20 (11-16)", "07-20 (11-16)", "off"]),
        (
            "7-11|8/3/70|31/3/70\nA|16-20|15/3/70|21/3/70",
            ["off", "07-11", "07-20 (11-16)", "07-11"],
        ),
    ],
)
def test_rows_with_their_own_dates_rotate(read, rows, days):
    table = read(f"id|shift|start_date|end_date\nA|{rows}")
    assert (hours(table, 7, 14, 15, 22), table.rejected) == (days, ())


def test_only_the_end_of_a_rotation_is_a_last_day(read):
    table = read("id|shift|start_date|end_date\nA|7-13|8/3/70|14/3/70\nA|13-19|15/3/70|21/3/70")
    assert ([row.last_day.day for row in table.ending], table.findings) == ([21], ())


@pytest.mark.parametrize(
    ("marks", "days", "is_warned"),
    [
        ("E|L|OFF", ["08-16", "08-16", "off"], True),
        ("D|L|D", ["08-16", "off", "08-16"], False),
        ("AM|PM|evening", ["07-11", "13-16", "16-19"], False),
        ("เช้า|บ่าย|/", ["07-11", "13-16", "08-16"], False),
        ("เช้า|บ่าย|ดึก", ["08-16", "08-16", "off"], True),
        ("เช้า|เช้า|หยุด", ["08-16", "08-16", "off"], True),
    ],
)
def test_the_marks_of_a_rota(read, marks, days, is_warned):
    table = read(f"id|Mon|Tue|Wed\nA|{marks}", parts_of_day={"morning": "07:00-11:00"})
    assert (hours(table, 8, 9, 10), bool(places(table, "warning"))) == (days, is_warned)


@pytest.mark.parametrize("column", ["shift", "days"])
def test_a_cell_may_give_each_weekday_its_hours(read, column):
    table = read(f"id|{column}\nA|Mon-Thu 8-12, 13-16; Fri 9-1")
    assert (hours(table, 11, 12, 13), table.findings) == (["08-16 (12-13)", "09-13", "off"], ())


@pytest.mark.parametrize(
    ("cells", "fridays"),
    [
        ({"days_off": "every other Friday from 10/3/70"}, "08-16 off 08-16 off"),
        ({"days_off": "ศุกร์เว้นศุกร์ ตั้งแต่ 19/3/70"}, "08-16 08-16 off 08-16"),
        ({"days_off": "Sun; Fri fortnightly from 1 to 18 Mar 2027"}, "off 08-16 08-16 08-16"),
        ({"days_off": "1st and 3rd Fri pm"}, "08-12 08-16 08-12 08-16"),
        ({"busy": "ศุกร์ 14-15 (สัปดาห์สุดท้ายของเดือน)"}, "08-16 08-16 08-16 08-16 (14-15)"),
        ({"days": "2nd Friday of the month", "shift": "9-15"}, "off 09-15 off off"),
        ({"days": "Mon-Thu; every other Fri from 5/3/70"}, "08-16 off 08-16 off"),
        ({"shift": "8-16; last Fri 8-12"}, "08-16 08-16 08-16 08-12"),
        ({"shift": "Fri 8-16; last Fri 8-12"}, "08-16 08-16 08-16 08-12"),
    ],
)
def test_days_that_come_in_some_weeks_only(tmp_path, cells, fridays):
    table = read_caregivers(write_caregivers(tmp_path, cells))
    assert " ".join(hours(table, 5, 12, 19, 26)) == fridays
    assert not table.findings


@pytest.mark.parametrize(
    "cell", ["Sun\n21/12/69, 23/12/69", "Sun\n21,23 ธ.ค. 69", "21,23/12/69\nSun,Sun"]
)
def test_a_cell_of_several_lines_in_a_narrow_table_is_no_further_row(tmp_path, cell):
    (path := tmp_path / "c.csv").write_text(f'caregiver_id,days_off\nC1,"{cell}"\nC2,Sat', "utf-8")
    first, second = read_caregivers(path).records
    assert (first.weekdays_off, {date.day for date in first.dates_off}) == ({6}, {21, 23})
    assert second.caregiver_id == "C2"


@pytest.mark.parametrize("cells", [('"', '"'), ('"Ann', 'Bea"')])
def test_stray_quotation_marks_in_a_narrow_table_swallow_no_row(tmp_path, cells):
    (path := tmp_path / "c.csv").write_text("caregiver_id,name\nC1,{}\nC2,{}\n".format(*cells))
    assert [each.caregiver_id for each in read_caregivers(path).records] == ["C1", "C2"]
