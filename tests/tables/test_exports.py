"""The 43-file, JHCIS and HOSxP exports, and other systems' headers. All people are invented."""

import datetime as dt
import re
import tomllib
import zipfile
from pathlib import Path

import pytest

from hhc_planner import InputError, read_caregivers, read_patients
from hhc_planner._care import clock
from tests.tables.files import grid, places, write_text

EXPORTS = Path(__file__).with_name("exports")
PERSON = """HOSPCODE|CID|PID|HID|NAME|HN|DISCHARGE|D_UPDATE
05001|0000000000017|000001|11|มาลี|000002|9|20260101
05001|0000000000025|000002|99|คำปัน|000701|9|20250101
05001|0000000000025|000002|12|คำปัน|000701|9|20260101
05001|0000000000033|000003|13|บุญมี|000703|1|20260101
05001|0000000000041|000004|14|อินสม|000704|9|20260101
05002|0000000000050|000009|11|สมชาย|000709|9|20260101"""
HOME = """HOSPCODE|HID|HOUSE|VILLAGE|TAMBON|LATITUDE|LONGITUDE
05001|000011|12/1|03|05|18.791|98.991
05001|000012|7|03|05|18.792|98.992
05001|000013|8|03|05|18.793|98.993
05001|000014|9|03|05|0|0
05002|000011|40|11|05|18.799|98.999"""


def read(name, **options):
    if name in ("provider.txt", "staff.csv"):
        return read_caregivers(EXPORTS / name, **options)
    return read_patients(EXPORTS / name, default_duration_s=1800, **options)


def offers(table):
    """The lines for the config that the warnings give."""
    text = " ".join(each.message for each in table.findings if each.severity == "warning")
    return tomllib.loads("\n".join(dict.fromkeys(re.findall(r'`(\w+ = "[^`]+")` reads', text))))


@pytest.mark.parametrize(
    ("name", "days", "set_aside"),
    [
        ("appointment.txt", [11, 12, 13], []),
        ("hosxp.csv", [11, 13], ["000702"]),
        ("jhcis.csv", [11, 13], ["902"]),
        ("person.txt", [None] * 3, ["000702", "000703", "000704"]),
        ("home.txt", [None] * 4, []),
    ],
)
def test_a_standard_export_needs_no_config(name, days, set_aside):
    table = read(name)
    assert [(date := v.recurrence.date) and date.day for v in table.records] == days
    assert [row.row_id for row in table.set_aside] == set_aside
    assert places(table, "warning") == places(table, "error") == []


def test_what_the_standard_headers_give():
    assert read("home.txt").records[0].address == "12/1 หมู่ 3"
    assert read("jhcis.csv").records[0].recurrence.last_visit == dt.date(2027, 3, 1)
    assert read("person.txt").records[0].phone == "0800000001"
    assert [each.end_date for each in read("provider.txt").records[:2]] == [
        None,
        dt.date(2025, 9, 30),
    ]


def test_the_config_comes_before_a_standard_header():
    assert (
        read("appointment.txt", columns={"date": "DATE_SERV"}).records[0].recurrence.date.month == 2
    )
    assert len(read("jhcis.csv", columns={"dischargetype": ""}).records) == 3
    assert len(read("jhcis.csv", columns={"status": "dischargetype"}).records) == 2


def test_a_hospitals_discharge_type_is_no_death(tmp_path):
    text = "hn|@@|visit date|discharge type\nA|@|2027-03-10|1\nB|@|2027-03-10|2"
    table = read_patients(write_text(tmp_path / "p.csv", grid(text)))
    assert (len(table.records), places(table, "warning")) == (2, [(1, "discharge type")])


@pytest.mark.parametrize(
    ("name", "window"),
    [
        ("hosxp.csv", "09:00 10:00"),
        ("visit-log.csv", "09:00 09:45"),
        ("window-from-to.csv", "09:00 10:00"),
    ],
)
def test_the_two_ends_of_a_window(name, window):
    visit = read(name).records[0]
    assert f"{clock(visit.earliest_s)} {clock(visit.latest_s)}" == window


def test_the_fixes_that_are_offered_work(tmp_path):
    columns = offers(read("city-register.csv"))
    table = read("city-register.csv", columns=columns)
    when = table.records[0].recurrence
    assert (when.start_date.month, when.last_visit.month, when.date.month) == (1, 2, 3)
    assert len(table.set_aside) == 2
    yearly = read("ltc-plan.csv", columns={"frequency": "กายภาพ (ครั้ง/ปี)"})
    assert yearly.records[0].recurrence.frequency.days == 91
    text = "hn|@@|slot opens|slot closes\nA|@|9:00am|10:00am"
    table = read_patients(write_text(tmp_path / "p.csv", grid(text)))
    assert offers(table) == {"earliest": "slot opens", "latest": "slot closes"}


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("week-of-month.csv", ["สัปดาห์ที่"]),
        ("week-and-carers.csv", ["Week", "No. of carers"]),
        ("calls-a-day.csv", ["Morning", "Lunch", "Tea", "Bed"]),
        ("staff.csv", ["week", "max_hours", "hours_per_week"]),
    ],
)
def test_unread_numbers_that_would_change_the_plan_are_warned_of(name, titles):
    assert places(read(name), "warning") == [(1, title) for title in titles]
    assert places(read(name, columns=dict.fromkeys(titles, "")), "warning") == []


