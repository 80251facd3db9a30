import csv
import datetime as dt
import html
import json
import re
from pathlib import Path

import pytest

from hhc_planner import InputError, read_caregivers, read_patients
from hhc_planner._tables.columns import CAREGIVERS, PATIENTS
from jobs.commands import check, demo, init, plan
from jobs.config import load_config
from jobs.planning.inputs import read_inputs
from jobs.planning.solving import SolverFlags
from jobs.starter.invented import as_csv, invent_caregivers, invent_patients
from tests.support import run_cli
from tests.tables.files import grid, write_caregivers, write_patients, write_text

ROOT = Path(__file__).parents[2]
MONDAY = dt.date(2026, 12, 21)


@pytest.fixture(autouse=True)
def _away_from_the_root_config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def config(tmp_path):
    write_caregivers(tmp_path, {}, {"days_off": "Mon"})
    path = tmp_path / "config.toml"
    path.write_text(
        '[centre]\nlat = 18.79\nlon = 98.98\n[travel]\nmatrix_file = "m.csv"\n[cache]\ndir = "c"\n'
    )
    return path


@pytest.fixture
def checked(capsys):
    def checked(config=None, patients=None, caregivers=None, day=None):
        code = check.run(config, patients, caregivers, day, as_json=True)
        return code, json.loads(capsys.readouterr().out)

    return checked


def test_check_lists_every_problem_with_no_config(tmp_path):
    patients = write_patients(tmp_path, {}, {}, {}, {"earliest": "8.75"}, {"caregiver": "C9"})
    result = run_cli(
        "check", "--patients", patients, "--caregivers", write_caregivers(tmp_path, {})
    )
    assert result.returncode == 3
    assert "patients.csv, row 5, column earliest: '8.75' is not a clock time" in result.stdout
    assert "row 6, column caregiver: 'C9' is not a caregiver in caregivers.csv" in result.stdout
    assert "3 visits read, 2 rows rejected" in result.stdout


def test_check_json(tmp_path, checked):
    path = write_patients(tmp_path, {"earliest": "8.3", "days": "จ พ"}, {"latest": "x"})
    code, report = checked(patients=path)
    (visit,), (problem,) = report["visits"], report["problems"]
    assert code == 3
    assert (visit["earliest"], visit["latest"], visit["days"]) == ("08:30", None, ["Mon", "Wed"])
    place = [problem[key] for key in ("file", "row", "column", "value", "severity")]
    assert place == ["patients.csv", 3, "latest", "x", "error"]


def test_an_unreadable_table_does_not_hide_the_other(config, checked):
    code, report = checked(config)
    assert (code, len(report["caregivers"])) == (2, 2)
    assert "no such file" in report["problems"][0]["message"]


def test_a_bad_config_is_json_too(config, checked):
    config.write_text("[center]")
    code, report = checked()
    assert (code, report["problems"][0]["file"]) == (2, "config.toml")


def test_check_for_one_day(tmp_path, config, checked):
    write_patients(tmp_path, {"days": "Mon"}, {"days": "Tue"}, {"date": "21/12/69"})
    code, report = checked(config, day=MONDAY)
    assert (code, [visit["visit_id"] for visit in report["visits"]]) == (0, ["P1", "P3"])
    assert [each["caregiver_id"] for each in report["caregivers"]] == ["C1"]


def test_check_counts_the_visits_that_will_never_be_due(tmp_path, capsys):
    past = [{"date": "2020-01-31"}, {"days": "Mon", "end_date": "2020-01-31"}]
    path = write_patients(tmp_path, *past, {}, {"date": "2020-01-31", "days": "Mon"})
    assert check.run(None, path, None, None, as_json=False) == 0
    assert "2 visits with only past dates" in capsys.readouterr().out


def test_a_last_visit_in_the_future_is_a_warning(tmp_path, checked):
    days = [dt.datetime.now().astimezone().date() + dt.timedelta(n) for n in (0, 2)]
    rows = [{"frequency": "1/week", "last_visit": str(day), "care": "wound"} for day in days]
    _, report = checked(patients=write_patients(tmp_path, *rows))
    assert [(each["column"], each["value"]) for each in report["problems"]] == [
        ("last_visit", str(days[1]))
    ]
    assert report["visits"][0]["care"] == "wound"


