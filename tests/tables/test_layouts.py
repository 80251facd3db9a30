"""Patients' registers in further layouts. All people are invented."""

import datetime as dt
import re

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from hhc_planner import InputError, read_caregivers, read_patients
from tests.tables.files import (
    CENTRE,
    grid,
    ods_cell,
    places,
    week_of,
    write_ods,
    write_sheets,
    write_text,
    write_xlsx,
)

HOUR = 3600


@pytest.fixture
def read(tmp_path):
    def read(text, merged=(), **options):
        def merge(sheet):
            for cells in merged:
                sheet.merge_cells(cells)

        if merged:
            return read_patients(write_xlsx(tmp_path / "p.xlsx", grid(text), merge), **options)
        return read_patients(write_text(tmp_path / "p.csv", grid(text)), **options)

    return read


def warnings(table):
    return " ".join(str(each) for each in table.findings if each.severity != "note")


@pytest.mark.parametrize(
    ("text", "week"),
    [
        ("hn|@@|Mon|Tue|Wed\nA|@|x||X\nB|@||x|", "A Mo We; B Tu"),
        ("hn|@@|จ.|อ.|พ.\nA|@|1|0|1\nB|@|0|1|0", "A Mo We; B Tu"),
        ("hn|@@|วันจันทร์|วันศุกร์\nA|@|TRUE|FALSE\nB|@|ü|ü", "A Mo; B Mo Fr"),
        ("hn|@@|visit_mon|visit_tue|days/wed\nA|@|yes|no|-\nB|@|no|yes|yes", "A Mo; B Tu We"),
        ("hn|@@|วันเยี่ยม||\n||||จ|พ|ศ\nA|@|/||/\nB|@||/|", "A Mo Fr; B We"),
        ("||||วันเยี่ยม\nhn|@@|จ|พ|ศ\nA|@|/||/\nB|@||/|", "A Mo Fr; B We"),
        ("hn|@@|จ||อ|\n||||เช้า|บ่าย|เช้า|บ่าย\nA|@|/|||\nB|@||||/", "A Mo; B Tu"),
        ("hn|@@|21 ธ.ค. 69|22 ธ.ค. 69\nA|@|/|/\nB|@||/", "A Mo Tu; B Tu"),
        ("ธ.ค. 69\nhn|@@|21/12|22/12\nA|@|/|/\nB|@||/", "A Mo Tu; B Tu"),
        ("December 2026\nhn|@@|จ 21|อ 22|พ 23\nA|@|/||/", "A Mo We"),
        ("hn|@@|ธันวาคม 2569||\n||||จ|อ|พ\n||||21|22|23\nA|@|/||/", "A Mo We"),
        ("แผนเยี่ยม 12/2569\n||||จ|อ|พ\nhn|@@|21|22|23\nA|@|/||/", "A Mo We"),
        ("29 พ.ย. - 22 ธ.ค. 69\nhn|@@|29|30|21|22\nA|@|/||/|", "A Mo"),
        ("พ.ย. 69\nhn|@@|21|22|23\nA|@|/||\nธ.ค. 69\nhn|@@|21|22|23\nA|@||/|", "A Tu"),
        ("ปี 2569\nhn|@@|ธันวาคม||\n||||21|22|23\nA|@|/||/", "A Mo We"),
        ("Plan 2026\nhn|@@|21 Dec|22 Dec\nA|@|/|", "A Mo"),
        ("hn|@@|46377|46378\nA|@||/", "A Tu"),
        ("ธ.ค. 69\nhn|@@|1|2|3\nA|@|0|1|2\nB|@|1|1|0", "A daily; B daily"),
        ("hn|@@|days|จ|อ|พ\nA|@|Fri|||", "A Fr"),
        ("id|@@\nบ้านลุงมี|@\nหน้า 1\nบ้านป้าคำ|@", "บ้านลุงมี daily; บ้านป้าคำ daily"),
        ("hn|@@|วันเยี่ยม 1|วันเยี่ยม 2\nA|@|จ|พฤ\nB|@|อ|", "A Mo Th; B Tu"),
        ("hn|@@|วันเยี่ยม|วันเยี่ยม\nA|@|จ|พฤ\nB|@||อ", "A Mo Th; B Tu"),
        ("hn|@@|วันเยี่ยม||\nA|@|จ|พฤ|\nB|@|อ|พ|ศ", "A Mo Th; B Tu We Fr"),
        ("hn|@@|วันเยี่ยม\nA|@|21/12/2569\nB|@|22 ธ.ค. 69", "A Mo; B Tu"),
        ("hn|@@|วันนัด\nA|@|ทุกวันจันทร์\nB|@|อ พฤ", "A Mo; B Tu Th"),
        ("hn|@@|วันนัด||\n||||วัน|เดือน|ปี\nA|@|21|ธ.ค.|2569\nB|@|22|12|69", "A Mo; B Tu"),
        ("hn|@@|Last visit|Next visit\nA|@|2026-11-01|2026-12-22", "A Tu"),
        ("hn|@@|งดเยี่ยมตั้งแต่|ถึง\nA|@|22/12/69|26/12/69\nB|@||", "A Mo Su; B daily"),
        ("วันจันทร์\nhn|@@\nA|@\nวันพุธ\nhn|@@\nหมู่ 1\nA|@\nหมู่ 2\nB|@", "A Mo We; B We"),
        ("hn|@@\nMonday\nA|@\nTuesday (1 patients)\nB|@", "A Mo; B Tu"),
        ("hn|@@\nวันจันทร์ที่ 21 ธันวาคม 2569\nA|@\nนัดวันที่ 23/12/2569\nB|@", "A Mo; B We"),
        ("hn|@@|days\nA|@|Mon\nhn|days|@@\nB|Tue|@", "A Mo; B Tu"),
        ("ที่|hn|@@\n(1)|(2)|(3)|(4)|(5)\nบ้านสันทราย\n1|A|@\nรวม|1\n2\n3", "A daily"),
        ("hn|@@\nหมู่ที่ 1|บ้านสมมติ\nA|@\nหมู่ 1 รวม|||30\nSubtotal|||30\nยอดรวม", "A daily"),
        (
            "ที่|hn|ชื่อ|@@\n1|A|รวมพร|@\n||ลงชื่อ ..........\n||(นางสมมติ ทดลอง)\n"
            "||พยาบาลวิชาชีพชำนาญการ\n||วันที่ 21 ธันวาคม 2569\nพิมพ์เมื่อ 20/12/2569",
            "A daily",
        ),
        (
            "hn|@@|status\nA|@|Active\nB|@|DECEASED\nC|@|D/C\nD|@|\nE|@|ยังไม่จำหน่าย",
            "A daily; D daily; E daily",
        ),
        ("hn|@@|สถานะ\nA|@|สมรส\nB|@|หม้าย\nC|@|ติดเตียง", "A daily; B daily; C daily"),
        ("hn|@@|สถานะ\nA|@|9=ไม่จำหน่าย\nB|@|1=ตาย\nC|@|จำหน่าย (หายดี)\nD|@|เสียชีวิตที่บ้าน", "A daily"),
        ("hn|@@|สถานะ\nA|@|จำหน่าย 22/12/69\nB|@|เสียชีวิต 25/12/69", "A Mo Tu"),
        ("hn|@@|สถานะ|สถานะนัด\nA|@|ปกติ|ยกเลิกนัด\nB|@|ยุติการดูแล|รอเยี่ยม\nC|@|ปกติ|", "C daily"),
        ("hn|@@|active\nA|@|TRUE\nB|@|FALSE", "A daily"),
        ("hn|@@|เสียชีวิต|จำหน่าย\nA|@|/|\nB|@||x\nC|@||", "C daily"),
        ("hn|@@|days|status\nA|@|Mon|\nB||||Mon Wde|dead", "A Mo"),
        ("hn|@@|date|วันที่เสียชีวิต\nA|@|22/12/69|1/12/69\nB|@|22/12/69|", "B Tu"),
        ("hn|@@|days|date|died\nA|@|Mon|25/12/69|22/12/69", "A Mo"),
        ("hn|@@\nA|@\nจำหน่ายแล้ว\nhn|@@|สาเหตุ\nB|@|หาย\nหมู่ 2\nC|@|", "A daily; C daily"),
    ],
)
def test_who_is_due(read, text, week):
    table = read(text)
    assert (week_of(table), table.rejected) == (week, ())
    assert warnings(table) == "" or "จำหน่ายแล้ว" in warnings(table)


