"""Giving a solution its clock times, and a reason for each visit that it leaves out."""

from ._care import Window
from ._constraints import start_windows
from ._problem import Problem, Solution
from ._reasons import LinkedOutcomes, explain
from ._timetable import Route, Timetable
from ._timing import Call, Workday, timed_route


def make_timetable(problem: Problem, solution: Solution) -> Timetable:
    """Time each route as early as it can run, and say why each unassigned visit was left out."""
    routes = timed_routes(problem, solution)
    unassigned = explain(problem, solution.unassigned, LinkedOutcomes(problem.visits, routes))
    return Timetable(routes=routes, unassigned=unassigned)


def timed_routes(problem: Problem, solution: Solution) -> tuple[Route, ...]:
    """The routes, with clock times, of the caregivers who have visits or are already out."""
    return tuple(
        timed_route(
            Workday.of(problem, who),
            [_call(problem, solution, v) for v in visits],
            solution.break_starts_s.get(who),
        )
        for who, visits in enumerate(solution.routes)
        if visits or problem.bases[who].under_way
    )


def _call(problem: Problem, solution: Solution, index: int) -> Call:
    """A visit with the windows in which to time it. A start that the solver fixed is its window."""
    visit, place = problem.visits[index], problem.visit_places[index]
    windows = start_windows(problem, visit)
    if (start_s := solution.starts_s.get(index)) is None:
        return Call(visit, place, windows)
    # A solver that rounds may fix a start a hair before the window opens.
    start_s = max(start_s, windows[0].earliest_s) if windows else start_s
    return Call(visit, place, [Window(start_s, start_s)])
