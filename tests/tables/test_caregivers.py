import datetime as dt

import pytest

from hhc_planner import Break, Caregiver, InputError, read_caregivers
from hhc_planner._care import Busy, Shift
from tests.tables.files import places, write_caregivers, write_patients

HOUR = 3600


@pytest.fixture
def read(tmp_path):
    return lambda *records: read_caregivers(write_caregivers(tmp_path, *records))


def test_an_id_is_enough(read):
    assert read({}).records == (Caregiver(caregiver_id="C1"),)


def test_every_column(read):
    row = {
        **{"ชื่อ-สกุล": "รัตนา", "เวลาทำงาน": "07.00-15.00 น.", "days": "จ-ศ", "skills": "Wound IV"},
        **{"days_off": "พุธ, 21-22 ธ.ค. 69", "capacity": "0", "max_visits": "6 ราย"},
        **{"break_min": "1 ชม.", "break_earliest": "11", "break_latest": "13"},
        **{"lat": "18,79", "lon": "98,98"},
    }
    assert read(row).records == (
        Caregiver(
            caregiver_id="C1",
            name="รัตนา",
            shift_start_s=7 * HOUR,
            shift_end_s=15 * HOUR,
            weekdays=frozenset(range(5)),
            weekdays_off=frozenset({2}),
            dates_off=frozenset({dt.date(2026, 12, 21), dt.date(2026, 12, 22)}),
            skills=frozenset({"wound", "iv"}),
            capacity=0,
            max_visits=6,
            rest=Break(duration_s=HOUR, earliest_s=11 * HOUR, latest_s=12 * HOUR),
            lat=18.79,
            lon=98.98,
        ),
    )


@pytest.mark.parametrize(
    ("opens", "closes", "starts", "warnings"),
    [
        ("", "", (10, 13), 0),
        ("12", "13", (12, 12), 0),
        ("12", "12:30", (12, 12.5), 1),
        ("12", "", (12, 15), 0),
        ("", "12", (8, 11), 0),
        ("6", "20", (8, 15), 0),
    ],
)
def test_when_a_break_may_start(read, opens, closes, starts, warnings):
    table = read({"break_min": "60", "break_earliest": opens, "break_latest": closes})
    rest = table.records[0].rest
    assert (rest.earliest_s / HOUR, rest.latest_s / HOUR) == starts
    assert len(places(table, "warning")) == warnings


def test_a_window_with_no_length_is_said(read):
    table = read({"break_earliest": "12"}, {"break_min": "0", "break_earliest": "12"})
    assert [each.rest for each in table.records] == [None, None]
    assert places(table, "warning") == [(2, "break_earliest")]


@pytest.mark.parametrize(
    ("record", "column"),
    [
        ({"caregiver_id": "C1"}, "caregiver_id"),
        ({"caregiver_id": "", "name": "Dao"}, "caregiver_id"),
        ({"shift_start": "22:00", "shift_end": "06:00"}, "shift_end"),
        ({"shift_start": "17:00"}, "shift_start"),
        ({"break_min": "600"}, "break_min"),
        ({"break_min": "30", "break_earliest": "17", "break_latest": "18"}, "break_latest"),
        ({"break_min": "30", "break_earliest": "13", "break_latest": "12"}, "break_latest"),
        ({"max_visits": "2.5"}, "max_visits"),
        ({"days_off": "soon"}, "days_off"),
        ({"lat": "18.79", "lon": ""}, "lon"),
    ],
)
def test_a_bad_row_is_rejected_under_an_id_of_its_own(read, record, column):
    table = read({}, record)
    assert [each.caregiver_id for each in table.records] == ["C1"]
    assert places(table, "error") == [(3, column)]
    assert table.rejected[0].visit_id not in ("", "C1")


def test_a_job_title_is_no_home(read):
    assert read({"Position": "Nurse"}).records == (Caregiver(caregiver_id="C1"),)