@pytest.mark.parametrize(
    ("text", "week", "words"),
    [
        ("hn|@@|สถานะ\nA|@|รอจำหน่าย", "A daily", "not a status that we know"),
        ("hn|@@|สถานะ\nA|@|จำหน่ายจาก รพ.", "A daily", "not a status that we know"),
        ("hn|@@|สถานะ\nA|@|จำหน่าย (จาก รพ.)", "A daily", "not a status that we know"),
        ("hn|@@|สถานะ\nA|@|สามีเสียชีวิต", "A daily", "not a status that we know"),
        ("hn|@@|status\nA|@|not dead", "A daily", "not a status that we know"),
        ("hn|@@|status\nA|@|admitted", "A daily", "not a status that we know"),
        ("hn|@@|status\nA|@|นอน รพ.\nB|@|", "B daily", "until the status is changed"),
        ("hn|@@|status\nA|@|งดเยี่ยม 21-22 ธ.ค. 69", "A daily", "under away"),
        ("hn|@@|days|status\nA|@|Mon|เลื่อนนัด", "A Mo", "which of this row's visits"),
        ("hn|@@|days|status\nA|@|Mon|dead\nA|@|Tue|", "A Tu", "has died or left, by row 2"),
        ("hn|@@|หมายเหตุ\nA|@|เสียชีวิต 1/12/69", "A daily", "reads like a status"),
        ("hn|ชื่อ|@@\nA|มาลี (เสียชีวิต)|@", "A daily", "reads like a status"),
        ("hn|@@|หมายเหตุ\nA|@|เยี่ยมเดือนละครั้ง", "A daily", "notes are not read"),
        ("hn|@@|วันที่จำหน่าย\nA|@|1/12/69\nB|@|2/12/69", "A daily; B daily", "from hospital"),
        ("hn|@@|start_date|discharged\nA|@|3/12/69|1/12/69\nB|@||", "A daily; B daily", "hospital"),
        ("hn|@@|date|discharged\nA|@|21/12/69|1/12/69\nB|@|21/12/69|", "B Mo", "cancels the visit"),
        *(
            (
                f"hn|@@|date|{column}|discharged\nA|@|25/12/69|{a}|23/12/69\nB|@|21/12/69|{b}|",
                week,
                "cancels the visit",
            )
            for column, a, b, week in (
                ("days", "Fri", "Mon", "A; B Mo"),
                ("days", "every Tue", "", "A Tu; B Mo"),
                ("frequency", "daily", "", "A; B Mo"),
            )
        ),
        ("hn|@@\nA|@\nผู้ป่วยจำหน่ายจากโรงพยาบาล\nB|@", "A daily; B daily", "skipped as a heading"),
        ("hn|@@|จ|อ\nA|@|/|\nB|@||", "A Mo", "row 3: B has a mark under no day"),
        ("hn|@@|จ|อ|พ\nA|@|✓|x|✓", "A Mo We", "a cross is read as no visit"),
        ("hn|@@|จ|อ|พ\nA|@|✓|นภา|✓", "A Mo Tu We", "no mark that we know"),
        ("hn|@@|days|จ|อ\nA|@|Fri|/|", "A Fr", "not read in the 1 row"),
        ("hn|@@|จ|อ|พ\nA|@|||", "A daily", "headed by days, but are not read"),
        ("ธ.ค. 69\nhn|@@|1|2|3\nA|@|0|1|1", "A daily", "headed by days, but are not read"),
        ("hn|@@|12/01/2026|12/02/2026\nA|@|/|", "A", "is read day first"),
        ("hn|@@|จ|อ|จ|อ\nA|@|/|||/", "A daily", "headed by days, but are not read"),
        ("พ.ย. 69\nhn|@@|30|21|22\nA|@||/|", "A Mo", "month that begins on 2026-12-01"),
        ("วัน|hn|@@\nจ|A|@\n|B|@", "A Mo; B daily", "row 3, column วัน: the cell is blank"),
        ("hn|@@|1|2|3\nA|@|/||/", "A daily", "nothing says which month"),
        ("พ.ย. 69\nhn|@@|จ 21|อ 22|พ 23\nA|@|/||/", "A", "2026-11-21, but that is a Saturday"),
        ("พ.ย. 69\nhn|@@|29|30|31\nA|@|/||/", "A", "no such day"),
        ("hn|@@|วันฟอกไต||\n||||จ|พ|ศ\nA|@|/||/", "A daily", "headed by days, but are not read"),
        ("hn|@@|Mon|Tue|Wed\nA|@|Dao||Napa", "A daily", "headed by days, but are not read"),
        ("hn|@@|days|วันนัดครั้งต่อไป\nA|@|Mon|22/12/69", "A Mo", "not read in the 1 row"),
        ("hn|@@|days|วันเยี่ยม\nA|@|Mon|อ", "A Mo", "the two differ"),
        ("hn|@@|ความถี่\nA|@|daily\nB|@|", "A daily; B daily", "this 1 visit due every"),
        ("hn|@@|ไม่อยู่ตั้งแต่|ไม่อยู่ถึง\nA|@|23/12/69|", "A Mo Tu", "has no last day"),
        ("hn|@@|date\nA|@|2026-12-21 09:14:37", "A Mo", "a computer's"),
        ("hn|@@|ช่วงเวลา\nA|@|เช้า-เย็น", "A daily", "If each is a visit"),
        ("hn|@@\nA|@" + "\n" * 200 + "x", "A daily", "row 202: 'x' stands alone"),
    ],
)
def test_what_could_be_read_two_ways_is_warned_of(read, text, week, words):
    table = read(text)
    assert (week_of(table), table.rejected) == (week, ())
    assert words in warnings(table)


