import datetime as dt

import pytest

from hhc_planner import InputError, Recurrence, Visit, read_caregivers, read_patients
from hhc_planner._tables.columns import CAREGIVERS, PATIENTS
from hhc_planner._tables.layout.titles import title_key
from tests.tables.files import CENTRE, places, write_caregivers, write_patients, write_text


@pytest.fixture
def read(tmp_path):
    roster = write_caregivers(
        tmp_path, {"name": "Dao Jaidee"}, {}, {"caregiver_id": "007"}, {"shift_end": "bad"}
    )

    def read(*records, centre=CENTRE):
        path = write_patients(tmp_path, *records)
        return read_patients(path, centre=centre, caregivers=read_caregivers(roster))

    return read


def test_every_column(read):
    row = {
        **{"visit_id": "V1", "name": "มาลี", "surname": "ใจมา", "earliest": "8.3", "latest": "10"},
        **{"days": "Mon Fri", "date": "22/12/69", "start_date": "20261201", "end_date": "1/2/2570"},
        **{"demand": "1,5", "skills": "Wound; IV,physio", "priority": "1", "staff": "2"},
        **{"caregiver": "c1", "preferred_caregiver": "C2", "excluded_caregivers": "007 C4"},
        **{"address": "12/3, Suthep", "phone": "050 000 0001", "notes": "=dog"},
    }
    table = read(row)
    assert table.findings == ()
    assert table.records == (
        Visit(
            visit_id="V1",
            patient_id="P1",
            name="มาลี ใจมา",
            lat=18.79,
            lon=98.98,
            duration_s=1800,
            earliest_s=30_600,
            latest_s=36_000,
            recurrence=Recurrence(
                weekdays=frozenset({0, 4}),
                date=dt.date(2026, 12, 22),
                start_date=dt.date(2026, 12, 1),
                end_date=dt.date(2027, 2, 1),
            ),
            demand=1.5,
            skills=frozenset({"wound", "iv", "physio"}),
            priority=1,
            staff=2,
            caregiver="C1",
            preferred_caregiver="C2",
            excluded_caregivers=frozenset({"007", "C4"}),
            address="12/3, Suthep",
            phone="050 000 0001",
            notes="=dog",
        ),
    )


@pytest.mark.parametrize("blank", ["", "-", "NULL", "N/A", "ไม่มี"])
def test_blanks_mean_the_defaults(read, blank):
    columns = ("visit_id", "earliest", "latest", "days", "date", "skills", "priority", "caregiver")
    assert read(dict.fromkeys(columns, blank)).records == (
        Visit(visit_id="P1", patient_id="P1", lat=18.79, lon=98.98, duration_s=1800),
    )


@pytest.mark.parametrize(
    ("record", "column"),
    [
        ({"patient_id": ""}, "patient_id"),
        ({"patient_id": "3.5012E+12"}, "patient_id"),
        ({"lat": "", "lon": ""}, "lat"),
        ({"lat": "0", "lon": "0.0"}, "lat"),
        ({"lat": "0"}, "lat"),
        ({"lon": ""}, "lon"),
        ({"lon": "498452"}, "lon"),
        ({"lat": "187.9"}, "lat"),
        ({"duration_min": ""}, "duration_min"),
        ({"duration_min": "0"}, "duration_min"),
        ({"earliest": "8.75"}, "earliest"),
        ({"earliest": "10:00", "latest": "09:00"}, "latest"),
        ({"window": "10-9"}, "window"),
        ({"window": "9-10", "earliest": "8"}, "window"),
        ({"start_date": "2026-12-21", "end_date": "2026-12-20"}, "end_date"),
        ({"skills": "#REF!"}, "skills"),
        ({"priority": "0"}, "priority"),
        ({"staff": "3"}, "staff"),
        ({"demand": "-1"}, "demand"),
        ({"caregiver": "C9"}, "caregiver"),
        ({"excluded_caregivers": "C1, C9"}, "excluded_caregivers"),
        ({"caregiver": "C1", "excluded_caregivers": "C1"}, "caregiver"),
    ],
)
def test_a_bad_cell_costs_its_row_only(read, record, column):
    table = read({}, record, {})
    assert [visit.visit_id for visit in table.records] == ["P1", "P3"]
    assert places(table, "error") == [(3, column)]
    assert table.rejected[0].detail.startswith(f"patients.csv, row 3, column {column}: ")
    assert record[column] in table.rejected[0].detail