def test_a_skill_that_nobody_has_is_a_warning(tmp_path, config, checked):
    write_patients(tmp_path, {"skills": "wond"})
    code, report = checked(config)
    assert (code, report["problems"][0]["value"]) == (0, "wond")


@pytest.mark.long
def test_a_day_past_the_limit_is_refused(tmp_path, config, checked):
    write_patients(tmp_path, *[{}] * 5001)
    code, report = checked(config, day=MONDAY)
    assert code == 2
    assert "the limit is 5,000" in report["problems"][0]["message"]
    with pytest.raises(InputError, match="the limit is 5,000"):
        plan.run(config, MONDAY, None, SolverFlags())


def test_mostly_bad_rows_publish_nothing(tmp_path, config, checked):
    write_patients(tmp_path, {}, {"lat": "secret"}, {"lat": "secret"})
    assert checked(config)[0] == 2
    with pytest.raises(InputError, match="2 of its 3 rows are bad") as refusal:
        plan.run(config, MONDAY, None, SolverFlags())
    assert "secret" not in str(refusal.value).splitlines()[0]
    assert not (tmp_path / "plans").exists()


def test_one_bad_row_costs_no_other_visit(tmp_path, config):
    write_patients(tmp_path, {}, {"earliest": "8.75"}, {})
    ids = ["centre", "P1", "P3"]
    write_text(
        tmp_path / "m.csv", [["id", *ids], *([a, *(60 * (a != b) for b in ids)] for a in ids)]
    )
    assert plan.run(config, MONDAY, None, SolverFlags(iterations=10)) == 3
    day = tmp_path / "plans" / str(MONDAY)
    assert json.loads((day / "plan.json").read_bytes())["totals"]["visits"] == 2
    (row,) = csv.DictReader((day / "unassigned.csv").read_text("utf-8-sig").splitlines())
    assert (row["visit_id"], row["reason"]) == ("P2", "bad_row")


def test_many_warnings_of_a_kind_are_counted(tmp_path, config):
    write_patients(tmp_path, *[{"preferred_caregiver": "gone"}] * 20)
    warnings = read_inputs(load_config(config)).warnings
    assert len(warnings) == 6
    assert "15 more" in warnings[-1]


def test_init_writes_a_sound_project_and_overwrites_nothing(tmp_path, checked, capsys):
    folder = tmp_path / "new" / "ศูนย์"
    assert init.run(folder) == 0
    capsys.readouterr()
    code, report = checked(folder / "config.toml")
    assert (code, report["problems"], report["notes"]) == (0, [], [])
    (folder / "patients.csv").write_text("mine")
    (folder / "caregivers.csv").unlink()
    assert init.run(folder) == 0
    assert (folder / "patients.csv").read_text() == "mine"
    assert (folder / "caregivers.csv").exists()


def test_the_examples_have_no_problem(checked):
    code, report = checked(ROOT / "config.toml")
    assert (code, report["problems"], report["notes"]) == (0, [], [])


@pytest.mark.long
def test_the_demo_serves_everyone(tmp_path):
    assert demo.run(tmp_path / "demo", 60) == 0
    (record,) = (tmp_path / "demo" / "plans").glob("2*/plan.json")
    day = json.loads(record.read_bytes())
    stops = [stop for route in day["routes"] for stop in route["stops"]]
    assert (day["totals"]["visits"], day["unassigned"], day["warnings"][1:]) == (60, [], [])
    assert day["roads"] == "schematic"
    assert any(stop["partner_id"] for stop in stops)
    assert any(stop["skills"] for stop in stops)
    assert all(route["breaks"] for route in day["routes"])
    assert all(20 <= stop["duration_min"] <= 60 for stop in stops)


def test_the_demo_replaces_only_what_it_wrote(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "run", lambda *_: 0)
    monkeypatch.setattr("jobs.starter.demo.write_schematic_city", Path.touch)
    patients = tmp_path / "demo" / "patients.csv"
    demo.run(tmp_path / "demo", 5)
    demo.run(tmp_path / "demo", 8)
    assert len(read_patients(patients).records) == 8
    patients.write_text("mine")
    with pytest.raises(InputError, match=r"patients\.csv is not as the demo left it"):
        demo.run(tmp_path / "demo", 5)
    assert patients.read_text() == "mine"


def test_the_demo_leaves_a_real_project_alone(tmp_path, config):
    before = set(tmp_path.iterdir())
    with pytest.raises(InputError, match="overwrites nothing"):
        demo.run(tmp_path, 5)
    assert set(tmp_path.iterdir()) == before