@pytest.mark.parametrize(
    ("title", "cells", "words"),
    [
        ("รอบ", "จ พ ศ|อ พฤ", 'weekdays, .*`days = "รอบ"`'),
        ("แผนการดูแล", "ทำแผลทุกวันจันทร์|ทำแผล", "weekdays"),
        ("กำหนด", "21/12/2569|", "`date = "),
        ("follow-up", "21 Dec|22 Dec", "dates"),
        ("D/C date", "1/12/69|", "`end_date = "),
        ("Care plan", "2 ครั้ง/สัปดาห์|เดือนละครั้ง", "`frequency = "),
        ("สะดวก", "เช้า|บ่าย", "`window = "),
        ("เวลาที่ญาติอยู่", "9.00|13.30", "times"),
        ("ผลการติดตาม", "ดีขึ้น|เสียชีวิต", "`status = "),
        ("เยี่ยมไหม", "1|0", "ticks"),
        ("ต้องไป", "✓|", "ticks"),
        ("DISCHARGE", "9|1", "codes of status"),
        ("", "Mon|Tue", r'`days = "\(F\)"`'),
    ],
)
def test_an_unread_column_is_judged_by_what_it_holds(read, title, cells, words):
    first, second = cells.split("|")
    text = f"hn|@@|age|{title}\nA|@|70|{first}\nB|@|81|{second}"
    table = read(text)
    assert week_of(table) == "A daily; B daily"
    assert re.search(words, warnings(table))
    assert warnings(read(text, columns={title or "(F)": ""})) == ""


