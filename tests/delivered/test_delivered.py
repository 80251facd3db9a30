import datetime as dt
import shutil
from pathlib import Path

import openpyxl
import pytest

from hhc_planner import InputError
from tests.days.centre import MONDAY, stops
from tests.delivered.town import WEEK, Town, by_id
from tests.exports.browser import chromium, watched_page

pytestmark = pytest.mark.usefixtures("without_exports")

COUNTS = ("ordered", "done", "assumed", "missed", "owed")
AWKWARD = '=HYPERLINK("x")<script>alert(1)</script>'


def counts(delivered):
    return {who: tuple(row[n] for n in COUNTS) for who, row in by_id(delivered["patients"]).items()}


def route_km(plan):
    return {route["caregiver_id"]: route["travel_km"] for route in plan["routes"]}


@pytest.mark.long
def test_a_week_by_patient_and_caregiver_stays_as_it_was(town):
    town.settings += "continuity_days = 0\n[output]\nkeep_days = 2\n"
    daily = town.add("daily", caregiver="C1")
    town.add("pair", days="Tue", staff=2, duration_min=40)
    town.add("twice", frequency="2/week", days="Mon Wed Thu", caregiver="C1", duration_min=10)
    town.add("catheter", date=str(WEEK[1]), skills="nobody-has-this")
    plans = [town.plan(day) for day in WEEK[:4]]
    town.record(WEEK[0], {"visit": "daily", "outcome": "done", "start_s": 28_800, "end_s": 31_800})
    town.record(WEEK[1], {"visit": "daily", "outcome": "missed"})
    town.record(WEEK[2], {"visit": "daily", "outcome": "cancelled"})
    town.at(WEEK[3], "23:00")
    period = ("--from", WEEK[0], "--to", WEEK[3])
    before = town.delivered(*period)
    assert counts(before) == {
        "daily": (4, 1, 1, 1, 0),
        "pair": (1, 0, 1, 0, 0),
        "twice": (2, 0, 2, 0, 0),
        "catheter": (1, 0, 0, 0, 1),
    }
    one, two = before["caregivers"]
    assert (one["visits"], one["care_min"]) == (5, 50 + 30 + 40 + 2 * 10)
    assert (two["visits"], two["care_min"], two["days"]) == (1, 40, 1)
    assert two["travel_km"] == pytest.approx(route_km(plans[1])["C2"], abs=0.005)
    assert [row["recorded_min"] - row["table_min"] for row in before["durations"]] == [20]

    daily.update(days="Fri", duration_min=90, name="Renamed")
    del town.patients[1:]
    town.add("new")
    town.plan(MONDAY + dt.timedelta(7))
    assert not (town.folder / f"plans/{MONDAY}").exists()
    assert town.delivered(*period) == before


def test_no_later_setting_or_plan_changes_a_month_that_is_over(town):
    for who, frequency in {"daily": "daily", "most": "5/week", "often": "every 3 days"}.items():
        town.add(who, frequency=frequency)
    thursday = MONDAY + dt.timedelta(24)
    town.plan(thursday - dt.timedelta(3))
    town.settings += f"closed_dates = [{thursday - dt.timedelta(2)}]\n"
    town.plan(thursday)  # Wednesday's night is missed, as are Friday's and the next Monday's
    town.at(dt.date(2031, 4, 1), "12:00")
    before = town.delivered()
    assert counts(before)["daily"] == (5, 0, 2, 0, 0)
    for rules in (
        'working_days = "Mon-Sun"',
        'working_days = "Tue Thu"\ncarry_over = true',
        'government_holidays = "TH"\nclosed_dates = [2031-03-26, 2031-03-31]',
        'working_days = "Mon-Fri"\nopen_dates = [2031-03-29, 2031-04-02]',
    ):
        town.settings = f"[rules]\n{rules}\n"
        assert town.delivered() == before
    town.patients[0]["away"] = "2031-03-26"
    town.patients[1]["frequency"] = "1/month"
    town.patients[2]["last_visit"] = "2031-03-28"
    town.plan(dt.date(2031, 4, 2))
    assert town.delivered() == before


def test_only_what_has_happened_counts_on_a_day_under_way(town):
    town.add("morning", earliest="08:30", latest="09:00", caregiver="C1")
    town.add("afternoon", earliest="14:00", latest="15:00", caregiver="C1")
    plan = town.plan()
    assert town.delivered()["caregivers"] == []
    town.at(MONDAY, "08:40")
    so_far = town.delivered()
    patients = by_id(so_far["patients"])
    assert [(patients[p]["assumed"], patients[p]["planned"]) for p in patients] == [(0, 1), (1, 0)]
    first_leg_km = stops(plan)["morning", "C1"]["travel_km"]
    assert so_far["caregivers"][0]["travel_km"] == pytest.approx(first_leg_km)
    town.at(MONDAY, "18:00")
    whole_km = town.delivered()["caregivers"][0]["travel_km"]
    assert whole_km == pytest.approx(route_km(plan)["C1"], abs=0.005)


