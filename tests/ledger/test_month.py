"""The month's figures after news that comes late, is corrected, or is read from a file."""

import pytest
from typer.testing import CliRunner

from jobs.cli import app
from jobs.delivered import delivered_care
from jobs.storage.stored_days import stored_days
from tests.days.centre import MONDAY
from tests.ledger.test_requests import Clinic, day

MARCH_31 = 28  # a Monday


@pytest.fixture
def clinic(tmp_path, time_machine):
    return Clinic(tmp_path, time_machine)


def read_file(clinic, *rows):
    file = clinic.folder / "outcomes.csv"
    lines = (f"{day(number)},P,{outcome}\n" for number, outcome in rows)
    file.write_text("date,visit_id,outcome\n" + "".join(lines))
    return clinic.type(0, f"--file {file}")


@pytest.mark.long
@pytest.mark.parametrize(
    ("cells", "news", "march", "april"),
    [
        (
            {"frequency": "2/week"},
            {"away": f"{day(20)}..{day(27)}"},
            {"ordered": 3, "assumed": 3},
            {"ordered": 1, "assumed": 1},
        ),
        (
            {"frequency": "every 14 days", "last_visit": day(10), "flex_days": 0},
            {"away": f"{day(22)}..{day(27)}"},
            {"ordered": 1, "assumed": 1},
            {"ordered": 1, "assumed": 1},
        ),
        (
            {"frequency": "3/week", "skills": "x"},
            f"--away P --to {day(40)}",
            {"ordered": 3, "owed": 3, "unassigned": 6},
            {"owed_before": 3, "ordered": 1, "owed": 4},
        ),
    ],
)
def test_a_month_begins_with_what_the_last_one_owed(clinic, cells, news, march, april):
    row = clinic.add("P", **cells)
    clinic.nights(21, MARCH_31 + 1)
    clinic.at(MARCH_31 + 2, "07:00")
    row.update(news) if isinstance(news, dict) else clinic.type(MARCH_31 + 1, news)
    clinic.nights(MARCH_31 + 2, MARCH_31 + 4)
    clinic.at(MARCH_31 + 5, "07:00")
    assert clinic.figures(MARCH_31, first=-2) == {"P": march}
    assert clinic.figures(MARCH_31 + 4, first=MARCH_31 + 1) == {"P": april}


def test_a_month_that_has_no_plan_yet_still_owes_the_last_ones_visit(clinic):
    clinic.add("P", frequency="1/month", last_visit=day(-20))
    clinic.caregivers[:] = [{"caregiver_id": "C1", "days_off": f"{day(-2)}..{day(40)}"}]
    for number in (0, 7, 14):
        clinic.night(number)
    clinic.at(MARCH_31 + 2, "07:00")
    assert clinic.figures(MARCH_31 + 1, first=MARCH_31 + 1) == {"P": {"owed_before": 1, "owed": 1}}


@pytest.mark.long
def test_a_visit_that_is_put_off_for_a_whole_month_is_owed_all_through(clinic):
    clinic.add("P", days="Mon", end_date=MONDAY)
    clinic.type(0, f"--move P --to {day(63)}")
    for number in (0, 7, 14, 28, 42, 56, 63):
        clinic.night(number)
    clinic.at(64, "07:00")
    assert clinic.figures(58, first=MARCH_31 + 1) == {"P": {"owed_before": 1, "owed": 1}}
    assert clinic.figures(63, first=59) == {"P": {"owed_before": 1, "assumed": 1}}


def test_what_was_owed_on_the_fifteenth_is_accounted_for_after_it(clinic):
    row = clinic.add("P", date=day(1))
    clinic.night(0)
    clinic.night(2)
    row["away"] = str(day(1))
    clinic.night(3)
    clinic.at(4, "07:00")
    assert clinic.figures(2) == {"P": {"ordered": 1, "owed": 1}}
    assert clinic.figures(3, first=3) == {"P": {"owed_before": 1, "not_made": 1}}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("cell", ["", f"{day(20)}..{day(22)}"])