@pytest.mark.parametrize("size", [1, 400])
def test_the_invented_tables_are_sound(tmp_path, size):
    for name, rows in {"p.csv": invent_patients(size), "c.csv": invent_caregivers(size)}.items():
        (tmp_path / name).write_text(as_csv(rows), encoding="utf-8")
    roster = read_caregivers(tmp_path / "c.csv")
    table = read_patients(tmp_path / "p.csv", caregivers=roster)
    assert (len(table.records), table.findings, roster.findings) == (size, (), ())


@pytest.mark.parametrize("layout", [PATIENTS, CAREGIVERS])
def test_the_manual_lists_every_header(layout):
    manual = (ROOT / "docs" / "tables.md").read_text(encoding="utf-8")
    listed = {word.strip(" `") for word in re.split(r"[|,]", manual)}
    titles = {title for column in layout.aliases for title in layout.headers(column)}
    assert titles - listed == set()


def test_check_ends_with_seven_days(tmp_path, config, capsys):
    write_patients(
        tmp_path, {"days": "Mon"}, {"days": "Tue", "status": "dead"}, {"frequency": "2/week"}
    )
    assert check.run(config, None, None, MONDAY, as_json=False) == 0
    lines = capsys.readouterr().out.splitlines()
    assert (
        "Set aside: patients.csv, row 3, column status: 'dead' sets the row of P2 aside." in lines
    )
    assert "patients.csv: 2 visits read, 0 rows rejected, 1 row set aside" in lines
    days = [
        re.fullmatch(r"\w+ 2026-12-(\d+): (\d) visits? due.*, (\d) caregivers? on duty", line)
        for line in lines[-7:]
    ]
    assert [(int(day[1]), int(day[3])) for day in days] == [
        (21, 1),
        *((n, 2) for n in range(22, 28)),
    ]
    assert sum(int(day[2]) for day in days) == 3


def test_check_lists_what_is_overdue_or_cannot_be_met(tmp_path, config, checked):
    late = {"frequency": "every 14 days", "last_visit": "2026-11-01"}
    write_patients(tmp_path, late, {"frequency": "3/week", "days": "Tue Thu"})
    code, report = checked(config, day=MONDAY)
    assert [(each["visit_id"], each["due"]) for each in report["overdue"]] == [("P1", "2026-11-15")]
    assert (code, [visit["visit_id"] for visit in report["visits"]]) == (0, ["P1"])
    assert ["P2" in problem["message"] for problem in report["problems"]] == [True]


def test_the_configs_settings_reach_the_reader(tmp_path, config, checked):
    settings = 'default_duration_min = 25\ncrs = 32647\nmorning = "9.00-11.00"\n'
    config.write_text(
        f'{config.read_text()}[inputs]\n{settings}[inputs.patient_columns]\n"Dialysis" = ""'
    )
    write_text(tmp_path / "patients.csv", grid("hn|x|y|window|Dialysis\nA|497998|2077700|เช้า|Mon"))
    _, report = checked(config)
    (visit,) = report["visits"]
    assert (visit["duration_min"], visit["latest"], round(visit["lat"], 2)) == (25, "11:00", 18.79)
    assert report["problems"] == []


def test_what_was_set_aside_or_left_unread_reaches_the_report_in_thai(tmp_path, config):
    config.write_text(config.read_text() + '[output]\nlanguage = "th"')
    write_text(tmp_path / "patients.csv", grid("hn|@@|status|รอบ\nA|@||จ พ\nB7|@|เสียชีวิต|อ"))
    write_text(tmp_path / "caregivers.csv", grid("พ.ย. 69\nid|1|2|3\nC|ช|x|ช"))
    write_text(tmp_path / "m.csv", grid("id|centre|A\ncentre|0|60\nA|60|0"))
    assert plan.run(config, MONDAY, None, SolverFlags(iterations=10)) == 0
    page = html.unescape((tmp_path / "plans" / str(MONDAY) / "report.html").read_text("utf-8"))
    assert "มี 1 แถวที่ไม่ได้นำมาจัดแผน: B7 (แถว 3, 'เสียชีวิต')" in page
    assert 'days = "รอบ"' in page
    assert "แต่ไม่มีวันที่ 21/12/2569" in page
    assert "not read" not in page