def test_kilometres_go_to_whoever_drove(town):
    for patient_id in "AB":
        town.add(patient_id, preferred_caregiver="C1")
    town.plan(WEEK[0])
    town.at(WEEK[0], "10:00")
    town.succeed("replan", "--date", WEEK[0], "--absent", "C1", "--since", "08:00")
    plans = [town.published(WEEK[0])]
    for row in town.patients:
        row["caregiver"] = "C1"
    plans += [town.plan(WEEK[1]), town.plan(WEEK[2])]
    town.at(WEEK[2], "18:00")
    town.record(WEEK[1], *({"visit": visit, "outcome": "missed"} for visit in "AB"))
    town.record(WEEK[2], {"visit": "B", "outcome": "done", "caregiver_id": "C2"})
    lent_km = stops(plans[2])["B", "C1"]["travel_km"]
    found = {row["caregiver_id"]: row for row in town.delivered()["caregivers"]}
    assert (found["C1"]["visits"], found["C2"]["visits"]) == (1, 3)
    assert found["C1"]["travel_km"] == pytest.approx(route_km(plans[2])["C1"] - lent_km, abs=0.005)
    assert found["C2"]["travel_km"] == pytest.approx(route_km(plans[0])["C2"] + lent_km, abs=0.005)


def test_without_a_map_the_distance_is_unknown_and_not_zero(tmp_path, time_machine):
    town = Town(tmp_path, time_machine, has_roads=False)
    town.add("A")
    town.plan()
    town.at(MONDAY, "18:00")
    (person,) = town.delivered()["caregivers"]
    assert person["travel_km"] is None
    assert person["travel_min"] == pytest.approx(2 * town.travel_s("centre", "A") / 60, abs=0.01)
    town.succeed("delivered")
    assert "without a map" in (tmp_path / "plans/delivered/2031-03.html").read_text("utf-8")


def test_plans_of_the_first_release_are_counted(town):
    shutil.copytree(Path(__file__).parents[1] / "fixtures/format-1/plans", town.folder / "plans")
    town.add("someone-else")
    town.at(MONDAY, "12:00")
    plans = [town.published(dt.date(2027, 1, day)) for day in (11, 12)]
    delivered = town.delivered("--month", "2027-01")
    assumed = sum(row["assumed"] for row in delivered["patients"])
    assert assumed == sum(plan["totals"]["visits"] for plan in plans) > 0
    travel_km = sum(row["travel_km"] for row in delivered["caregivers"])
    assert travel_km == pytest.approx(sum(plan["totals"]["travel_km"] for plan in plans), abs=0.01)


def test_a_plan_that_cannot_be_read_is_not_passed_over(town):
    town.add("A")
    town.plan()
    (town.folder / f"plans/{MONDAY}/plan.json").write_text("{")
    result = town.run("delivered", "--month", "2031-03")
    assert result.exit_code == 3
    assert "2031" in result.stderr
    assert 'class="caution"' in (town.folder / "plans/delivered/2031-03.html").read_text("utf-8")


@pytest.fixture
def awkward_month(town):
    town.add("007", name=AWKWARD)
    town.caregivers = [{"caregiver_id": "01", "name": AWKWARD}]
    town.plan()
    town.at(MONDAY, "18:00")
    town.record(MONDAY, {"visit": "007", "outcome": "done", "start_s": 30_000, "end_s": 33_600})
    return town.folder / "plans/delivered/2031-03"


@pytest.mark.parametrize(("language", "first_sheet"), [("en", "Patients"), ("th", "ผู้ป่วย")])
def test_the_workbook_keeps_text_as_text(town, awkward_month, language, first_sheet):
    town.settings += f'[output]\nlanguage = "{language}"\n'
    town.succeed("delivered")
    book = openpyxl.load_workbook(awkward_month.with_suffix(".xlsx"))
    patients, caregivers, by_day, durations, _ = (list(sheet.values)[1] for sheet in book)
    assert book.sheetnames[0] == first_sheet
    assert patients[:7] == ("007", AWKWARD, 1, 1, 0, 0, 0)
    assert caregivers[:5] == ("01", AWKWARD, 1, 1, 1.0)
    assert (by_day[2].date(), by_day[-1]) == (MONDAY, caregivers[-1])
    assert durations == ("007", AWKWARD, "007", 1, 30, 60, 30)
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.long
def test_the_page_in_thai_keeps_text_as_text(town, awkward_month):
    town.succeed("delivered", "--language", "th")
    with chromium() as browser, watched_page(browser) as open_page:
        page = open_page(awkward_month.with_suffix(".html"))
        assert "มีนาคม" in page.inner_text("h1")
        assert "2574" in page.title()
        for section in ("#patients", "#caregivers", "#times"):
            assert AWKWARD in page.inner_text(section)
        assert "+30" in page.inner_text("#times")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--month", "2031-03", "--to", "2031-03-09"], "either --month"),
        (["--from", "2031-03-09", "--to", "2031-03-08"], "later --to"),
        (["--month", "2574-03"], "Western year"),
        (["--month", "March"], "2026-12"),
    ],
)
def test_a_bad_period_is_refused(town, flags, message):
    result = town.run("delivered", *flags)
    assert message in (
        str(result.exception) if isinstance(result.exception, InputError) else result.stderr
    )
    assert not (town.folder / "plans").exists()


def test_a_month_with_no_plans_says_so(town):
    result = town.succeed("delivered", "--month", "2031-02")
    assert "no plan from 2031-02-01 to 2031-02-28" in result.stderr
