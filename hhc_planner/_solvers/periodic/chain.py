"""Annealing over several days: ruin, recreate, then keep or undo the days that changed.

An order is a set of visits that are made on each day of one pattern, and a pattern is one choice of
days for it. An iteration changes the trial plan, which then replaces the current one or is undone.
A phase is the temperature and the weights at one moment of the cooling. Excess is a route's load or
time beyond a soft limit (see soft_limits.py), and horizon.py defines the other terms.
"""

import numpy as np

from ..edits import clear
from ..excess import excess_cost
from ..jit import Ints, entry_point, inline, kernel, uniform
from ..refresh import refresh
from ..ruin_recreate.chain import Phase
from ..ruin_recreate.recreate import RETRIED
from ..ruin_recreate.step import finish_step
from ..score import totals
from ..state import copy_changes
from .horizon import Horizon, add, empty, has_day
from .recreate import crowding_cost, options_for, recreate_days
from .ruin import ruin_days, take_up


@entry_point
def anneal_days(horizon: Horizon, phase: Phase, waiting: Ints, iterations: int) -> None:
    """Try to serve each of the `waiting` orders where there is room, then search."""
    for index in range(len(horizon.by_day)):
        _resume(horizon, index, phase)
    for step in range(len(waiting) + iterations):
        if step < len(waiting):
            horizon.by_order[waiting[step]].is_admitted = True
            take_up(horizon, waiting[step])
        else:
            ruin_days(horizon, phase.travel_weight)
        recreate_days(horizon, phase.travel_weight)
        if _is_accepted(horizon, phase, _finish_days(horizon, phase)):
            _keep(horizon)
        _end_iteration(horizon)


@inline
def _resume(horizon: Horizon, index: int, phase: Phase) -> None:
    """Make a day ready for a batch: clear it if it is new, and price it for this phase."""
    day, row = horizon.days[index], horizon.by_day[index]
    if row.version == 0:  # a new state
        clear(day.data, day.trial)
        day.trial.counts.unplaced, row.version = 0, day.trial.counts.edits
        copy_changes(day.trial, day.current)
        copy_changes(day.trial, day.best)
    _apply_prices(horizon, index)
    row.cost_s = _cost_s(horizon, index, 0.0)
    row.guided_cost_s = _guided_cost_s(horizon, index, phase)


@inline
def _apply_prices(horizon: Horizon, index: int) -> None:
    """Give a day the chain's prices on excess, and its routes later deadlines if they are new."""
    day, prices = horizon.days[index], horizon.prices
    rules, was_hard = day.data.rules, day.data.rules.overrun == 0
    rules.overload, rules.overrun = prices.overload_s * rules.ticks_per_s, prices.overrun
    if was_hard and rules.overrun:
        for route in range(len(day.trial.routes)):
            refresh(day.data, day.trial, route)
        copy_changes(day.trial, day.current)
        horizon.by_day[index].version = day.trial.counts.edits


@kernel
def _cost_s(horizon: Horizon, index: int, travel_weight: float) -> float:
    """The cost of a day's trial routes in seconds, since each day has ticks of its own."""
    day = horizon.days[index]
    rules, (cost, last_resort, idle) = day.data.rules, totals(day.data, day.trial, travel_weight)
    cost += rules.late * last_resort + rules.dear * idle + crowding_cost(horizon, index, 0)
    return float(cost / rules.ticks_per_s)


@inline
def _guided_cost_s(horizon: Horizon, index: int, phase: Phase) -> float:
    """The cost that steers the chain, which adds the phase's weight on travel and any excess."""
    day, excess = horizon.days[index], 0.0
    for route in range(len(day.trial.routes) if day.data.rules.overrun else 0):
        excess += excess_cost(day.data, day.trial, route)
    return float(_cost_s(horizon, index, phase.travel_weight) + excess / day.data.rules.ticks_per_s)


@inline
def _finish_days(horizon: Horizon, phase: Phase) -> float:
    """Tidy the days that changed. Returns how much more their routes cost."""
    rise_s = 0.0
    for index in range(len(horizon.by_day)):
        if has_day(horizon.tally.changed_days, index):
            day, row = horizon.days[index], horizon.by_day[index]
            options = options_for(horizon, index, phase.travel_weight)
            finish_step(day.data, day.trial, options, day.space, horizon.tuning.day)
            row.trial_cost_s = _guided_cost_s(horizon, index, phase)
            rise_s += row.trial_cost_s - row.guided_cost_s
    return rise_s


