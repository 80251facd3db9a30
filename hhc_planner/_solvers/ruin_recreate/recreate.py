"""Putting unplaced visits back, one at a time, in one of several orders.

Leftovers are the visits that were already in no route before this step. The request bank may leave
a visit out at a price (see request_bank.py).
"""

import numpy as np

from ..data import NOBODY, ProblemData
from ..edits import leave_unplaced
from ..jit import Floats, Records, Rng, below, inline, kernel, uniform
from ..state import State
from .insertion import apply_insertion, cheapest_insertion
from .workspace import InsertionOptions, Workspace

# On a day that is too full, only so many of the visits left over get another try in a step.
RETRIED = 6


@inline
def pick_leftovers(state: State, rng: Rng) -> int:
    """Draw the unplaced visits that get another try, and move them to the end of their list.

    Returns where they begin.
    """
    leftovers = state.counts.unplaced
    first: int = max(leftovers - RETRIED, 0)
    for index in range(leftovers - 1, first - 1, -1):
        drawn = below(rng, index + 1)
        state.unplaced[index], state.unplaced[drawn] = state.unplaced[drawn], state.unplaced[index]
    return first


@kernel
def recreate(data: ProblemData, state: State, options: InsertionOptions, space: Workspace) -> None:
    """Place each of the step's visits where it costs least, unless the request bank is cheaper."""
    count = state.counts.unplaced
    first = min(options.first_unplaced, count)
    _order(data, state, first, space.keys, space.rng)
    state.counts.unplaced = first
    for index in range(first, count):
        visit = state.unplaced[index]
        insertion = cheapest_insertion(data, state, visit, options, space)
        if insertion.cost < space.bank_price[visit]:
            apply_insertion(data, state, visit, insertion, space)
            space.refused_at[visit] = NOBODY
        else:
            leave_unplaced(state, visit)
            space.refused_at[visit] = options.since_version


@inline
def _order(data: ProblemData, state: State, first: int, keys: Floats, rng: Rng) -> None:
    """Sort the step's visits by a key that is drawn for it. They are only a dozen or so."""
    kind, by_priority = below(rng, 10), uniform(rng) < 0.5
    for index in range(first, state.counts.unplaced):
        visit = state.unplaced[index]
        key = _key(data, data.visits[visit], kind) + uniform(rng)
        key += by_priority * 2.0**32 * data.visits[visit].rank
        place = index
        while place > first and keys[place - 1] > key:
            keys[place], state.unplaced[place] = keys[place - 1], state.unplaced[place - 1]
            place -= 1
        keys[place], state.unplaced[place] = key, visit


@inline
def _key(data: ProblemData, given: Records, kind: int) -> float:
    """The sort key of this `kind`.

    They put first the narrowest window, the earliest, the latest, the home furthest from the base,
    the nearest, or the longest care. Any higher `kind` leaves the order to chance.
    """
    from_base = np.int64(data.leg[0, data.caregivers[0].start_place, given.place])
    closes = min(given.close, given.due)
    keys = (
        closes - given.open,
        given.open,
        -closes,
        -from_base,
        from_base,
        -given.service * given.staff,
    )
    return float(keys[kind]) if kind < len(keys) else 0.0
