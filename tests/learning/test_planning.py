"""A centre that records its times, through the commands and the desk."""

import datetime as dt
import json
import shutil

import pytest
import time_machine

from jobs.config import load_config
from jobs.desk.server import serving
from jobs.planning.orders.forecast import make_forecast
from tests.days.centre import seconds
from tests.delivered.town import WEEK, Town
from tests.desk.client import Client, desk_for, words

*RECORDED, THURSDAY, FRIDAY = WEEK
LEARNING = '[rules]\nworking_days = "Mon-Fri"\nlearn_times = true\n'


def town_in(folder, clock):
    town = Town(folder, clock, caregivers=3, has_roads=False)
    town.settings = LEARNING
    for number in range(12):
        town.add(f"P{number}", earliest="08:00", latest="15:00")
    return town


def live(town, plan, care_min=lambda patient: 48 if patient == "P0" else 36):
    """Each drive takes half as long again as the matrix says."""
    day, reports = dt.date.fromisoformat(plan["date"]), []
    for route in plan["routes"]:
        here, now_s = "centre", seconds(route["depart"]) + 120
        for stop in route["stops"]:
            start_s = now_s + round(1.5 * town.travel_s(here, stop["patient_id"]))
            here, now_s = stop["patient_id"], start_s + 60 * care_min(stop["patient_id"])
            times_s = {"start_s": start_s, "end_s": now_s}
            reports.append({"visit": stop["visit_id"], "outcome": "done", **times_s})
    town.at(day, "20:00")
    town.record(day, *reports)


@pytest.fixture(scope="module")
def three_days(tmp_path_factory):
    with time_machine.travel(dt.date(2031, 3, 1)) as clock:
        town = town_in(tmp_path_factory.mktemp("recorded"), clock)
        for day in RECORDED:
            live(town, town.plan(day))
    return town.folder / "plans"


@pytest.fixture
def town(tmp_path, three_days, time_machine):
    shutil.copytree(three_days, tmp_path / "plans")
    town = town_in(tmp_path, time_machine)
    town.at(RECORDED[-1], "22:00")
    return town


def stops(plan):
    return {stop["visit_id"]: stop for route in plan["routes"] for stop in route["stops"]}


def length_min(step):
    return (seconds(step["end"]) - seconds(step["start"])) / 60


def slowing(town, plan):
    """The planned drives against the matrix file, whose times plan.json must also keep."""
    planned_min = matrix_min = 0
    for route in plan["routes"]:
        here = "centre"
        for drive in (step for step in route["steps"] if step["kind"] == "drive"):
            assert drive["matrix_min"] == round(town.travel_s(here, drive["place"]) / 60, 2)
            here = drive["place"]
            planned_min += length_min(drive)
            matrix_min += drive["matrix_min"]
    return planned_min / matrix_min


def test_with_no_records_the_plan_is_as_without_learning(tmp_path, time_machine):
    town = town_in(tmp_path, time_machine)
    learning = town.plan()
    town.settings = ""
    assert town.plan()["routes"] == learning["routes"]


@pytest.mark.long
def test_the_plan_has_the_learnt_times_and_keeps_the_ordered_ones(town):
    town.add("new", duration_min=10)
    plan = town.plan(THURSDAY)
    found = stops(plan)
    assert 44 < length_min(found["P0"]) == pytest.approx(found["P0"]["learnt_min"])
    assert length_min(found["P1"]) == pytest.approx(36, abs=0.5)
    assert length_min(found["new"]) == pytest.approx(12, abs=0.3)
    assert (found["P0"]["duration_min"], found["new"]["duration_min"]) == (30, 10)
    assert slowing(town, plan) == pytest.approx(1.5, abs=0.1)
    sheets = (town.folder / "plans" / str(THURSDAY)).glob("*/C*.*")
    ordered = {path.suffix for path in sheets if b"Ordered: 30 min" in path.read_bytes()}
    assert ordered >= {".html", ".txt"}

    # Nothing is recorded of the day, so the month counts it as ordered.
    town.at(FRIDAY, "07:00")
    caregivers = town.delivered("--from", THURSDAY, "--to", THURSDAY)["caregivers"]
    assert sum(each["care_min"] for each in caregivers) == 12 * 30 + 10


