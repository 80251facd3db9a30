import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from hhc_planner import Break, InputError, Rules, Solution, make_timetable, read_instance, solve
from hhc_planner._solvers.budget import Budget
from hhc_planner._solvers.building import build_data
from hhc_planner._solvers.jit import new_rng
from hhc_planner._solvers.refresh import refresh
from hhc_planner._solvers.ruin_recreate.chain import Phase, anneal, new_chain, restart
from hhc_planner._solvers.ruin_recreate.first_plan import first_state
from hhc_planner._solvers.ruin_recreate.neighbours import nearest_visits
from hhc_planner._solvers.ruin_recreate.request_bank import RequestBank
from hhc_planner._solvers.ruin_recreate.tuning import TUNING
from hhc_planner._solvers.ruin_recreate.two_opt_star import cross_changed_routes
from hhc_planner._solvers.state import overwrite
from tests.planner.by_hand import at, caregiver, day, visit
from tests.planner.oracle import assert_optimal
from tests.planner.random_days import AWKWARD_NUMBERS, BASIC_RULES, EVERY_RULE, random_day


def value(problem, solution):
    return make_timetable(problem, solution).value(problem.objective)


@pytest.mark.parametrize("workers", [1, 3])
def test_the_same_seed_iterations_and_workers_give_the_same_plan(workers):
    problem = random_day(1, 40, 8, EVERY_RULE - {"non_metric"})
    first, again, other = (
        solve(problem, iterations=1000, seed=s, workers=workers) for s in (4, 4, 5)
    )
    assert first == again != other
    assert (first.iterations, first.workers) == (1000, workers)


@pytest.mark.filterwarnings("ignore:overflow encountered")
@pytest.mark.parametrize(
    "more_rules",
    [(), ("breaks",), ("breaks", "traffic"), ("breaks", "late"), ("breaks", "busy")],
    ids=str,
)
@pytest.mark.parametrize("seed", range(15))
def test_sums_kept_up_step_by_step_are_those_of_a_fresh_count(seed, more_rules):
    rules = AWKWARD_NUMBERS | BASIC_RULES | {"pairs", "same_patient", "links", "windows"}
    problem = random_day(seed, 24, 5, rules | set(more_rules))
    if "late" in more_rules:
        problem = replace(problem, rules=replace(problem.rules, on_time=0.9))
    data = build_data(problem)
    chain = new_chain(data, nearest_visits(data), new_rng(seed))
    state = first_state(data, chain, None, greedy=True)
    restart(chain, state, state)
    anneal(data, chain, TUNING, Phase(1e9, 0.0, 1.0, False), 300)
    overwrite(state, chain.current)
    for route, kept in enumerate(chain.current.routes):
        refresh(data, state, route)
        for name in ("finish", "travel", "work", "load", "late", "start_penalty", "feasible"):
            assert kept[name] == pytest.approx(state.routes[route][name]), name
        stops = np.s_[route, : kept.length + 2]
        for name in ("leg", "ready", "latest", "tail", "tail_end"):
            assert chain.current.stops[stops][name].tolist() == state.stops[stops][name].tolist()
        owed = np.s_[route, 1 : kept.break_behind + 1]
        room, fresh_room = (own.stops[owed].latest_before_break for own in (chain.current, state))
        assert room.tolist() == fresh_room.tolist()


@pytest.mark.filterwarnings("ignore:overflow encountered")
def test_a_tail_swap_is_chosen_for_the_break_that_it_spares():
    lunch = Break(duration_s=3600, earliest_s=at("12:00"), latest_s=at("12:30"))
    people = [caregiver(name, "08:00-18:00", rest=lunch) for name in ("ann", "bo")]
    visits = [visit(f"V{number}", minutes=80) for number in range(6)]
    data = build_data(day(visits, people))
    chain = new_chain(data, nearest_visits(data), new_rng(0))
    state = first_state(data, chain, Solution(routes=((0, 1, 2), (3, 4, 5))), greedy=False)
    before = state.routes.finish.sum()
    cross_changed_routes(data, state, 0, 1.0, False, chain.space)
    assert before - state.routes.finish.sum() >= lunch.duration_s


