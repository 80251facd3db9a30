import itertools
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hhc_planner import InputError, Rules, Solution, check_timetable, make_timetable
from hhc_planner._problem import Restriction
from hhc_planner._solvers import Pattern, PeriodicOrder, day_of, solve_periodic
from hhc_planner._solvers.periodic.soft_limits import SoftLimits
from tests.planner.by_hand import caregiver, day, visit
from tests.planner.oracle import brute_force
from tests.planner.random_days import EVERY_RULE, random_day

TINY_FEATURES = frozenset({"skills", "homes", "buffer", "named"})


def order(visit_id, *patterns):
    ids = (visit_id,) if isinstance(visit_id, str) else visit_id
    return PeriodicOrder(ids, tuple(p if isinstance(p, Pattern) else Pattern(p) for p in patterns))


def timetables(problems, solution):
    """Each day's, once the checker has accepted it."""
    for candidates, routes in zip(problems, solution.days, strict=True):
        problem, routes = day_of(candidates, routes)
        timetable = make_timetable(problem, routes)
        assert check_timetable(problem, timetable) == []
        yield timetable


def served(problems, orders, iterations=500):
    solution = solve_periodic(problems, orders, iterations=iterations)
    return [
        {stop.visit.visit_id for route in timetable.routes for stop in route.stops}
        for timetable in timetables(problems, solution)
    ]


def random_horizon(seed, visits, days, features, **options):
    """The same candidates on each day, with another roster. About a quarter of them are fixed."""
    dice = random.Random(seed)
    base = random_day(seed, visits, 3, features, **options)
    problems = []
    for _ in range(days):
        on_duty = sorted(dice.sample(range(3), dice.choice([0, 1, 2, 2, 3, 3])))
        people, bases = ([given[k] for k in on_duty] for given in (base.caregivers, base.bases))
        problems.append(replace(base, caregivers=people, bases=bases))
    orders = []
    for one in base.visits:
        if dice.random() < 0.75:
            choices = list(itertools.combinations(range(days), dice.randint(1, days - 1)))
            some = dice.sample(choices, dice.randint(1, len(choices)))
            orders.append(order(one.visit_id, *(Pattern(p, dice.choice([0, 900])) for p in some)))
    return problems, orders


@pytest.mark.parametrize("seed", range(40))
def test_every_rule_holds_and_each_due_visit_is_served_or_listed(seed):
    problems, orders = random_horizon(seed, 12, 4, EVERY_RULE)
    solution = solve_periodic(problems, orders, iterations=400, seed=seed, workers=1 + seed % 3)
    days_of = {one.visit_id: set(range(4)) for one in problems[0].visits}
    for given, pattern in zip(orders, solution.patterns, strict=True):
        assert pattern in given.patterns
        days_of[given.visit_ids[0]] -= given.days - set(pattern.days)
    for number, timetable in enumerate(timetables(problems, solution)):
        stops = [stop for route in timetable.routes for stop in route.stops]
        listed = {entry.visit.visit_id for entry in (*stops, *timetable.unassigned)}
        assert listed == {visit_id for visit_id, days in days_of.items() if number in days}


@pytest.mark.parametrize("seed", range(15))
def test_finds_the_best_days_of_a_tiny_horizon(seed):
    problems, orders = random_horizon(seed, 4, 3, TINY_FEATURES)
    flexible = {(one.visit_ids[0], number) for one in orders for number in one.days}

    def score(patterns, timetable_of):
        left_out, cost_s = [], sum(pattern.cost_s for pattern in patterns)
        for number, problem in enumerate(problems):
            elsewhere = {
                one.visit_ids[0]
                for one, pattern in zip(orders, patterns, strict=True)
                if number in one.days - set(pattern.days)
            }
            timetable = timetable_of(number, frozenset(elsewhere))
            left_out += [(u.visit.visit_id, number) in flexible for u in timetable.unassigned]
            cost_s += timetable.value(problem.objective)
        return left_out.count(False), left_out.count(True), cost_s

    @cache
    def best_day(number, elsewhere):
        problem = problems[number]
        due = [i for i, one in enumerate(problem.visits) if one.visit_id not in elsewhere]
        return brute_force(day_of(problem, Solution(routes=(), unassigned=tuple(due)))[0])

    solution = solve_periodic(problems, orders, iterations=3000)
    found = list(timetables(problems, solution))
    every_choice = itertools.product(*(one.patterns for one in orders))
    best = min(score(patterns, best_day) for patterns in every_choice)
    assert score(solution.patterns, lambda number, _: found[number]) == pytest.approx(best)