@pytest.mark.parametrize("cpg", ["ANSI 874", "System", "", "874", "TIS-620", "windows-874\r\n"])
def test_a_shapefiles_code_page(tmp_path, cpg):
    with (
        zipfile.ZipFile(EXPORTS / "homes.zip") as old,
        zipfile.ZipFile(tmp_path / "h.zip", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, cpg if name.endswith(".cpg") else old.read(name))
    assert read_patients(tmp_path / "h.zip", default_duration_s=60).records[0].name == "มาลี ใจมา"


@pytest.fixture(params=["zip", "folder"])
def with_homes(request, tmp_path):
    files = {"F43_05001/PERSON.txt": PERSON.encode("cp874"), "F43_05001/home.TXT": HOME.encode()}
    with zipfile.ZipFile(tmp_path / "zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
        archive.extractall(tmp_path / "folder")
    return lambda text: read_patients(
        write_text(tmp_path / "p.csv", grid(text)),
        default_duration_s=600,
        homes=tmp_path / request.param,
    )


@pytest.mark.parametrize(
    "text",
    [
        "HN|days\n2|Mon\n000701|Mon\n709|Mon",
        "PID|days\n1|Mon\n2|Mon\n9|Mon",
        "เลขบัตรประชาชน|days\n0-0000-00000-01-7|Mon\n0000000000025|Mon\n0000000000050|Mon",
        "patient_id|days\n2|Mon\n701|Mon\n709|Mon",
    ],
)
def test_homes_come_from_person_and_home(with_homes, text):
    table = with_homes(text)
    assert [(v.lat, v.address) for v in table.records] == [
        (18.791, "12/1 หมู่ 3"),
        (18.792, "7 หมู่ 3"),
        (18.799, "40 หมู่ 11"),
    ]
    assert places(table, "warning") == []


def test_the_table_comes_before_the_export(with_homes):
    table = with_homes(
        "HN|lat|lon|address\n2|18.7911|98.991|\n701|||หลังวัด\n709|18.85|98.9|\n5|18.8|98.9|"
    )
    assert [(visit.lat, visit.address) for visit in table.records] == [
        (18.7911, "12/1 หมู่ 3"),
        (18.792, "หลังวัด"),
        (18.85, ""),
        (18.8, ""),
    ]


@pytest.mark.parametrize(
    ("text", "severity", "words"),
    [
        ("HN|name\n5|", "error", "not in the PERSON file"),
        ("HN|name\n704|", "error", "HOME file has none"),
        ("patient_id|name\n2|", "error", "different homes"),
        ("HN|name\n2|นายคำปัน", "warning", "another name"),
        ("HN|name\n703|บุญมี", "warning", "has died"),
    ],
)
def test_a_home_that_is_missing_or_in_doubt_is_said(with_homes, text, severity, words):
    (finding,) = (each for each in with_homes(text).findings if each.severity != "note")
    assert (finding.severity, words in finding.message) == (severity, True)


def test_an_export_that_cannot_be_used_is_refused(tmp_path):
    patients = write_text(tmp_path / "p.csv", grid("hn|duration\n1|30"))
    (tmp_path / "PERSON.txt").write_text(PERSON, encoding="utf-8")
    for homes, words in [(tmp_path, "holds no HOME.txt"), (patients, "neither a zip nor a folder")]:
        with pytest.raises(InputError, match=words):
            read_patients(patients, homes=homes)
    (tmp_path / "HOME.txt").write_text(HOME.partition("\n")[2])
    with pytest.raises(InputError, match=r"HOME.txt: the first row must have the headers"):
        read_patients(patients, homes=tmp_path)


def test_an_export_that_a_spreadsheet_has_saved_again(tmp_path):
    patients = write_text(tmp_path / "p.csv", grid("hn|duration\n7|30"))
    (tmp_path / "PERSON.txt").write_text("HOSPCODE|PID|HID|HN\n05871|1|45|7")
    home = "Homes\n\nHOSPCODE,HID,LATITUDE,LONGITUDE\n5871,45.0,18.79,98.98"
    (tmp_path / "HOME.csv").write_text(home)
    assert [visit.lat for visit in read_patients(patients, homes=tmp_path).records] == [18.79]