def test_a_column_with_no_header_is_mapped_by_its_letter(read):
    assert week_of(read("hn|@@|age|\nA|@|70|Mon", columns={"days": "(F)"})) == "A Mo"


def test_a_clinics_usual_columns_get_no_warning(read):
    columns = {
        **{"ลำดับ": "1|2", "cid": "0000000000001|0000000000002", "เพศ": "ช|ญ", "sex": "F|M"},
        **{"วันเกิด": "1/5/2485|12/8/2491", "BIRTH": "19420501|19480812", "อายุ": "84|78"},
        **{"D_UPDATE": "20261201093000|20261202101500", "วันที่ขึ้นทะเบียน": "1/10/2568|5/1/2569"},
        **{"เบาหวาน": "/|", "ความดัน": "120/80|12/8", "อุณหภูมิ": "36.5|37.20", "BMI": "18.50|22.10"},
        **{"ADL": "4|11", "ICD10": "I64|E11.9", "สิทธิ": "UC|ข้าราชการ", "ไปรษณีย์": "50200|50300"},
        **{"อ.": "เมือง|สารภี", "จ.": "เชียงใหม่|เชียงใหม่", "กลุ่ม": "ติดเตียง|ติดบ้าน", "กรุ๊ปเลือด": "O|AB"},
        **{"อสม.": "จันทร์เพ็ญ|ศรี", "typearea": "1|3", "1": "2|1", "2": "0|2", "3": "3|2"},
        **{"โทรญาติ": "0500000001|050-000-0002", "ช่วงอายุ": "80-89|70-79", "เลขที่": "12/3|4/10"},
    }
    first, second = zip(*(cells.split("|") for cells in columns.values()), strict=True)
    rows = [
        f"{start}|{'|'.join(row)}"
        for start, row in (("hn|@@", columns), ("A|@", first), ("B|@", second))
    ]
    table = read("\n".join(rows))
    assert (week_of(table), warnings(table)) == ("A daily; B daily", "")