@pytest.mark.parametrize("objective", ["travel", "completion"])
@pytest.mark.parametrize("seed", range(6))
def test_limits_that_were_soft_on_the_way_hold_in_the_plan(seed, objective, monkeypatch):
    dice = np.random.default_rng(seed)
    homes = dice.integers(-900, 900, (25, 2))
    visits = [visit(f"V{number}", demand=int(dice.integers(1, 9))) for number in range(24)]
    capacity = sum(one.demand for one in visits) // 6 + 3
    people = [caregiver(name, "08:00-12:00", capacity=capacity) for name in "CD"]
    travel_s = abs(homes[:, None] - homes).sum(axis=2)
    problems = [day(visits, people, travel_s=travel_s, objective=objective)] * 3
    orders = [order(one.visit_id, (0,), (1,), (2,)) for one in visits]
    adjust, over = SoftLimits.adjust, np.zeros(2)

    def counting(limits, chain, *batch):
        over[:] += chain.tally.overloaded_iterations, chain.tally.overrun_iterations
        adjust(limits, chain, *batch)

    monkeypatch.setattr(SoftLimits, "adjust", counting)
    solution = solve_periodic(problems, orders, iterations=4000, seed=seed, workers=1 + seed % 2)
    assert over.all()
    assert not any(timetable.unassigned for timetable in timetables(problems, solution))


def test_clusters_patients_who_live_together_unless_a_pattern_costs_more():
    x = np.array([0, 3000, 3060, -3000, -3060])
    today = day([visit(v) for v in "ABYZ"], [caregiver("C")], travel_s=abs(x[:, None] - x))
    orders = [order("A", (0,)), order("B", (0,), (1,)), order("Y", (1,)), order("Z", (0,), (1,))]
    problems = [
        replace(today, visits=[today.visits[i] for i in own], visit_places=[i + 1 for i in own])
        for own in ([0, 1, 3], [1, 2, 3])
    ]
    assert served(problems, orders) == [{"A", "B"}, {"Y", "Z"}]
    orders[1] = order("B", Pattern((0,), 6100), (1,))
    assert served(problems, orders) == [{"A"}, {"B", "Y", "Z"}]


@pytest.mark.parametrize(("balance", "most"), [(0, 24), (1, 12)])
def test_balance_evens_out_the_days(balance, most):
    visits = [visit(f"V{number}", minutes=15) for number in range(24)]
    next_door = np.full((25, 25), 60)
    problem = day(visits, [caregiver("C")], travel_s=next_door, rules=Rules(balance=balance))
    orders = [order(one.visit_id, (0,), Pattern((1,), 10)) for one in visits]
    assert [len(ids) for ids in served([problem] * 2, orders, 2000)] == [most, 24 - most]


@pytest.mark.parametrize(("driving_share", "with_a"), [(0, False), (1, True)])
def test_the_weight_on_driving_decides_whether_a_shared_trip_is_worth_a_wait(driving_share, with_a):
    visits = [visit("A", "08:00-09:00"), visit("B", "14:00-15:00")]
    same_street = np.array([[0, 600, 600], [600, 0, 0], [600, 0, 0]])
    first = day(visits, [caregiver("C")], travel_s=same_street)
    late_shift = [caregiver("D", "13:00-16:00")]
    second = replace(first, visits=visits[1:], visit_places=[2], caregivers=late_shift)
    orders = [order("B", (0,), (1,))]
    solution = solve_periodic([first, second], orders, driving_share=driving_share, iterations=200)
    assert (solution.patterns[0].days == (0,)) == with_a


