import pytest

from hhc_planner import check_timetable, make_timetable, solve
from tests.planner.oracle import assert_optimal
from tests.planner.random_days import (
    EVERY_RULE,
    HARD_RULES,
    OBJECTIVES,
    REPLAN_RULES,
    ROSTER_RULES,
    SOFT_RULES,
    TIMING_RULES,
    random_day,
    tiny_day,
)


def assert_tabu_is_optimal(problem):
    timetable = make_timetable(problem, solve(problem, iterations=3000, workers=1))
    assert check_timetable(problem, timetable) == []
    assert_optimal(problem, timetable)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(12))
def test_plain_days(seed, objective):
    assert_tabu_is_optimal(random_day(seed, 6, 1 + seed % 3, {"capacity", "fractional"}, objective))


@pytest.mark.parametrize(
    "rule", sorted(HARD_RULES | SOFT_RULES | ROSTER_RULES | TIMING_RULES | REPLAN_RULES)
)
@pytest.mark.parametrize("seed", range(6))
def test_days_with_one_rule(seed, rule):
    assert_tabu_is_optimal(random_day(seed, 4, 2, {rule}, share=1))


@pytest.mark.long
@pytest.mark.parametrize("seed", range(60))
def test_days_with_hard_rules_mixed(seed):
    assert_tabu_is_optimal(random_day(seed, 5, 2 + seed % 2, HARD_RULES))


@pytest.mark.long
@pytest.mark.parametrize("seed", range(60))
def test_days_with_all_rules_mixed(seed):
    assert_tabu_is_optimal(random_day(seed, 4, 3, HARD_RULES | SOFT_RULES))


@pytest.mark.parametrize("seed", range(40))
def test_days_with_rosters_links_traffic_and_promises(seed):
    assert_tabu_is_optimal(tiny_day(seed, 3, 2, EVERY_RULE))


@pytest.mark.parametrize("shape", [(200666, 5, 2), (201486, 4, 3)])
def test_spread_work_is_not_undone_by_joining_routes(shape):
    assert_tabu_is_optimal(random_day(*shape, HARD_RULES | SOFT_RULES))


def test_time_off_at_the_start_of_a_shift_is_no_credit_for_staying_idle():
    assert_tabu_is_optimal(tiny_day(1245, 4, 2, EVERY_RULE))


def test_of_two_pins_that_clash_the_higher_priority_is_kept():
    assert_tabu_is_optimal(tiny_day(2330, 3, 2, EVERY_RULE))
