"""Each rule of a real roster, from the tables to plan.json, and again after a replan."""

import datetime as dt

import pytest

from jobs.planning.requests import Report
from tests.days.centre import MONDAY, Centre, bookings, carers, reasons, seconds, stops
from tests.planner.by_hand import LEG_S, at


class EvenCentre(Centre):
    """Every leg takes ten minutes."""

    def travel_s(self, one, other):
        return LEG_S * (one != other)

    def audit(self, record):
        """These days overrun and overlap on purpose, so each test makes its own checks."""


@pytest.fixture
def centre(tmp_path):
    return EvenCentre(tmp_path, caregivers=2)


def starts(record):
    return {visit: stop["start"][11:16] for (visit, _), stop in stops(record).items()}


def steps(record):
    (route,) = record["routes"]
    return [f"{step['kind']} {step['start'][11:16]}" for step in route["steps"]]


def test_a_gap_counts_from_the_recorded_time(centre):
    centre.add("P", visit_id="am", window="08:00-09:00")
    centre.add("P", visit_id="pm", after="am", gap_min=360, same_caregiver="yes")
    record = centre.plan()
    assert starts(record) == {"am": "08:10", "pm": "14:10"}
    done = Report(visit="am", outcome="done", start_s=at("08:50"))
    later = centre.replan("10:00", reports=[done])
    assert starts(later) == {"am": "08:50", "pm": "14:50"}
    assert carers(later) == carers(record)


def test_a_nurse_and_a_physiotherapist_stay_together_when_one_is_late(centre):
    centre.caregivers[0]["skills"], centre.caregivers[1]["skills"] = "wound", "physio"
    centre.add("P", visit_id="nurse", skills="wound", window="10:00-12:00")
    centre.add("P", visit_id="physio", skills="physio", after="nurse", gap_min=0, gap_max_min=0)
    assert starts(centre.plan()) == {"nurse": "10:00", "physio": "10:00"}
    (start,) = set(starts(centre.replan("09:30", late_s={"C2": 3600})).values())
    assert start > "10:00"


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("visit", "cells", "now", "told"),
    [
        ("wash", {"window": "09:30"}, "07:00", {"wash": "retimed", "dress": "edited"}),
        ("dress", {"window": "12:00"}, "07:00", {"wash": "edited", "dress": "retimed"}),
        ("dress", {"status": "cancelled"}, "07:00", {"wash": "edited", "dress": "cancelled"}),
        ("dress", {"gap_min": 60}, "07:00", {"wash": "edited", "dress": "edited"}),
        ("dress", {"notes": "gauze"}, "07:00", {"dress": "edited"}),
        ("dress", {"window": "12:00"}, "10:00", {"dress": "retimed"}),
    ],
)
def test_a_caregiver_is_told_of_a_linked_visit_until_their_own_begins(
    centre, visit, cells, now, told
):
    centre.add("P", visit_id="wash", caregiver="C1", window="09:00")
    centre.add("P", visit_id="dress", caregiver="C2", window="11:00", after="wash")
    centre.plan()
    centre.row(visit).update(cells)
    assert {c["visit_id"]: c["kind"] for c in centre.replan(now)["changes"]} == told
    texts = (centre.folder / f"plans/{MONDAY}/caregivers").glob("*.changes.txt")
    news = [text.read_text(encoding="utf-8") for text in texts]
    assert len(news) == len(told)
    assert any("Changed: linked visit" in text for text in news) == (len(told) == 2)


def test_a_start_that_moves_within_its_minute_is_no_news(centre):
    centre.add("P")
    (first,) = stops(centre.plan()).values()
    centre.travel_s = lambda one, other: (LEG_S + 20) * (one != other)
    record = centre.replan("07:00")
    (second,) = stops(record).values()
    assert seconds(second["start"]) - seconds(first["start"]) == 20
    assert (record["revision"], record["changes"]) == (1, [])


def test_the_visit_that_is_left_out_says_what_became_of_the_other(centre):
    centre.add("P", visit_id="wash", skills="lifting")
    centre.add("P", visit_id="dress", after="wash")
    (wash,) = centre.plan()["unassigned"]
    assert "Visit dress, which follows it, is still planned for 08:10" in wash["detail"]


def test_a_missed_visit_moves_to_its_second_window(centre):
    centre.add("P", window="08:00-09:30, 14:30-16:00")
    assert starts(centre.plan()) == {"P": "08:10"}
    missed = Report(visit="P", outcome="missed")
    assert starts(centre.replan("10:00", reports=[missed])) == {"P": "14:30"}


def test_lateness_is_used_only_to_serve_a_visit(centre):
    centre.settings = "[rules]\nlate_min = 45\n"
    centre.add("A", window="09:00-09:10")
    centre.add("B", window="09:00-09:10", late_min=0)
    assert [stop["late_min"] for stop in stops(centre.plan()).values()] == [0, 0]
    record = centre.replan("08:00", absent=["C2"])
    assert {v: stop["late_min"] for (v, _), stop in stops(record).items()} == {"B": 0, "A": 30}