def test_all_of_a_rows_problems_are_listed(read):
    table = read({"lat": "x", "earliest": "y", "duration_min": "z", "days": "Tue", "name": "Dao"})
    assert {column for _, column in places(table, "error")} == {"lat", "earliest", "duration_min"}
    (row,) = table.rejected
    assert (row.visit_id, row.name, row.recurrence.weekdays) == ("P1", "Dao", {1})


def test_a_row_with_unreadable_days_may_be_due_on_any(read):
    assert read({"days": "Mon Wde"}).rejected[0].recurrence is None


def test_a_range_or_a_pair_may_stand_in_the_first_of_two_columns(read):
    (visit,) = read({"earliest": "8.30-10", "lat": "18.8, 98.9", "lon": ""}).records
    assert (visit.earliest_s, visit.latest_s, visit.lat, visit.lon) == (30_600, 36_000, 18.8, 98.9)


def test_visit_ids_never_collide(read):
    table = read(
        {"patient_id": "A", "earliest": "8"},
        {"patient_id": "A", "earliest": "bad"},
        {"patient_id": "A", "earliest": "9"},
        {"patient_id": "A-1"},
        {"patient_id": "B"},
        {"patient_id": "C", "visit_id": "B"},
        {"patient_id": "D", "visit_id": "B"},
        {"patient_id": ""},
    )
    assert [visit.visit_id for visit in table.records] == ["A-1-2", "A-3", "A-1", "B-1", "B"]
    assert [row.visit_id for row in table.rejected] == ["A-2", "B-row-8", "row-9"]


def test_a_row_entered_twice_is_planned_once(read):
    table = read({}, {"patient_id": "P1"}, {"patient_id": "P1", "visit_id": "second"})
    assert [visit.visit_id for visit in table.records] == ["P1-1", "second"]
    assert "duplicate of row 2" in table.rejected[0].detail


@pytest.mark.parametrize(
    ("record", "warning"),
    [
        ({"patient_id": "P1", "name": "Other"}, "another name in row 2"),
        ({"patient_id": "P1", "lat": "18.85"}, "another position in row 2"),
        ({"patient_id": "P1", "duration_min": "45"}, "may be a duplicate of row 2"),
        ({"preferred_caregiver": "7"}, "Did you mean 007?"),
        ({"lat": "13.75", "lon": "100.5"}, "583 km from the centre"),
        ({"date": "01/02/2027"}, "read day first, as 2027-02-01"),
        ({"date": "21/12/1969"}, "read as the year 2026"),
        ({"date": "2026-12-20T17:00:00Z"}, "may be another day here"),
        ({"demand": "1.200"}, "is read as 1.2"),
        ({"location": "18.9, 98.98"}, "12.2 km from lat and lon"),
    ],
)
def test_a_doubt_is_said_but_costs_no_visit(read, record, warning):
    table = read({"name": "Dao", "days": "Mon"}, {"days": "Mon"} | record)
    assert len(table.records) == 2
    (finding,) = table.findings
    assert (finding.severity, finding.row) == ("warning", 3)
    assert warning in finding.message


def test_caregivers_are_known_by_name_and_when_their_own_row_is_bad(read):
    table = read({"caregiver": "C4"}, {"excluded_caregivers": "dao jaidee; C2"})
    assert table.records[0].caregiver == "C4"
    assert table.records[1].excluded_caregivers == {"C1", "C2"}


@pytest.mark.parametrize("centre", [CENTRE, None])
def test_swapped_coordinates_are_put_right_and_said(read, centre):
    table = read({}, {"lat": "98.97", "lon": "18.78"}, centre=centre)
    assert (table.records[1].lat, table.records[1].lon) == (18.78, 98.97)
    assert "swapped" in table.findings[0].message


