"""The days and the orders as arrays for the kernels, with the state of one search.

A set of days is the bits of an integer. A fixed visit is an order with one pattern of one day.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..data import NOBODY, ProblemData
from ..jit import Floats, Ints, Records, Rng, inline, record, records
from ..ruin_recreate.workspace import Workspace
from ..state import State, overwrite
from .tuning import PeriodicTuning
from .tuple_list import TupleList

BY_SIZE, BY_WORK = 0, 1  # rows of `sort_keys`: the most on one day, and the most on all its days


class SearchDay(NamedTuple):
    """One day of a chain. Its states list no unplaced visits, since the orders know those."""

    data: ProblemData
    trial: State
    current: State
    best: State
    space: Workspace
    order_of: Ints  # [visit]
    next_visit: Ints  # [visit]: another of the same order, or NOBODY


class OrderData(NamedTuple):
    """What a search reads of the orders and never changes."""

    orders: Records
    patterns: Records
    first_visit: NDArray[np.int32]  # [order, day]
    sort_keys: Floats  # [way of sorting, order]: which is put back first
    fair_care: Floats  # [day]: its share of all the care, by its hours on duty, in its own ticks


class OrderSet(NamedTuple):
    """A set of orders that kernels can add to and go through without allocating."""

    members: Ints  # the first `counts.members` of these
    holds: NDArray[np.bool_]  # [order]
    counts: Records  # one row


class Choices(NamedTuple):
    """Each order's pattern and how many of its visits are left out, in a chain's three plans."""

    trial: Records
    current: Records
    best: Records


class Horizon(NamedTuple):
    """One annealing chain over all the days."""

    days: TupleList[SearchDay]
    given: OrderData
    choices: Choices
    by_day: Records
    by_order: Records
    by_rank: Records
    tally: Records  # one row; `leader` is the order whose pattern this iteration has decided
    removed: OrderSet  # in this iteration
    leftovers: OrderSet  # with visits left out, now or lately
    unsaved: OrderSet  # changed since the best plan
    rng: Rng
    tuning: PeriodicTuning


# A horizon as Python hands it to an entry point: alone in a list. Numba would need two milliseconds
# at each call to find the type of the bare tuple.
PeriodicChain = TupleList[Horizon]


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
    )
    return Horizon(
        TupleList(days),
        given,
        Choices(choices, choices.copy(), choices.copy()),
        by_day,
        records(count, is_admitted=np.bool_, kept_days=whole, left_out=whole, key=np.float64),
        # Visits left out: the trial's less the current plan's, and that one's less the best's.
        records(int(given.orders.rank.max()) + 1, trial=whole, current=whole),
        record(leader=NOBODY, changed_days=0, unsaved_days=0, above_best_s=0.0),
        removed=_new_set(count),
        leftovers=_new_set(count),
        unsaved=_new_set(count),
        rng=rng,
        tuning=tuning,
    )


def copy_search(source: Horizon, target: Horizon) -> None:
    """Have `target` go on from where `source` is, with its own random numbers."""
    for index in range(len(source.by_day)):
        theirs, own = source.days[index], target.days[index]
        for name in ("trial", "current", "best"):
            overwrite(getattr(own, name), getattr(theirs, name))
        own.trial.counts.edits = theirs.trial.counts.edits
    for own_choices, their_choices in zip(target.choices, source.choices, strict=True):
        own_choices[:] = their_choices
    target.by_day[:], target.by_order[:] = source.by_day, source.by_order
    target.by_rank[:] = source.by_rank
    target.tally.unsaved_days = source.tally.unsaved_days
    target.tally.above_best_s = source.tally.above_best_s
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
