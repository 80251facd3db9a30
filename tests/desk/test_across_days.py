"""Stays, leave, moves and days without a plan, with the published days kept up."""

import datetime as dt
import json
import re

import pytest

from jobs.config import load_config
from jobs.delivered import delivered_care
from jobs.desk.shown_day import read_day
from jobs.storage.care_log import read_log
from tests.days.centre import MONDAY, carers, stops
from tests.desk.client import agree, tokens, words

pytestmark = pytest.mark.usefixtures("without_exports")

TUESDAY, WEDNESDAY, THURSDAY = (MONDAY + dt.timedelta(days) for days in (1, 2, 3))


def last_entry(centre):
    return read_log(centre.folder / "plans").last_entry


@pytest.mark.long
def test_a_stay_leaves_today_and_tomorrow_in_one_entry_and_can_be_taken_back(desk, centre):
    centre.plan(TUESDAY)
    entry = agree(desk, "/patient/away", patient="F", date="2574-03-03", time="8.45")
    assert entry == last_entry(centre) == 1
    for day in (MONDAY, TUESDAY):
        assert "F" not in carers(centre.published(day))
        assert "do not yet take into account" not in desk.page(f"/day/{day}")
    assert "Back home" in desk.page("/patient?id=F")
    assert "นางบัว (F)" in words(desk.page(f"/day/{TUESDAY}"))
    assert 'id="entered"' in desk.page("/tables")
    agree(desk, "/undo", entry=entry)
    assert all("F" in carers(centre.published(day)) for day in (MONDAY, TUESDAY))
    assert 'id="entered"' not in desk.page("/tables")


@pytest.mark.long
@pytest.mark.parametrize(
    ("path", "fields", "undone_on"),
    [
        ("/visits/move", {"chosen": f"{MONDAY} F", "day": TUESDAY}, MONDAY),
        ("/visits/move", {"chosen": f"{MONDAY} F", "day": TUESDAY}, TUESDAY),
        ("/patient/away", {"patient": "F", "date": MONDAY}, MONDAY),
        ("/caregiver/leave", {"caregiver": "C1", "day": [MONDAY, TUESDAY]}, MONDAY),
    ],
)
def test_undo_on_one_day_repairs_the_other_days_too(desk, centre, path, fields, undone_on):
    centre.plan(TUESDAY)

    def booked():
        return [sorted(carers(centre.published(day))) for day in (MONDAY, TUESDAY)]

    before = booked()
    agree(desk, path, **fields)
    assert booked()[1] != before[1]
    (token,) = tokens(desk.post("preview/undo", f"/day/{undone_on}"))
    desk.send("/confirm", {"preview": token})
    assert booked() == before


@pytest.mark.long
def test_a_visit_added_to_a_later_day_names_the_one_that_it_replaces(desk, centre):
    centre.row("W")["days"] = "Mon Wed Fri"
    centre.write()
    assert "Wed 5 Mar" not in words(json.loads(desk.page("/patient/form/extra?patient=W"))["html"])
    answer = desk.send("/patient/extra", {"patient": "W", "instead": "yes", "day": THURSDAY})
    named = re.search(r"due (\w+ \d+ Mar)", answer["html"])[1]
    desk.send("/confirm", {"preview": tokens(answer)[0]})
    assert f"{named} Moved to Thu 6 Mar" in words(desk.send("/patient?id=W")["html"])


@pytest.mark.long
def test_a_stay_to_come_leaves_the_patient_at_home_until_then(desk):
    agree(desk, "/visits/move", chosen=f"{MONDAY} F", day=THURSDAY)
    agree(desk, "/patient/away", patient="F", date=WEDNESDAY, last=THURSDAY)
    assert 'data-get="/patient/form/away"' in desk.page("/patient?id=F")
    assert "In hospital or away" not in desk.page("/patients")
    assert "Thu 6 Mar The patient is away" in words(desk.send("/patient?id=F")["html"])
    agree(desk, "/patient/away", patient="F", date=MONDAY)
    assert 'data-get="/patient/form/away"' not in desk.page("/patient?id=F")
    assert "In hospital or away" in desk.page("/patients")


