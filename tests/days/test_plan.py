import csv
import datetime as dt
import json

import pytest

from hhc_planner import InputError, InvalidPlanError, Solution
from jobs.config import load_config
from jobs.config.planning import SolverSection
from jobs.planning import pipeline
from jobs.planning.plan_record import require_every_visit
from jobs.planning.solving import SolverFlags
from jobs.storage.plan_file import PlanRecord
from tests.days.centre import FLAGS, MONDAY, Centre, carers, reasons, seconds, stops
from tests.support import run_cli

TUESDAY = MONDAY + dt.timedelta(days=1)


@pytest.fixture
def centre(tmp_path):
    return Centre(tmp_path, patients=8)


def test_one_visit_has_exactly_these_times(tmp_path):
    centre = Centre(tmp_path)
    centre.points["A"] = (18.79, 99.02)
    centre.add("A", earliest="10:00", duration_min=45)
    leg_s = centre.travel_s("centre", "A")
    record = centre.plan()
    (route,) = record["routes"]
    assert route["stops"][0]["start"] == "2031-03-03T10:00:00+07:00"
    assert seconds(route["depart"]) == 36_000 - leg_s
    assert seconds(route["return"]) == 38_700 + leg_s
    totals = record["totals"]
    assert totals["completion_min"] == pytest.approx(165 + leg_s / 60, abs=0.01)
    parts = totals["care_min"] + totals["travel_min"] + totals["waiting_min"]
    assert parts == pytest.approx(totals["completion_min"], abs=0.02)
    assert centre.exit == 0


def test_every_row_is_served_or_listed_with_its_reason(centre):
    centre.add("skill", skills="dialysis")
    centre.add("dawn", earliest="05:00", latest="06:00")
    centre.add("bad", latest="8.75")
    centre.add("bad-on-friday", latest="8.75", days="Fri")
    centre.add("friday", days="Fri")
    record = centre.plan()
    assert reasons(record) == {"skill": "no_skill", "dawn": "window_unreachable", "bad": "bad_row"}
    assert record["totals"]["visits"] == 8
    assert [notice["code"] for notice in record["warnings"]].count("rejected_row") == 1
    with (centre.folder / f"plans/{MONDAY}/unassigned.csv").open(encoding="utf-8-sig") as file:
        assert {row["visit_id"] for row in csv.DictReader(file)} == set(reasons(record))
    assert centre.exit == 3


def test_a_visit_named_for_a_closed_day_is_reported(centre):
    centre.settings = '[rules]\nworking_days = "Tue-Fri"'
    centre.add("named", days="Mon")
    centre.add("dated", date=MONDAY)
    record = centre.plan()
    assert (record["routes"], centre.exit) == ([], 3)
    assert reasons(record) == {"named": "closed_day", "dated": "closed_day"}


def test_an_open_day_with_nothing_due_says_so(centre):
    for row in centre.patients:
        row["date"] = "2020-01-01"
    assert "nothing_due" in [notice["code"] for notice in centre.plan()["warnings"]]


def test_with_nobody_on_duty_every_visit_is_listed(centre):
    for person in centre.caregivers:
        person["days_off"] = "Mon"
    assert list(reasons(centre.plan()).values()) == ["no_caregiver"] * 8


def test_patients_keep_the_caregiver_they_know(centre):
    centre.caregivers[0]["days_off"] = centre.caregivers[1]["days_off"] = "Mon"
    assert set(carers(centre.plan()).values()) == {"C3"}
    tuesday = centre.plan(TUESDAY)
    assert set(carers(tuesday).values()) == {"C3"}
    assert tuesday["totals"]["familiar_visits"] == tuesday["totals"]["repeat_visits"] == 8


@pytest.mark.long
def test_the_preferred_caregiver_goes_before_the_known_one(centre):
    centre.settings = "[rules]\ncontinuity_min = 600"
    assert carers(centre.plan())["P1"] != "C3"
    centre.patients[0]["preferred_caregiver"] = "C3"
    assert carers(centre.plan(TUESDAY))["P1"] == "C3"


def test_a_damaged_earlier_plan_costs_only_continuity(centre):
    centre.plan()
    (centre.folder / f"plans/{MONDAY}/plan.json").write_text("{")
    tuesday = centre.plan(TUESDAY)
    assert tuesday["totals"]["visits"] == 8
    assert "earlier_plan_unreadable" in [notice["code"] for notice in tuesday["warnings"]]


@pytest.mark.long
def test_spread_work_uses_everyone_and_evens_the_load(centre):
    assert centre.plan()["totals"]["caregivers"] < 3
    centre.settings = "[rules]\nspread_work = true"
    assert sorted(len(route["stops"]) for route in centre.plan()["routes"]) == [2, 3, 3]


def test_traffic_slows_the_published_legs(centre):
    centre.settings = 'traffic = { "00:00" = 2.0 }'
    for route in centre.plan()["routes"]:
        first = route["stops"][0]
        leg_s = seconds(first["arrival"]) - seconds(route["depart"])
        assert leg_s == 2 * centre.travel_s("centre", first["patient_id"])


def test_a_plan_that_the_checker_refuses_is_not_published(centre, monkeypatch):
    before = centre.plan()
    forgetful = Solution(routes=((0,), (), ()))
    monkeypatch.setattr(pipeline, "run_solver", lambda *_: forgetful)
    with pytest.raises(InvalidPlanError, match="P2"):
        centre.plan()
    assert centre.published() == before


def test_the_last_guard_sees_a_missing_or_doubled_visit(centre):
    record = PlanRecord.model_validate(centre.plan())
    due = [row["patient_id"] for row in centre.patients]
    require_every_visit(record, due)
    with pytest.raises(InvalidPlanError, match="P9"):
        require_every_visit(record, [*due, "P9"])
    with pytest.raises(InvalidPlanError, match="P1"):
        require_every_visit(record.model_copy(update={"routes": record.routes * 2}), due)


def test_a_refused_rule_writes_nothing(centre):
    centre.add("lift", staff=2)
    with pytest.raises(InputError, match="two-person"):
        centre.plan(flags=FLAGS._replace(algorithm="paper"))
    assert not (centre.folder / "plans").exists()


def test_a_budget_flag_replaces_the_whole_budget_of_the_config():
    settings = SolverFlags(iterations=5).applied_to(SolverSection(time_limit=9, seed=4))
    assert (settings.time_limit, settings.iterations, settings.seed) == (None, 5, 4)
    with pytest.raises(InputError, match="--time-limit -1"):
        SolverFlags(time_limit=-1).applied_to(settings)


@pytest.mark.parametrize(
    ("setting", "fix"),
    [
        ("closed_dates = [2569-04-13]", "2026"),
        ('holidays = "Thailand!"', "TH"),
        ("working_days = []", "Mon-Fri"),
    ],
)
def test_a_bad_calendar_setting_names_the_fix(centre, setting, fix):
    centre.settings = f"[rules]\n{setting}"
    with pytest.raises(InputError, match=fix):
        load_config(centre.write())


@pytest.mark.long
def test_the_real_day_is_served_on_the_real_streets(shared_data, tmp_path):
    config = shared_data / "days/day-400/config.toml"
    args = ("--date", MONDAY, "--out", tmp_path, "--iterations", 5000)
    result = run_cli("plan", "--config", config, *args)
    assert result.returncode == 0, result.stderr
    record = json.loads((tmp_path / f"{MONDAY}/plan.json").read_text(encoding="utf-8"))
    assert sorted(visit for visit, _ in stops(record)) == [f"P{n:04}" for n in range(1, 401)]
    assert record["roads"] == "openstreetmap"
