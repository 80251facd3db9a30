"""Layouts in which a row, or what it says, could be passed over. All people are invented."""

import re

import pytest

from hhc_planner import read_caregivers, read_grid, read_patients
from hhc_planner._tables import read_outcomes
from tests.tables.files import (
    grid,
    week_of,
    write_caregivers,
    write_patients,
    write_sheets,
    write_text,
)

WHOLE = "hn|name|@@\nA|Malee|@"
NO_DURATION = "hn|name|lat|lon\nB|Insom|18.79|98.98"


def warned(table):
    return [(each.row, each.code) for each in table.findings if each.severity == "warning"]


@pytest.mark.parametrize(
    ("sheets", "week", "lacking"),
    [
        ({"หมู่ 1": WHOLE, "หมู่ 2": NO_DURATION}, "A daily", "'หมู่ 2'.* duration_min"),
        ({"หมู่ 1": NO_DURATION, "หมู่ 2": WHOLE}, "A daily", "'หมู่ 1'.* duration_min"),
        ({"หมู่ 1": WHOLE, "หมู่ 2": "B|Insom|@"}, "A daily", "'หมู่ 2'.* patient_id"),
        ({"Mon": WHOLE, "Tue": NO_DURATION}, "A Mo", "'Tue'.* duration_min"),
        ({"List": WHOLE, "New": NO_DURATION}, "A daily", "'New'.* duration_min"),
    ],
)
@pytest.mark.parametrize("wanted", [None, "*"])
def test_a_sheet_that_lacks_a_column_is_warned_of(tmp_path, sheets, week, lacking, wanted):
    path = write_sheets(tmp_path / "p.xlsx", sheets)
    table = read_patients(path, sheet=wanted)
    [warning] = [each for each in table.findings if each.severity == "warning"]
    assert week_of(table) == week
    assert re.search(lacking, warning.message)
    whole = next(name for name, text in sheets.items() if text == WHOLE)
    assert warned(read_patients(path, sheet=whole)) == []


@pytest.mark.parametrize(
    "other",
    ["id|name|lat|lon|shift\nC|Noi|18.7|98.9|8-16", "id|score\nA|12", "How to fill in the list"],
)
def test_a_sheet_about_something_else_is_not(tmp_path, other):
    path = write_sheets(tmp_path / "p.xlsx", {"List": "id|name|@@\nA|Malee|@", "Other": other})
    assert warned(read_patients(path)) == []


def test_an_empty_list_of_sheets_chooses_none_in_particular(tmp_path):
    path = write_sheets(tmp_path / "p.xlsx", {"List": WHOLE})
    assert week_of(read_patients(path, sheet=[])) == "A daily"


def test_a_sheet_of_outcomes_that_lacks_a_column_is_warned_of(tmp_path):
    sheets = {"1": "date|hn|outcome\n21/12/69|A|done", "2": "date|hn|ผลลัพธ์\n22/12/69|A|missed"}
    table = read_outcomes(write_sheets(tmp_path / "o.xlsx", sheets))
    assert warned(table) == [(None, "layout.sheet_incomplete")]


@pytest.mark.parametrize(
    ("read", "text", "row"),
    [
        (read_patients, "A1|Malee|@\nB2|Noi|@\nhn|name|@@\nP3|Insom|@", 1),
        (read_patients, "hn|name|ละติ|lon|duration\nA1|Malee|@\nhn|name|@@\nP3|Insom|@", 2),
        (read_caregivers, "C1|Noi|8-16\nid|name|shift\nN2|Dao|8-16", 1),
        (read_patients, "A1|@|08:00\nhn|@@|from\nP3|@|09:00", 1),
        (read_patients, "Year|2570|Month|December\nhn|name|@@\nP3|Insom|@", None),
        (read_caregivers, "Roster of 2026\nid\nC1", None),
    ],
)
def test_people_above_the_header_are_warned_of(tmp_path, read, text, row):
    table = read(write_text(tmp_path / "t.csv", grid(text)))
    assert warned(table) == ([(row, "layout.above_header")] if row else [])


@pytest.mark.parametrize(
    ("text", "read", "rejected", "set_aside"),
    [
        ("hn|@@|visits per week\nA|@|2\nB|@|0", "A", "B", ""),
        ("hn|@@|days|visits per week\nA|@|Mon|\nB|@||0", "A", "B", ""),
        ("hn|@@|visits per week|visits per month\nA|@|0|1\nB|@|0|0\nC|@|2|0", "AC", "B", ""),
        ("hn|@@|Mon|Tue|visits per week\nA|@|/|/|2\nB|@|||0", "A", "", "B"),
    ],
)
def test_no_visits_a_week_are_not_a_visit_a_day(tmp_path, text, read, rejected, set_aside):
    table = read_patients(write_text(tmp_path / "p.csv", grid(text)))
    assert [visit.visit_id for visit in table.records] == list(read)
    assert [row.visit_id for row in table.rejected] == list(rejected)
    assert [row.row_id for row in table.set_aside] == list(set_aside)