def test_the_advice_for_a_closed_window_works(centre):
    row = centre.add("P", window="08:00-09:00")
    (closed,) = centre.plan(now="10:00")["unassigned"]
    assert "closed at 09:00" in closed["detail"]
    assert "10:10" in closed["detail"]
    row["late_min"] = 70
    assert starts(centre.replan("10:00")) == {"P": "10:10"}


def test_overtime_is_used_rather_than_leave_a_visit_out(centre):
    centre.add("P", earliest="15:40")
    assert reasons(centre.plan()) == {"P": "window_unreachable"}
    centre.settings = "[rules]\novertime_min = 30\n"
    assert [route["overtime_min"] for route in centre.replan("12:00")["routes"]] == [20]


@pytest.mark.long
def test_a_weekly_meeting_is_kept_on_its_day_and_through_a_replan(centre):
    centre.caregivers = [{"caregiver_id": "C1", "busy": "Mon 09:00-11:00"}]
    centre.add("A", latest="08:30")
    centre.add("B")
    assert starts(centre.plan(MONDAY + dt.timedelta(days=1)))["B"] == "08:50"
    assert starts(centre.plan()) == {"A": "08:10", "B": "11:10"}
    centre.add("urgent", priority=1)
    record = centre.replan("09:30")
    assert "busy 09:00" in steps(record)
    assert starts(record) == {"A": "08:10", "B": "11:10", "urgent": "11:50"}


def test_the_gap_in_a_split_shift_is_free_and_not_counted(centre):
    centre.caregivers = [{"caregiver_id": "C1", "shift": s} for s in ("07:00-09:00", "16:00-19:00")]
    for name, window in (("am", "07:00-08:00"), ("noon", "12:00-13:00"), ("pm", "09:00-18:00")):
        centre.add(name, window=window)
    for record in (centre.plan(), centre.replan("12:00"), centre.replan("16:05")):
        assert starts(record) == {"am": "07:10", "pm": "16:10"}
        assert reasons(record) == {"noon": "window_unreachable"}
        assert record["totals"]["completion_min"] == 120 + 50


def test_on_time_spreads_tight_windows_and_pads_no_time(centre):
    centre.add("A", window="08:00-08:20", duration_min=60)
    centre.add("B", window="08:00-09:20")
    centre.caregivers[1]["shift_start"] = "07:00"  # so that a second route costs more

    def worst(record):
        return min(stop["on_time_chance"] for stop in stops(record).values())

    centre.caregivers[1]["max_visits"] = 1
    assert worst(centre.plan()) < 0.6
    centre.settings = "[rules]\non_time = 0.9\n"
    record = centre.plan()
    assert worst(record) >= 0.9
    assert {seconds(s["end"]) - seconds(s["start"]) for s in stops(record).values()} == {3600, 1800}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("edit", ["cancelled", "window"])
def test_a_replan_keeps_no_lateness_that_it_can_do_without(centre, edit):
    centre.settings = "[rules]\nlate_min = 60\n"
    centre.caregivers.pop()
    first = centre.add("A", window="09:00-09:10", late_min=0)
    centre.add("B", window="09:00-09:10")
    assert starts(centre.plan()) == {"A": "09:00", "B": "09:40"}
    assert centre.replan("07:00")["revision"] == 1
    if edit == "cancelled":
        centre.record("cancelled", "A")
    else:
        first["window"] = "09:00-12:00"
    assert stops(centre.replan("07:00"))["B", "C1"]["late_min"] == 0


@pytest.mark.long
def test_overtime_ends_when_a_colleague_is_back(centre):
    centre.settings = "[rules]\novertime_min = 60\n"
    for name in "AB":
        centre.add(name, window="15:00-16:00")
    centre.plan()
    records = centre.replan("09:00", absent=["C2"]), centre.replan("10:00", back=["C2"])
    assert [[r["overtime_min"] for r in each["routes"]] for each in records] == [[20], [0, 0]]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("last_follows", ["a", "b"])
def test_visits_that_overlap_by_their_links_outlast_each_replan(centre, last_follows):
    centre.caregivers.append({"caregiver_id": "C3"})
    centre.add("P", visit_id="a", duration_min=90, window="09:00-09:00")
    centre.add("P", visit_id="b", duration_min=60, after="a", gap_min=10, gap_max_min=10)
    centre.add("P", visit_id="c", after=last_follows, gap_min=20, gap_max_min=20)
    planned = starts(centre.plan())
    assert len(planned) == 3
    assert [starts(centre.replan(now)) for now in ("09:05", "09:15")] == [planned, planned]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("late", ["nurse", "physio"])
