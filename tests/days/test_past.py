"""Replanning never invents the past, and never forgets it."""

import datetime as dt
import json
import re

import pytest

from hhc_planner import InputError
from jobs.nightly.centre import Centre as NightlyCentre
from jobs.nightly.centre import Shared
from jobs.nightly.task import perform
from tests.days.centre import (
    MONDAY,
    Centre,
    at,
    at_s,
    bookings,
    carers,
    codes,
    reasons,
    seconds,
    stops,
    timings,
    warning,
)

pytestmark = pytest.mark.usefixtures("without_exports")

SUNDAY = MONDAY - dt.timedelta(days=1)


@pytest.fixture
def centre(tmp_path):
    """C1 has V1 at 08:05, V2 at 08:40 and V3 at 09:15, five minutes apart. C2 is idle."""
    centre = Centre(tmp_path, caregivers=2)
    centre.settings = "[solver]\niterations = 500\nworkers = 1\n"
    for number, door in enumerate([(18.79, 99.0), (18.81, 99.0), (18.81, 98.98)], start=1):
        centre.points[f"P{number}"] = door
        opens = ("08:05", "08:40", "09:15")[number - 1]
        centre.add(f"P{number}", visit_id=f"V{number}", earliest=opens, preferred_caregiver="C1")
    centre.travel_s = lambda a, b: round(15_000 * _apart(centre.points[a], centre.points[b]))
    return centre


def _apart(one, other):
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def nightly_round(centre):
    service = NightlyCentre(centre.write(), Shared(runner=lambda task, stop: perform(task)))
    return [(run.day, run.cause or run.outcome) for run in service.catch_up(service.read_config())]


def starts(record, who):
    return sorted(start for carer, start, _ in bookings(record).values() if carer == who)


def test_a_visit_is_planned_then_assumed_and_only_a_record_makes_it_done(centre):
    assert {outcome for *_, outcome in bookings(centre.plan()).values()} == {"planned"}
    centre.record("done", "V1")
    assert bookings(centre.replan("09:00")) == {
        "V1": ("C1", "08:05", "done"),
        "V2": ("C1", "08:40", "assumed"),
        "V3": ("C1", "09:15", "planned"),
    }


def test_the_advice_for_one_who_never_came_books_the_visits_after_now(centre):
    centre.plan()
    with at("10:30"):
        advice = warning(centre.replan(absent=["C1"]), "absent_visits_kept")
        since = re.search(r"--absent C1 --since (\d\d:\d\d)", advice)[1]
        after = centre.replan(absent=["C1"], since=since)
    assert [route["caregiver_id"] for route in after["routes"]] == ["C2"]
    assert (len(stops(after)), starts(after, "C2")[0], codes(after)) == (3, "10:35", [])


def test_what_was_made_before_an_absence_stays(centre):
    centre.plan()
    after = centre.replan("10:30", ["C1"], since="08:38")
    assert carers(after) == {"V1": "C1", "V2": "C2", "V3": "C2"}
    assert starts(after, "C2")[0] > "10:30"
    assert timings(centre.replan("10:31")) == timings(after)


def test_an_absence_that_is_still_to_come_ends_the_shift_then(centre):
    centre.plan()
    after = centre.replan("07:00", ["C1"], since="09:30")
    assert carers(after) == {"V1": "C1", "V2": "C1", "V3": "C2"}
    assert carers(centre.replan("07:10", back=["C1"], assign={"V3": ["C1"]}))["V3"] == "C1"


def test_a_time_that_is_still_to_come_is_warned_of_and_does_not_stick(centre):
    centre.plan()
    with at("08:20"):
        assert "now_is_ahead" in codes(centre.replan("18:20"))
        assert bookings(centre.replan())["V2"][2] == "planned"


