"""Whatever the day, the checker accepts the plan and no visit goes missing."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from hhc_planner import Solution, check_timetable, make_timetable, solve
from tests.planner.random_days import AWKWARD_NUMBERS, BASIC_RULES, EVERY_RULE, random_day


def assert_sound(problem, solution):
    timetable = make_timetable(problem, solution)
    assert check_timetable(problem, timetable) == []
    stops = Counter(stop.visit for route in timetable.routes for stop in route.stops)
    left_out = [entry.visit for entry in timetable.unassigned]
    assert Counter([*stops, *left_out]) == Counter(problem.visits)
    assert all(count == visit.staff for visit, count in stops.items())
    assert all(entry.detail for entry in timetable.unassigned)


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("visits", "caregivers", "days"),
    [(8, 3, 150), (25, 8, 100), (30, 2, 50), (120, 30, 10), (0, 3, 10), (5, 0, 3), (1, 2, 30)],
    ids=["small", "medium", "short roster", "large", "no visits", "no caregivers", "one visit"],
)
def test_tabu_with_every_rule(visits, caregivers, days):
    for seed in range(days):
        print("seed", seed)
        problem = random_day(seed, visits, caregivers, EVERY_RULE)
        assert_sound(problem, solve(problem, iterations=[0, 30, 300, 300][seed % 4], workers=1))


@pytest.mark.parametrize("seed", range(30))
def test_tabu_from_a_start_that_no_longer_fits(seed):
    other_day = random_day(seed + 1000, 20, 5, EVERY_RULE)
    start = solve(other_day, iterations=50, workers=1)
    problem = random_day(seed, 20, 5, EVERY_RULE)
    assert_sound(problem, solve(problem, iterations=50 * (seed % 2), workers=1, start=start))


@pytest.mark.parametrize("seed", range(30))
def test_tabu_from_a_start_that_keeps_no_rule(seed):
    dice = random.Random(seed)
    start = Solution(
        routes=tuple(tuple(dice.choices(range(12), k=dice.randrange(8))) for _ in range(4)),
        starts_s={visit: dice.uniform(0, 86_400) for visit in dice.sample(range(12), 6)},
    )
    problem = random_day(seed, 12, 4, EVERY_RULE)
    assert_sound(problem, solve(problem, iterations=50 * (seed % 2), workers=1, start=start))


@pytest.mark.parametrize("seed", range(10))
def test_tabu_with_several_workers(seed):
    problem = random_day(seed, 25, 6, EVERY_RULE)
    assert_sound(problem, solve(problem, iterations=200, workers=2))


@pytest.mark.parametrize("seed", range(60))
def test_paper_with_the_rules_that_it_models(seed):
    problem = random_day(seed, 15, 1 + seed % 7, BASIC_RULES | AWKWARD_NUMBERS | {"traffic"})
    assert_sound(problem, solve(problem, "paper", iterations=30))


@pytest.mark.parametrize("seed", range(20))
def test_tabu_when_every_visit_takes_two(seed):
    problem = random_day(seed, 15, 4, EVERY_RULE)
    problem = replace(problem, visits=[replace(visit, staff=2) for visit in problem.visits])
    assert_sound(problem, solve(problem, iterations=200, workers=1))