@pytest.mark.parametrize("workers", [1, 3])
def test_progress_ends_on_the_plan_that_is_returned(workers):
    problems, reports = [random_day(3, 40, 4, objective="travel")] * 3, []
    orders = [order(one.visit_id, (0,), (1,), (2,)) for one in problems[0].visits]
    solution = solve_periodic(
        problems, orders, iterations=3000, workers=workers, progress=reports.append
    )
    found = list(timetables(problems, solution))
    assert reports[-1].unassigned == sum(len(timetable.unassigned) for timetable in found)
    assert reports[-1].value == pytest.approx(sum(timetable.value("travel") for timetable in found))
    assert solution.iterations == 3000


def test_flexible_visits_never_crowd_out_a_fixed_one():
    visits = [
        visit("fixed", minutes=400, priority=5),
        *(visit(v, minutes=200, priority=1) for v in "AB"),
    ]
    assert served([day(visits, [caregiver("C")])], [order(v, (0,)) for v in "AB"]) == [{"fixed"}]


@pytest.mark.parametrize(
    ("fields", "times_left_out"), [({"priority": 1}, {"A": 2}), ({}, {"B": 1})]
)
def test_the_last_place_goes_by_priority_then_to_whoever_lost_before(fields, times_left_out):
    visits = [visit("A", minutes=300), visit("B", minutes=400, **fields)]
    problem = day(visits, [caregiver("C")], times_left_out=times_left_out)
    assert served([problem], [order(v, (0,)) for v in "AB"]) == [{"B"}]


def test_of_two_pins_that_clash_the_higher_priority_is_kept():
    visits = [visit("A", minutes=400, priority=1), visit("B", minutes=300)]
    pins = dict.fromkeys("AB", Restriction(pinned=True))
    assert served([day(visits, [caregiver("C")], _restrictions=pins)], []) == [{"A"}]


def test_an_order_that_fits_no_whole_pattern_gets_most_of_one():
    visits = [visit("A", skills={"wound"})]
    nurse, aide = [caregiver("N", skills={"wound"})], [caregiver("C")]
    problems = [day(visits, people) for people in (nurse, aide, nurse, [], aide)]
    orders = [order("A", (0, 1, 4), Pattern((0, 2, 3), 9999), (1, 3, 4))]
    solution = solve_periodic(problems, orders, iterations=100)
    assert solution.patterns[0].days == (0, 2, 3)
    assert [one.unassigned for one in solution.days] == [(), (), (), (0,), ()]


def test_the_visits_of_one_order_go_on_one_day():
    visits = [visit("wash"), visit("dress", skills={"wound"})]
    problems = [day(visits, [caregiver("C", skills=skills)]) for skills in (set(), {"wound"})]
    orders = [order(("wash", "dress"), (0,), Pattern((1,), 9999))]
    assert served(problems, orders) == [set(), {"wash", "dress"}]


@pytest.mark.parametrize(("cost_s", "expected"), [(2900, set()), (3200, {"A"})])
def test_an_order_waits_until_after_the_days_where_that_costs_less(cost_s, expected):
    problem = day([visit("A")], [caregiver("C")])  # 30 minutes, and 10 each way
    assert served([problem], [order("A", (0,), Pattern((), cost_s))]) == [expected]


def test_days_with_nobody_or_nothing():
    problems = [day([visit("A"), visit("B")], []), day([], [caregiver("C")])]
    solution = solve_periodic(problems, [order("A", (0,))])
    assert solution.days == (Solution(routes=(), unassigned=(0, 1)), Solution(routes=((),)))
    assert solve_periodic([], []).days == ()


@pytest.mark.parametrize("workers", [1, 2])
def test_the_same_seed_iterations_and_workers_give_the_same_solution(workers):
    problems, orders = random_horizon(3, 40, 5, frozenset())
    first, again, other = (
        solve_periodic(problems, orders, iterations=300, seed=seed, workers=workers)
        for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        ([order("A")], "at least one visit and one pattern"),
        ([order("A", (0, 0))], "distinct days"),
        ([order("A", Pattern((0,), float("nan")))], "finite costs"),
        ([order("A", (1,))], "visit A on day 1"),
        ([order("B", (0,))], "visit B on day 0"),
        ([order("A", (0,)), order("A", (0,))], "Order 1 needs visit A"),
    ],
)
def test_refuses_orders_that_do_not_match_the_days(orders, message):
    with pytest.raises(InputError, match=message):
        solve_periodic([day([visit("A")], [caregiver("C")])], orders)