def test_a_time_that_has_passed_is_warned_of_and_nothing_is_assumed_of_it(centre):
    centre.plan()
    with at("10:30"):
        assert "08:03" in warning(centre.replan("08:03", ["C1"]), "now_has_passed")
    with at("10:32"):
        after = centre.replan()
    assert min(starts(after, "C2")) >= "10:37"
    assert "V1" in warning(after, "not_assumed")


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    "edit", [{"days_off": str(MONDAY)}, {"days": "Tue"}, {"shift_start": "12:00"}, None]
)
def test_an_absence_typed_into_the_table_is_an_absence(centre, edit):
    centre.plan()
    if edit:
        centre.row("C1").update(edit)
    else:
        centre.caregivers.pop(0)
        for row in centre.patients:
            del row["preferred_caregiver"]
    after = centre.replan("09:00")
    assert min(start for _, start, _ in bookings(after).values()) > "09:00"
    assert "V1, V2" in warning(after, "not_assumed")
    centre.record("done", "V1")
    assert bookings(centre.replan("09:01"))["V1"][2] == "done"


def test_a_first_plan_at_ten_begins_at_ten(centre):
    centre.row("V1")["latest"] = "09:00"
    with at("10:00"):
        assert nightly_round(centre) == [(MONDAY, "published")]
        plan = centre.published()
    assert reasons(plan) == {"V1": "window_unreachable"}
    assert starts(plan, "C1")[0] == "10:05"


def test_a_whole_day_planned_at_ten_is_not_taken_to_have_happened(centre):
    with at("10:00"):
        assert "now_has_passed" in codes(centre.plan())
        assert starts(centre.replan(), "C1")[0] == "10:05"


def test_plan_keeps_what_is_past_unless_asked_for_the_whole_day(centre):
    centre.plan()
    centre.add("P4", visit_id="V4", latest="08:10")
    with at("08:50"):
        kept = centre.plan()
        whole = centre.plan(now="00:00")
    assert [bookings(kept)[visit][1:] for visit in ("V1", "V2")] == [
        ("08:05", "assumed"),
        ("08:40", "assumed"),
    ]
    assert ("2 visits" in warning(kept, "past_kept"), reasons(kept)) == (
        True,
        {"V4": "window_unreachable"},
    )
    assert (whole["totals"]["visits"], "now_has_passed" in codes(whole)) == (4, True)


@pytest.mark.long
def test_plan_forgets_an_absence_only_for_the_whole_day_and_says_how_to_have_it_back(centre):
    centre.plan()
    centre.replan(absent=["C1"])
    afresh = centre.plan()
    assert (afresh["absent"], centre.replan()["absent"]) == ([], [])
    assert "record --undo" in warning(afresh, "decisions_dropped")
    centre.undo()
    assert centre.replan()["absent"] == ["C1"]
    with at("09:00"):
        assert centre.plan()["absent"] == ["C1"]


def test_a_day_that_is_over_is_not_planned_again(centre):
    before = centre.plan()
    with at("09:00", MONDAY + dt.timedelta(days=1)):
        assert timings(centre.plan()) == timings(before)
        after = centre.replan(absent=["C1"], since="09:00")
    assert (set(carers(after)), set(reasons(after))) == ({"V1", "V2"}, {"V3"})


def test_a_new_id_is_a_new_visit_however_alike(centre):
    centre.plan()
    centre.record("done", "V1")
    centre.row("V1")["visit_id"] = "V9"
    after = bookings(centre.replan("10:00"))
    assert (after["V1"][1:], after["V9"][2]) == (("08:05", "done"), "planned")


def test_an_id_that_passes_to_another_patient_is_that_patients(centre):
    centre.plan()
    centre.record("done", "V1")
    centre.patients.remove(centre.row("V1"))
    centre.add("P9", visit_id="V1")
    for now in ("10:00", "10:01"):
        after = {
            s["patient_id"]: (v, s["outcome"]) for (v, _), s in stops(centre.replan(now)).items()
        }
        assert (after["P9"], after["P1"]) == (("V1", "planned"), ("V1-2", "done"))


def test_giving_the_rows_ids_in_the_day_books_nothing_twice(centre):
    for row in centre.patients:
        del row["visit_id"]
    centre.plan()
    centre.record("done", "P1")
    for row in centre.patients:
        row["visit_id"] = f"own-{row['patient_id']}"
    outcomes = {visit: outcome for visit, (*_, outcome) in bookings(centre.replan("09:00")).items()}
    assert outcomes == {"own-P1": "done", "own-P2": "assumed", "own-P3": "planned"}


