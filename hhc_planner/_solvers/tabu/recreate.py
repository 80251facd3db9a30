"""Putting unplaced visits back, one at a time, in one of several orders."""

import numpy as np

from ..day import Day
from ..jit import Floats, Records, Rng, below, inline, kernel, uniform
from ..plan import Plan
from .insertion import Round, Workspace, insert
from .pinned import insert_pinned

# On a day that is too full, only so many of the visits left over get another try in a round.
RETRIED = 6


@kernel
def pick_leftovers(plan: Plan, rng: Rng) -> int:
    """Move a few of the unplaced to the end of their list. Returns where they begin."""
    leftovers = plan.tally[0].unplaced
    first = max(leftovers - RETRIED, 0)
    for index in range(leftovers - 1, first - 1, -1):
        drawn = below(rng, index + 1)
        plan.unplaced[index], plan.unplaced[drawn] = plan.unplaced[drawn], plan.unplaced[index]
    return first


@kernel
def recreate(day: Day, plan: Plan, this: Round, space: Workspace) -> None:
    """Try to place the round's visits. Those that do not fit stay unplaced."""
    first, count = this.first_unplaced, plan.tally[0].unplaced
    _order(day, plan, first, space.keys, space.rng)
    plan.tally[0].unplaced = first
    for index in range(first, count):
        visit = plan.unplaced[index]
        if day.visits[visit].pinned:
            placed = insert_pinned(day, plan, visit, this, space)
        else:
            placed = insert(day, plan, visit, this.opens_route and index == first, this, space)
        if not placed:
            plan.unplaced[plan.tally[0].unplaced] = visit
            plan.tally[0].unplaced += 1


@kernel
def _order(day: Day, plan: Plan, first: int, keys: Floats, rng: Rng) -> None:
    """Sort by a key drawn for this round, by insertion: there are a dozen or so."""
    kind, by_priority = below(rng, 10), uniform(rng) < 0.5
    for index in range(first, plan.tally[0].unplaced):
        visit = plan.unplaced[index]
        key = _key(day, day.visits[visit], kind) + uniform(rng)
        key += by_priority * 2.0**32 * day.visits[visit].rank
        place = index
        while place > first and keys[place - 1] > key:
            keys[place], plan.unplaced[place] = keys[place - 1], plan.unplaced[place - 1]
            place -= 1
        keys[place], plan.unplaced[place] = key, visit


@inline
def _key(day: Day, given: Records, kind: int) -> float:
    from_base = np.int64(day.leg[day.caregivers[0].start_place, given.place])
    keys = (
        given.close - given.open,
        given.open,
        -given.close,
        -from_base,
        from_base,
        -given.service * given.staff,
    )
    return float(keys[kind]) if kind < len(keys) else 0.0
