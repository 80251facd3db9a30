"""Staff lists and duty rosters in further layouts. All people are invented."""

import datetime as dt

import pytest

from hhc_planner import Calendar, read_caregivers, read_patients
from tests.tables.files import grid, week_of, write_patients, write_text

HOUR = 3600


@pytest.fixture
def read(tmp_path):
    return lambda text: read_caregivers(write_text(tmp_path / "c.csv", grid(text)))


@pytest.mark.parametrize(
    ("text", "week", "words"),
    [
        ("id|จ|อ|พ\nA|/||/\nB||/|", "A Mo We; B Tu", ""),
        ("id|Mon|Tue|Wed\nA|off||\nB|||ลา", "A Tu We Th Fr Sa Su; B Mo Tu Th Fr Sa Su", ""),
        ("id|วันหยุด||\n|ศ|ส|อา\nA||/|/\nB|x||", "A Mo Tu We Th Fr; B Mo Tu We Th Sa Su", ""),
        (
            "id|วันหยุด||\n|ศ|ส|อา\nA|-|/|หยุด\nB|no|-|",
            "A Mo Tu We Th Fr; B daily",
            "",
        ),
        ("id|off [Fri]|off [Sat]|off [Sun]\nA|-|x|✗", "A Mo Tu We Th Fr", ""),
        ("id|off [Fri]|off [Sat]|off [Sun]\nA|x|x|Z9", "A Mo Tu We Th Su", "'Z9' is no mark"),
        ("id|work [Mon]|work [Tue]|off [Sat]\nA|/||/", "A Mo Sa", "a tick is read as on duty"),
        (
            "ธ.ค. 69\nid|เวรวันหยุด||\n|20|26|27\nA|/|/|",
            "A Mo Tu We Th Fr Sa",
            "a tick is read as on duty",
        ),
        ("id|start_date\nA|19122570", "A", ""),
        ("id|start_date\nA|1969-12-26", "A Sa Su", "Excel turns the Buddhist year 69"),
        ("id|work_date\nA|01/02/2027", "A", "2027-01-02"),
        ("id|Mon|Tue|Wed\nA|x|x|\nB|x|x|x", "A Mo Tu; B Mo Tu We", "a cross is read as on duty"),
        (
            "id|Mon|Tue|Sun\nA|||x\nB|||",
            "A Mo Tu We Th Fr Sa; B daily",
            "cross is read as a day off",
        ),
        ("ธ.ค. 69\nid|21|22|23\nA|ช|ช/บ|O\nB|ด|V|ช", "A Mo Tu Th Fr Sa Su; B We Th Fr Sa Su", ""),
        ("ธ.ค. 69\nid|21|22|23\nA|ช||ลา", "A Mo Th Fr Sa Su", ""),
        ("ธ.ค. 69\nid|21|22|23\nA|ช||x", "A Mo Th Fr Sa Su", "a blank under a day"),
        ("ธ.ค. 69\nid|21|22|23\nA|บ||", "A daily", "only late shifts"),
        ("ธ.ค. 69\nid|21|22|23\nA|ช|ช|Z9", "A daily", "'Z9' is no mark"),
        ("ธ.ค. 69\nid|21|22|23\nA|8-12|x|ช", "A Mo We", ""),
        ("ธ.ค. 69\nid|ชื่อ|21|22|23\n||จ|อ|พ\nA|นภา|x|ช|ช\nรวม||0|1|1", "A Tu We Th Fr Sa Su", ""),
        ("พ.ย. 69\nid|21|22|23\nA|ช|ช|ช\nธ.ค. 69\nid|21|22|23\nA|ช|x|ช", "A Mo We Th Fr Sa Su", ""),
        ("id|21|22|23\nA|ช|x|ช", "A daily", "nothing says which month"),
        ("id|ลาตั้งแต่|ลาถึง\nA|22/12/69|25/12/69\nB||", "A Mo Sa Su; B daily", ""),
        ("id|วันหยุด|Leave from|To\nA|อา|2026-12-22|2026-12-25", "A Mo Sa", ""),
        ("id|วันลา|ถึงวันที่\nA|22/12/69|25/12/69", "A Mo Sa Su", ""),
        ("id|วันลา|\n|ตั้งแต่|ถึง\nA|22/12/69|25/12/69", "A Mo Sa Su", ""),
        ("id|ลาตั้งแต่|ลาถึง\nA|21/12/69|22/12/69\nA|24/12/69|27/12/69", "A We", ""),
        ("id|ลาตั้งแต่|ลาถึง\nA|21/12/69|", "A Tu We Th Fr Sa Su", "that day alone"),
        ("id|สถานะ|ลาตั้งแต่|ลาถึง\nA|ลาคลอด|1/10/69|25/12/69", "A Sa Su", ""),
        ("id|วันหยุด|วันลา\nA|ส อา|10", "A Mo Tu We Th Fr", "the two differ"),
        ("id|ตั้งแต่วันที่|ถึงวันที่\nA|22/12/69|25/12/69", "A daily", "holds dates"),
        ("id|วันลาพักร้อน\nA|22-25 ธ.ค. 69", "A daily", '`days_off = "วันลาพักร้อน"`'),
        (
            "id|status\nA|Resigned\nB|full-time\nC|เกษียณอายุราชการ\nD|ลูกจ้างชั่วคราว",
            "B daily; D daily",
            "",
        ),
        ("id|status\nA|ลาออก 22/12/69\nB|ฝึกงาน", "A Mo Tu; B daily", "not a status that we know"),
        ("id|หมายเหตุ\nA|ลาคลอด\nB|", "A daily; B daily", "words of status"),
        (
            "id|วันที่เริ่มงาน|วันที่ลาออก\nA|23/12/69|24/12/69\nB|1/4/38|\nC|1995-04-01|",
            "A We Th; B daily; C daily",
            "",
        ),
        (
            "id|ชื่อ\nวันจันทร์\nA|นภา\nวันพุธ\nA|นภา\nB|วิชัย\nลงชื่อ ......\n(นางสมมติ ทดลอง)",
            "A Mo We; B We",
            "",
        ),
        (
            "id\nMo\nDao Jaidee\nรวมพร\nบ้านดี",
            "Mo daily; Dao Jaidee daily; รวมพร daily; บ้านดี daily",
            "",
        ),
        ("id|ชื่อ\nA|นภา\nลาออกแล้ว\nB|วิชัย", "A daily", "under the heading 'ลาออกแล้ว'"),
        ("id|busy|break_min|break_window\nA|Wed 11:00-14:00|60|12-13", "A daily", "no room on Wed"),
        ("id|ชื่อ\nTeam A\nC|Dao", "Team A daily; C daily", ""),
        ("caregiver|post\nA|caregiver\nB|nurse", "A daily; B daily", ""),
        ("id|shift\nสมชาย|8-16\nหน้า 1\nวิชัย|8-16", "สมชาย daily; วิชัย daily", ""),
        ("id|ชื่อ\nA|นภา\nลงชื่อ\nพยาบาลวิชาชีพ", "A daily", "skipped as a heading"),
        ("id|ลาตั้งแต่|ลาถึง\nA|46378|46381", "A Mo Sa Su", ""),
        ("id|ลาตั้งแต่|ลาถึง\nA|12/22/2026|12/25/2026", "A daily", "the month first"),
        ("id|ลาตั้งแต่|ลาถึง\nA|25/12/69|22/12/69", "A daily", "the earlier date first"),
        (
            "id|วันหยุด|วันลา\nA|อา|ลาป่วย 21/12/69\nB|อา|ครึ่งวัน",
            "A Tu We Th Fr Sa; B Mo Tu We Th Fr Sa",
            "does not say which half",
        ),
        ("id|easting|northing\nA|497998|2077700", "A daily", 'crs = "EPSG:32647"'),
        ("id|break\nA|1", "A daily", "If hours are meant"),
        ("id|shift\nA|1.00-5.00", "A daily", "write 13:00"),
    ],
)
def test_who_is_on_duty(read, text, week, words):
    table = read(text)
    assert (week_of(table), table.rejected) == (week, ())
    warnings = " ".join(str(each) for each in table.findings if each.severity == "warning")
    assert words in warnings if words else warnings == ""


