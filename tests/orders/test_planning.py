"""Orders through the commands, with plans, the care log and the search."""

import datetime as dt
import json
import shutil

import pytest
import time_machine

from hhc_planner._ledger.events import COMMAND, Outcome
from hhc_planner._orders import samples
from jobs.commands import check, forecast, status
from jobs.commands.check.coming_days import coming_days
from jobs.commands.flags import configured
from jobs.delivered import delivered_care
from jobs.planning.inputs import caregivers_table, patients_table
from jobs.storage.care_log import read_log
from tests.days.centre import FLAGS, MONDAY, Centre, carers, codes, reasons, stops, warning

pytestmark = pytest.mark.usefixtures("without_exports")


def day(number):
    return MONDAY + dt.timedelta(number)


def seen(plan):
    return {visit_id for visit_id, _ in stops(plan)}


def overdue(plan):
    return [(entry["visit_id"], entry["due"]) for entry in plan["overdue"]]


def record(centre, date, visit_id, outcome):
    event = Outcome(visit_id=visit_id, patient_id=visit_id, outcome=outcome)
    read_log(centre.folder / "plans").adding([(date, event)], COMMAND).save()


def totals(centre, last):
    config = configured(centre.folder / "config.toml", None)
    patients = delivered_care(config, MONDAY, last).patients
    return {patient.patient_id: (patient.ordered, patient.owed) for patient in patients}


def night_before(number):
    return time_machine.travel(dt.datetime.combine(day(number - 1), dt.time(12), dt.UTC))


@pytest.fixture(autouse=True)
def _the_night_before():
    with night_before(0):
        yield


@pytest.fixture
def centre(tmp_path):
    """One caregiver, who has time for three visits a day."""
    centre = Centre(tmp_path, caregivers=1)
    centre.settings = '[rules]\nworking_days = "Mon-Fri"\n'
    centre.caregivers[0] |= {"shift_start": "08:00", "shift_end": "16:00", "max_visits": 3}
    return centre


@pytest.mark.long
def test_a_full_week_is_shared_out_and_keeps_its_weekdays(centre):
    centre.add("daily", frequency="daily")
    for number in range(10):
        centre.add(f"W{number}", frequency="1/week")
    first, second = ([centre.plan(day(n)) for n in range(monday, monday + 5)] for monday in (0, 7))
    assert [len(seen(plan)) for plan in first] == [3] * 5
    assert len(set().union(*map(seen, first))) == 11
    assert not any(plan["unassigned"] or plan["overdue"] for plan in first + second)
    assert list(map(seen, second)) == list(map(seen, first))


def test_neighbours_are_visited_on_one_day(centre):
    for number in range(6):
        centre.points[f"P{number}"] = (18.79 + (0.1 if number % 2 else -0.1), 98.98 + number / 1000)
        centre.add(f"P{number}", frequency="1/week")
    days = [seen(centre.plan(day(n))) for n in range(5)]
    assert sorted(map(sorted, filter(None, days))) == [["P0", "P2", "P4"], ["P1", "P3", "P5"]]


def test_flexible_visits_wait_for_room_beside_the_fixed_ones(centre):
    centre.add("catheter", frequency="every 14 days", last_visit=day(-20), duration_min=10)
    for number in range(3):
        centre.add(f"F{number}", days="Mon Tue")
    monday, tuesday, wednesday, thursday = (centre.plan(day(n)) for n in range(4))
    assert reasons(monday) == reasons(tuesday) == {"catheter": "day_full"}
    assert seen(wednesday) == {"catheter"}
    assert overdue(monday) == overdue(wednesday) == [("catheter", str(day(-6)))]
    assert overdue(thursday) == []


@pytest.mark.long
def test_an_urgent_visit_on_its_last_day_gives_way_to_fixed_ones_until_it_is_pinned(centre, capsys):
    centre.add("catheter", frequency="every 14 days", last_visit=day(-14), flex_days=0, priority=1)
    centre.add("appointment", frequency="1/month", date=day(0), priority=5)
    centre.add("daily", priority=5)
    centre.add("Mondays", days="Mon", priority=5)
    assert reasons(run_forecast(centre, capsys)[1][0]) == {"catheter": "day_full"}
    assert reasons(monday := centre.plan()) == {"catheter": "day_full"}
    assert "assign it to a caregiver" in monday["unassigned"][0]["detail"]
    assert overdue(tuesday := centre.plan(day(1))) == [("catheter", str(day(0)))]
    assert "catheter" in seen(tuesday)
    shutil.rmtree(centre.folder / "plans" / str(day(1)))
    assert "catheter" in seen(centre.replan(assign={"catheter": ["C1"]}))