def test_of_two_alike_rows_the_one_that_is_left_is_the_one_still_to_make(centre):
    centre.patients.clear()
    centre.caregivers.pop()
    rows = {notes: centre.add("P1", notes=notes, duration_min=60) for notes in ("wash", "insulin")}
    first, second = sorted(stops(centre.plan()).values(), key=lambda stop: stop["start"])
    centre.patients.remove(rows[first["notes"]])
    after = {s["notes"]: s["outcome"] for s in stops(centre.replan("08:30")).values()}
    assert after == {first["notes"]: "assumed", second["notes"]: "planned"}


def test_one_who_is_back_at_the_centre_sets_out_from_there(centre):
    centre.caregivers.pop()
    centre.points["far"] = (18.79, 99.104)
    centre.plan()
    row = centre.add("far", visit_id="V4", earliest="15:00")
    centre.replan("10:00")
    row["earliest"] = "11:00"
    after = centre.replan("11:00")
    assert bookings(after)["V4"][1] == "11:31"
    drives = [step["place"] for step in after["routes"][0]["steps"] if step["kind"] == "drive"]
    assert drives == ["P1", "P2", "P3", "centre", "far", "centre"]


def test_one_whose_only_visit_is_cancelled_on_the_way_is_not_at_the_centre(centre):
    centre.patients.clear()
    centre.caregivers.pop()
    centre.points["far"] = (18.79, 99.104)
    centre.add("far")
    centre.plan()
    centre.record("cancelled", "far")
    centre.keeps_to_the_plan = False
    assert centre.replan("08:20")["totals"]["caregivers"] == 0
    centre.add("P3")
    assert bookings(centre.replan("08:25"))["P3"][1] == "09:07"


def test_deleting_the_mornings_row_does_not_book_the_second_visit_again(centre):
    centre.patients.clear()
    morning = centre.add("P1", latest="08:10")
    centre.add("P1", duration_min=20)
    centre.plan()
    before = bookings(centre.replan("08:20"))
    centre.patients.remove(morning)
    after = bookings(centre.replan("12:00"))
    assert after == {visit: (*booking[:2], "assumed") for visit, booking in before.items()}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("visit", ["V1", "V3"])
@pytest.mark.parametrize(
    ("column", "text"), [("notes", "now 4 units"), ("phone", "053 123 456"), ("address", "12/3")]
)
def test_an_edit_is_told_also_of_a_visit_that_has_begun(centre, capsys, visit, column, text):
    centre.plan()
    centre.row(visit)[column] = text
    after = centre.replan("08:20")
    assert stops(after)[visit, "C1"][column] == text
    assert [(c["visit_id"], c["edited"]) for c in after["changes"]] == [(visit, [column])]
    assert re.search(rf"Edited \(1\):\n  {visit}: .*{column}.*\nTell: C1", capsys.readouterr().out)
    again = centre.replan("08:21")
    assert (again["revision"], again["changes"]) == (2, after["changes"])


def test_deleting_a_made_visits_row_is_no_change(centre):
    centre.row("V2").update(earliest="", window="08:40-09:00, 14:00-15:00", after="V1", gap_min=35)
    centre.plan()
    centre.patients.remove(centre.row("V2"))
    assert centre.replan("12:00")["changes"] == []


def test_a_longer_duration_holds_up_the_visit_that_is_going_on(centre):
    centre.plan()
    centre.row("V1")["duration_min"] = 60
    after = centre.replan("08:20")
    assert stops(after)["V1", "C1"]["end"][11:16] == "09:05"
    assert starts(after, "C1")[1] == "09:10"


def test_a_made_visit_with_its_own_id_and_a_later_window_is_asked_about(centre):
    centre.plan()
    centre.keeps_to_the_plan = False
    centre.row("V1")["earliest"] = "14:00"
    assert "record it as missed" in warning(centre.replan("10:00"), "made_but_edited")
    centre.record("missed", "V1")
    assert bookings(centre.replan("10:01"))["V1"][1:] == ("14:00", "planned")