def test_hours_under_weekdays_are_those_days_shifts(read):
    (person,) = read("id|break|Mon|Tue|Wed\nA|60|08:30-16:30|8.00-12.00|").records
    days = [Calendar().on_duty([person], dt.date(2026, 12, day)) for day in (21, 22, 23)]
    assert [[(c.shift_end_s / HOUR, bool(c.rest)) for c in day] for day in days] == [
        [(16.5, True)],
        [(12, False)],
        [],
    ]


def hours_from_monday(person):
    days = [Calendar().on_duty([person], dt.date(2026, 12, day)) for day in (21, 22, 23)]
    return [(c.shift_start_s / HOUR, c.shift_end_s / HOUR) for day in days for c in day]


@pytest.mark.parametrize(
    "text",
    [
        "id|leave [Mon]|leave [Tue]|leave [Wed]\nA|am|14:00-16:00|",
        "ธ.ค. 69\nid|วันลา||\n|21|22|23\nA|เช้า|14.00-16.00|",
    ],
)
def test_hours_under_a_header_of_leave_are_hours_off(read, text):
    assert hours_from_monday(*read(text).records) == [(13, 16), (8, 14), (8, 16)]


def test_a_rotating_shift_keeps_the_dates_whose_year_excel_changed(read):
    table = read("id|shift|start_date|end_date\nA|7-13|1969-12-22|1969-12-22\nA|13-19|1969-12-23|")
    assert hours_from_monday(*table.records) == [(7, 13), (13, 19)]


@pytest.mark.parametrize(
    "text",
    [
        "id|เวลาพัก\nA|12.00-13.00 น.",
        "id|พัก (ชม.)|ช่วงพัก\nA|1|12-13",
        "id|break|break_window\nA|12:00-13:00|-",
    ],
)
def test_a_break_by_its_times_or_in_hours(read, text):
    rest = read(text).records[0].rest
    assert (rest.duration_s, rest.earliest_s, rest.latest_s) == (HOUR, 12 * HOUR, 12 * HOUR)


def test_someone_who_has_left_may_still_be_named_by_a_patient(read, tmp_path):
    roster = read("id|status\nA|\nB|resigned")
    table = read_patients(write_patients(tmp_path, {"excluded_caregivers": "B"}), caregivers=roster)
    assert table.records[0].excluded_caregivers == {"B"}