@pytest.mark.parametrize(
    ("text", "merged", "field", "value"),
    [
        ("hn|@@|ชื่อ-สกุล||\nA|@|นาง|มาลี|ใจมา", [], "name", "มาลี ใจมา"),
        ("hn|@@|ชื่อ-สกุล||\nA|@|มาลี|ใจมา|x1", ["E1:F1"], "name", "มาลี ใจมา"),
        ("hn|@@|ชื่อ|\nA|@|มาลี|ญาติดูแล", [], "name", "มาลี"),
        ("hn|@@|ชื่อ-สกุล|\n||||ชื่อ|สกุล\nA|@|มาลี|ใจมา", [], "name", "มาลี ใจมา"),
        ("hn|@@|ที่อยู่||\nA|@|12/3|ม.4|สุเทพ", ["E1:G1"], "address", "12/3 ม.4 สุเทพ"),
        ("hn|@@|ที่อยู่||\n||||บ้านเลขที่|หมู่|ตำบล\nA|@|12/3|4|ต.สุเทพ", [], "address", "12/3 หมู่ 4 ต.สุเทพ"),
        ("hn|@@|ที่อยู่|หมู่\nA|@|12/3|4", [], "address", "12/3 หมู่ 4"),
        ("hn|@@|ที่อยู่|ตำบล\nA|@|12/3 สุเทพ|สุเทพ", [], "address", "12/3 สุเทพ"),
        ("hn|พิกัด||duration\nA|18.7|98.9|30", [], "lon", 98.9),
        ("hn|ตำแหน่ง||duration\n|ละติจูด|ลองจิจูด|\nA|18.7|98.9|30", [], "lon", 98.9),
        ("hn|@@|เวลา|\nA|@|09:00|10:30", [], "latest_s", 10.5 * HOUR),
        ("hn|@@|เวลาเยี่ยม|\n||||ตั้งแต่|ถึง\nA|@|9.00|10.30", [], "latest_s", 10.5 * HOUR),
        ("hn|@@|date\nA|@|21 ธ.ค. 69 เวลา 9.00-10.30 น.", [], "latest_s", 10.5 * HOUR),
        ("hn|@@|date\nA|@|2026-12-21T09:00:00+07:00", [], "latest_s", 9 * HOUR),
        ("hn|@@|date\nA|@|21/12/2569 0:00", [], "latest_s", 24 * HOUR),
        ("hn|@@|date\nA|@|21/12/2569 บ่าย", [], "earliest_s", 13 * HOUR),
        ("hn|@@|days\nA|@|จ พ ศ (เช้า)", [], "latest_s", 12 * HOUR),
        ("hn|@@|days\nA|@|Mon, Wed 09:00-10:30", [], "latest_s", 10.5 * HOUR),
        ("hn|@@|ช่วงเวลา\nA|@|เช้า (09.00-10.30 น.)", [], "latest_s", 10.5 * HOUR),
        ("hn|@@|จ|อ\nA|@|09:00|", [], "latest_s", 9 * HOUR),
        ("hn|lat|lon|duration_hours\nA|18.7|98.9|1.5", [], "duration_s", 1.5 * HOUR),
        ("hn|lat|lon|เวลาที่ใช้ (ชั่วโมง)\nA|18.7|98.9|0.30", [], "duration_s", 0.5 * HOUR),
        ("hn|lat|lon|จำนวนชั่วโมง\nA|18.7|98.9|0.333333", [], "duration_s", 1200),
        ("hn|lat|lon|Duration (h)\nA|18.7|98.9|45 min", [], "duration_s", 2700),
        ("hn|lat|lon|duration (s)\nA|18.7|98.9|1800", [], "duration_s", 1800),
        ("hn|lat|lon|เวลาเยี่ยม (นาที)\nA|18.7|98.9|30", [], "duration_s", 1800),
        ("hn|@@\n|||ชม.\nA|18.7|98.9|2", [], "duration_s", 2 * HOUR),
        ("hn|@@|duration (hours)\nA|@|0.4", [], "duration_s", 1800),
    ],
)
def test_a_cell_in_parts_or_in_other_units(read, text, merged, field, value):
    table = read(text, merged)
    assert ([getattr(visit, field) for visit in table.records], warnings(table)) == ([value], "")


