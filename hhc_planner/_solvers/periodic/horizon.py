"""The days and the orders as arrays for the kernels, with the state of one search.

A set of days is the bits of an integer. A fixed visit is an order with one pattern of one day.

An order is a set of visits that are made on each day of one pattern, and a pattern is one choice of
days for it. The horizon is all the days together, as one chain (a run of simulated annealing) has
them. An order is admitted once the search has begun to place it, and a leftover while some of its
visits are left out. Its kept days are those from which this iteration has not removed it. Rank 0 is
served first.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..data import ProblemData
from ..jit import Floats, Ints, Records, Rng, inline, record, records
from ..ruin_recreate.workspace import Workspace
from ..state import State, overwrite
from ..structs import Struct
from .tuning import PeriodicTuning

BY_SIZE = 0  # the row of `sort_keys` that puts first the orders with the most on one day
_PLANS = "trial", "current", "best"


@dataclass(frozen=True)
class SearchDay(Struct):
    """One day of a chain. Its states list no unplaced visits, since the orders know those."""

    data: ProblemData
    trial: State
    current: State
    best: State
    space: Workspace
    order_of: Ints  # [visit]
    next_visit: Ints  # [visit]: another of the same order, or NOBODY


@dataclass(frozen=True)
class OrderData(Struct):
    """What a search reads of the orders and never changes."""

    orders: Records
    patterns: Records
    first_visit: NDArray[np.int32]  # [order, day]
    sort_keys: Floats  # [way of sorting, order]: which is put back first
    fair_care: Floats  # [day]: its share of all the care, by its hours on duty, in its own ticks


@dataclass(frozen=True)
class OrderSet(Struct):
    """A set of orders that kernels can add to and go through without allocating."""

    members: Ints  # the first `counts.members` of these
    holds: NDArray[np.bool_]  # [order]
    counts: Records  # one row


@dataclass(frozen=True)
class Choices(Struct):
    """Each order's pattern and how many of its visits are left out, in a chain's three plans."""

    trial: Records
    current: Records
    best: Records


@dataclass(frozen=True)
class Horizon(Struct):
    """One annealing chain over all the days."""

    days: tuple[SearchDay, ...]
    given: OrderData
    choices: Choices
    by_day: Records
    by_order: Records
    by_rank: Records
    tally: Records  # one row
    prices: Records  # one row; see soft_limits.py
    removed: OrderSet  # in this iteration
    leftovers: OrderSet  # with visits left out, now or lately
    unsaved: OrderSet  # changed since the best plan
    rng: Rng
    tuning: PeriodicTuning


def new_horizon(
    days: list[SearchDay], given: OrderData, rng: Rng, tuning: PeriodicTuning
) -> Horizon:
    """A chain with nothing placed yet: each order has its first pattern, and misses all of it."""
    whole, count = np.int64, len(given.orders)
    choices = records(count, pattern=whole, missed=whole)
    choices.pattern = given.orders.first_pattern
    choices.missed = given.patterns.length[choices.pattern] * given.orders.visits
    by_day = records(
        len(days),
        version=whole,  # of its trial state, before this iteration
        cost_s=np.float64,  # of its current state
        guided_cost_s=np.float64,  # the same with the fading weight on travel
        trial_cost_s=np.float64,
        price_s=np.float64,  # of the order that is being put back
        price_missed=whole,
        price_route=whole,  # where that found room for a lone, unsynchronised visit, or NOBODY
        price_after=whole,
        price_opens=whole,
    )
    return Horizon(
        tuple(days),
        given,
        Choices(choices, choices.copy(), choices.copy()),
        by_day,
        records(count, is_admitted=np.bool_, kept_days=whole, left_out=whole, key=np.float64),
        # Visits left out: the trial's less the current plan's, and that one's less the best's.
        records(int(given.orders.rank.max()) + 1, trial=whole, current=whole),
        record(
            changed_days=0,  # in this iteration
            unsaved_days=0,  # since the best plan
            above_best_s=0.0,
            overloaded_days=0,  # in the current plan
            overrun_days=0,
            overloaded_iterations=0,  # since the prices last moved
            overrun_iterations=0,
        ),
        record(overload_s=0.0, overrun=0.0, moved_at_share=0.0),
        removed=_new_set(count),
        leftovers=_new_set(count),
        unsaved=_new_set(count),
        rng=rng,
        tuning=tuning,
    )


def copy_search(source: Horizon, target: Horizon) -> None:
    """Have `target` go on from where `source` is, with its own random numbers."""
    for theirs, own in zip(source.days, target.days, strict=True):
        for name in _PLANS:
            overwrite(getattr(own, name), getattr(theirs, name))
        own.trial.counts.edits = theirs.trial.counts.edits
    for name in _PLANS:
        getattr(target.choices, name)[:] = getattr(source.choices, name)
    target.by_day[:], target.by_order[:] = source.by_day, source.by_order
    target.by_rank[:] = source.by_rank
    for own_row, their_row in ((target.tally, source.tally), (target.prices, source.prices)):
        for name in own_row.dtype.names:
            own_row[name] = their_row[name]
    for own_set, their_set in (
        (target.leftovers, source.leftovers),
        (target.unsaved, source.unsaved),
    ):
        own_set.members[:], own_set.holds[:] = their_set.members, their_set.holds
        own_set.counts.members = their_set.counts.members


def best_cost_s(horizon: Horizon) -> float:
    """The cost of the chain's best plan: its routes and its patterns.

    Only the current plan is priced, and `above_best_s` says how much dearer that is than the best.
    """
    patterns_s = horizon.given.patterns.cost_s[horizon.choices.current.pattern].sum()
    current_s = horizon.by_day.cost_s.sum() + patterns_s
    return float(current_s - horizon.tally.above_best_s)


def missed_by_rank(horizon: Horizon) -> list[float]:
    """How many visits of each rank the best plan leaves out."""
    return list(np.bincount(horizon.given.orders.rank, horizon.choices.best.missed))


def _new_set(count: int) -> OrderSet:
    return OrderSet(np.zeros(count, np.int64), np.zeros(count, np.bool_), record(members=0))


@inline
def add(orders: OrderSet, order: int) -> None:
    if not orders.holds[order]:
        orders.holds[order] = True
        orders.members[orders.counts.members] = order
        orders.counts.members += 1


@inline
def drop(orders: OrderSet, index: int) -> None:
    """Remove the member at `index`. The last member takes its place."""
    orders.holds[orders.members[index]] = False
    orders.counts.members -= 1
    orders.members[index] = orders.members[orders.counts.members]


@inline
def empty(orders: OrderSet) -> None:
    for order in orders.members[: orders.counts.members]:
        orders.holds[order] = False
    orders.counts.members = 0


@inline
def has_day(days: int, day: int) -> bool:
    return bool(days >> day & 1)