@pytest.mark.parametrize("traffic", ["", 'traffic = { "00:00" = 1.5 }\n'])
def test_the_way_from_a_patient_who_is_gone_from_the_matrix_takes_as_long(centre, traffic):
    centre.settings = traffic
    centre.patients.pop()
    centre.caregivers.pop()
    centre.points["P2"] = (18.79, 99.188)
    before = stops(centre.plan())["V2", "C1"]
    centre.patients.pop(0)
    del centre.points["P1"]
    centre.keeps_to_the_plan = False
    after = stops(centre.replan("08:20"))["V2", "C1"]
    assert (after["travel_min"], after["start"]) == (before["travel_min"], before["start"])
    assert after["travel_min"] >= 47


@pytest.mark.parametrize("is_stored", [True, False])
def test_that_way_is_not_slowed_twice_by_traffic(tmp_path, is_stored):
    centre = Centre(tmp_path, caregivers=1)
    centre.travel_s, centre.keeps_to_the_plan = lambda a, b: 1800 * (a != b), False
    centre.settings = 'traffic = "chiang-mai"\n'
    centre.add("P1", latest="09:00")
    centre.add("P2")
    record = centre.plan()
    told = stops(record)["P2", "C1"]["travel_min"]
    if is_stored:
        centre.settings = ""
    else:  # as the first release wrote it
        for step in record["routes"][0]["steps"]:
            del step["matrix_min"]
        (tmp_path / f"plans/{MONDAY}/plan.json").write_text(json.dumps(record))
    del centre.patients[0], centre.points["P1"]
    assert told > 30
    assert stops(centre.replan("09:00"))["P2", "C1"]["travel_min"] == (30 if is_stored else told)


def test_a_new_visit_goes_where_it_retimes_nobody(tmp_path):
    centre = Centre(tmp_path, caregivers=1)
    centre.travel_s = lambda a, b: 0 if a == b else 600
    for number in range(5):
        centre.add(f"P{number}", duration_min=45)
    before = bookings(centre.plan())
    centre.add("NEW")
    assert bookings(centre.replan()) == before | {"NEW": ("C1", "12:45", "planned")}


def test_one_who_only_loses_a_two_person_visit_keeps_their_times(centre):
    centre.row("V1").update(staff=2, duration_min=120, latest="08:05")
    before = bookings(centre.plan())
    after = centre.replan(absent=["C2"])
    assert reasons(after) == {"V1": "no_partner"}
    assert bookings(after) == {visit: before[visit] for visit in ("V2", "V3")}


@pytest.mark.parametrize("slip", [{"shift_end": "4"}, {"caregiver_id": "", "name": "Malee"}])
def test_a_slip_in_a_caregivers_row_gives_no_route_away(centre, slip):
    centre.caregivers.append({"caregiver_id": "C3"})
    centre.plan()
    before = centre.files()
    centre.caregivers[0].update(slip)
    with pytest.raises(InputError, match=r"route of C1 .*mark them absent.*row 2"):
        centre.replan("08:20")
    assert centre.files() == before
    assert carers(centre.replan("08:20", ["C1"]))["V1"] == "C1"


def test_a_table_cut_short_is_warned_of_and_repaired_once_it_is_whole(tmp_path):
    centre = Centre(tmp_path, patients=12)
    centre.settings = "[solver]\niterations = 500\nworkers = 1\n"
    with at("06:00", SUNDAY):
        nightly_round(centre)
    whole, centre.patients = centre.patients, centre.patients[:8]
    with at("22:00", SUNDAY):
        assert nightly_round(centre) == [(MONDAY, "published")]
    assert "8 rows, but had 12" in warning(short := centre.published(), "fewer_rows")
    centre.patients = whole
    with at("22:10", SUNDAY):
        assert nightly_round(centre) == [(MONDAY, "published")]
    after = centre.published()
    assert (after["totals"]["visits"], codes(after)) == (12, [])
    assert carers(short).items() <= carers(after).items()


