import re
from dataclasses import replace

import numpy as np
import pytest

from hhc_planner import Base, Break, Busy, Link, Rules, Solution, Traffic, make_timetable
from hhc_planner._problem import Restriction
from tests.planner.by_hand import at, caregiver, day, visit
from tests.planner.oracle import brute_force
from tests.planner.random_days import EVERY_RULE, tiny_day

ANN, BEE = caregiver("ann"), caregiver("bee")
NURSE = caregiver("nurse", skills={"injection"})
LUNCH = Break(duration_s=3600, earliest_s=at("12:00"), latest_s=at("12:00"))
TWO_SKILLS = visit("v", skills={"injection", "wound"})


MEETING = Busy(start_s=at("11:00"), end_s=at("14:00"))


def explain(problem, index, *routes):
    routes += ((),) * (len(problem.caregivers) - len(routes))
    entry = make_timetable(problem, Solution(routes=routes, unassigned=(index,))).unassigned[0]
    assert re.search("[ก-๛]", entry.detail.in_language("th"))
    return entry


CASES = [
    ("no_caregiver", "Nobody is on duty", visit("v"), []),
    ("no_caregiver", "Everyone on duty", visit("v", excluded_caregivers={"ann"}), [ANN]),
    (
        "no_caregiver",
        "both required and excluded",
        visit("v", caregiver="ann", excluded_caregivers={"ann"}),
        [ANN, BEE],
    ),
    ("caregiver_off", "caregiver bee is not on duty", visit("v", caregiver="bee"), [ANN]),
    (
        "caregiver_off",
        "no more",
        visit("v", caregiver="out"),
        [ANN, caregiver("out", max_visits=0)],
    ),
    ("no_caregiver", "Nobody is on duty", visit("v"), [caregiver("out", max_visits=0)]),
    ("no_skill", "has the skill: wound.", TWO_SKILLS, [NURSE]),
    ("no_skill", "all of these", TWO_SKILLS, [NURSE, caregiver("bee", skills={"wound"})]),
    ("no_skill", "ann lacks", visit("v", skills={"injection"}, caregiver="ann"), [ANN, NURSE]),
    (
        "no_skill",
        "who is not excluded",
        visit("v", skills={"injection"}, excluded_caregivers={"nurse"}),
        [ANN, NURSE],
    ),
    ("over_capacity", "demand of 5", visit("v", demand=5), [caregiver("ann", capacity=4)]),
    ("too_long", "takes 490 min", visit("v", minutes=470), [ANN, BEE]),
    ("too_long", "takes 500 min", visit("v", minutes=420), [caregiver("ann", rest=LUNCH)]),
    ("window_unreachable", "can arrive is 08:10", visit("v", "07:00-08:09"), [ANN]),
    ("window_unreachable", "must start by 15:20", visit("v", "15:21-18:00"), [ANN]),
    ("window_unreachable", "break", visit("v", "11:45-12:45"), [caregiver("ann", rest=LUNCH)]),
    (
        "window_unreachable",
        "caregiver nurse",
        visit("v", "07:00-07:30", skills={"injection"}),
        [caregiver("early", "06:00-14:00"), NURSE],
    ),
    ("too_long", "no stretch", visit("v", minutes=200), [caregiver("ann", busy=[MEETING])]),
    (
        "window_unreachable",
        "from 11:00 to 12:00, from 13:00 to 14:00 fits the shift, break and busy times",
        visit("v", windows=[(at("11:00"), at("12:00")), (at("13:00"), at("14:00"))]),
        [caregiver("ann", busy=[MEETING])],
    ),
    (
        "window_unreachable",
        "The break of caregiver ann does not fit",
        visit("v"),
        [caregiver("ann", busy=[MEETING], rest=LUNCH)],
    ),
    ("day_full", "no route", visit("v", "07:00-08:00", late_s=600), [ANN]),
    ("no_partner", "two caregivers", visit("v", staff=2), [ANN]),
    ("no_partner", "together", visit("v", staff=2), [ANN, caregiver("bee", "16:00-22:00")]),
    (
        "day_full",
        "no two",
        visit("v", staff=2, skills={"injection"}, caregiver="ann"),
        [ANN, NURSE],
    ),
    ("day_full", "Add a caregiver with injection", visit("v", skills={"injection"}), [NURSE]),
    ("day_full", "required caregiver ann is full", visit("v", caregiver="ann"), [ANN, BEE]),
]


@pytest.mark.parametrize(("reason", "words", "wanted", "roster"), CASES)
def test_names_the_obstacle(reason, words, wanted, roster):
    entry = explain(day([wanted], roster), 0)
    assert (entry.visit, entry.reason) == (wanted, reason)
    assert words in entry.detail
    assert "Secret" not in entry.detail


def test_counts_traffic_and_the_buffer():
    early, long = day([visit("v", "08:00-08:15")], [ANN]), day([visit("v", minutes=460)], [ANN])
    assert explain(early, 0).reason == explain(long, 0).reason == "day_full"
    jam = Traffic(starts_s=(0,), factors=(2,))
    assert explain(replace(early, traffic=jam), 0).reason == "window_unreachable"
    assert explain(replace(long, rules=Rules(buffer_s=60)), 0).reason == "too_long"


def test_goes_by_the_true_clock():
    evening_rush = Traffic(starts_s=(0, at("15:55")), factors=(1, 5))
    assert (
        explain(day([visit("v", minutes=450)], [ANN], traffic=evening_rush), 0).reason == "day_full"
    )


def test_goes_by_the_caregivers_vehicle():
    problem = day([visit("v", "08:00-08:05")], [caregiver("ann", vehicle="bike")])
    assert explain(problem, 0).reason == "window_unreachable"
    quick = replace(problem, travel_by_vehicle={"bike": problem.travel_s / 2})
    assert explain(quick, 0).reason == "day_full"