def test_of_two_who_come_together_neither_is_taken_to_have_begun_alone(centre, late):
    centre.caregivers[0]["skills"], centre.caregivers[1]["skills"] = "nurse", "physio"
    centre.add("Q", visit_id="Q", window="09:00-09:00", skills=late)
    centre.add("P", visit_id="nurse", skills="nurse", window="10:00-12:00")
    centre.add("P", visit_id="physio", skills="physio", after="nurse", gap_min=0, gap_max_min=0)
    centre.plan()
    centre.record("done", "Q", "09:00", "10:30")
    for now in ("10:20", "10:25"):
        assert starts(centre.replan(now)) == {"Q": "09:00", "nurse": "10:40", "physio": "10:40"}


@pytest.mark.parametrize(("now", "outcome"), [("10:00", "planned"), ("11:00", "assumed")])
def test_a_dressing_waits_for_a_wash_that_was_late(centre, now, outcome):
    centre.add("P", visit_id="wash", caregiver="C1", window="09:00-09:00")
    centre.add("P", visit_id="dress", caregiver="C2", after="wash")
    assert starts(centre.plan())["dress"] == "09:30"
    centre.record("done", "wash", "09:40", "10:20")
    assert bookings(centre.replan(now))["dress"] == ("C2", "10:20", outcome)


def test_a_gap_that_is_lengthened_afterwards_unmakes_no_visit(centre):
    centre.add("P", visit_id="am")
    second = centre.add("P", visit_id="pm", after="am", gap_min=60)
    planned = starts(centre.plan())
    second["gap_min"] = 300
    assert starts(centre.replan("11:00")) == planned


def test_a_link_that_has_passed_names_the_visit_that_was_made(centre):
    centre.add("P", visit_id="a", window="10:00-12:00", caregiver="C1")
    centre.add("P", visit_id="b", after="a", gap_min=0, gap_max_min=0)
    centre.plan()
    centre.record("missed", "b")
    (missed,) = centre.replan("10:10")["unassigned"]
    assert missed["detail"].endswith("Visit a, which it follows, counts as made from 10:00 by C1.")


def test_a_visit_recorded_ahead_of_its_time_does_not_cost_the_patients_earlier_one(centre):
    centre.add("P", visit_id="am", window="09:00-10:00")
    centre.add("P", visit_id="pm", window="14:00-15:00")
    centre.plan()
    centre.record("done", "pm", "14:10")
    assert starts(centre.replan("07:00")) == {"am": "09:00", "pm": "14:10"}


def test_one_who_runs_into_the_gap_of_a_split_shift_has_gone_home(centre):
    centre.caregivers = [{"caregiver_id": "C1", "shift": s} for s in ("07:00-09:00", "16:00-19:00")]
    centre.add("am", window="08:00-08:10")
    centre.add("pm", window="17:00-18:00")
    centre.plan()
    late = steps(centre.replan("08:10", late_s={"C1": 3600}))
    assert "drive 09:30" in late
    assert steps(centre.replan("12:00")) == late


@pytest.mark.long
def test_a_booked_visit_does_not_give_way_to_an_equal_that_is_cheaper(centre):
    centre.caregivers.pop()
    centre.add("told", window="09:00-09:10", duration_min=90)
    centre.plan()
    centre.add("new", window="09:00-09:10")
    assert reasons(centre.replan("07:00")) == {"new": "day_full"}
    centre.row("new")["priority"] = 1
    assert reasons(centre.replan("07:00")) == {"told": "day_full"}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("since", "is_served"), [("16:00", False), ("16:29", False), ("16:30", True)]
)
def test_overtime_ends_when_an_absence_begins(centre, since, is_served):
    centre.settings = "[rules]\novertime_min = 60\n"
    centre.caregivers.pop()
    centre.add("P", earliest="15:50")
    assert not centre.plan()["unassigned"]
    assert bool(starts(centre.replan("09:00", absent=["C1"], since=since))) == is_served


def test_an_absence_to_come_moves_nothing_that_ends_before_it(centre):
    centre.settings = "[rules]\novertime_min = 60\n"
    centre.caregivers = [{"caregiver_id": "C1", "busy": "13:15-13:30"}]
    centre.add("P", earliest="12:20")
    planned = steps(centre.plan())
    assert steps(centre.replan("09:00", absent=["C1"], since="13:30")) == planned


def test_a_row_that_cannot_be_read_says_what_became_of_the_visit_after_it(centre):
    centre.add("P", visit_id="wash", duration_min="soon")
    centre.add("P", visit_id="dress", after="wash", caregiver="C1")
    centre.add("Q", visit_id="other")
    (wash,) = centre.plan()["unassigned"]
    assert wash["reason"] == "bad_row"
    assert "Visit dress, which follows it, is still planned for" in wash["detail"]