@pytest.mark.parametrize(
    ("read", "text", "week"),
    [
        (read_patients, "hn|@@|from\nA|@|08:00\nhn|@@|from\nB|@|09:00", "A daily; B daily"),
        (read_patients, "hn|@@|Mon|Tue\nA|@|/|\nhn|@@|Mon|Tue\nB|@||/", "A Mo; B Tu"),
        (read_patients, "hn|@@|Mon|Tue\nA|@|/|\nhn|@@|Wed|Thu\nB|@||/", "A Mo; B Th"),
        (read_patients, "ม.1||||days\nhn|@@|จ|อ\nA|@|/|\nhn|@@|จ|อ\nB|@||/", "A Mo; B Tu"),
        (
            read_patients,
            "ม.1||||days\nhn|@@|จ|อ\nA|@|/|\nม.2||||days\nhn|@@|จ|อ\nB|@||/",
            "A Mo; B Tu",
        ),
        (
            read_patients,
            "ม.1|||days\nhn|pin|minutes|จ|อ\nA|7MCWQXRP+22|9|/|\nhn|pin|minutes|จ|อ",
            "A Mo",
        ),
        (read_patients, "hn|name|@@\nA|Noi|@\nname|รหัส|@@\nDao|B|@", "A daily; B daily"),
        (read_caregivers, "id|days\nA|Mon\nno|รหัส|Mon|Tue\n1|B||/", "A Mo; B Tu"),
        (
            read_caregivers,
            "id|post\nA|caregiver\nB|ID card lost\nC1|ID",
            "A daily; B daily; C1 daily",
        ),
        (read_caregivers, "id|post\n001|caregiver\nสมศรี|nurse", "001 daily; สมศรี daily"),
        (read_caregivers, "id|post\nสมศรี|caregiver\nสมชาย|caregiver", "สมศรี daily; สมชาย daily"),
        (read_caregivers, "id|name\nC1|Noi\nname|caregiver\nDao|C2", "C1 daily; C2 daily"),
        (read_caregivers, "ม.1|เวร\nid|จ|อ\nA|/|\nid|จ|อ\nB||/", "A Mo; B Tu"),
        (read_caregivers, "id|start|end\nA|8|16\nid|start|end\nB|8|12", "A daily; B daily"),
        (read_caregivers, "id|Mon|Tue\nสมชาย|/|\nid|Mon|Tue\nB||/", "สมชาย Mo; B Tu"),
        (
            read_caregivers,
            "name|post|id\nNoi||A\nธ.ค. 2569\nid|21|22|23\nB|/||/",
            "A daily; B Mo We Th Fr Sa Su",
        ),
        (read_caregivers, "id|name\nก|Noi\npost|caregiver\nwound total|ข", "ก daily; ข daily"),
        (read_caregivers, "id|post\nก|nurse\nno|caregiver\n1|ข", "ก daily; ข daily"),
        (read_caregivers, "post|id\n|ก\ncaregiver|ชื่อ\nข|Dao", "ก daily; ข daily"),
        (
            read_caregivers,
            "post|id\n|1\nธ.ค. 2569\ncaregiver|21|22|23\n2|/|/|/",
            "1 daily; 2 daily",
        ),
        (read_caregivers, "no|id|post\n20|21|caregiver\n21|22|caregiver", "21 daily; 22 daily"),
        (read_caregivers, "id|post\nสมมติ1\nno|id\n2|สมมติ2", "สมมติ1 daily; สมมติ2 daily"),
        (read_caregivers, "id|name\nสมมติ1|Noi\nลงชื่อ ........\nสมมติ2", "สมมติ1 daily; สมมติ2 daily"),
        (
            read_caregivers,
            "ธ.ค. 2569\n|||เวร\nno|id|name|21|22|23\n|4|Dao|/|/|/\n|5|Noi\nname|id|from|to",
            "4 daily; 5 Th Fr Sa Su",
        ),
        (read_caregivers, "no|id\n1|A\ncaregiver\nB", "A daily; B daily"),
        (read_caregivers, "id|Mon|Tue\nA|/|\nหมู่ 1|เวร\nid|จ|อ\nB||/", "A Mo; B Tu"),
        (read_caregivers, "no|name|id\n1|Noi|A\n||เวร\nid|name|จ|อ\nB|Dao||/", "A daily; B Tu"),
        (
            read_caregivers,
            "id\nA\nRoster December 2026\nid\nB\nวันจันทร์\nC",
            "A daily; B daily; C Mo",
        ),
        (
            read_caregivers,
            "post|name|id\ncaregiver|Noi|A1\ncaregiver|name|from|to\nB2|Dao|8|12",
            "A1 daily; B2 daily",
        ),
    ],
)
def test_another_header_costs_no_row_above_or_below_it(tmp_path, read, text, week):
    table = read(write_text(tmp_path / "t.csv", grid(text)))
    assert (week_of(table), table.rejected, warned(table)) == (week, (), [])