@pytest.mark.parametrize(
    ("title", "per"),
    [("ความถี่ (ครั้ง/สัปดาห์)", "week"), ("visits_per_week", "week"), ("จำนวนครั้งต่อเดือน", "month")],
)
def test_a_frequencys_unit_in_the_header(read, title, per):
    frequency = read(f"hn|@@|{title}\nA|@|2").records[0].recurrence.frequency
    assert (frequency.visits, frequency.per) == (2, per)


def test_ticks_with_other_times_are_other_visits_with_lasting_ids(read):
    table = read(
        "hn|visit_id|@@|21/12/69|22/12/69\nA|V|@|เช้า|บ่าย", parts_of_day={"morning": "9-11"}
    )
    assert [(v.visit_id, v.earliest_s / HOUR) for v in table.records] == [
        ("V-2026-12-21", 9),
        ("V-2026-12-22", 13),
    ]
    assert (table.rows_read, table.dates_covered) == (
        1,
        (dt.date(2026, 12, 21), dt.date(2026, 12, 22)),
    )


def test_a_row_set_aside_leaves_the_others_their_ids(read):
    table = read(
        "hn|visit_id|@@|days|status\nA||@|Mon|cancelled\nA||@|Tue|\nB|V|@||closed\nB|V|@||"
    )
    assert ([visit.visit_id for visit in table.records], table.rejected) == (["A-2", "V"], ())


@pytest.mark.parametrize(
    "text",
    [
        "hn|x|y|duration\nA|2,077,700|497,998|30",
        "hn|พิกัด|duration\nA|47Q 497998 2077700|30",
        "hn|lat|lon|duration\nA|2077700.25|497998.5|30",
        "hn|easting|northing|duration\nA|98.981|18.791|30",
    ],
)
def test_positions_in_metres(read, text):
    (visit,) = read(text, crs="EPSG:32647", centre=CENTRE).records
    assert (visit.lat, visit.lon) == pytest.approx((18.791, 98.981), abs=1e-3)


@pytest.mark.parametrize("lone", ["นางมาลี ใจมา", "|มาลี ใจมา", "00017", "|||||วันพุธ", "||||||เสียชีวิต"])
def test_a_person_or_the_rest_of_their_row_is_no_heading(read, lone):
    assert places(read(f"hn|ชื่อ|@@|days|notes\nA|Dao|@\n{lone}\nB|Noi|@"), "error")[0][0] == 3