def test_a_preview_is_worked_out_again_if_any_of_its_days_has_changed(desk, centre):
    (token,) = tokens(desk.send("/patient/ended", {"patient": "F", "date": MONDAY}))
    centre.plan(TUESDAY)
    again = desk.send("/confirm", {"preview": token})
    assert ("worked out again" in again["html"], last_entry(centre)) == (True, 0)
    assert "Tuesday 4 March" in again["html"]
    assert "error" in desk.send("/confirm", {"preview": token})


def test_a_death_is_recorded_though_no_route_can_be_updated(desk, centre):
    centre.row("C1")["shift"] = "soon"
    centre.write()
    answer = desk.send("/patient/ended", {"patient": "F", "date": MONDAY})
    assert "the routes cannot be updated now" in answer["html"]
    desk.send("/confirm", {"preview": tokens(answer)[0]})
    assert last_entry(centre) == 1


def test_leave_is_picked_by_the_day_or_half_day(desk, centre):
    agree(desk, "/caregiver/leave", caregiver="C1", day=[TUESDAY, THURSDAY], hours="morning")
    agree(desk, "/caregiver/leave", caregiver="C2", day=[WEDNESDAY, TUESDAY], hours="day")
    assert "C2 is on leave Tue 4 Mar – Wed 5 Mar" in words(desk.page("/caregiver?id=C2"))
    assert "Tue 4 Mar, Thu 6 Mar" in words(desk.page("/caregivers"))
    starts = {key: stop["start"][11:16] for key, stop in stops(centre.plan(TUESDAY)).items()}
    assert [key for key, start in starts.items() if key[1] == "C1" and start < "12:00"] == []
    assert "C2" not in {who for _, who in starts}
    assert carers(centre.plan(WEDNESDAY))["W"] == "C1"
    centre.row("C2")["days_off"] = f"{TUESDAY}, {WEDNESDAY}"
    centre.write()
    entered = desk.page("/tables").partition('id="entered"')[2].partition("</section>")[0]
    assert ("C1" in entered, "C2" in entered) == (True, False)


def test_rebooking_several_overdue_visits_doubles_no_dose(centre, open_desk, set_clock):
    centre.row("W")["days"] = "Mon Tue Wed"
    centre.plan()
    set_clock("07:00", days=3)
    centre.plan(THURSDAY)
    desk = open_desk()
    chosen = re.findall(r'name="chosen" value="(.*?)"', desk.page(f"/day/{THURSDAY}"))
    assert len(chosen) == 12
    answer = desk.send(f"/visits/move?day={THURSDAY}", {"chosen": chosen})
    assert "some of these stay as they are" in answer["html"]
    desk.send("/confirm", {"preview": tokens(answer)[0]})
    made = [(visit_id, s["due"]) for (visit_id, _), s in stops(centre.published(THURSDAY)).items()]
    assert (len(made), ("W", str(WEDNESDAY)) in made) == (6, True)


@pytest.mark.long
def test_each_way_of_recording_on_another_day_has_its_form(desk, centre, set_clock):
    desk.change("preview/started", visit="E1")
    agree(desk, "/patient/extra", patient="W", instead="no", day=WEDNESDAY, notes="ซ้ำ")
    agree(desk, "/visits/cancelled", chosen=f"{WEDNESDAY} F")
    set_clock("09:00", days=1)
    assert "go" in desk.post("preview/done", visit="M", on=TUESDAY)
    assert "go" in desk.post("preview/missed", visit="F", then="cancel", reason="ไม่เปิดประตู")
    history = words(desk.send("/patient?id=F")["html"])
    assert ("Missed ไม่เปิดประตู" in history, history.count("Cancelled")) == (True, 2)
    assert re.search("Tue 4 Mar[^·]* Done", words(desk.send("/patient?id=M")["html"]))
    assert {"W", "W-extra", "F"} & carers(centre.plan(WEDNESDAY)).keys() == {"W", "W-extra"}


