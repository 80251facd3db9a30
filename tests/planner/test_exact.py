import signal
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import psutil
import pytest

from hhc_planner import InputError, Traffic, check_timetable, make_timetable, read_instance, solve
from hhc_planner._solvers.exact import as_solution
from hhc_planner._solvers.exact.crews import crews_of
from hhc_planner._solvers.exact.incumbent import insert_greedily
from hhc_planner._solvers.exact.stages import improve
from tests.planner.by_hand import LEG_S, at, caregiver, day, visit
from tests.planner.oracle import assert_optimal, brute_force
from tests.planner.random_days import AWKWARD_NUMBERS, BASIC_RULES, OBJECTIVES, random_day


def solutions(problem):
    """All that the solver reports on its way, without the cost of a child process."""
    crews = crews_of(problem)
    plans = improve(crews, insert_greedily(crews), deadline=time.time() + 600)
    return [as_solution(problem, crews, plan) for plan in plans]


def checked(problem, solution):
    timetable = make_timetable(problem, solution)
    assert check_timetable(problem, timetable) == []
    return timetable


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("features", [set(), BASIC_RULES | AWKWARD_NUMBERS], ids=["plain", "rules"])
@pytest.mark.parametrize("seed", range(9))
def test_proves_what_brute_force_finds(seed, features, objective):
    problem = random_day(seed, 5, 1 + seed % 3, features, objective)
    *on_the_way, last = solutions(problem)
    timetable = checked(problem, last)
    assert_optimal(problem, timetable)
    assert last.proved_optimal
    assert last.bound == pytest.approx(timetable.value(objective))
    assert all(early.bound <= last.bound + 1e-3 for early in on_the_way)


def test_the_leg_from_the_centre_counts():
    problem = day([visit("too soon", "08:00-08:09"), visit("in time")], [caregiver("ann")])
    solution = solutions(problem)[-1]
    assert solution.unassigned == (0,)
    assert solution.bound == LEG_S + 1800 + LEG_S


def test_a_caregiver_may_stay_in():
    problem = day([visit("a"), visit("b")], [caregiver(name) for name in ("ann", "bee", "cat")])
    assert sorted(map(len, solutions(problem)[-1].routes)) == [0, 0, 2]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_visits_that_take_no_time_cannot_serve_each_other_in_a_loop(objective):
    visits = [visit(name, minutes=0) for name in "abc"]
    problem = day(visits, [caregiver("ann")], visit_places=[1, 1, 1], objective=objective)
    solution = solutions(problem)[-1]
    assert (solution.unassigned, solution.proved_optimal) == ((), True)
    assert solution.bound == (LEG_S if objective == "last-visit" else 2 * LEG_S)


def test_a_detour_may_be_the_only_way_there_and_back():
    travel_s = np.full((4, 4), 9 * 3600.0)
    travel_s[[0, 1, 2, 3], [1, 2, 3, 0]] = 60
    problem = day([visit(name) for name in "abc"], [caregiver("ann")], travel_s=travel_s)
    assert solutions(problem)[-1].routes == ((0, 1, 2),)


def test_a_detour_through_a_visit_that_cannot_be_made_is_no_way_there():
    travel_s = np.full((3, 3), 9 * 3600.0)
    travel_s[[0, 1, 2], [1, 2, 0]] = 60
    problem = day([visit("past", "07:00-07:30"), visit("b")], [caregiver("ann")], travel_s=travel_s)
    solution = solutions(problem)[-1]
    assert (solution.unassigned, solution.proved_optimal) == ((0, 1), True)


def test_a_shift_missed_by_less_than_the_solvers_tolerance_is_missed():
    ann = replace(caregiver("ann"), shift_end_s=at("10:10") - 1e-5)
    problem = day([visit(name) for name in "abc"], [ann])
    assert len(checked(problem, solutions(problem)[-1]).unassigned) == 1


def test_in_traffic_the_plan_holds_but_nothing_is_claimed():
    rush = Traffic(starts_s=(0, at("09:00"), at("11:00")), factors=(1.2, 2, 1.1), parking_s=60)
    problem = replace(random_day(1, 5, 2), traffic=rush)
    solution = solutions(problem)[-1]
    assert checked(problem, solution).routes
    assert (solution.bound, solution.proved_optimal) == (None, False)


@pytest.mark.long
def test_the_child_process_brings_back_the_proof_and_prints_nothing(capfd):
    problem = random_day(0, 5, 2)
    solution = solve(problem, "exact")
    assert solution.proved_optimal
    assert solution.bound == pytest.approx(brute_force(problem).value(problem.objective))
    assert capfd.readouterr() == ("", "")


def test_with_no_time_there_is_still_a_plan():
    problem = random_day(0, 30, 10)
    solution = solve(problem, "exact", time_limit_s=0.001)
    assert solution.bound < checked(problem, solution).value(problem.objective)
    assert not solution.proved_optimal


@pytest.mark.parametrize(("visits", "limit"), [(101, "100 visits"), (80, "5000 possible legs")])
def test_refuses_a_day_that_is_too_big(visits, limit):
    problem = day([visit(str(n), minutes=1) for n in range(visits)], [caregiver("ann")])
    with pytest.raises(InputError, match=f"at most {limit}.*--algorithm tabu"):
        solve(problem, "exact")


def test_proves_the_papers_optimum(shared_data):
    problem = read_instance(shared_data / "solomon" / "R101.txt", customers=25)
    solution = solutions(problem)[-1]
    assert solution.proved_optimal
    assert checked(problem, solution).value("completion") == pytest.approx(1295.02, abs=0.005)


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_leaves_no_solver_running(shared_data):
    hard = [shared_data / "solomon" / "RC208.txt", "--customers=50", "--time-limit=600"]
    command = [sys.executable, "-m", "jobs", "solve", "--algorithm=exact", *hard]
    # A test run in the background would hand down a SIGINT that is ignored.
    with psutil.Popen(
        command,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as parent:
        while not (busy := [c for c in parent.children() if c.cpu_times().user > 1]):
            assert parent.poll() is None
            time.sleep(0.05)
        parent.send_signal(signal.SIGINT)
        assert b"Traceback" not in parent.communicate(timeout=60)[1]
    assert not busy[0].is_running() or busy[0].status() == psutil.STATUS_ZOMBIE
