import datetime as dt
import re

import pytest

from jobs.planning.requests import Report
from jobs.storage.care_log import read_log
from tests.days.centre import MONDAY, bookings, carers, reasons, stops
from tests.desk.client import DAY, tokens, words


def files(centre):
    return {path: path.read_bytes() for path in centre.folder.rglob("*") if path.is_file()}


def logged(centre, day=MONDAY):
    return [event for _, event, *_ in read_log(centre.folder / "plans").events(day)]


def is_refused_as_stale(answer):
    return (answer.get("go"), answer["notice"]["kind"]) == (DAY, "warning")


def test_a_preview_stores_nothing_and_what_is_confirmed_is_what_was_shown(desk, centre):
    before = files(centre)
    answer = desk.post("preview/absent", caregiver="C2", since="start")
    assert files(centre) == before
    desk.post("confirm", preview=tokens(answer)[0])
    record = centre.published()
    who = carers(record)["E2"]
    assert f"{stops(record)['E2', who]['start'][11:16]} {who}" in words(answer["html"])
    assert all(files(centre)[path] == before[path] for path in centre.folder.glob("*.*"))


@pytest.mark.parametrize("elsewhere", ["replan", "tab"])
def test_nothing_is_applied_to_a_day_that_changed_under_her(desk, centre, elsewhere):
    seen = desk.version()
    (token,) = tokens(desk.post("preview/cancelled", visit="F"))
    if elsewhere == "replan":
        centre.replan(absent=["C3"])
    else:
        desk.post("preview/done", visit="E1")
    before = files(centre)
    assert is_refused_as_stale(desk.post("confirm", preview=token, version=seen))
    assert is_refused_as_stale(desk.post("preview/undo", version=seen))
    assert is_refused_as_stale(desk.post("preview/done", visit="E2", version=seen))
    assert is_refused_as_stale(desk.post("plan", version=seen))
    assert files(centre) == before


@pytest.mark.long
def test_a_preview_is_stored_once_and_only_on_its_own_day(desk, centre):
    centre.plan(MONDAY + dt.timedelta(1))
    (token,) = tokens(desk.post("preview/cancelled", visit="F"))
    answer = desk.post("confirm", day="/day/2031-03-04", preview=token)
    assert answer["notice"]["kind"] == "warning"
    (token,) = tokens(desk.post("preview/cancelled", visit="F"))
    desk.post("confirm", preview=token)
    assert is_refused_as_stale(desk.post("confirm", preview=token))
    assert len(logged(centre)) == 1


def test_a_preview_that_has_aged_is_worked_out_and_shown_again(desk, centre, set_clock):
    (token,) = tokens(desk.post("preview/absent", caregiver="C2", since="start"))
    set_clock("10:30")
    again = desk.post("confirm", preview=token)
    assert "worked out again" in again["html"]
    assert logged(centre) == []
    desk.post("confirm", preview=tokens(again)[0])
    record = centre.published()
    assert stops(record)["E2", carers(record)["E2"]]["start"][11:16] >= "10:30"


@pytest.mark.long
def test_an_absence_needs_its_beginning_and_late_and_back_hold(desk, centre):
    assert "checked" not in desk.form("absent", caregiver="C2")
    assert "Choose when" in desk.post("preview/absent", caregiver="C2")["error"]
    desk.change("preview/absent", caregiver="C2", time="9.30")
    assert (logged(centre)[0].since_s, carers(centre.published())["E2"]) == (9.5 * 3600, "C2")
    assert "Mark back" in desk.form("caregiver", caregiver="C2")
    desk.change("preview/back", caregiver="C2")
    desk.change("preview/late", caregiver="C1", minutes="๑๕๐", reached="all")
    record = centre.published()
    assert "Mark back" not in desk.form("caregiver", caregiver="C2")
    assert stops(record)["W", "C1"]["start"][11:16] >= "11:30"


def test_a_passed_visit_is_never_shown_as_done_until_she_confirms_it(desk, centre):
    assert len(re.findall('class="visit assumed[^>]*data-visit', desk.page())) == 3
    desk.post("preview/done", visit=["E1", "E3"])
    assert [(e.visit_id, e.outcome) for e in logged(centre)] == [("E1", "done"), ("E3", "done")]
    page = desk.page()
    assert len(re.findall('class="visit assumed[^>]*data-visit', page)) == 1
    assert "Update the routes" not in page


@pytest.mark.long
def test_a_visit_whose_done_is_undone_by_a_command_is_offered_back_to_the_routes(desk, centre):
    desk.change("preview/done", visit="M")
    centre.undo()
    assert "do not yet take into account" in desk.page()
    desk.change("preview/update")
    assert bookings(centre.published())["M"][1] >= "13:00"


def test_a_miss_that_is_recorded_the_next_morning_is_offered_to_that_days_routes(
    desk, centre, set_clock
):
    tuesday = MONDAY + dt.timedelta(1)
    set_clock("22:00")
    centre.plan(tuesday)
    set_clock("09:00", days=1)
    desk.post("preview/done", visit="W")
    assert "do not yet take into account" not in desk.page(f"/day/{tuesday}")
    desk.post("preview/missed", visit="F")
    assert "do not yet take into account" in desk.page(f"/day/{tuesday}")
    desk.post("preview/undo")
    assert "do not yet take into account" not in desk.page(f"/day/{tuesday}")


