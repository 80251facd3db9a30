"""The default search over several days at once, which also chooses each order's days.

`solve_periodic` takes a `Problem` for each day and the orders, and returns each order's pattern of
days and each day's routes. An iteration ruins a neighbourhood on a few days with the one-day
kernels, takes its orders off their other days, and puts each back on its cheapest pattern.

Begin with `orders.py` for the terms, and `chain.py` for one iteration.

An order is a set of visits that are made on each day of one pattern, and a pattern is one choice of
days for it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..._problem import Problem
from ..budget import Budget, Progress, usable_cores
from .orders import MAX_DAYS, Pattern, PeriodicOrder, PeriodicSolution, day_of, validate

__all__ = ["MAX_DAYS", "Pattern", "PeriodicOrder", "PeriodicSolution", "day_of", "solve_periodic"]


def solve_periodic(
    problems: Sequence[Problem],
    orders: Sequence[PeriodicOrder],
    *,
    driving_share: float = 0,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = 1,
    progress: Callable[[Progress], object] | None = None,
) -> PeriodicSolution:
    """Choose a pattern for each order, and plan each day's routes.

    `problems[d]` holds the visits of every order that could be served on day d. Its other visits
    are fixed. As many fixed visits are served as can be, by priority; then as many of the orders'
    visits; then the sum of the days' objectives and the patterns' costs is made small. Where an
    objective is time, driving takes over `driving_share` of its weight.

    With neither `time_limit_s` nor `iterations`, the iterations grow with the visits. They count
    for each worker, and `workers=None` gives one for each core. The same `seed`, `iterations` and
    `workers` give the same solution.
    """
    from .search import search_days

    validate(problems, orders)
    budget = Budget(time_limit_s, iterations, progress)
    return replace(
        search_days(problems, orders, budget, seed, workers or usable_cores(), driving_share),
        elapsed_s=budget.elapsed_s,
    )