def test_without_the_setting_the_records_are_not_used(town):
    town.settings = ""
    plan = town.plan(THURSDAY)
    assert {length_min(stop) for stop in stops(plan).values()} == {30}
    assert slowing(town, plan) == pytest.approx(1, abs=0.01)


@pytest.mark.long
def test_a_replan_keeps_the_times_that_were_told_whatever_is_recorded_since(town):
    thursday, told = town.plan(THURSDAY), town.plan(FRIDAY)
    live(town, thursday, care_min=lambda _: 50)
    assert "No visit has changed" in town.succeed("replan", "--date", FRIDAY).stdout
    town.at(FRIDAY, "09:30")
    assert "No visit has changed" in town.succeed("replan", "--date", FRIDAY).stdout
    town.succeed("record", "--date", FRIDAY, "--extra", "P0")
    town.succeed("replan", "--date", FRIDAY)
    own = [stop for stop in stops(town.published(FRIDAY)).values() if stop["patient_id"] == "P0"]
    assert list(map(length_min, own)) == [length_min(stops(told)["P0"])] * 2


@pytest.mark.long
def test_turning_it_on_reaches_a_published_day_only_until_that_begins(town):
    town.settings = ""
    town.plan(THURSDAY), town.plan(FRIDAY)
    town.settings = LEARNING
    town.at(THURSDAY, "09:00")
    assert "No visit has changed" in town.succeed("replan", "--date", THURSDAY).stdout
    town.succeed("replan", "--date", FRIDAY)
    assert length_min(stops(town.published(FRIDAY))["P0"]) > 44


@pytest.mark.long
def test_planning_a_day_anew_learns_again(town):
    thursday, before = town.plan(THURSDAY), town.plan(FRIDAY)
    live(town, thursday, care_min=lambda _: 50)
    assert length_min(stops(town.plan(FRIDAY))["P1"]) > length_min(stops(before)["P1"]) + 2


def test_an_order_keeps_its_length_through_other_edits_but_not_that_of_its_minutes(town):
    town.patients.insert(0, town.patients[0] | {"duration_min": 20, "days": "Thu", "latest": ""})
    town.patients[1] |= {"notes": "changed"}
    own = [s for s in stops(town.plan(THURSDAY)).values() if s["patient_id"] == "P0"]
    lengths = {stop["duration_min"]: length_min(stop) for stop in own}
    assert lengths == {20: pytest.approx(24.5, abs=0.7), 30: pytest.approx(46, abs=2)}
    town.patients[1]["duration_min"] = 40
    lengths = {s["duration_min"]: length_min(s) for s in stops(town.plan(THURSDAY)).values()}
    assert lengths[40] == pytest.approx(48, abs=1.5)


def test_corrected_speeds_are_not_corrected_again(town):
    town.travel = "junction_delays = false"
    plan = town.plan(THURSDAY)
    assert slowing(town, plan) == pytest.approx(1, abs=0.01)
    assert length_min(stops(plan)["P0"]) > 44


def test_records_are_forgotten_after_eight_weeks(town):
    plan = town.plan(THURSDAY + dt.timedelta(weeks=8))
    assert {length_min(stop) for stop in stops(plan).values()} == {30}


def test_a_visit_that_no_longer_fits_is_listed_with_both_lengths(town):
    town.add("long", duration_min=420)
    (left_out,) = town.plan(THURSDAY)["unassigned"]
    assert (left_out["duration_min"], left_out["reason"]) == (420, "too_long")
    report = (town.folder / "plans" / str(THURSDAY) / "report.html").read_text("utf-8")
    assert "usually 8 h" in report


def test_the_forecast_and_the_choice_of_days_use_what_was_learnt(town):
    town.add("weekly", frequency="1/week")
    forecast = make_forecast(load_config(town.write()), THURSDAY, 2)
    for day in forecast.days:
        assert 44 < day.plan.stops()["P0"].learnt_min < 48