@pytest.mark.parametrize(("minutes", "reason"), [(30, "day_full"), (240, "too_long")])
def test_a_visit_may_be_reachable_only_through_others(minutes, reason):
    one_way_round = np.where(np.roll(np.eye(4), 1, axis=1), 300, 99_999)
    visits = [visit(name, minutes=minutes) for name in "abc"]
    entries = [explain(day(visits, [ANN], travel_s=one_way_round), index) for index in range(3)]
    assert {entry.reason for entry in entries} == {reason}
    assert ("by way of other visits" in entries[0].detail) == (reason == "day_full")


def at_half_past_two(wanted, **fields):
    """Ann is at another door, and is free from 14:30."""
    where = {"bases": [Base(2, 0, under_way=True)], "travel_s": 600 * (1 - np.eye(3))}
    return day([wanted], [caregiver("ann", "14:30-16:00")], now_s=at("14:30"), **where, **fields)


@pytest.mark.parametrize(
    ("words", "wanted", "restriction"),
    [
        ("closed at 09:00.*can start it is 14:40", visit("v", "08:00-09:00"), None),
        ("closed at 09:00.*another day", visit("v", "08:00-09:00", 90), None),
        ("can now arrive is 14:40.*late_min", visit("v", "08:00-14:35"), None),
        (
            "cannot start before 15:50",
            visit("v", windows=[(at("08:00"), at("09:00")), (at("15:50"), at("17:00"))]),
            None,
        ),
        ("110 min, more than is left", visit("v", minutes=90), None),
        ("begun, it can only start from 16:00 on", visit("v"), {"earliest_s": at("16:00")}),
        ("the link can no longer be kept", visit("v"), {"latest_s": at("10:00")}),
        ("tied to caregiver bee.*same_caregiver", visit("v"), {"caregivers": {"bee"}}),
        ("tied to caregiver bee.*Release", visit("v"), {"caregivers": {"bee"}, "pinned": True}),
        ("leave nobody", visit("v"), {"excluded_caregivers": {"ann"}}),
        ("tied to ann.*skills: wound", visit("v", skills={"wound"}), {"caregivers": {"ann"}}),
        (
            "pinned to start at 15:30",
            visit("v"),
            {"earliest_s": at("15:30"), "latest_s": at("15:30"), "pinned": True},
        ),
    ],
)
def test_is_true_of_the_rest_of_a_day(words, wanted, restriction):
    restrictions = {"v": Restriction(**restriction)} if restriction else {}
    assert re.search(words, explain(at_half_past_two(wanted, _restrictions=restrictions), 0).detail)


def test_the_advice_for_a_closed_window_works():
    widened, late = visit("v", "08:00-14:40"), visit("v", "08:00-09:00", late_s=at("05:40"))
    assert not any(brute_force(at_half_past_two(each)).unassigned for each in (widened, late))


def test_says_what_became_of_a_linked_visit():
    problem = day([visit("wash"), visit("dress", link=Link(after="wash"))], [ANN])
    planned = "Visit wash, which it follows, is still planned for 08:10 with ann."
    assert explain(problem, 1, (0,)).detail.endswith(planned)
    assert explain(problem, 0).detail.endswith("Visit dress, which follows it, is left out too.")


@pytest.mark.parametrize(
    ("words", "link"),
    [
        ("do not allow the gap", {"gap_s": at("08:00")}),
        ("another caregiver than visit first", {"same_caregiver": False}),
        ("another caregiver than visit first", {"gap_max_s": 0}),
        ("The day is full", {"gap_s": at("01:00")}),
    ],
)
def test_names_a_link_that_cannot_be_kept(words, link):
    visits = [
        visit("first", "08:00-09:00"),
        visit("v", "08:00-12:00", link=Link(after="first", **link)),
    ]
    assert words in explain(day(visits, [ANN]), 1, (0,)).detail


@pytest.mark.parametrize(
    ("link", "roster", "fits"),
    [
        ({"gap_s": at("08:00")}, [ANN, BEE], False),
        ({"gap_s": at("08:00")}, [ANN, caregiver("bee", "12:00-20:00")], True),
        ({"gap_s": at("07:10")}, [ANN], True),
        ({"gap_s": at("07:11")}, [ANN], False),
        (
            {"gap_s": at("08:00"), "same_caregiver": True},
            [ANN, caregiver("bee", "12:00-20:00")],
            False,
        ),
        (
            {"gap_max_s": at("01:00"), "same_caregiver": False},
            [caregiver("ann", "08:00-10:00"), caregiver("bee", "14:00-18:00")],
            False,
        ),
    ],
)
def test_a_gap_that_no_shifts_span_is_not_called_a_full_day(link, roster, fits):
    visits = [visit("first", caregiver="ann"), visit("v", link=Link(after="first", **link))]
    problem = day(visits, roster)
    assert (not brute_force(problem).unassigned) == fits
    words = "The day is full" if fits else "does not fit the hours"
    assert words in explain(problem, 1, (0,)).detail


def test_points_to_the_patients_other_visit():
    visits = [visit(name, "09:00-09:10", patient_id="p") for name in ("first", "second")]
    entry = explain(day(visits, [ANN, BEE]), 1)
    assert entry.reason == "window_unreachable"
    assert "visit first" in entry.detail


@pytest.mark.long
def test_the_day_is_called_full_only_if_the_visit_would_fit_an_empty_one():
    days = [tiny_day(seed, 1, 1 + seed % 3, EVERY_RULE) for seed in range(600)]
    reasons = [explain(problem, 0).reason for problem in days]
    assert [r == "day_full" for r in reasons] == [not brute_force(p).unassigned for p in days]
    assert len(set(reasons)) == 8