@inline
def _is_accepted(horizon: Horizon, phase: Phase, rise_s: float) -> bool:
    """Judge the trial by the visits that it leaves out, and then by the Metropolis rule.

    `rise_s` is how much more its routes cost.
    """
    trial, current, by_rank = horizon.choices.trial, horizon.choices.current, horizon.by_rank
    for rank in range(len(by_rank)):
        by_rank[rank].trial = 0
    time_left_out = 0
    for order in horizon.removed.members[: horizon.removed.counts.members]:
        more_missed = trial[order].missed - current[order].missed
        by_rank[horizon.given.orders[order].rank].trial += more_missed
        time_left_out += more_missed * horizon.by_order[order].left_out
        rise_s += _pattern_rise_s(horizon, order)
    service = 0
    for rank in range(len(by_rank)):
        service = service or by_rank[rank].trial
    if service == 0 and phase.rotates_leftovers and horizon.leftovers.counts.members <= RETRIED:
        # Leaving out another order is progress: it may be easier to place than this one was.
        service = min(time_left_out, 0)
    limit_s = -phase.temperature * np.log(1 - uniform(horizon.rng))
    return bool(rise_s < np.inf and (service < 0 or (service == 0 and rise_s <= limit_s)))


@inline
def _pattern_rise_s(horizon: Horizon, order: int) -> float:
    """How much more the order's days in the trial plan cost than its days in the current one."""
    patterns, trial, current = (
        horizon.given.patterns,
        horizon.choices.trial,
        horizon.choices.current,
    )
    return float(patterns[trial[order].pattern].cost_s - patterns[current[order].pattern].cost_s)


@kernel
def _keep(horizon: Horizon) -> None:
    """Make the trial plan the current one, and the best one too if it is."""
    tally = horizon.tally
    for order in horizon.removed.members[: horizon.removed.counts.members]:
        tally.above_best_s += _pattern_rise_s(horizon, order)
        horizon.choices.current[order] = horizon.choices.trial[order]
        add(horizon.unsaved, order)
    for index in range(len(horizon.by_day)):
        if has_day(tally.changed_days, index):
            day, row = horizon.days[index], horizon.by_day[index]
            copy_changes(day.trial, day.current)
            cost_s = _cost_s(horizon, index, 0.0)
            tally.above_best_s += cost_s - row.cost_s
            row.cost_s, row.guided_cost_s = cost_s, row.trial_cost_s
            _note_excess(horizon, index)
    tally.unsaved_days |= tally.changed_days
    service = 0
    for rank in range(len(horizon.by_rank)):
        horizon.by_rank[rank].current += horizon.by_rank[rank].trial
        service = service or horizon.by_rank[rank].current
    is_better = service < 0 or (service == 0 and tally.above_best_s < 0)
    if is_better and not tally.overloaded_days | tally.overrun_days:
        _save_as_best(horizon)


@inline
def _note_excess(horizon: Horizon, index: int) -> None:
    """Record whether any of a day's current routes is over its capacity, or over its shift."""
    day, tally, bit = horizon.days[index], horizon.tally, 1 << index
    tally.overloaded_days &= ~bit
    tally.overrun_days &= ~bit
    for route in range(len(day.current.routes) if day.data.rules.overrun else 0):
        sums, person = day.current.routes[route], day.data.caregivers[route]
        tally.overloaded_days |= bit * (sums.load > person.capacity)
        tally.overrun_days |= bit * (sums.visits > 0 and sums.finish > person.close)


@inline
def _save_as_best(horizon: Horizon) -> None:
    """Copy the orders and days that have changed since the best plan was last saved."""
    for order in horizon.unsaved.members[: horizon.unsaved.counts.members]:
        horizon.choices.best[order] = horizon.choices.current[order]
    for index in range(len(horizon.by_day)):
        if has_day(horizon.tally.unsaved_days, index):
            day = horizon.days[index]
            copy_changes(day.current, day.best)
    for rank in range(len(horizon.by_rank)):
        horizon.by_rank[rank].current = 0
    horizon.tally.unsaved_days, horizon.tally.above_best_s = 0, 0.0
    empty(horizon.unsaved)


@inline
def _end_iteration(horizon: Horizon) -> None:
    """Make the trial plan the current one again, whether or not it was kept."""
    for index in range(len(horizon.by_day)):
        if has_day(horizon.tally.changed_days, index):
            day = horizon.days[index]
            copy_changes(day.current, day.trial)
            horizon.by_day[index].version = day.trial.counts.edits
    for order in horizon.removed.members[: horizon.removed.counts.members]:
        horizon.choices.trial[order] = horizon.choices.current[order]
        if horizon.choices.current[order].missed:
            add(horizon.leftovers, order)
    for order in horizon.leftovers.members[: horizon.leftovers.counts.members]:
        horizon.by_order[order].left_out += horizon.choices.current[order].missed > 0
    tally = horizon.tally
    tally.overloaded_iterations += tally.overloaded_days != 0
    tally.overrun_iterations += tally.overrun_days != 0
    tally.changed_days = 0
    empty(horizon.removed)
