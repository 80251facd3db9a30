"""Taking one neighbourhood out of a few days, and its orders off their other days.

An order is a set of visits that are made on each day of one pattern, and a pattern is one choice of
days for it. To take an order up is to list it for putting back, and to withdraw it is to remove its
visits from some days. A string is a run of consecutive stops, and a cluster is the orders nearest
to one. A leftover is an order with visits left out.
"""

from ..data import NOBODY
from ..edits import remove_visit
from ..jit import Rng, below, inline, kernel, uniform
from ..ruin_recreate.ruin import make_room
from ..ruin_recreate.step import MAKE_ROOM_RATE, PATIENCE, ruin
from ..state import is_placed
from .horizon import Horizon, add, drop, has_day
from .recreate import options_for


@kernel
def ruin_days(horizon: Horizon, travel_weight: float) -> None:
    """Remove visits around one order, as a cluster or as strings."""
    rng, orders, tuning = horizon.rng, horizon.given.orders, horizon.tuning
    order = _draw_leftover(horizon)
    order = below(rng, len(orders)) if order == NOBODY else order
    days = horizon.given.patterns[horizon.choices.trial[order].pattern].days
    if days == 0 or horizon.choices.trial[order].missed:
        take_up(horizon, order)
        days = orders[order].possible_days
    if days and uniform(rng) < tuning.cluster_rate:
        _withdraw_cluster(horizon, order, _draw_day(days, rng))
    elif days:
        _ruin_day(horizon, _draw_day(days, rng), order, travel_weight)
    removed = horizon.removed
    while removed.counts.members and uniform(rng) < tuning.another_day_rate:
        # Make room on a day to which one of the removed orders could move.
        order = removed.members[below(rng, removed.counts.members)]
        days = orders[order].possible_days & ~horizon.tally.changed_days
        if days == 0:
            break
        _ruin_day(horizon, _draw_day(days, rng), order, travel_weight)
    if uniform(rng) < tuning.withdrawal_rate:
        for order in removed.members[: removed.counts.members]:
            withdraw(horizon, order, ~orders[order].certain_days)


@inline
def _withdraw_cluster(horizon: Horizon, near: int, index: int) -> None:
    """Remove the orders nearest to `near` on the day `index`, from whichever days they have now."""
    day, count = horizon.days[index], 2 + below(horizon.rng, horizon.tuning.largest_cluster - 1)
    for visit in day.space.nearest[horizon.given.first_visit[near, index], :count]:
        take_up(horizon, day.order_of[visit])
        withdraw(horizon, day.order_of[visit], -1)


@inline
def _draw_leftover(horizon: Horizon) -> int:
    """Draw an order to make room for, or NOBODY. One that never fits is drawn ever less often."""
    leftovers, rng = horizon.leftovers, horizon.rng
    while leftovers.counts.members:
        index = below(rng, leftovers.counts.members)
        order = leftovers.members[index]
        if horizon.choices.trial[order].missed:
            is_drawn = uniform(rng) * (2 + horizon.by_order[order].left_out / PATIENCE) < 1
            return int(order) if is_drawn else NOBODY
        drop(leftovers, index)
    return NOBODY


@inline
def _draw_day(days: int, rng: Rng) -> int:
    """Draw one of a set of days."""
    drawn, seen, day = 0, 0, 0
    while days >> day:
        if has_day(days, day):
            seen += 1
            drawn = day if below(rng, seen) == 0 else drawn
        day += 1
    return drawn


@kernel
def _ruin_day(horizon: Horizon, index: int, near: int, travel_weight: float) -> None:
    """Remove strings around the order `near` on one day, and take up those that lose a visit."""
    day = horizon.days[index]
    state, seed = day.trial, horizon.given.first_visit[near, index]
    horizon.tally.changed_days |= 1 << index
    options = options_for(horizon, index, travel_weight)
    is_left_out = horizon.choices.trial[near].missed and not is_placed(state, seed)
    if is_left_out and uniform(horizon.rng) < MAKE_ROOM_RATE:
        make_room(day.data, state, seed, horizon.rng)
    ruin(day.data, state, seed, options, day.space, horizon.tuning.day)
    while state.counts.unplaced:
        state.counts.unplaced -= 1
        order = day.order_of[state.unplaced[state.counts.unplaced]]
        take_up(horizon, order)
        withdraw(horizon, order, 1 << index)


@kernel
def take_up(horizon: Horizon, order: int) -> None:
    """Have an order put back in this iteration. It keeps the days on which it is served in full."""
    if horizon.removed.holds[order] or not horizon.by_order[order].is_admitted:
        return
    add(horizon.removed, order)
    choice = horizon.choices.trial[order]
    days = horizon.by_order[order].kept_days = horizon.given.patterns[choice.pattern].days
    if choice.missed:
        for index in range(len(horizon.by_day)):
            if has_day(days, index) and not _is_served(horizon, order, index):
                withdraw(horizon, order, 1 << index)


@inline
def _is_served(horizon: Horizon, order: int, index: int) -> bool:
    """Whether all of the order's visits are placed on the day `index`."""
    day, visit = horizon.days[index], horizon.given.first_visit[order, index]
    while visit != NOBODY and is_placed(day.trial, visit):
        visit = day.next_visit[visit]
    return bool(visit == NOBODY)


@kernel
def withdraw(horizon: Horizon, order: int, days: int) -> None:
    """Take an order that has been taken up off these days."""
    days &= horizon.by_order[order].kept_days
    horizon.by_order[order].kept_days &= ~days
    for index in range(len(horizon.by_day)):
        if not has_day(days, index):
            continue
        day, visit = horizon.days[index], horizon.given.first_visit[order, index]
        state = day.trial
        while visit != NOBODY:
            if is_placed(state, visit):
                horizon.tally.changed_days |= 1 << index
                remove_visit(day.data, state, visit)
                state.counts.unplaced -= 1
            visit = day.next_visit[visit]