@pytest.mark.parametrize("home", [(18.79, 98.98), (43.73, 7.42)])
@pytest.mark.parametrize("titles", [("xgis", "ygis"), ("ygis", "xgis")])
def test_the_centre_decides_what_xgis_is(tmp_path, home, titles):
    path = write_text(tmp_path / "p.csv", [["pid", *titles, "duration"], ["1", *home, "30"]])
    table = read_patients(path, centre=home)
    assert (table.records[0].lat, table.records[0].lon) == home
    assert f"{titles[0]} is read as the latitude" in table.findings[0].message


def test_xgis_that_could_be_either_is_a_warning(tmp_path):
    path = write_text(tmp_path / "p.csv", [["pid", "xgis", "ygis", "duration"], [1, 7.4, 43.7, 30]])
    assert places(read_patients(path), "warning") == [(None, None)]


def read_headed(tmp_path, header, **options):
    row = ["7", "18.79", "98.98", "30", *["9"] * (len(header) - 4)]
    return read_patients(write_text(tmp_path / "p.csv", [header, row]), **options)


@pytest.mark.parametrize(
    "header",
    [
        ["Patient ID", "LATITUDE", "Lng", "Duration (min)"],
        ["H.N.", "Lat.", "long", "duration-minutes*"],
        ["รหัสผู้ป่วย", "ละติจูด", "ลองติจูด", "ระยะเวลา (นาที)"],
        ["เลขแฟ้ม (HN)", "ละติจูด (องศา)", "ลอง จิจูด", "ระยะเวลา\nเยี่ยม"],
    ],
)
def test_headers(tmp_path, header):
    table = read_headed(tmp_path, header)
    assert (table.records[0].patient_id, table.findings) == ("7", ())


@pytest.mark.parametrize("layout", [PATIENTS, CAREGIVERS])
def test_no_header_means_two_things(layout):
    keys = [title_key(title) for column in layout.aliases for title in layout.headers(column)]
    assert len(keys) == len(set(keys))


def test_ignored_and_misspelt_columns_are_said(tmp_path):
    table = read_headed(tmp_path, ["hn", "lat", "lon", "duration", "pid", "age", "earlist"])
    assert table.records[0].patient_id == "7"
    assert [(each.severity, each.message) for each in table.findings] == [
        ("note", "ignored columns: age."),
        ("note", "ignored, for patient_id is read from 'hn'."),
        ("warning", "'earlist' is ignored, but looks like earliest. If so, rename it."),
    ]


def test_a_mapping_names_a_header_or_sets_one_aside(tmp_path):
    header = ["แฟ้ม", "lat", "lon", "duration", "hn", "staff"]
    table = read_headed(tmp_path, header, columns={"patient_id": "แฟ้ม", "staff": ""})
    assert (table.records[0].patient_id, table.records[0].staff) == ("7", 1)


@pytest.mark.parametrize(
    ("header", "columns", "complaint"),
    [
        ("id lat lon durtion", {}, r"row 1: .* duration_min \(is it 'durtion'\?\)"),
        ("id lat lon duration(days)", {}, "no column duration_min"),
        ("id lat lon duration latest Latest", {}, "two columns are headed 'latest'"),
        ("id lat lon duration", {"latest": "until"}, "no column 'until'"),
        ("id lat lon duration", {"latst": "until"}, "Did you mean latest"),
        ("id lat lon duration", {"until": "latest"}, "other way round"),
    ],
)
def test_a_header_that_cannot_be_used(tmp_path, header, columns, complaint):
    with pytest.raises(InputError, match=complaint):
        read_headed(tmp_path, header.split(), columns=columns)


def test_a_header_of_two_rows(tmp_path):
    rows = [["hn", "พิกัด", "", "duration"], ["hn", "lat", "lon", "duration"], [1, 18.7, 98.9, 30]]
    assert read_patients(write_text(tmp_path / "p.csv", rows)).records[0].lon == 98.9


def test_a_table_with_no_rows_is_said(tmp_path):
    table = read_patients(write_text(tmp_path / "p.csv", [["id", "lat", "lon", "duration"]]))
    assert "no patient" in table.findings[0].message