@pytest.mark.parametrize(
    ("names", "sheet", "week", "is_warned"),
    [
        (["ม.1", "บ้านสมมติ"], None, "A daily; B daily", False),
        (["จันทร์", "อังคาร"], None, "A Mo; B Tu", False),
        (["หมู่ 1", "สำเนา"], None, "A daily", True),
        (["North", "South"], "*", "A daily; B daily", False),
        (["North", "South"], ["south", "North"], "B daily; A daily", False),
        (["North", "จำหน่าย"], "*", "A daily", True),
    ],
)
def test_several_sheets(tmp_path, names, sheet, week, is_warned):
    path = write_sheets(
        tmp_path / "p.xlsx", dict(zip(names, ["hn|@@\nA|@", "@@|hn\n@|B"], strict=True))
    )
    table = read_patients(path, sheet=sheet)
    assert (week_of(table), bool(warnings(table))) == (week, is_warned)


def test_a_finding_names_its_sheet(tmp_path):
    path = write_sheets(tmp_path / "p.xlsx", {"หมู่ 1": "hn|@@\nA|@", "หมู่ 2": "hn|@@\nA|@"})
    detail = read_patients(path).rejected[0].detail
    assert detail.startswith("p.xlsx, sheet หมู่ 2, row 2, column hn: 'A' is a duplicate of row 2 of")


@pytest.mark.parametrize("sheet", [None, "Mon"])
def test_findings_name_the_one_sheet_that_is_read_of_several(tmp_path, sheet):
    sheets = {"Staff": "caregiver_id|shift\nC|8-16", "Mon": "hn|@@|days|age\nA|@||70\nB|@|Wde|"}
    table = read_patients(write_sheets(tmp_path / "all.xlsx", sheets), sheet=sheet)
    assert [each.sheet for each in table.findings] == ["Mon"] * 3
    assert week_of(table) == "A daily"


def test_with_a_default_duration_the_two_tables_are_still_told_apart(tmp_path):
    sheets = {
        "Staff": "id|lat|lon|shift_start\nC|18.7|98.9|8",
        "List": "hn|id|lat|lon\nA|1|18.7|98.9",
    }
    path = write_sheets(tmp_path / "all.xlsx", sheets)
    assert week_of(read_patients(path, default_duration_s=600)) == "A daily"
    with pytest.raises(InputError, match="a table of patients"):
        read_caregivers(path, sheet="List")


def marked(table):
    return [(each.row, each.code) for each in table.findings]


STRUCK_AND_HIDDEN = [(2, "layout.struck_row"), (3, "layout.hidden"), (4, "layout.struck_cell")]
THREE_ROWS = "hn|@@|days\nA|@|Mon\nB|@|Mon\nC|@|Mon"


def test_struck_and_hidden_in_xlsx(tmp_path):
    def mark(sheet):
        sheet["A2"].font = Font(strike=True)
        sheet["A3"].font = Font(strike=False, bold=True)
        sheet.row_dimensions[3].hidden = True
        sheet["E4"] = CellRichText("Mon ", TextBlock(InlineFont(strike=True), "Wed"))

    assert (
        marked(read_patients(write_xlsx(tmp_path / "p.xlsx", grid(THREE_ROWS), mark)))
        == STRUCK_AND_HIDDEN
    )


def test_struck_and_hidden_in_xls(tmp_path):
    book, struck = xlwt.Workbook(), xlwt.easyxf("font: struck_out on")
    sheet = book.add_sheet("Sheet1")
    for r, row in enumerate(grid(THREE_ROWS)):
        for c, cell in enumerate(row):
            sheet.write(
                r, c, cell, struck if (r, c) in ((1, 0), (3, 4)) else xlwt.Style.default_style
            )
    sheet.row(2).hidden = True
    book.save(tmp_path / "p.xls")
    assert marked(read_patients(tmp_path / "p.xls")) == STRUCK_AND_HIDDEN


