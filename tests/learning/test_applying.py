"""Learnt times in a problem."""

from dataclasses import replace

import numpy as np
import pytest

from hhc_planner import Link, Problem, Traffic
from hhc_planner._constraints import overlap_groups
from hhc_planner._learning import (
    LearntCare,
    LearntDriving,
    LearntSpread,
    LearntTimes,
    LearntVehicle,
    OrderLength,
    with_learnt_times,
)
from hhc_planner._timing import drive_s
from tests.planner.by_hand import at, caregiver, day, visit


def applied(problem, **learnt):
    orders = {each.visit_id: each.visit_id for each in problem.visits}
    names = {"orders": orders, "homes": ["centre", *orders], "vehicle": "car", "parking_s": 120}
    return with_learnt_times([problem], LearntTimes(**learnt), **names)[0]


def test_with_no_records_the_problem_is_the_same():
    problem = day([visit("a", minutes=12.345)], [caregiver("ann")])
    same = applied(problem)
    assert (same.visits, same.rules, same.traffic) == (problem.visits, problem.rules, None)
    assert np.array_equal(same.travel_s, problem.travel_s)


def test_lengths_and_spreads_are_replaced_and_the_ordered_minutes_kept():
    visits = [visit("known", minutes=30), visit("edited", minutes=20), visit("new", minutes=10)]
    orders = dict.fromkeys(("known", "edited"), OrderLength(30, 42, 9))
    care = LearntCare(factor=1.2, orders=orders, spread=LearntSpread(0.3, 0.1))
    found = applied(day(visits, [caregiver("ann")]), care=care)
    assert [(v._table_s / 60, v.duration_s / 60) for v in found.visits] == [
        (30, 42),
        (20, 24),
        (10, 12),
    ]
    assert (found.rules.care_spread, found.rules._care_day_spread) == (0.3, 0.1)
    assert (found.rules.travel_spread, found.rules._travel_day_spread) == (0.25, 0)


@pytest.mark.parametrize("usual_min", [10, 50])
@pytest.mark.parametrize("gap", ["gap_s", "gap_max_s"])
@pytest.mark.parametrize("gap_min", [0, 20, 30, 40])
def test_learning_does_not_decide_whether_linked_visits_overlap(usual_min, gap, gap_min):
    visits = [visit("a", minutes=30), visit("b", link=Link(after="a", **{gap: 60 * gap_min}))]
    problem = day(visits, [caregiver("ann")])
    found = applied(problem, care=LearntCare(orders={"a": OrderLength(30, usual_min, 9)}))
    assert overlap_groups(found) == overlap_groups(problem)


def test_a_leg_takes_what_the_formula_says():
    matrix_s = np.array([[0, 720, 720], [720, 0, 0], [720, 0, 0]])
    problem = Problem(
        visits=[visit("slow"), visit("next door")],
        caregivers=[caregiver("ann"), replace(caregiver("bee"), vehicle="motorcycle")],
        travel_s=matrix_s,
        travel_by_vehicle={"motorcycle": matrix_s, "untried": matrix_s},
        traffic=Traffic(starts_s=(0, at("07:00")), factors=(1, 1.5), parking_s=120),
    )
    driving = LearntDriving(
        vehicles={"car": LearntVehicle(1.2, 5), "motorcycle": LearntVehicle(0.8, 1)},
        parts={0: 1, at("16:00"): 2},
        homes={"slow": 6},
    )
    found = applied(problem, driving=driving)

    def minutes(matrix_s, to, leave="10:00"):
        return pytest.approx(drive_s(found.traffic, matrix_s[0, to], at(leave)) / 60, abs=0.05)

    assert minutes(found.travel_s, 2) == 5 + 1.2 * 1.5 * 10
    assert minutes(found.travel_s, 1) == 5 + 1.2 * 1.5 * 10 + 6
    assert minutes(found.travel_by_vehicle["motorcycle"], 2, "17:00") == 1 + 0.8 * 2 * 1.5 * 10
    assert minutes(found.travel_by_vehicle["untried"], 2) == 3 + 1.5 * 10
    assert found.travel_s[2, 1] == 0