def test_a_visit_in_a_stay_is_made_up_though_the_cell_is_cleared_or_used_again(clinic, cell):
    row = clinic.add("P", frequency="every 14 days", last_visit=day(-13), flex_days=0)
    assert clinic.nights(1, 1) == {1: ["P"]}
    row["away"] = f"from {MONDAY}"
    assert clinic.nights(2, 2) == {}
    row["away"] = cell
    assert clinic.nights(3, 4) == {3: ["P"]}
    assert clinic.figures(3) == {"P": {"ordered": 1, "assumed": 1}}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("typed", "then", "assumed"),
    [
        ({"death_date": MONDAY}, None, 1),
        ({"death_date": MONDAY}, {"death_date": ""}, 3),
        ({"away": f"from {MONDAY}"}, None, 1),
        ({"away": f"from {MONDAY}"}, {"away": f"{MONDAY}..{day(1)}"}, 2),
    ],
)
def test_a_stay_or_a_death_outlasts_its_row_unless_it_is_corrected(clinic, typed, then, assumed):
    row = clinic.add("P", days="Mon Tue Wed")
    clinic.add("other", days="Sun")
    clinic.nights(0, 2)
    row.update(typed)
    clinic.night(3)
    row.update(then) if then else clinic.patients.remove(row)
    clinic.night(4)
    assert clinic.figures(4)["P"]["assumed"] == assumed


def test_a_patient_comes_home_again_after_the_start_of_the_stay_is_corrected(clinic):
    clinic.add("P")
    for number, flag in ((1, "--away"), (3, "--home"), (0, "--away"), (3, "--home")):
        assert "Logged 1." in clinic.type(number, f"{flag} P")
    assert clinic.nights(3, 3) == {3: ["P"]}
    assert [clinic.type(7, "--away P")[:8] for _ in "ab"] == ["Logged 1", "Logged 0"]


@pytest.mark.parametrize("has_plan", [True, False])
@pytest.mark.parametrize("told", ["started done", "done done", "missed done", "done missed done"])
def test_the_rows_of_one_visit_count_once_and_the_last_stands(clinic, told, has_plan):
    clinic.add("P")
    clinic.night(0 if has_plan else -3)
    clinic.at(1, "07:00")
    rows = [(0, outcome) for outcome in told.split()]
    read_file(clinic, *rows)
    assert clinic.figures(0) == {"P": {"ordered": 1, "done": 1}}
    assert "Logged 0" in read_file(clinic, *rows)


def test_a_file_warns_that_it_is_read_beyond_the_date(clinic):
    clinic.add("P")
    clinic.at(2, "07:00")
    assert "--date" not in read_file(clinic, (0, "done"))
    said = read_file(clinic, (0, "done"), (1, "done"))
    assert "--date does not limit --file" in said
    assert "Logged 1" in said


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("has_the_first_miss", [True, False])
def test_an_export_keeps_a_miss_for_another_day(clinic, has_the_first_miss):
    clinic.add("P", days="Mon Thu")
    clinic.night(0)
    clinic.at(0, "11:00")
    clinic.type(0, "--missed P")
    clinic.type(0, "--missed P --retry later")
    export = str(clinic.folder / "log.csv")
    CliRunner().invoke(app, ["record", "--config", str(clinic.write()), "--export", export])
    for _ in range(2 - has_the_first_miss):
        clinic.type(0, "--undo")
    assert "Only the outcomes" in clinic.type(0, f"--file {export}")
    assert "Only the outcomes" not in clinic.type(0, f"--file {export}")
    attempts = stored_days(clinic.config).state(MONDAY).bookings["P"].attempts
    assert [each.retry for each in attempts] == ["today", "later"]
    assert clinic.nights(1, 1) == {1: ["P"]}


@pytest.mark.parametrize("visit", ["P", "P-extra"])
def test_a_visit_that_is_in_no_plan_adds_its_rows_minutes_to_its_caregiver(clinic, visit):
    clinic.add("P", duration_min=45)
    clinic.night(0)
    clinic.at(2, "07:00")
    clinic.type(1, "--extra P")
    clinic.type(1, f"--done {visit} --by C2")
    [worked] = delivered_care(clinic.config, day(1), day(1)).caregivers
    assert (worked.visits, worked.care_min) == (1, 45)