def test_struck_and_hidden_in_ods_and_html(tmp_path):
    header, *rows = grid(THREE_ROWS)
    a, b, c = ("".join(map(ods_cell, row)) for row in rows)
    a = a.replace(" office:", ' table:style-name="s" office:', 1)
    c = c.replace("Mon", '<text:span text:style-name="s">Mon</text:span>')
    line = '<style:text-properties style:text-line-through-style="solid"/>'
    style = f'<style:style style:name="s">{line}</style:style>'
    shown = zip(("visible", "filter", "visible"), (a, b, c), strict=True)
    body = "".join(
        f'<table:table-row table:visibility="{v}">{r}</table:table-row>' for v, r in shown
    )
    assert (
        marked(read_patients(write_ods(tmp_path / "p.ods", [header], style + body)))
        == STRUCK_AND_HIDDEN
    )
    head, a, b, c = ("<td>" + "<td>".join(row) for row in (header, *rows))
    (tmp_path / "p.xls").write_text(
        f'<table><tr>{head}<tr style="text-decoration: line-through">{a}'
        f'<tr style="display: none">{b}<tr>{c.replace("Mon", "<s>Mon</s>")}</table>'
    )
    assert marked(read_patients(tmp_path / "p.xls")) == STRUCK_AND_HIDDEN


def test_rows_far_below_keep_their_numbers(tmp_path):
    def far(sheet):
        for column, cell in enumerate(grid("B|@|Wde")[0], start=1):
            sheet.cell(900_000, column, cell)
        sheet.row_dimensions[900_000].hidden = True
        sheet.cell(1_048_576, 30, "x")

    rows = grid("hn|@@|days\nA|@|Mon")
    table = read_patients(write_xlsx(tmp_path / "p.xlsx", rows, far))
    assert [row for row, _ in marked(table)] == [900_000, 900_000, 1_048_576]
    gap = '<table:table-row table:number-rows-repeated="1048573"/>'
    last = f"<table:table-row>{'<table:table-cell/>' * 29}{ods_cell('x')}</table:table-row>"
    table = read_patients(write_ods(tmp_path / "p.ods", rows, gap + last))
    assert (week_of(table), marked(table)) == ("A Mo", [(1_048_576, "layout.stray_cell")])


def test_a_file_that_is_cut_in_its_last_row_is_warned_of(tmp_path):
    lines = [
        "hn,lat,lon,duration,notes,days",
        *(f'P{n},18.79,98.98,30,"a, b",Mon Wed' for n in range(5)),
    ]
    path, text = tmp_path / "p.csv", "\n".join(lines)
    for cut in range(len(lines[-1])):
        path.write_text(text[: len(text) - cut])
        assert ((6, "layout.cut_short") in marked(read_patients(path))) == bool(cut), cut


@pytest.mark.parametrize("header", ["พักเที่ยง", "Lunch break", "เวลาทานข้าว", "meal"])
@pytest.mark.parametrize(("other", "cell"), [("notes", "12.00-13.00"), ("break_min", "12:00")])
def test_a_column_of_lunch_hours_is_advised_to_be_the_break(tmp_path, header, other, cell):
    path = tmp_path / "c.csv"
    path.write_text(f"id,shift,{other},{header}\nC1,08:00-16:00,60,{cell}\n", encoding="utf-8")
    advice = " ".join(finding.message for finding in read_caregivers(path).findings)
    columns = dict(re.findall(r'`(\w+) = "(.+?)"` reads', advice))
    (person,) = read_caregivers(path, columns=columns).records
    assert (person.shift_end_s, person.rest.earliest_s) == (16 * HOUR, 12 * HOUR)


@pytest.mark.parametrize("cell", ["yes", "12:00", "halal"])
def test_a_lunch_column_that_the_first_release_ignored_rejects_nobody(tmp_path, cell):
    path = tmp_path / "c.csv"
    path.write_text(f"id,lunch,พักเที่ยง\nC1,{cell},{cell}\n", encoding="utf-8")
    assert [person.caregiver_id for person in read_caregivers(path).records] == ["C1"]


def test_advice_to_read_a_column_says_which_one_it_would_replace(tmp_path):
    path = tmp_path / "c.csv"
    path.write_text("id,working hours,clinic\nC1,08:00-16:00,16:00-20:00\n", encoding="utf-8")
    (finding,) = read_caregivers(path).findings
    assert "would leave 'working hours' unread" in finding.message
