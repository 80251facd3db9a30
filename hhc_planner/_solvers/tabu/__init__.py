"""The default search: the paper's greedy start, then a race of annealing chains."""

from ..._problem import Problem, Solution
from ..budget import Budget
from ..compiling import compiling_excused
from ..day import build_day
from ..jit import new_rng
from ..plan import to_solution
from ..score import standing
from .chain import Phase, anneal, follow, new_chain
from .neighbours import nearest_visits, typical_leg
from .race import Race, field_size
from .start import first_plan
from .tuning import TUNING, Tuning


def solve_tabu(
    problem: Problem,
    budget: Budget,
    seed: int,
    workers: int,
    start: Solution | None,
    tuning: Tuning = TUNING,
) -> Solution:
    day = build_day(problem)
    nearest = nearest_visits(day, tuning.time_affinity)
    count = workers * field_size(len(day.visits), budget)
    chains = [new_chain(day, nearest, new_rng(seed, index)) for index in range(count)]
    with compiling_excused(budget):
        plan = first_plan(day, chains[0], start, tuning.greedy_start)
        for chain in chains:
            follow(chain, plan, plan)
        anneal(day, chains[0], tuning, Phase(0.0, 0.0, False), 0)
        standing(day, plan)
    typical_cost = typical_leg(day, nearest) * (1 + day.goal.balance)
    race = Race(day, chains, workers, budget, tuning, typical_cost)
    return to_solution(day, race.run(), race.iterations, workers)