def test_the_counts_agree_and_the_totals_add_up(centre, capsys):
    centre.settings += "[rules]\nbuffer_min = 4\n"
    for person in centre.caregivers:
        person.update(break_min=30, break_earliest="08:30", break_latest="09:30")
    centre.plan()
    centre.add("P4", visit_id="V4", skills="insulin")
    totals = centre.replan("09:20", ["C1"])["totals"]
    assert (totals["caregivers"], totals["on_duty"]) == (2, 2)
    parts = ("care", "travel", "waiting", "break", "buffer")
    assert sum(totals[f"{part}_min"] for part in parts) == pytest.approx(totals["completion_min"])
    assert totals["break_min"] > 0 < totals["buffer_min"]
    capsys.readouterr()
    centre.add("P5", visit_id="V5", skills="insulin")
    centre.replan("09:21")
    assert "New (1):\n  V5: unassigned\nNo caregiver needs to be told." in capsys.readouterr().out


@pytest.mark.parametrize("has_ids", [True, False])
def test_a_made_visit_whose_row_goes_bad_is_not_also_unassigned(centre, has_ids):
    for row in () if has_ids else centre.patients:
        del row["visit_id"]
    centre.plan()
    centre.patients[0]["duration_min"] = "long"
    after = centre.replan("10:00")
    assert (reasons(after), after["totals"]["visits"], centre.exit) == ({}, 3, 3)
    assert "row 2" in warning(after, "rejected_row")


def test_a_recorded_overrun_puts_off_what_it_rules_out(centre):
    centre.caregivers.pop()
    centre.plan()
    centre.record("done", "V1", end="09:20")
    after = centre.replan("09:22")
    assert bookings(after) == {
        "V1": ("C1", "08:05", "done"),
        "V2": ("C1", "09:25", "planned"),
        "V3": ("C1", "10:00", "planned"),
    }


def test_a_visit_made_by_someone_else_goes_to_their_route(centre):
    centre.plan()
    centre.keeps_to_the_plan = False
    centre.record("done", "V3", start="08:10", end="08:30", by="C2")
    after = centre.replan("09:00")
    assert bookings(after)["V3"] == ("C2", "08:10", "done")
    assert after["routes"][1]["return"][11:16] == "08:35"


def test_a_visit_done_ahead_of_its_time_is_never_booked_again(centre):
    centre.row("V3")["earliest"] = "14:00"
    centre.plan()
    centre.keeps_to_the_plan = False
    centre.record("done", "V3")
    assert bookings(centre.replan())["V3"] == ("C1", "14:00", "done")
    assert bookings(centre.replan("11:00"))["V3"] == ("C1", "10:30", "done")


def test_a_visit_that_was_unassigned_and_is_done_is_accounted_for(centre):
    centre.add("P4", visit_id="V4", skills="insulin")
    centre.plan()
    centre.record("done", "V4")
    after = centre.replan("12:00")
    assert (reasons(after), centre.exit) == ({}, 0)
    assert [(v["visit_id"], v["outcome"]) for v in after["off_route"]] == [("V4", "done")]


def test_a_missed_visit_is_planned_again_or_listed_and_can_be_missed_again(centre):
    centre.row("V1")["latest"] = "11:00"
    centre.plan()
    centre.record("missed", "V1")
    after = centre.replan("10:00")
    assert bookings(after)["V1"][1:] == ("10:05", "planned")
    assert [(v["outcome"], v["start"][11:16]) for v in after["off_route"]] == [("missed", "08:05")]
    assert bookings(centre.replan("11:30"))["V1"][1:] == ("10:05", "assumed")
    centre.record("missed", "V1")
    assert reasons(centre.replan("11:31")) == {"V1": "window_unreachable"}


def test_a_link_counts_from_the_recorded_time(centre):
    centre.add("P1", visit_id="second", after="V1", gap_min=300, gap_max_min=310)
    assert bookings(centre.plan())["second"][1] == "13:05"
    centre.record("done", "V1", start="08:25")
    assert bookings(centre.replan("09:00"))["second"][1] == "13:25"