def test_a_replan_that_is_short_of_room_gives_up_the_flexible_visit(centre):
    centre.caregivers = [{"caregiver_id": who, "max_visits": 1} for who in ("C1", "C2")]
    centre.add("catheter", frequency="every 14 days", last_visit=day(-14), flex_days=0, priority=1)
    centre.add("daily", priority=5)
    absent = carers(centre.plan())["daily"]
    assert reasons(centre.replan(absent=[absent])) == {"catheter": "day_full"}


def test_whoever_was_left_out_last_time_goes_first(centre):
    for number in range(5):
        centre.add(f"P{number}", days="Wed")
    first, second = centre.plan(day(2)), centre.plan(day(9))
    assert len(reasons(first)) == 2
    assert reasons(first).keys() <= seen(second)
    assert {visit_id for visit_id, _ in overdue(second)} == reasons(first).keys()


@pytest.mark.long
def test_a_miss_joins_the_next_day_and_a_cancellation_ends_it(centre, capsys):
    centre.add("P1", name="Somchai", frequency="every 28 days", last_visit=day(-28), flex_days=0)
    centre.add("P2", frequency="daily")
    centre.plan(day(0))
    centre.plan(day(1))
    record(centre, day(0), "P1", "missed")
    capsys.readouterr()
    status.run(centre.write(), as_json=True)
    listed = json.loads(capsys.readouterr().out)["overdue"]
    assert listed == [{"visit_id": "P1", "patient_id": "P1", "due": str(day(0))}]
    assert totals(centre, day(0)) == {"P1": (1, 1), "P2": (1, 0)}
    assert seen(centre.plan(day(1))) == {"P1", "P2"}
    record(centre, day(1), "P1", "cancelled")
    assert seen(wednesday := centre.plan(day(2))) == {"P2"}
    assert overdue(wednesday) == []


def test_a_replan_keeps_its_visits_and_takes_in_one_that_cannot_wait(centre):
    centre.caregivers[0]["max_visits"] = 5
    centre.add("P1", frequency="3/week")
    for number in range(2, 12):
        centre.add(f"P{number}", frequency="1/week")
    before = seen(centre.plan())
    centre.caregivers[0]["max_visits"] = 9
    centre.add("can wait", frequency="1/week")
    centre.add("late", frequency="every 7 days", last_visit=day(-30))
    assert seen(centre.replan()) == before | {"late"}


def test_a_bad_cell_does_not_lose_what_is_owed(centre):
    row = centre.add("P1", date=day(0))
    for number in range(2, 5):
        centre.add(f"P{number}", frequency="daily" if number == 2 else "", date=day(30))
    centre.plan(day(0))
    record(centre, day(0), "P1", "missed")
    row["duration_min"] = "half"
    assert overdue(centre.plan(day(1))) == [("P1", str(day(0)))]
    row["duration_min"] = 30
    assert overdue(centre.plan(day(2))) == [("P1", str(day(0)))]


@pytest.mark.long
def test_what_was_ordered_outlives_edits_and_the_days_folders(centre):
    centre.add("P1", frequency="3/week")
    centre.add("P2", days="Tue Wed")
    centre.add("P3", frequency="daily")
    for number in (0, 1, 3, 4):  # Wednesday's night is missed
        with night_before(number):
            centre.plan(day(number))
        centre.patients = centre.patients[: 2 if number else 3]
    centre.patients[0]["frequency"] = "1/week"
    with night_before(7):
        centre.plan(day(7))
    for number in (0, 1, 3, 4):
        shutil.rmtree(centre.folder / "plans" / str(day(number)))
    assert totals(centre, day(6)) == {"P1": (3, 0), "P2": (2, 0), "P3": (3, 0)}


@pytest.mark.long
def test_opening_on_saturdays_makes_nothing_overdue_from_earlier_ones(centre):
    centre.add("daily", frequency="daily")
    centre.plan(day(4))
    centre.plan(day(7))
    centre.settings = '[rules]\nworking_days = "Mon-Sat"\n'
    assert overdue(centre.plan(day(8))) == []
    assert overdue(centre.plan(day(14))) == [("daily", str(day(n))) for n in range(9, 13)]


def test_the_warning_of_full_days_to_come_outlives_a_replan(centre):
    centre.add("weekly", frequency="1/week")
    for number in range(4):
        centre.add(f"P{number}", days="Wed")
    said = warning(centre.plan(), "coming_days_full")
    centre.add("new", date=day(0))
    assert warning(centre.replan(), "coming_days_full") == said


