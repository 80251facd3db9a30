"""A hidden sheet is not read, and is told of if it holds people. All of them are invented."""

import zipfile

import pytest
import xlwt

from hhc_planner import InputError, read_caregivers, read_grid, read_patients
from hhc_planner._messages import in_language
from tests.tables.files import grid, ods_cell, week_of, write_ods, write_sheets

A, B = "hn|name|@@\nA|Malee|@", "hn|name|@@\nB|Insom|@"
ROSTER = "id|name|shift\nA|Noi|8-16"


def warnings(table):
    return [each.text for each in table.findings if each.severity == "warning"]


@pytest.mark.parametrize(
    ("read", "sheets", "hidden", "wanted"),
    [
        (read_patients, {"หมู่ 1": A, "หมู่ 2": B}, "หมู่ 2", None),
        (read_patients, {"หมู่ 1": A, "หมู่ 2": "hn|name|lat|lon\nB|Dao|18|98"}, "หมู่ 2", None),
        (read_patients, {"Mon": A, "Tue": A}, "Tue", None),
        (read_patients, {"First": "รหัส|@@\nB|@", "List": A}, "First", None),
        (read_patients, {"List": A, "More": "รหัส|@@\nB|@"}, "More", "*"),
        (read_patients, {"List": A, "New": B}, "New", None),
        (read_caregivers, {"Staff": ROSTER, "More": "id|shift\nB|8-12"}, "More", "*"),
        (read_caregivers, {"Staff": ROSTER, "More": "id|Mon|Tue\nB|/|"}, "More", "*"),
        (read_caregivers, {"Team A": "id\nA", "Team B": "id\nB"}, "Team B", None),
    ],
)
def test_people_on_a_hidden_sheet_are_warned_of(tmp_path, read, sheets, hidden, wanted):
    path = write_sheets(tmp_path / "t.xlsx", sheets, [hidden])
    table = read(path, sheet=wanted)
    [warning] = warnings(table)
    assert table.rows_read == 1
    assert f"'{hidden}'" in warning
    assert "Unhide" in warning
    assert "ยกเลิกการซ่อน" in in_language(warning, "th")
    assert warnings(read(path, sheet=[name for name in sheets if name != hidden])) == []


@pytest.mark.parametrize(
    ("read", "shown", "hidden"),
    [
        (read_patients, A, "id|name\n1|Ban Mai"),
        (read_patients, A, "status\nactive\ndischarged"),
        (read_patients, A, "hn|name|@@"),
        (read_patients, A, ROSTER),
        (read_caregivers, ROSTER, "id|name\n1|Ban Mai"),
        (read_caregivers, ROSTER, "caregiver\nNoi\nDao"),
        (read_caregivers, ROSTER, "id|name|@@\nB|Insom|@"),
    ],
)
@pytest.mark.parametrize("wanted", [None, "*"])
def test_lists_empty_forms_and_the_other_table_are_not(tmp_path, read, shown, hidden, wanted):
    path = write_sheets(tmp_path / "t.xlsx", {"หมู่บ้าน": hidden, "หมู่ 1": shown}, ["หมู่บ้าน"])
    table = read(path, sheet=wanted)
    assert (week_of(table), warnings(table)) == ("A daily", [])


def test_nor_is_a_copy_that_holds_nobody_else(tmp_path):
    path = write_sheets(tmp_path / "t.xlsx", {"List": f"{A}\nB|Insom|@", "Old": A}, ["Old"])
    assert warnings(read_patients(path)) == []


@pytest.mark.parametrize("wanted", [None, "*", "List"])
def test_a_table_that_is_wholly_hidden_is_an_error_that_says_so(tmp_path, wanted):
    path = write_sheets(tmp_path / "t.xlsx", {"List": A, "Help": "Ask Noi"}, ["List"])
    with pytest.raises(InputError, match="'List' is hidden"):
        read_patients(path, sheet=wanted)
    assert [row.cells for row in read_grid(path)] == [["Ask Noi"]]


def test_in_xls(tmp_path):
    book = xlwt.Workbook()
    for name, text in {"List": A, "New": B}.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == "New")
        for row, cells in enumerate(grid(text)):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
    book.save(tmp_path / "t.xls")
    [warning] = warnings(read_patients(tmp_path / "t.xls"))
    assert "is hidden" in warning


def test_in_ods(tmp_path):
    rows = ("".join(map(ods_cell, cells)) for cells in grid(B))
    second = '</table:table><table:table table:name="New" table:style-name="unseen">' + "".join(
        f"<table:table-row>{row}</table:table-row>" for row in rows
    )
    style = (
        '<office:automatic-styles><style:style style:name="unseen" style:family="table">'
        '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
    )
    with (
        zipfile.ZipFile(write_ods(tmp_path / "plain.ods", grid(A), second)) as plain,
        zipfile.ZipFile(tmp_path / "t.ods", "w") as styled,
    ):
        for name in plain.namelist():
            styled.writestr(
                name, plain.read(name).decode().replace("<office:body>", style + "<office:body>")
            )
    [warning] = warnings(read_patients(tmp_path / "t.ods"))
    assert "is hidden" in warning
