"""The algorithm of Phonin et al. (doi:10.3390/logistics9030085), section 3.

docs/solvers.md gives the reasons for what the paper leaves open.

Phase 1 builds a first plan greedily, and phase 2 improves it. A search option is a rule for
choosing the route that gets the next visit (see greedy.py). A probability option says whether
visits are drawn for removal by their wait or by their leg (see paper_operators.py).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._problem import Problem, Solution
from .budget import Budget
from .building import build_data
from .compiling import compiling_excused
from .data import ProblemData
from .edits import clear
from .greedy import SEARCH_OPTIONS, Offers, construct, construct_by_due_date, new_offers
from .jit import Floats, Ints, Rng, entry_point, kernel, new_rng
from .paper_operators import (
    BY_EITHER,
    BY_TRAVEL,
    BY_WAITING,
    forbid_long_waits,
    longest_wait,
    new_tabu_list,
    remove_tails,
)
from .score import is_better, new_surplus, score
from .solution import to_solution
from .state import State, copy_changes, new_state
from .structs import Struct

ALPHA, GAMMA = 1.0, 0.75  # the thresholds from which a wait is long
TENURE = 2  # the iterations for which a leg stays forbidden
REMOVAL_RATIOS = (0.05, 0.1, 0.2, 0.4)


class PaperOptions(NamedTuple):
    """One mix of the paper's search option, probability option and number of visits to remove."""

    search: int
    removal: int
    removal_count: int


@dataclass(frozen=True)
class PaperSearch(Struct):
    """The plans and the scratch space of one search."""

    current: State
    best: State
    offers: Offers
    tabu: Ints
    surplus: Floats
    rng: Rng


def solve_paper(problem: Problem, budget: Budget, seed: int) -> Solution:
    """Build a first plan, then improve it with each mix of the paper's options in turn."""
    data = build_data(problem)
    run = PaperSearch(
        new_state(data),
        new_state(data),
        new_offers(data),
        new_tabu_list(data, TENURE),
        new_surplus(data),
        new_rng(seed),
    )
    by_due_date = np.argsort(data.visits.close[: len(problem.visits)], kind="stable").astype(
        np.int64
    )
    settings = _all_options(len(problem.visits))
    with compiling_excused(budget):
        first_longest_wait = _initialise(data, run, by_due_date)
        _improve(data, run, settings[0], first_longest_wait, 0, 0)
        score(data, run.best)
    # Each batch sets out from the best plan with the next options, and wanders on from there.
    batch = max(1, 2000 // len(problem.visits))
    done = 0
    while (share := budget.share(done)) < 1:
        count = batch if budget.iterations is None else min(batch, budget.iterations - done)
        _improve(
            data, run, settings[done // batch % len(settings)], first_longest_wait, done, count
        )
        done += count
        if done % (batch * len(settings)) == 0:
            best = score(data, run.best)
            budget.report(share, best.cost_s, sum(best.missed))
    return to_solution(data, run.best, done)


def _all_options(visit_count: int) -> list[PaperOptions]:
    return [
        PaperOptions(search, removal, max(1, round(ratio * visit_count)))
        for ratio in REMOVAL_RATIOS
        for removal in (BY_WAITING, BY_TRAVEL, BY_EITHER)
        for search in SEARCH_OPTIONS
    ]


@entry_point
def _initialise(data: ProblemData, run: PaperSearch, by_due_date: Ints) -> int:
    """Build a greedy plan by each search option, and keep the best. This is phase 1.

    If that leaves visits out, taking them as their windows close is tried too. Returns the best
    plan's longest wait, which the paper calls IMW.
    """
    clear(data, run.current)
    copy_changes(run.current, run.best)
    for option in SEARCH_OPTIONS:
        clear(data, run.current)
        construct(data, run.current, run.offers, run.tabu, option, run.rng)
        _keep_if_better(data, run)
    if run.best.counts.unplaced:
        clear(data, run.current)
        construct_by_due_date(data, run.current, run.tabu, by_due_date)
        _keep_if_better(data, run)
    return longest_wait(run.best)


@entry_point
def _improve(
    data: ProblemData,
    run: PaperSearch,
    options: PaperOptions,
    first_longest_wait: int,
    first: int,
    count: int,
) -> None:
    """The paper's phase 2: forbid long waits, remove the ends of routes, and build them again."""
    copy_changes(run.best, run.current)
    for iteration in range(first, first + count):
        newest = run.tabu[iteration % len(run.tabu)]
        forbid_long_waits(run.current, newest, first_longest_wait, ALPHA, GAMMA)
        remove_tails(data, run.current, options.removal, options.removal_count, run.rng)
        construct(data, run.current, run.offers, run.tabu, options.search, run.rng)
        _keep_if_better(data, run)


@kernel
def _keep_if_better(data: ProblemData, run: PaperSearch) -> None:
    if is_better(data, run.current, run.best, run.surplus):
        copy_changes(run.current, run.best)
