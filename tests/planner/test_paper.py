import csv
from collections import Counter
from statistics import mean

import numpy as np
import pytest

from hhc_planner import (
    Caregiver,
    Problem,
    Solution,
    Visit,
    check_timetable,
    make_timetable,
    read_instance,
    solve,
)
from hhc_planner._solvers import greedy, paper_operators
from hhc_planner._solvers.building import build_data
from hhc_planner._solvers.edits import clear, put
from hhc_planner._solvers.jit import new_rng
from hhc_planner._solvers.refresh import refresh
from hhc_planner._solvers.solution import to_solution
from hhc_planner._solvers.state import new_state

# Kernels run here as the plain Python that they are, where their generator wraps round loudly.
pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")


def problem_of(windows, travel_s, caregivers=2, duration_s=10):
    visits = [
        Visit(visit_id=str(n), patient_id=str(n), duration_s=duration_s, earliest_s=a, latest_s=b)
        for n, (a, b) in enumerate(windows)
    ]
    people = [
        Caregiver(caregiver_id=str(k), shift_start_s=0, shift_end_s=1000) for k in range(caregivers)
    ]
    return Problem(visits=visits, caregivers=people, travel_s=np.array(travel_s))


def laid_out(problem, routes):
    data = build_data(problem)
    state = new_state(data)
    clear(data, state)
    for route, visits in enumerate(routes):
        for position, visit in enumerate(visits):
            put(data, state, visit, route, position)
        refresh(data, state, route)
    left = [v for v in range(len(problem.visits)) if not any(v in route for route in routes)]
    state.unplaced[: len(left)], state.counts.unplaced = left, len(left)
    return data, state


def worked_example():
    """Section 3.2, with customers counted from 0: routes 3-2-4 and 1-6-5, W = 2 10 5 7 8 1."""
    opens = [7, 35, 10, 57, 46, 23]
    problem = problem_of([(time, 900) for time in opens], 5 * (1 - np.eye(7)))
    return laid_out(problem, [(2, 1, 3), (0, 5, 4)])


def tabu_lists(state, first_longest, alpha, gamma):
    """As the paper writes them: each customer's forbidden successor, counted from 1."""
    forbidden = np.zeros(6, np.int64)
    paper_operators.forbid_long_waits(state, forbidden, first_longest, alpha, gamma)
    return {before + 1: visit + 1 for visit, before in enumerate(forbidden) if before >= 0}


def test_the_worked_example_of_section_3_2():
    _, state = worked_example()
    waits = [
        [paper_operators.waiting(stops, position) for position in (1, 2, 3)]
        for stops in state.stops
    ]
    assert waits == [[5, 10, 7], [2, 1, 8]]
    assert tabu_lists(state, first_longest=15, alpha=1, gamma=0.75) == {3: 2, 6: 5}


def test_alpha_alone_forbids_the_longest_wait_once_it_matches_the_first():
    _, state = worked_example()
    assert tabu_lists(state, first_longest=15, alpha=1, gamma=2) == {}
    assert tabu_lists(state, first_longest=15, alpha=0.6, gamma=2) == {3: 2}


@pytest.mark.parametrize(
    ("option", "longest_wait_share"),
    [
        (paper_operators.BY_WAITING, 10 / 33),
        (paper_operators.BY_TRAVEL, 1 / 6),
        (paper_operators.BY_EITHER, 31 / 132),
    ],
)
def test_removal_follows_the_probability_option(option, longest_wait_share):
    (_, state), rng = worked_example(), new_rng(0)
    drawn = Counter(paper_operators.draw_stop(state, option, rng) for _ in range(800))
    assert drawn[0, 2] / 800 == pytest.approx(longest_wait_share, abs=0.033)


@pytest.mark.parametrize("seed", range(5))
def test_a_visit_is_removed_with_its_successors(seed):
    data, state = worked_example()
    paper_operators.remove_tails(data, state, paper_operators.BY_EITHER, 3, new_rng(seed))
    left = to_solution(data, state, 0)
    assert 3 <= len(left.unassigned) <= 5
    assert all(route in ((2, 1, 3)[: len(route)], (0, 5, 4)[: len(route)]) for route in left.routes)


def rebuilt(option, tabu_arc=None):
    """Routes end at 0 and 1. Visit 2 lies by 1, and visit 3 by 0."""
    line = np.array([0, -20, 10, 12, -25])
    data, state = laid_out(problem_of([(0, 900)] * 4, abs(line[:, None] - line)), [(0,), (1,)])
    tabu = paper_operators.new_tabu_list(data, 1)
    if tabu_arc:
        tabu[0, tabu_arc[1]] = tabu_arc[0]
    greedy.construct(data, state, greedy.new_offers(data), tabu, option, new_rng(0))
    return to_solution(data, state, 0).routes


def test_the_search_options_choose_the_best_or_the_first_vehicle():
    assert rebuilt(greedy.BEST_VEHICLE) == ((0, 3), (1, 2))
    assert rebuilt(greedy.FIRST_VEHICLE) == ((0, 3, 2), (1,))


def test_a_tabu_arc_is_not_built():
    assert rebuilt(greedy.BEST_VEHICLE, tabu_arc=(1, 2)) == ((0, 3, 2), (1,))


def test_the_due_date_fallback_saves_a_visit_that_earliest_finish_would_lose():
    line = np.array([0, 1, 50])
    problem = problem_of([(0, 900), (0, 55)], abs(line[:, None] - line), caregivers=1)
    assert solve(problem, "paper", iterations=0) == Solution(routes=((1, 0),))


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("customers", [25, 100])
def test_solomon_is_solved_about_as_well_as_in_the_paper(shared_data, customers):
    with (shared_data / "solomon/reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if int(row["customers"]) == customers]
    shares = []
    for row in rows:
        problem = read_instance(shared_data / f"solomon/{row['instance']}.txt", customers)
        timetable = make_timetable(problem, solve(problem, "paper", iterations=4000))
        assert (check_timetable(problem, timetable), timetable.unassigned) == ([], ())
        shares.append(timetable.value("completion") / float(row["paper_completion"]))
    assert len(shares) == 56
    assert mean(shares) <= 1.03