@pytest.mark.parametrize("algorithm", ["paper", pytest.param("exact", marks=pytest.mark.long)])
def test_the_other_solvers_do_not_refuse_a_day_for_its_learnt_lengths(town, algorithm):
    del town.patients[2:]
    town.patients[0] |= {"earliest": "09:00", "latest": "09:00"}
    town.add("P0", earliest="09:30", latest="10:00")
    town.succeed("plan", "--date", THURSDAY, "--algorithm", algorithm)
    assert length_min(stops(town.published(THURSDAY))["P1"]) == pytest.approx(36, abs=0.5)


def test_the_desk_shows_the_usual_length_and_last_months_promise(town):
    with serving(desk_for(town.write()), 0) as address:
        desk = Client(address)
        assert "table 30, usually 45, from 3 visits" in words(desk.send("/patient?id=P0")["html"])
        found = town.delivered()["recorded_times"]
        promised, real = (f"{found[name]:.0%}" for name in ("promised_on_time", "on_time"))
        month = words(desk.send("/month/2031-03-01")["html"])
        assert "Promised to be on time" in month
        assert "care_spread =" not in month
        said = f"March 2031: {promised} of visits were promised to be on time, and {real} were."
        assert said in words(desk.send("/month/2031-04-01")["html"])


def test_the_promise_is_the_mean_of_the_plans_chances(town):
    chances = [s["on_time_chance"] for day in RECORDED for s in stops(town.published(day)).values()]
    promised = town.delivered()["recorded_times"]["promised_on_time"]
    assert promised == pytest.approx(sum(chances) / len(chances), abs=0.001)


@pytest.mark.long
def test_a_day_that_is_tapped_in_the_evening_changes_nothing(town):
    plan, before = town.plan(THURSDAY), town.delivered()
    town.at(THURSDAY, "21:00")
    times_s = {v: 20 * 3600 + 60 * number for number, v in enumerate(stops(plan))}
    taps = ({"visit": v, "outcome": "done", "start_s": s, "end_s": s} for v, s in times_s.items())
    town.record(THURSDAY, *taps)
    after = town.delivered()
    assert [after[k] == before[k] for k in ("durations", "recorded_times")] == [True, True]
    assert town.plan(FRIDAY)["learnt"] == plan["learnt"]


def test_nothing_that_is_learnt_names_a_caregiver(town):
    learnt = json.dumps(town.plan(THURSDAY)["learnt"])
    assert "P0" in learnt
    assert not any(person["caregiver_id"] in learnt for person in town.caregivers)


@pytest.mark.long
def test_nights_without_the_setting_fill_the_cache_for_when_it_is_turned_on(town):
    cache, learnt = town.folder / "plans/.hhc-planner/recorded-times", town.plan(THURSDAY)["learnt"]
    shutil.rmtree(cache)
    town.settings = ""
    town.plan(THURSDAY)
    assert [file.name[:10] for file in sorted(cache.iterdir())] == list(map(str, RECORDED))
    town.settings = LEARNING
    assert town.plan(THURSDAY)["learnt"] == learnt


@pytest.mark.long
def test_the_cache_changes_nothing_even_if_it_is_damaged_or_a_record_comes_late(town):
    def learnt():
        return town.plan(THURSDAY)["learnt"]

    cache, first = town.folder / "plans/.hhc-planner/recorded-times", learnt()
    damaged, *others = sorted(cache.iterdir())
    damaged.write_bytes(damaged.read_bytes()[:99])
    assert (len(others), learnt()) == (2, first)
    town.record(RECORDED[1], {"visit": "P0", "outcome": "missed"})
    corrected = learnt()
    assert corrected["orders"]["P0/P0"][2] == first["orders"]["P0/P0"][2] - 1
    assert len(list(cache.iterdir())) == 3
    shutil.rmtree(cache)
    assert learnt() == corrected
