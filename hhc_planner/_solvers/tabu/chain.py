"""One annealing chain: ruin, recreate, then keep or undo."""

from typing import NamedTuple

import numpy as np

from ..day import NOBODY, Day
from ..jit import Ints, Rng, below, entry_point, kernel, uniform
from ..plan import Plan, copy_changes, new_plan, remove
from ..score import compare_service, cost, is_better, mean_work, new_rank_counts
from ..waiting import BY_EITHER, FREE, draw_stop
from .insertion import Round, Workspace, new_workspace
from .pinned import settle
from .recreate import RETRIED, pick_leftovers, recreate
from .ruin import empty_route, remove_strings
from .tails import cross_changed_routes, hand_over
from .tuning import Tuning

_PATIENCE = 5000  # iterations
_ROUTES_PER_DRAINED = 40


class Chain(NamedTuple):
    trial: Plan
    current: Plan
    best: Plan
    space: Workspace
    by_rank: Ints


def new_chain(day: Day, nearest: Ints, rng: Rng) -> Chain:
    plans = new_plan(day), new_plan(day), new_plan(day)
    return Chain(*plans, new_workspace(day, nearest, rng), new_rank_counts(day))


def follow(chain: Chain, current: Plan, best: Plan) -> None:
    """Go on from the plans of another chain."""
    edits = max(plan.routes.version.max() for plan in (current, best))
    width = max(plan.routes.length.max() for plan in (current, best)) + 2
    for own, given in ((chain.trial, current), (chain.current, current), (chain.best, best)):
        own.stops[:, :width] = given.stops[:, :width]
        for target, source in zip(own[1:], given[1:], strict=True):
            target[...] = source
    chain.trial.tally.edits = edits


def drain_shortest(day: Day, chain: Chain, surcharge: float) -> None:
    """Make time dear on the shortest routes, and on idle caregivers who might take them over.

    At even prices, emptying a route into the others takes a long run of lucky steps. Nothing
    changes while an earlier drain is still at work.
    """
    routes = chain.current.routes
    used = np.flatnonzero(routes.length)
    if day.goal.spread_work or chain.space.surcharge[used].any():
        return
    by_duration = used[np.argsort((routes.finish - day.caregivers.start)[used], kind="stable")]
    chain.space.surcharge[:] = surcharge
    chain.space.surcharge[by_duration[1 + len(used) // _ROUTES_PER_DRAINED :]] = 0


class Phase(NamedTuple):
    """How far the search has cooled."""

    temperature: float
    travel_weight: float
    rotates_leftovers: bool


@entry_point
def anneal(day: Day, chain: Chain, tuning: Tuning, phase: Phase, iterations: int) -> None:
    trial, current, space = chain.trial, chain.current, chain.space
    current_cost = _guided_cost(day, current, phase, space)
    for _ in range(iterations):
        _change(day, trial, space, tuning, phase.travel_weight)
        trial_cost = _guided_cost(day, trial, phase, space)
        service = compare_service(day, trial, current, chain.by_rank)
        if service == 0 and phase.rotates_leftovers and current.tally[0].unplaced <= RETRIED:
            # Leaving out another visit is progress: it may be easier to place than this one was.
            service = min(_time_left_out(trial, space) - _time_left_out(current, space), 0)
        limit = current_cost - phase.temperature * np.log(1 - uniform(space.rng))
        if trial_cost < np.inf and (service < 0 or (service == 0 and trial_cost < limit)):
            copy_changes(trial, current)
            current_cost = trial_cost
            if is_better(day, trial, chain.best, chain.by_rank):
                copy_changes(trial, chain.best)
        else:
            copy_changes(current, trial)
        for index in range(current.tally[0].unplaced):
            space.left_out[current.unplaced[index]] += 1


@kernel
def _guided_cost(day: Day, plan: Plan, phase: Phase, space: Workspace) -> float:
    total = cost(day, plan, phase.travel_weight)
    for route in range(len(plan.routes)):
        total += space.surcharge[route] * (plan.routes[route].finish - day.caregivers[route].start)
    return total


@kernel
def _time_left_out(plan: Plan, space: Workspace) -> int:
    total = 0
    for index in range(plan.tally[0].unplaced):
        total += space.left_out[plan.unplaced[index]]
    return total


@kernel
def _change(day: Day, plan: Plan, space: Workspace, tuning: Tuning, travel_weight: float) -> None:
    rng, version = space.rng, plan.tally[0].edits
    this = Round(
        since_version=version,
        first_unplaced=pick_leftovers(plan, rng),
        travel=day.goal.travel + travel_weight,
        mean_work=mean_work(day, plan) if day.goal.balance else 0.0,
        blink_rate=0.5 if uniform(rng) < tuning.careless_rate else tuning.blink_rate,
        shortlist=tuning.shortlist if uniform(rng) >= tuning.full_scan_rate else 0,
        opens_route=uniform(rng) < tuning.new_route_rate,
    )
    seed = below(rng, len(day.visits))
    if plan.tally[0].unplaced:
        # Make room near a leftover, but less and less often near one that never fits.
        leftover = plan.unplaced[this.first_unplaced]
        if uniform(rng) * (2 + space.left_out[leftover] / _PATIENCE) < 1:
            seed = leftover
    seed = _shake(day, plan, space, seed, tuning)
    remove_strings(day, plan, space.nearest[seed], tuning, rng)
    if uniform(rng) < tuning.forced_cross_rate:
        cross_changed_routes(day, plan, version, travel_weight, True, rng)
    recreate(day, plan, this, space)
    cross_changed_routes(day, plan, version, travel_weight, False, rng)
    settle(day, plan, version)
    space.tabu[0, seed] = FREE


@kernel
def _shake(day: Day, plan: Plan, space: Workspace, seed: int, tuning: Tuning) -> int:
    """Now and then, make a change to a whole route. Returns the visit to ruin around."""
    rng = space.rng
    if uniform(rng) < tuning.tail_removal_rate:
        # The paper's step: cut a route at a long wait or leg, and make that arc tabu.
        route, position = draw_stop(plan, BY_EITHER, rng)
        if route != NOBODY:
            seed = plan.stops[route, position].visit
            if tuning.tabu_arcs:
                space.tabu[0, seed] = plan.stops[route, position - 1].visit
            remove(day, plan, route, position, plan.routes[route].length + 1 - position)
    elif uniform(rng) < tuning.empty_route_rate:
        seed = max(empty_route(day, plan, rng), 0)
    elif uniform(rng) < tuning.hand_over_rate and plan.seats[seed, 0] != NOBODY:
        hand_over(day, plan, plan.seats[seed, 0], rng)
    return seed
