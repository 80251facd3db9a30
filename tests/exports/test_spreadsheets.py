import codecs
import csv
import datetime as dt

import openpyxl
import pytest

from jobs.exports.tables import OutputTable
from jobs.exports.workbook import Worksheet, write_tables
from tests.exports.plans import MARKUP, at, export, plan, route, stop


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def cells(sheet):
    header, *body = sheet.rows
    return [{title.value: cell for title, cell in zip(header, row, strict=True)} for row in body]


def test_a_day_has_the_promised_files(day):
    assert {path.name for path in day.iterdir()} == {
        *("summary.csv", "summary.csvt", "unassigned.csv", "unassigned.csvt", "plan.xlsx"),
        *("routes.geojson", "stops.geojson", "plan.gpkg", "plan.qgz", "report.html", "caregivers"),
    }
    assert {path.name for path in (day / "caregivers").iterdir()} == {
        row["file"] + suffix
        for row in rows(day / "summary.csv")
        for suffix in (".csv", ".csvt", ".route.geojson", ".stops.geojson", ".html", ".txt")
    }
    assert list(day.parent.iterdir()) == [day]


def test_names_of_files_and_columns_are_the_same_in_thai(day, thai_demo_day):
    for path in day.rglob("*.csv"):
        assert path.read_bytes() == (thai_demo_day / path.relative_to(day)).read_bytes()


def test_a_caregivers_csv_has_thai_and_clock_times(day):
    path = day / "caregivers" / "007.csv"
    assert path.read_bytes().startswith(codecs.BOM_UTF8)
    assert [(r["order"], r["patient_id"], r["start"], r["latest"]) for r in rows(path)] == [
        ("1", "00123", "08:30", "08:33"),
        ("2", "bath", "10:00", "10:00"),
        ("3", "sum", "13:00", ""),
    ]
    assert rows(path)[0]["name"] == "นางบัวผัน แก้วมา"


def test_what_looks_like_a_formula_is_marked_as_text(day):
    row = rows(day / "caregivers" / "007.csv")[2]
    assert (row["name"], row["phone"], row["address"]) == ("'=1+1", "'+66812345678", "'-")
    assert row["notes"] == "'@home \nback door"


def test_the_summary_shows_balance_and_continuity(day):
    columns = ("caregiver_id", "work_min", "work_over_mean_min", "repeat_visits", "familiar_visits")
    assert [[row[column] for column in columns] for row in rows(day / "summary.csv")] == [
        ["007", "130.0", "40.0", "2", "1"],
        ["../B", "90.0", "0.0", "1", "0"],
        ["CON", "50.0", "-40.0", "0", "0"],
    ]


def test_every_unassigned_visit_is_listed_even_without_a_position(day):
    assert [(r["visit_id"], r["reason"], r["lat"]) for r in rows(day / "unassigned.csv")] == [
        ("wound", "no_skill", "18.78"),
        ("row-17", "bad_row", ""),
    ]


def test_the_end_of_the_day_is_24_00(tmp_path):
    late = route("A", [stop("v", "22:00")], shift_end=at("00:00") + dt.timedelta(days=1))
    assert rows(export(tmp_path, plan([late])) / "summary.csv")[0]["shift_end"] == "24:00"


def test_the_workbook_keeps_text_as_text_and_times_as_times(day):
    book = openpyxl.load_workbook(day / "plan.xlsx")
    first, _, third = cells(book["007"])
    for cell, text in [
        (first["patient_id"], "00123"),
        (third["phone"], "+66812345678"),
        (third["name"], "=1+1"),
        (cells(book["unassigned"])[1]["name"], MARKUP),
    ]:
        assert (cell.value, cell.data_type, cell.number_format) == (text, "s", "@")
    assert first["start"].value == dt.timedelta(hours=8, minutes=30)
    assert first["slack_min"].value == pytest.approx(2.3)


def test_a_heading_such_as_the_centres_name_stays_text(tmp_path):
    headings = ["=1+1", "{=1+1}", "mailto:centre"]
    write_tables(tmp_path / "book.xlsx", [Worksheet("notes", OutputTable(headings, []))])
    (row,) = openpyxl.load_workbook(tmp_path / "book.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in row] == [(each, "s") for each in headings]


def test_the_workbook_has_what_is_overdue_and_each_outcome(revised_day):
    book = openpyxl.load_workbook(revised_day / "plan.xlsx")
    assert book.sheetnames == ["summary", "unassigned", "overdue", "off_route", "A", "C"]
    owed = cells(book["overdue"])[1]
    assert (owed["visit_id"].value, owed["due"].value.date()) == ("Owed", dt.date(2026, 12, 18))
    assert cells(book["off_route"])[0]["outcome"].value == "missed"
    stops = cells(book["A"])
    assert [row["outcome"].value for row in stops] == ["done", "assumed", "planned", "planned"]
    assert stops[3]["windows"].value == "08:00-09:30, 14:30-16:00"


def test_ids_that_clash_each_keep_their_own_files_and_worksheet(tmp_path):
    ids = ["a", "A", "a/", "a\\", "Summary", "History", "x" * 40, "x" * 41, "'q'", "<r>&</r>"]
    ids.append("a.changes")
    export(tmp_path, plan([route(id_, [stop(f"v{n}", "09:00")]) for n, id_ in enumerate(ids)]))
    files = [tmp_path / "caregivers" / f"{r['file']}.csv" for r in rows(tmp_path / "summary.csv")]
    assert len({path.name.lower() for path in files}) == len(ids)
    assert [rows(path)[0]["caregiver_id"] for path in files] == ids
    assert "a.changes" not in [path.stem for path in files]
    sheets = openpyxl.load_workbook(tmp_path / "plan.xlsx").worksheets[2:]
    assert [cells(sheet)[0]["caregiver_id"].value for sheet in sheets] == ids
