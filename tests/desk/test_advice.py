"""What a warning recommends, followed with the desk alone."""

import datetime as dt
import re

import pytest

from tests.days.centre import MONDAY, carers, codes, stops
from tests.desk.client import DAY, words
from tests.exports.plans import MARKUP

pytestmark = pytest.mark.usefixtures("without_exports")

TUESDAY, WEDNESDAY = (MONDAY + dt.timedelta(days) for days in (1, 2))


def press_update(desk, day=DAY):
    assert f'data-post="{day}/preview/update"' in desk.page(day)
    desk.change("preview/update", day=day)


@pytest.mark.parametrize(("now", "code"), [("08:00", "now_has_passed"), ("13:00", "now_is_ahead")])
def test_a_plan_from_another_time_is_brought_to_the_present(desk, centre, now, code):
    assert code in codes(centre.replan(now=now))
    press_update(desk)
    record = centre.published()
    assert code not in codes(record)
    assert stops(record)["W", "C1"]["outcome"] == "planned"


def test_decisions_that_a_new_plan_dropped_come_back_with_undo(centre, open_desk):
    centre.plan()
    centre.replan(absent=["C2"])
    assert "decisions_dropped" in codes(centre.plan())
    desk = open_desk()
    assert "Undo: Plan the day afresh" in words(desk.page())
    desk.change("preview/undo")
    assert centre.published()["absent"] == ["C2"]


def test_an_absence_is_corrected_to_begin_when_the_warning_says(desk, centre):
    desk.change("preview/absent", caregiver="C2", since="now")
    since = re.search(r"so that it begins at (\d\d:\d\d)", words(desk.page()))[1]
    assert "Correct when the absence began" in desk.form("caregiver", caregiver="C2")
    desk.change("preview/absent", caregiver="C2", time=since)
    record = centre.published()
    assert "absent_visits_kept" not in codes(record)
    assert carers(record)["E2"] != "C2"


@pytest.mark.long
def test_visits_of_a_day_without_a_plan_are_recorded_on_its_page(centre, open_desk, set_clock):
    centre.add("O", name="นายค้าง", date=str(TUESDAY))
    centre.plan()
    set_clock("07:00", days=2)
    record = centre.plan(WEDNESDAY)
    assert "days_without_plan" in codes(record)
    assert "O" in [visit["visit_id"] for visit in record["overdue"]]
    desk, passed_over, today = open_desk(), f"/day/{TUESDAY}", f"/day/{WEDNESDAY}"
    assert f'href="{passed_over}"' in desk.page(today)

    assert 'name="visit" value="O"' in desk.page(passed_over)
    assert "at least one" in desk.post("made", day=passed_over)["error"]
    desk.post("made", day=passed_over, visit=["O"], **{"by.O": "C2"})
    press_update(desk, today)
    assert "O" not in [visit["visit_id"] for visit in centre.published(WEDNESDAY)["overdue"]]


def test_the_tables_page_lists_the_ended_rows_that_a_warning_only_counts(centre, open_desk):
    centre.settings += '[output]\nlanguage = "th"\n'
    for number in range(32):
        centre.add(f"D{number}", status="discharged")
    centre.plan()
    desk = open_desk()
    assert "D31" not in desk.page()
    text = words(desk.page("/tables")).replace(MARKUP, "")
    assert "D31" in text
    assert re.findall(r"\b[a-z]{2,} [a-z]{2,}\b", text) == []


@pytest.mark.long
def test_the_week_lists_the_unmet_orders_that_a_warning_only_counts(centre, open_desk):
    for number in range(7):
        centre.add(f"U{number}", frequency="3/week", days="Mon Tue")
    centre.plan()
    desk = open_desk()
    assert "2 more orders cannot be met" in words(desk.page())
    assert words(desk.post("/week")["html"]).count("is ordered 3 times a week") == 7
