"""The default search."""

from ..._problem import Problem, Solution
from ..budget import Budget
from ..compiling import compiling_excused
from ..day import build_day
from ..plan import to_solution
from ..score import standing
from .chain import adopt, anneal, new_chain
from .neighbours import nearest_visits, typical_leg
from .start import first_plan
from .tuning import Tuning

_BATCH = 200


def solve_tabu(
    problem: Problem,
    budget: Budget,
    seed: int,
    workers: int,
    start: Solution | None,
    tuning: Tuning = Tuning(),
) -> Solution:
    day = build_day(problem)
    nearest = nearest_visits(day, tuning.time_affinity)
    scale = typical_leg(day, nearest)
    chain = new_chain(day, seed)
    with compiling_excused(budget):
        adopt(chain, first_plan(day, chain, start, tuning.greedy_start))
        anneal(day, chain, nearest, tuning, 0.0, 0.0, 0)
        standing(day, chain.best)
    done = 0
    while (share := budget.share(done)) < 1:
        count = _BATCH if budget.iterations is None else min(_BATCH, budget.iterations - done)
        temperature = scale * _fade(tuning.first_temperature, tuning.last_temperature, share)
        weight = _fade(tuning.first_travel_weight, tuning.last_travel_weight, share)
        anneal(day, chain, nearest, tuning, temperature, weight, count)
        done += count
    return to_solution(day, chain.best, done)


def _fade(first: float, last: float, share: float) -> float:
    return float(first * (last / first) ** share)
