"""The default search, which users ask for as `tabu`: ruin and recreate, with simulated annealing.

`solve_ruin_recreate` takes a `Problem` and returns a `Solution`. It builds a first plan, by the
paper's greedy construction where that applies. Each step then removes a few visits and puts them
back where they cost least, and some steps use the paper's tabu arcs.

Begin with `step.py`, which is one step. `chain.py` keeps or undoes steps, and `race.py` shares the
budget among chains and workers. `insertion.py` is where most of the time goes.
"""

from dataclasses import replace
from typing import Any

from ..._problem import Problem, Solution
from ..budget import Budget
from ..building import build_data
from ..compiling import compiling_excused
from ..jit import new_rng
from ..score import score
from ..solution import to_solution
from .chain import Phase, anneal, new_chain, restart
from .first_plan import first_state
from .neighbours import nearest_visits
from .race import Race
from .tuning import tuning_for


def solve_ruin_recreate(
    problem: Problem,
    budget: Budget,
    seed: int,
    workers: int,
    start: Solution | None,
    **changes: Any,
) -> Solution:
    """Search until the budget is spent, from `start` if there is one.

    `changes` replace fields of the `Tuning`, which is how the ablation switches parts off.
    """
    data = build_data(problem)
    tuning = replace(tuning_for(data), **changes)
    nearest = nearest_visits(data)
    chain = new_chain(data, nearest, new_rng(seed, 0))
    with compiling_excused(budget):
        state = first_state(data, chain, start, tuning.greedy_start)
        restart(chain, state, state)
        anneal(data, chain, tuning, Phase(0.0, 0.0, 0.0, False), 0)
        score(data, state)
    race = Race(data, chain, seed, workers, budget, tuning)
    return to_solution(data, race.run(), race.iterations, workers)