def test_a_visit_that_is_dear_to_serve_comes_back_from_the_request_bank():
    x = np.array([0, *range(60, 660, 30), 9000])
    visits = [visit(f"V{number}", minutes=5) for number in range(len(x) - 1)]
    people = [caregiver("ann"), caregiver("bo")]
    problem, reports = day(visits, people, travel_s=abs(x[:, None] - x)), []
    solution = solve(problem, iterations=2000, workers=1, progress=reports.append)
    assert [report.unassigned for report in reports] == [0] * len(reports)
    assert value(problem, solution) == 21 * 300 + 2 * 9000


def test_the_request_bank_charges_for_a_soft_rule_only_where_it_bears_on_the_visit():
    problem = day(
        [visit(name) for name in ("new", "known", "promised")],
        [caregiver("ann"), caregiver("bo")],
        rules=Rules(continuity_s=900, move_s=28_800, retime_s=1800),
        familiar={"known": frozenset({"ann"})},
        promised={"promised": frozenset({"bo"})},
        promised_starts_s={"promised": at("09:00")},
    )
    data = build_data(problem)
    chain = new_chain(data, nearest_visits(data), new_rng(0))
    bank = RequestBank(data, typical_cost=0.0, iterations=1000, tuning=TUNING)
    bank.consider([first_state(data, chain, None, greedy=True)])
    assert bank.set_prices(chain, share=0.0)
    assert chain.space.bank_price[:3].tolist() == [1800, 1800 + 900, 1800 + 28_800 + 1800]


def test_on_a_day_that_is_too_full_no_more_visits_are_left_out_to_save_time():
    x = np.array([0, 60, 120, 6000])
    visits = [
        visit(name, minutes=minutes) for name, minutes in (("A", 300), ("B", 300), ("far", 5))
    ]
    problem = day(visits, [caregiver("ann", "08:00-17:00")], travel_s=abs(x[:, None] - x))
    solution = solve(problem, iterations=2000, workers=1)
    assert solution.unassigned in ((0,), (1,))


def test_a_budget_that_affords_many_chains_is_spent_exactly_and_finds_the_best_plan():
    problem = random_day(2, 6, 2, BASIC_RULES)
    solution = solve(problem, iterations=20_001, workers=2)
    assert solution.iterations == 20_001
    assert_optimal(problem, make_timetable(problem, solution))


def test_a_given_plan_is_the_start_and_is_never_made_worse():
    problem = random_day(3, 40, 10, objective="completion")
    good = solve(problem, iterations=20_000, workers=1)
    assert good.unassigned == solve(problem, iterations=0).unassigned
    assert value(problem, solve(problem, iterations=0)) > value(problem, good)
    assert solve(problem, iterations=0, start=good).routes == good.routes
    assert value(problem, solve(problem, iterations=300, start=good)) <= value(problem, good)


def test_progress_ends_on_the_plan_that_is_returned():
    problem, reports = random_day(3, 20, 10, objective="travel"), []
    solution = solve(problem, iterations=3000, progress=reports.append)
    shares = [report.share for report in reports]
    assert shares == sorted(shares)
    assert (shares[-1], reports[-1].value) == (1, value(problem, solution))


def test_the_smallest_known_fleet_serves_everyone(shared_data):
    problem = read_instance(shared_data / "solomon/R105.txt")
    tight = replace(problem, caregivers=problem.caregivers[:14], bases=())
    assert solve(tight, iterations=0).unassigned
    assert not solve(tight, iterations=50_000, workers=1).unassigned


def test_the_clock_ends_a_run_that_cannot_make_its_iterations():
    budget = Budget(time_limit_s=1000, iterations=100, progress=None)
    budget.excuse(-400)
    assert budget.share(10) == 0.1
    budget.excuse(-600)
    assert budget.share(10) == 1


def test_an_unknown_algorithm_is_refused():
    with pytest.raises(InputError, match="tabu, paper or exact"):
        solve(random_day(0, 2, 1), "genetic")


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_stops_a_search_that_would_take_an_hour():
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from hhc_planner import solve; from tests.planner.random_days import random_day\n"
        "solve(random_day(0, 40, 9), time_limit_s=3600, workers=2,"
        " progress=lambda p: p.compiling or print('searching', flush=True))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as search:
        try:
            assert search.stdout.readline() == "searching\n"
            search.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in search.communicate(timeout=60)[1]
        finally:
            search.kill()


@pytest.mark.long
def test_draining_finds_the_day_with_one_route_fewer(shared_data):
    problem = read_instance(shared_data / "days/day-400/day.vrp")
    solution = solve(problem, iterations=400_000, workers=1)
    assert (sum(map(bool, solution.routes)), solution.unassigned) == (12, ())