def test_zeros_are_no_home(read):
    assert read({"lat": "0", "lon": "0"}).records[0].lat is None


def test_the_patients_table_is_no_roster(tmp_path):
    with pytest.raises(InputError, match="a table of patients"):
        read_caregivers(write_patients(tmp_path, {"caregiver": "C1"}))


def test_a_vehicle_and_closed_days(read):
    table = read({"พาหนะ": "รถจักรยานยนต์", "เวรวันหยุด": "ใช่"}, {"พาหนะ": "Car"}, {"พาหนะ": "กข 1234"})
    assert [(each.vehicle, each.on_closed_days) for each in table.records] == [
        *(("motorcycle", True), ("car", False), (None, False))
    ]
    assert places(table, "warning") == [(4, "พาหนะ")]


@pytest.mark.parametrize(
    "text",
    [
        "Wed 13:00-15:00, 2026-12-21 09:00-10:00",
        "ประชุม วันพุธ เวลา 13.00-15.00 น.; 21 ธ.ค. 2569 9.00-10.00 น.",
        "1-3 PM Wednesdays (team)\n21/12/2569 9-10",
        "พ 1300-1500 21-21 ธ.ค. 2569 09:00 ถึง 10:00",
    ],
)
def test_busy_times(read, text):
    assert read({"busy": text}).records[0].busy == (
        Busy(start_s=13 * HOUR, end_s=15 * HOUR, weekdays=frozenset({2})),
        Busy(start_s=9 * HOUR, end_s=10 * HOUR, date=dt.date(2026, 12, 21)),
    )


@pytest.mark.parametrize("text", ["yes", "Wed", "Wde 13:00-15:00", "Wed 15:00-13:00"])
def test_an_unreadable_busy_time_is_warned_of(read, text):
    table = read({"busy": f"{text}; 8-9"})
    assert table.records[0].busy == (Busy(start_s=8 * HOUR, end_s=9 * HOUR),)
    assert places(table, "warning") == [(2, "busy")]


def shift(start, end, *weekdays):
    return Shift(start_s=start * HOUR, end_s=end * HOUR, weekdays=frozenset(weekdays))


@pytest.mark.parametrize(
    ("rows", "shifts"),
    [
        ([("8-16", "Mon Tue"), ("8-12", "Sat")], [shift(8, 16, 0, 1), shift(8, 12, 5)]),
        ([("7-11", ""), ("16:00-00:00", "")], [shift(7, 11), shift(16, 24)]),
        ([("8-16", ""), ("8-12", "Wed")], [shift(8, 16, 0, 1, 3, 4, 5, 6), shift(8, 12, 2)]),
    ],
)
def test_several_rows_with_one_id_are_shifts(read, rows, shifts):
    table = read(*({"caregiver_id": "A", "shift": hours, "days": days} for hours, days in rows))
    assert ([list(each._shifts) for each in table.records], table.findings) == ([shifts], ())


def test_later_rows_add_leave_and_what_the_first_left_blank(read):
    first = {"caregiver_id": "A", "shift": "9-15", "days_off": "21/12/69", "max_visits": "4"}
    table = read(
        first, {"caregiver_id": "A", "days_off": "23/12/69", "max_visits": "5", "vehicle": "car"}
    )
    (person,) = table.records
    assert {date.day for date in person.dates_off} == {21, 23}
    assert (person.shift_start_s, person._shifts, person.max_visits) == (9 * HOUR, (), 4)
    assert (person.vehicle, places(table, "warning")) == ("car", [(3, "max_visits")])


@pytest.mark.parametrize(
    "second", [{"shift": "11-13"}, {"shift": "x"}, {"shift": "13-16", "name": "B"}]
)
def test_a_rejected_second_row_says_whose_it_is(read, second):
    table = read({"name": "A", "shift": "8-12"}, {"caregiver_id": "C1"} | second)
    assert [(row.visit_id, row.caregiver_id) for row in table.rejected] == [("C1-row-3", "C1")]
