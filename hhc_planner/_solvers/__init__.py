"""The solvers, which decide who makes which visits and in what order.

`solve` takes one day's `Problem` and returns a `Solution`. `solve_periodic` takes several days and
also chooses the days of each order. Numba is imported only when a search is first run.

Begin with `ruin_recreate/`, the default search, which users ask for as `tabu`. `paper.py` and
`exact/` are the heuristic and the MILP of Phonin et al. The other modules here are what the
compiled searches share: `building/` turns a problem into the arrays of `data.py`, `state.py` holds
the routes, `edits.py` changes them, `refresh.py` times them, and `score.py` compares plans.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Literal, get_args

from .._errors import InputError
from .._problem import Problem, Solution
from .._validation import is_number
from .budget import Budget, Progress, usable_cores
from .msvc_runtime import add_msvc_runtime
from .periodic import MAX_DAYS, Pattern, PeriodicOrder, PeriodicSolution, day_of, solve_periodic
from .refusals import require_supported

__all__ = [
    "MAX_DAYS",
    "Pattern",
    "PeriodicOrder",
    "PeriodicSolution",
    "Progress",
    "day_of",
    "require_supported",
    "solve",
    "solve_periodic",
]

add_msvc_runtime()

Algorithm = Literal["tabu", "paper", "exact"]


def solve(
    problem: Problem,
    algorithm: Algorithm = "tabu",
    *,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    start: Solution | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Solution:
    """Plan the routes.

    With neither `time_limit_s` nor `iterations` (for each worker), the time limit grows with
    the day; 0 of either gives the first plan. The same `seed`, `iterations` and `workers` give
    the same solution. `workers` (default: every core) and `start`, a solution to improve on, are
    for `tabu` alone; what no longer fits in `start` is placed anew.
    """
    _validate(algorithm, time_limit_s, iterations=iterations, seed=seed, workers=workers)
    require_supported(problem, algorithm)
    if not problem.visits or not problem.caregivers:
        nobody = ((),) * len(problem.caregivers)
        return Solution(routes=nobody, unassigned=tuple(range(len(problem.visits))))
    if time_limit_s is None and iterations is None and algorithm != "exact":
        time_limit_s = min(max(len(problem.visits) / 25, 1), 200)
    search = _search(algorithm, seed, workers or usable_cores(), start)
    budget = Budget(time_limit_s, iterations, progress)
    return replace(search(problem, budget), elapsed_s=budget.elapsed_s)


def _validate(algorithm: str, time_limit_s: float | None, **counts: int | None) -> None:
    if algorithm not in get_args(Algorithm):
        raise InputError(f"There is no algorithm {algorithm!r}. Use tabu, paper or exact.")
    if time_limit_s is not None and not is_number(
        time_limit_s, least=0, finite=counts["iterations"] is None
    ):
        raise InputError(f"time_limit_s is {time_limit_s!r}. Give a finite number of 0 or more.")
    for name, count in counts.items():
        if count is not None and not (isinstance(count, Integral) and count >= 0):
            raise InputError(f"{name} is {count!r}. Give a whole number of 0 or more.")


def _search(
    algorithm: Algorithm, seed: int, workers: int, start: Solution | None
) -> Callable[[Problem, Budget], Solution]:
    """Import the algorithm, and bind the arguments that only some algorithms take."""
    if algorithm == "exact":
        from .exact import solve_exact

        return solve_exact
    if algorithm == "paper":
        from .paper import solve_paper

        return partial(solve_paper, seed=seed)
    from .ruin_recreate import solve_ruin_recreate

    return partial(solve_ruin_recreate, seed=seed, workers=workers, start=start)