@pytest.mark.parametrize("absent", ["C1", "C2"])
def test_either_of_two_who_made_a_visit_is_the_same_caregiver(centre, absent):
    centre.caregivers.append({"caregiver_id": "C3", "shift_start": "10:00"})
    centre.row("V1").update(staff=2, latest="08:05")
    centre.add("P1", visit_id="second", after="V1", gap_min=300, same_caregiver="yes")
    centre.plan()
    assert {carers(centre.replan("10:00", [absent]))["second"], absent} == {"C1", "C2"}


def test_one_who_has_done_their_share_is_not_idle(centre):
    centre.settings += "[rules]\nspread_work = true\n"
    centre.row("V1").update(caregiver="C2", latest="08:05")
    for visit in ("V2", "V3"):
        centre.row(visit)["earliest"] = "13:00"
    before = centre.plan()
    centre.add("P4", visit_id="V4", skills="insulin")
    assert carers(centre.replan("10:00")) == carers(before)


@pytest.mark.long
def test_a_delay_holds_and_adds_up_and_ends_when_they_are_back(centre):
    centre.caregivers.pop()
    centre.plan()
    assert starts(centre.replan("08:20", late_s={"C1": 1200}), "C1")[1] == "09:00"
    assert starts(centre.replan("08:40"), "C1")[1] == "09:00"
    assert starts(centre.replan("08:45", late_s={"C1": 600}), "C1")[1] == "09:10"
    centre.add("P4", visit_id="V4", latest="09:00", duration_min=1)
    centre.points["P4"] = centre.points["P1"]
    assert reasons(centre.replan("08:50")) == {"V4": "window_unreachable"}
    assert reasons(centre.replan("08:51", back=["C1"])) == {}


@pytest.mark.long
def test_one_who_is_back_is_given_visits_again(centre):
    centre.plan()
    centre.replan("08:20", ["C1"])
    centre.add("P4", visit_id="V4", caregiver="C1")
    assert reasons(centre.replan("09:00")) == {"V4": "caregiver_off"}
    after = centre.replan("12:00", back=["C1"])
    assert (after["absent"], bookings(after)["V4"][0]) == ([], "C1")
    assert seconds(stops(after)["V4", "C1"]["start"]) == at_s("12:00") + centre.travel_s(
        "centre", "P4"
    )


def test_an_undone_absence_gives_the_day_back_as_it_was(centre):
    before = centre.plan()
    centre.replan("09:00", ["C1"], since="08:00")
    after = centre.replan("09:01", undo=True)
    assert (timings(after), after["absent"]) == (timings(before), [])


@pytest.mark.long
def test_a_miss_that_is_undone_at_once_leaves_the_visit_where_it_was(centre):
    before = centre.plan()
    centre.record("missed", "V3")
    assert bookings(centre.replan("09:20"))["V3"][1] == "09:20"
    assert timings(centre.replan("09:21", undo=True)) == timings(before)


@pytest.mark.long
def test_an_undo_does_not_unmake_what_has_been_done_since(centre):
    centre.plan()
    moved = centre.replan("08:00", ["C1"])
    centre.undo()
    after = centre.replan("09:00")
    assert (carers(after), after["absent"]) == (carers(moved), [])


@pytest.mark.long
def test_decisions_and_outcomes_hold_through_the_night(centre):
    with at("15:00", SUNDAY):
        centre.plan(SUNDAY)
        centre.plan()
        centre.replan(assign={"V2": ["C2"]}, at_s={"V2": at_s("13:00")}, late_s={"C1": 3600})
    centre.add("P4", visit_id="V4")
    with at("22:00", SUNDAY):
        assert nightly_round(centre) == [(MONDAY, "published")]
    with at("23:00", SUNDAY):
        centre.record("cancelled", "V3")
        assert nightly_round(centre) == [(MONDAY, "published")]
        assert nightly_round(centre) == []
    after = centre.published()
    assert (bookings(after)["V2"][:2], set(carers(after))) == (("C2", "13:00"), {"V1", "V2", "V4"})
    assert all(start > "09:00" for start in starts(after, "C1"))


def test_a_dry_run_shows_the_changes_and_stores_nothing(centre, capsys):
    centre.plan()
    before = centre.files()
    centre.replan("08:20", ["C1"], dry_run=True)
    assert "Moved (2):" in capsys.readouterr().out
    assert centre.files() == before
