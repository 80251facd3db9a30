"""The spellings that docs/tables.md shows are read, or refused, as it says."""

import csv
import re

import pytest

from hhc_planner import read_patients
from tests.docs.pages import markdown_tables

COLUMNS = {
    "Time": "latest",
    "Window": "window",
    "Duration": "duration_min",
    "Date": "date",
    "Range of dates": "away",
    "Weekdays": "days",
    "Frequency": "frequency",
    "Position": "location",
}
(SPELLINGS,) = (rows for header, *rows in markdown_tables("tables.md") if "Refused" in header)


def is_read(column, text, path):
    row = {"patient_id": "P1", "location": "18.79, 98.98", "duration_min": "30", column: text}
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([row, row.values()])
    table = read_patients(path)
    return bool(table.records) and not [each for each in table.findings if each.column == column]


@pytest.mark.parametrize(("kind", "read", "refused"), SPELLINGS, ids=[row[0] for row in SPELLINGS])
def test_each_is_read_or_refused(kind, read, refused, tmp_path):
    read, refused = (re.findall(r"`([^`]+)`", cell) for cell in (read, refused))
    accepted = [text for text in read + refused if is_read(COLUMNS[kind], text, tmp_path / "p.csv")]
    assert read
    assert accepted == read