def test_an_unknown_royal_ploughing_day_is_warned_of_until_its_date_is_given(centre, capsys):
    centre.settings += 'government_holidays = "TH"\n'
    centre.add("P1", frequency="daily")
    march, april = dt.date(2060, 3, 31), dt.date(2060, 4, 1)
    check.run(centre.write(), None, None, march, as_json=False)
    assert "Royal Ploughing Day in 2060" in capsys.readouterr().out
    assert "holiday_unknown" not in codes(centre.plan(march))
    assert "closed_dates" in warning(centre.plan(april), "holiday_unknown")
    centre.settings += "closed_dates = [2060-05-12]\n"
    assert "holiday_unknown" not in codes(centre.plan(april))


def test_insulin_is_given_on_a_closed_day_and_nothing_else(centre):
    centre.caregivers[0]["on_closed_days"] = "yes"
    centre.add("insulin", frequency="daily", on_closed_days="yes")
    centre.add("routine", frequency="daily")
    saturday = centre.plan(day(5))
    assert (seen(saturday), reasons(saturday)) == ({"insulin"}, {})


def run_forecast(centre, capsys, first=MONDAY, caregivers=None, as_json=True):
    capsys.readouterr()
    config = configured(centre.write(), None, FLAGS)
    code = forecast.run(config, first, 7, None, caregivers, as_json)
    return code, json.loads(capsys.readouterr().out)["days"] if as_json else None


@pytest.mark.long
def test_a_forecast_goes_on_from_the_plans_and_stores_nothing(centre, capsys):
    centre.add("P1", frequency="3/week")
    centre.add("P2", frequency="1/week")
    on_monday = seen(centre.plan())

    def stored():
        return {p: p.read_bytes() for p in (centre.folder / "plans").rglob("*") if p.is_file()}

    before = stored()
    code, days = run_forecast(centre, capsys, first=day(2))
    assert (code, stored()) == (0, before)
    assert [each["date"] for each in days] == [str(day(n)) for n in range(2, 9)]
    assert ["P1" in seen(each) for each in days] == [True, False, True, False, False, True, False]
    assert sum("P2" in seen(each) for each in days[:3]) + ("P2" in on_monday) <= 1
    assert not any(each["overdue"] for each in days)


@pytest.mark.long
@pytest.mark.long_after_the_first
@pytest.mark.parametrize("language", ["en", "th"])
def test_a_what_if_says_which_skill_would_be_short(centre, capsys, language):
    centre.settings += f'[output]\nlanguage = "{language}"\n'
    centre.caregivers[0]["skills"] = "wound"
    centre.add("P1", name="<b>Malee", frequency="2/week", skills="wound")
    (without := centre.folder / "without.csv").write_text("caregiver_id\nC2\n")
    assert run_forecast(centre, capsys)[0] == 0
    code, days = run_forecast(centre, capsys, caregivers=without)
    assert (code, reasons(days[0])) == (3, {"P1": "no_skill"})
    assert days[0]["skills"] == {"wound": {"asked_min": 30, "roster_min": 0, "short": True}}
    assert not (centre.folder / "plans").exists()
    run_forecast(centre, capsys, caregivers=without, as_json=False)
    page = (centre.folder / "plans" / "forecast.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Malee" in page
    assert "without.csv" in page
    assert ("What is short" in page) == (language == "en")


@pytest.mark.parametrize("has_history", [False, True])
def test_a_huge_register_is_checked_by_samples_with_the_same_findings(
    centre, monkeypatch, has_history
):
    kinds = [{"frequency": "2/week"}, {"frequency": "6/week"}, {"frequency": "1/week", "staff": 2}]
    kinds.append({"frequency": "every 14 days", "last_visit": day(-20)})
    for number in range(48):
        centre.add(f"P{number}", duration_min=20 + number, **kinds[number % 4])
    if has_history:
        (centre.folder / "plans").mkdir()
        for patient_id in ("P3", "P11"):
            record(centre, day(-3), patient_id, "done")
    config = configured(centre.write(), None)
    roster = caregivers_table(config.inputs.caregivers, config)
    tables = patients_table(config.inputs.patients, config, roster), roster

    def findings():
        coming = coming_days(config, *tables, MONDAY, has_history=has_history)
        visits = sum(each.visits_due for each in coming.days)
        return visits, sorted(coming.unmet), sorted(each.visit_id for each in coming.overdue)

    visits, unmet, late = whole = findings()
    owed = 10 if has_history else 12
    assert (visits, len(unmet), len(late)) == (12 * (2 + 5 + 1) + owed, 24, owed)
    monkeypatch.setattr(samples, "_SAMPLED_ABOVE", 0)
    assert findings() == whole
