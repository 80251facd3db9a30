"""The one grammar for days, dates, hours and repeats."""

import csv
import datetime as dt
import re
from pathlib import Path

import pytest

from hhc_planner import Calendar, read_caregivers, read_patients
from hhc_planner._tables.cells import CellError
from hhc_planner._tables.layout.day_headers import USUAL_READER
from jobs.commands.check.table_json import caregiver_json, visit_json
from tests.tables.files import places, write_caregivers, write_patients
from tests.tables.schedules import Writer

COLUMNS = ["days", "frequency", "window", "shifts", "away", "days_off", "busy"]
OF_PATIENTS = ("days", "frequency", "window", "away")
# Cells as people type them. What each should mean was labelled by a model.
with Path(__file__).with_name("spellings.csv").open(encoding="utf-8", newline="") as file:
    SPELLINGS = list(csv.DictReader(file))


def read_cell(folder, column, text):
    """What differs from a row with that cell blank, and the severity of any finding."""
    if column in OF_PATIENTS:
        # The other rows show that the column is what its header says.
        others = [{"frequency": "daily"}] * 2 * (column == "frequency")
        table = read_patients(write_patients(folder, {column: text}, {}, *others))
        rows = {visit.patient_id[1:]: visit_json(visit) for visit in table.records}
    else:
        table = read_caregivers(write_caregivers(folder, {column: text}, {}))
        rows = {each.caregiver_id[1:]: caregiver_json(each) for each in table.records}
    changed = {k: v for k, v in rows.get("1", {}).items() if v != rows["2"][k] and k[-3:] != "_id"}
    if shifts := changed.pop("shifts", None):
        changed["shifts"] = [[*s["days"], s["shift_start"], s["shift_end"]] for s in shifts]
    meaning = "; ".join(
        f"{key} {re.sub(r'[][,]|' + chr(39), '', str(v))}" for key, v in changed.items()
    )
    severities = {each.severity for each in table.findings if each.row == 2} - {"note"}
    return meaning, min(severities, default="")


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("column", sorted({row["column"] for row in SPELLINGS}))
def test_cells_as_people_type_them(tmp_path, column):
    meant = {r["typed"]: (r["read as"], r["finding"]) for r in SPELLINGS if r["column"] == column}
    assert {text: read_cell(tmp_path, column, text) for text in meant} == meant


@pytest.mark.parametrize("column", COLUMNS)
def test_random_schedules_read_back(column):
    for seed in range(300):
        text, meaning = Writer(seed).cell(column)
        assert getattr(USUAL_READER, column)(text) == (meaning, ()), text


@pytest.mark.parametrize("column", COLUMNS)
def test_one_more_word_number_or_bracket_is_never_passed_over(column):
    words = "except not before other monthly noon tomorrow Wde ยกเว้น ไม่ ก่อน พรุ่งนี้ เดือน พุทธ"
    extras = [*words.split(), "0", "3", "45", "10:00", "(", ")", "()", "(2)", "(not Fri)", "?"]
    for seed in range(300):
        writer = Writer(seed)
        text, meaning = writer.cell(column)
        pieces = text.split(" ")
        pieces.insert(writer.random.randint(0, len(pieces)), writer.pick(*extras))
        try:
            reading = getattr(USUAL_READER, column)(" ".join(pieces))
        except CellError:
            continue
        assert reading != (meaning, ()), pieces


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        ("busy", "Wed 13:00-15:00 (1st of month)", "not understood is '1st of month"),
        ("away", "10-15 มี.ค. 70 ยกเว้น 12 มี.ค. 70", "not understood is 'ยกเว้น 12 มี.ค. 70'"),
        ("days_off", "Thu 2027-03-10", "2027-03-10 is a Wednesday"),
        ("away", "from 10 March, until 15 March", "without its year"),
        ("frequency", "วันละ 2 ครั้ง", "a row of its own, with daily under frequency"),
        ("busy", "9-12 " * 1000, "too long"),
    ],
)
def test_a_refusal_says_what_is_wrong(column, text, words):
    with pytest.raises(CellError, match=re.escape(words)):
        getattr(USUAL_READER, column)(text)


@pytest.mark.parametrize(
    ("column", "text"),
    [
        *(("frequency", text) for text in ("3 monthly", "6 weekly", "เดือนละ 2-4 ครั้ง")),
        *(("days", text) for text in ("every 2nd Tuesday", "MT", "ส อ")),
        *(("window", text) for text in ("3 โมง", "8.5", "12 am")),
        *(("days_off", text) for text in ("Wed, 11 Mar 2027", "ลาคลอด 10/3/70")),
    ],
)
def test_each_reading_that_is_offered_can_be_typed_and_leaves_no_doubt(column, text):
    read = getattr(USUAL_READER, column)
    try:
        (message,) = read(text).warnings
    except CellError as error:
        (message,) = error.args
    readings = [read(offer) for offer in message.values.values()]
    assert len(set(readings)) == len(readings) > 0
    assert not any(reading.warnings for reading in readings)


def due_days(folder, **row):
    table = read_patients(write_patients(folder, row))
    days = (dt.date(2027, 3, 1) + dt.timedelta(n) for n in range(61))
    due = [f"{d.day}/{d.month}" for d in days if Calendar().due(table.records, d)]
    assert not places(table, "warning")
    return " ".join(due)


@pytest.mark.parametrize(
    ("row", "due"),
    [
        ({"days": "first Monday of the month"}, "1/3 5/4"),
        ({"days": "last Tue"}, "30/3 27/4"),
        ({"days": "อังคาร", "frequency": "สัปดาห์ที่ 1 และ 3"}, "2/3 16/3 6/4 20/4"),
        ({"days": "every other Tuesday"}, "9/3 23/3 6/4 20/4"),
        ({"days": "every other Tuesday", "start_date": "2027-03-10"}, "16/3 30/3 13/4 27/4"),
        ({"days": "every other Tuesday", "last_visit": "2027-02-17"}, "2/3 16/3 30/3 13/4 27/4"),
        ({"frequency": "every other Tuesday", "date": "2027-03-30"}, "30/3 13/4 27/4"),
        (
            {"days": "Mon Fri every 4 weeks", "start_date": "2027-03-01"},
            "1/3 5/3 29/3 2/4 26/4 30/4",
        ),
    ],
)
def test_the_days_of_a_fixed_pattern(tmp_path, row, due):
    assert due_days(tmp_path, **row) == due


def test_in_a_list_of_appointments_the_weekday_checks_the_date(tmp_path):
    pairs = [("อังคาร", "16/3/2570"), ("พุธ", "17/3/2570"), ("พุธ", "18/3/2570")]
    table = read_patients(write_patients(tmp_path, *({"วัน": a, "วันที่": b} for a, b in pairs)))
    assert [(v.recurrence.weekdays, v.recurrence.date.day) for v in table.records] == [
        (set(), 16),
        (set(), 17),
    ]
    assert (places(table, "warning"), places(table, "error")) == ([(1, "วัน")], [(4, "วัน")])


def test_among_weekly_rows_a_weekday_stays_weekly_beside_its_date(tmp_path):
    rows = [{"days": days, "date": "2027-03-16"} for days in ("Tue", "every Tue", "Mon")]
    table = read_patients(write_patients(tmp_path, *rows))
    assert [visit.recurrence.weekdays for visit in table.records] == [{1}, {1}, {0}]
    assert places(table, "warning") == [(2, "days")]