@pytest.mark.long
def test_a_day_without_a_plan_is_caught_up_and_corrected(centre, open_desk, set_clock):
    def made():
        care = delivered_care(load_config(centre.write()), TUESDAY, TUESDAY)
        assert [each.ordered for each in care.patients] == [1] * 6
        assert not any(each.missed or each.assumed for each in care.patients)
        return {each.caregiver_id: (each.visits, each.travel_min > 0) for each in care.caregivers}

    centre.plan()
    set_clock("07:00", days=2)
    centre.add("N", name="นางใหม่")
    centre.plan(WEDNESDAY)
    desk, day = open_desk(), f"/day/{TUESDAY}"
    assert "Choose who made the visit to นายคำ (W)" in desk.post("made", day, visit="W")["error"]
    desk.post("made", day, visit=["W", "F", "M"], **{"by.W": "C2", "by.F": "C2", "by.M": "C4"})
    assert made() == {"C2": (2, True), "C4": (1, True)}
    assert "are estimates" in desk.page(day)
    assert desk.page(f"{day}/made").count(" checked>") == 3
    desk.post("made", day, visit=["W"], **{"by.W": "C1"})
    assert made() == {"C1": (1, True)}
    assert "do not yet take into account" in desk.page(f"/day/{WEDNESDAY}")
    agree(desk, "/undo", entry=last_entry(centre))
    assert made() == {}
    assert 'id="lost-days"' in desk.page(f"/day/{WEDNESDAY}")
    assert f'href="{day}/made"' in desk.page(day)
    desk.post("made", day, none="yes")
    assert made() == {}
    assert 'id="lost-days"' not in desk.page(f"/day/{WEDNESDAY}")
    before = centre.published()
    assert desk.post("made", visit="W", **{"by.W": "C1"})["notice"]["kind"] == "warning"
    assert centre.published() == before


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("edit", [dict.clear, lambda row: row.update(earliest="soonish")])
def test_correcting_a_day_keeps_the_visits_that_its_form_lacks(centre, open_desk, set_clock, edit):
    def done():
        care = delivered_care(load_config(centre.write()), TUESDAY, WEDNESDAY)
        assert all(each.done <= each.ordered <= 2 for each in care.patients)
        return {each.patient_id: each.done for each in care.patients if each.done}

    centre.plan()
    set_clock("07:00", days=3)
    desk, day = open_desk(), f"/day/{TUESDAY}"
    agree(desk, "/visits/done", chosen=[f"{TUESDAY} F", f"{WEDNESDAY} E1"], by="C1")
    desk.post("made", day, visit=["W", "F"], **{"by.W": "C2", "by.F": "C2"})
    assert done() == {"W": 1, "F": 1, "E1": 1}
    edit(centre.row("W"))
    centre.write()
    assert 'name="visit" value="W"' not in desk.page(f"{day}/made")
    unticked = {f"by.HN{number:07}": "C1" for number in range(4000)}
    for _ in range(2):
        desk.post("made", day, visit="M", **{"by.M": "C2"}, **unticked)
        assert done() == {"W": 1, "M": 1, "E1": 1}


def test_the_calendar_reaches_any_day(desk):
    def get(path):
        return json.loads(desk.request("GET", path).text)

    assert len(re.findall('href="/day/2031-02-', get("/calendar/2031-02-01")["html"])) == 28
    assert get("/calendar?other_day=2032-02-29") == {"go": "/day/2032-02-29"}
    assert "is not a date" in get("/calendar?other_day=2031-02-29")["error"]
    assert "Pick a day" in desk.send("/visits/move", {"chosen": f"{MONDAY} F"})["error"]
    assert "at least one" in desk.send("/visits/done")["error"]


def test_a_day_of_long_ago_opens_without_reading_the_years_since(centre, open_desk, set_clock):
    centre.plan()
    much_later = MONDAY + dt.timedelta(400)
    set_clock("07:00", days=400)
    centre.plan(much_later)
    day = read_day(load_config(centre.write()), MONDAY)
    assert {booking.state for booking in day.visits.values()} == {"assumed"}
    assert day.ledger.dates() == [MONDAY]
    assert "นายคำ" in open_desk().page()
