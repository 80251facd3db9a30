"""One annealing chain: ruin, recreate, then keep or undo."""

from typing import NamedTuple

import numpy as np

from ..day import NOBODY, Day
from ..jit import Floats, Ints, Records, Rng, below, entry_point, kernel, new_rng, uniform
from ..plan import Plan, copy_changes, new_plan, remove
from ..score import compare_service, cost, is_better, mean_work, new_rank_counts
from ..waiting import BY_EITHER, draw_stop, new_tabu_list
from .insertion import Prices
from .pinned import new_slots, settle
from .recreate import pick_leftovers, recreate
from .ruin import empty_route, remove_strings
from .tails import swap_tails_near
from .tuning import Tuning


class Chain(NamedTuple):
    trial: Plan
    current: Plan
    best: Plan
    rng: Rng
    tabu: Ints
    keys: Floats
    slots: Records
    by_rank: Ints


def new_chain(day: Day, *seeds: int) -> Chain:
    plans = new_plan(day), new_plan(day), new_plan(day)
    scratch = np.zeros(len(day.visits)), new_slots(day), new_rank_counts(day)
    return Chain(*plans, new_rng(*seeds), new_tabu_list(day, 1), *scratch)


def adopt(chain: Chain, plan: Plan) -> None:
    """Go on from a plan that was made elsewhere."""
    edits = max(chain.trial.tally[0].edits, plan.tally[0].edits)
    for own in (chain.trial, chain.current, chain.best):
        for target, source in zip(own, plan, strict=True):
            target[...] = source
    chain.trial.tally[0].edits = edits


@entry_point
def anneal(
    day: Day,
    chain: Chain,
    nearest: Ints,
    tuning: Tuning,
    temperature: float,
    travel_weight: float,
    iterations: int,
) -> None:
    trial, current, rng = chain.trial, chain.current, chain.rng
    current_cost = cost(day, current, travel_weight)
    for _ in range(iterations):
        _change(day, chain, nearest, tuning, travel_weight)
        trial_cost = cost(day, trial, travel_weight)
        service = compare_service(day, trial, current, chain.by_rank)
        allowance = -temperature * np.log(1 - uniform(rng))
        if trial_cost < np.inf and (
            service < 0 or (service == 0 and trial_cost < current_cost + allowance)
        ):
            copy_changes(trial, current)
            current_cost = trial_cost
            if is_better(day, trial, chain.best, chain.by_rank):
                copy_changes(trial, chain.best)
        else:
            copy_changes(current, trial)


@kernel
def _change(day: Day, chain: Chain, nearest: Ints, tuning: Tuning, travel_weight: float) -> None:
    plan, rng = chain.trial, chain.rng
    version, leftovers = plan.tally[0].edits, plan.tally[0].unplaced
    mean = mean_work(day, plan) if day.goal.balance else 0.0
    first = pick_leftovers(plan, leftovers, rng)
    seed = below(rng, len(day.visits))
    if leftovers and uniform(rng) < 0.5:
        seed = plan.unplaced[first]
    draw = uniform(rng)
    forbidden = NOBODY
    if draw < tuning.tail_removal_rate:
        route, position = draw_stop(plan, np.int64(BY_EITHER), rng)
        if route != NOBODY:
            seed = plan.stops[route, position].visit
            if tuning.tabu_arcs:
                forbidden = seed
                chain.tabu[0, seed] = plan.stops[route, position - 1].visit
            remove(day, plan, route, position, plan.routes[route].size + 1 - position)
    elif draw < tuning.tail_removal_rate + tuning.empty_route_rate:
        seed = max(empty_route(day, plan, rng), 0)
    elif uniform(rng) < tuning.tail_swap_rate:
        swap_tails_near(day, plan, nearest[seed], rng)
    remove_strings(day, plan, nearest[seed], tuning, rng)
    alone = uniform(rng) < tuning.new_route_rate
    prices = Prices(day.goal.travel + travel_weight, mean, tuning.blink_rate, chain.tabu, alone)
    recreate(day, plan, first, chain.keys, chain.slots, prices, rng)
    settle(day, plan, version)
    if forbidden != NOBODY:
        chain.tabu[0, forbidden] = -2