@pytest.mark.parametrize(
    ("last", "ids", "is_doubted"),
    [
        ("รวม 2 คน|003|", "1 2 003", False),
        ("wound total|3|Dao", "1 2 3", False),
        ("wound total|3|", "1 2", True),
        ("wound total||Dao", "1 2", True),
        ("รวม|2|", "1 2", False),
        ("รวม||2 คน", "1 2", False),
        ("รวม|2|\n|3|Dao\nรวม|1|\nรวมทั้งหมด|3|", "1 2 3", False),
    ],
)
def test_a_caregiver_who_looks_like_a_total_is_read_or_warned_of(tmp_path, last, ids, is_doubted):
    rows = grid(f"post|id|name\n|1|Noi\n|2|Kaew\n{last}")
    table = read_caregivers(write_text(tmp_path / "c.csv", rows))
    assert [each.caregiver_id for each in table.records] == ids.split()
    assert warned(table) == ([(4, "layout.doubtful_total")] if is_doubted else [])


@pytest.mark.parametrize(("first", "rows"), [("C1", [3]), ("หมู่ 1", [])])
def test_a_village_in_a_bare_list_of_other_ids_is_warned_of(tmp_path, first, rows):
    table = read_caregivers(write_text(tmp_path / "c.csv", grid(f"id\n{first}\nหมู่ 2")))
    assert (len(table.records), warned(table)) == (2, [(r, "layout.place_as_id") for r in rows])


def test_a_patient_with_no_id_is_no_total(tmp_path):
    rows = grid("notes|hn|name|@@\n|A|Noi|@\nรวม 2 คน||Dao|@")
    assert [row.name for row in read_patients(write_text(tmp_path / "p.csv", rows)).rejected] == [
        "Dao"
    ]


def test_a_patient_with_no_home_is_no_part_of_the_signature_above(tmp_path):
    rows = grid("hn|name|@@\nสมมติ01|Noi|@\nลงชื่อ ........\nสมมติ02|Dao")
    [row] = read_patients(write_text(tmp_path / "p.csv", rows)).rejected
    assert row.patient_id == "สมมติ02"


def test_a_centres_own_column_of_events_hides_no_outcome(tmp_path):
    rows = grid("date|event|hn|outcome\n21/12/69|home visit|A|missed")
    [row] = read_outcomes(write_text(tmp_path / "o.csv", rows)).records
    assert (row.patient_id, row.outcome) == ("A", "missed")


@pytest.mark.parametrize(
    ("html", "rows"),
    [
        ("<tr><td rowspan=2 colspan=2>a<td>b</tr><tr><td>c</tr>", "a||b\na||c"),
        ("<tr><td>a<td rowspan=3>b<tr><td>c<tr><td>d", "a|b\nc|b\nd|b"),
        ("<tr><td>a<td>b<td rowspan=2>c</tr><tr><td>d</tr>", "a|b|c\nd||c"),
    ],
)
def test_a_merged_html_cell_shifts_no_other(tmp_path, html, rows):
    (tmp_path / "p.xls").write_text(f"<table>{html}</table>")
    assert [row.cells for row in read_grid(tmp_path / "p.xls")] == grid(rows)


def test_a_caregiver_is_found_by_name_though_one_of_their_rows_is_rejected(tmp_path):
    noi = {"caregiver_id": "C1", "name": "Noi"}
    roster = read_caregivers(write_caregivers(tmp_path, noi, noi | {"days": "Wde"}))
    table = read_patients(write_patients(tmp_path, {"caregiver": "Noi"}), caregivers=roster)
    assert [visit.caregiver for visit in table.records] == ["C1"]


@pytest.mark.parametrize(
    ("evening_days", "morning_days", "rows"),
    [("", "", [2]), ("Mon", "", [2]), ("Mon Tue", "Tue", [2]), ("Mon", "Tue", [])],
)
def test_the_second_break_of_a_split_shift_is_warned_of(tmp_path, evening_days, morning_days, rows):
    text = f"id|shift|break|days\nA|16-22|30|{evening_days}\nA|7-12|30|{morning_days}"
    table = read_caregivers(write_text(tmp_path / "c.csv", grid(text)))
    assert warned(table) == [(row, "cells.second_break") for row in rows]