def test_on_a_past_day_outcomes_are_recorded_and_nothing_is_planned(desk, centre, set_clock):
    set_clock("09:00", days=1)
    before = centre.published()
    assert is_refused_as_stale(desk.post("preview/absent", caregiver="C1", since="start"))
    desk.post("preview/missed", visit="F", reason="ไม่อยู่บ้าน")
    assert [(e.outcome, e.reason) for e in logged(centre)] == [("missed", "ไม่อยู่บ้าน")]
    assert "Undo: นางบัว: Missed" in words(desk.page())
    desk.post("preview/undo")
    assert (logged(centre), centre.published()) == ([], before)


@pytest.mark.long
def test_a_caregiver_hears_of_every_change_since_they_were_last_told(desk, centre):
    desk.change("preview/cancelled", visit="W")
    sheet = centre.folder / f"plans/{MONDAY}/caregivers/C1"
    for part, suffix in (("day", ".txt"), ("changes", ".changes.txt")):
        published = sheet.with_suffix(suffix).read_text(encoding="utf-8")
        assert desk.post(f"text/{part}", caregiver="C1")["copy"]["text"] == published
    desk.change("preview/undo")
    desk.change("preview/move", visit="F", to="C4")
    desk.change("preview/move", visit="M", to="C4")
    text = desk.post("text/changes", caregiver="C4")["copy"]["text"]
    assert text.count("New for you") == 2
    assert "นายคำ" not in text
    assert "นายคำ (W)\n★ New for you" in desk.post("text/changes", caregiver="C1")["copy"]["text"]
    desk.change("preview/cancelled", visit="F")
    assert "(M)" not in desk.post("text/changes", caregiver="C4")["copy"]["text"]


@pytest.mark.long
def test_two_changes_to_one_visit_are_told_from_what_the_caregiver_last_heard(desk, centre):
    was = stops(centre.published())["W", "C1"]["start"][11:16]
    desk.post("text/day", caregiver="C1")
    desk.change("preview/move", visit="W", time="11:40")
    desk.change("preview/move", visit="W", time="11:50")
    assert f"(W)\n★ New time (was {was})" in desk.post("text/day", caregiver="C1")["copy"]["text"]
    desk.change("preview/move", visit="F", to="C4")
    centre.row("F")["notes"] = "4 units"
    centre.write()
    desk.change("preview/update")
    assert "(F)\n★ New for you" in desk.post("text/changes", caregiver="C4")["copy"]["text"]


@pytest.mark.long
def test_changes_that_commands_made_between_two_looks_are_all_told(desk, centre):
    desk.page()
    centre.replan(reports=[Report(visit="W", outcome="cancelled")])
    centre.replan(absent=["C2"], since="08:00")
    assert "นายคำ (W)\nDo not go" in desk.post("text/changes", caregiver="C1")["copy"]["text"]


@pytest.mark.long
def test_one_caregiver_of_a_two_person_visit_is_replaced_and_the_other_stays(centre, open_desk):
    centre.patients[4]["staff"] = 2
    leaving, staying = (who for visit, who in stops(centre.plan()) if visit == "F")
    coming = min({"C1", "C2", "C3", "C4"} - {leaving, staying})
    open_desk().change("preview/move", visit="F", caregiver=leaving, to=coming)
    assert {who for visit, who in stops(centre.published()) if visit == "F"} == {staying, coming}


def test_a_visit_that_fits_nowhere_is_added_only_with_its_reason_shown(desk, centre):
    answer = desk.post("slots", patient="บัว", duration="30", latest="08:00")
    assert "Nobody would visit นางบัว" in words(answer["html"])
    desk.post("confirm", preview=tokens(answer)[0])
    assert list(reasons(centre.published()).values()) == ["window_unreachable"]


def test_what_she_mistypes_is_named_and_nothing_is_stored(desk, centre):
    new = {"who": "new", "name": "ใหม่", "duration": "30", "position": "18.8, 98.9"}
    for path, fields, complaint in [
        ("preview/move", {"visit": "F", "time": "25:99"}, 'Time: "25:99"'),
        ("preview/move", {"visit": "F"}, "Choose a caregiver"),
        ("preview/move", {"visit": "F", "to": "C9"}, "no caregiver C9"),
        ("preview/late", {"caregiver": "C1", "minutes": "-5"}, "Minutes late"),
        ("preview/late", {"caregiver": "C1", "minutes": "5"}, "Say whether"),
        ("preview/done", {}, "at least one"),
        ("preview/position", {"visit": "F", "position": "98.9, 18.8"}, "latitude comes first"),
        ("preview/undo", {}, "no entry"),
        ("slots", {"patient": "นางเช้า", "duration": "30"}, "Several patients"),
        ("slots", {"patient": "", "duration": "30"}, "No patient"),
        ("slots", new | {"duration": ""}, "Minutes of care"),
        ("slots", new | {"position": "nan, nan"}, "Position"),
        ("slots", new | {"patient_id": "F"}, "already a patient นางบัว (F)"),
        ("slots", new | {"earliest": "14:00", "latest": "2:00"}, "24-hour"),
    ]:
        assert complaint in desk.post(path, **fields)["error"]
    assert logged(centre) == []
