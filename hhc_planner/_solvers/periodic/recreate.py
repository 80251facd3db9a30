"""Putting the removed orders back, each on the pattern that serves most and then costs least.

An order is a set of visits that are made on each day of one pattern, and a pattern is one choice of
days for it. Its kept days are those from which it was not removed.
"""

import numpy as np

from ..data import NOBODY
from ..jit import below, inline, kernel, uniform
from ..ruin_recreate.insertion import apply_insertion, cheapest_insertion, insert_unsynchronised
from ..ruin_recreate.step import draw_options
from ..ruin_recreate.workspace import InsertionOptions
from .horizon import Horizon, has_day

_SHUFFLED = 3  # for each way of sorting, so many ways of not sorting


@kernel
def recreate_days(horizon: Horizon, travel_weight: float) -> None:
    """Give each removed order a pattern, and insert its visits on the days that it has not kept."""
    _sort(horizon)
    for order in horizon.removed.members[: horizon.removed.counts.members]:
        pattern, priced_days = _cheapest_pattern(horizon, order, travel_weight)
        chosen = horizon.given.patterns[pattern]
        missed = chosen.unstaffed * horizon.given.orders[order].visits
        for index in range(len(horizon.by_day)):
            if not has_day(chosen.days & ~horizon.by_order[order].kept_days, index):
                continue
            if has_day(priced_days, index) and horizon.by_day[index].price_route != NOBODY:
                _insert_as_priced(horizon, order, index)
            else:
                _price(horizon, order, index, travel_weight, True)
                missed += horizon.by_day[index].price_missed
        horizon.choices.trial[order].pattern, horizon.choices.trial[order].missed = pattern, missed


@inline
def _sort(horizon: Horizon) -> None:
    """Sort the removed orders by a key that is drawn for this iteration."""
    rng, keys, removed = (
        horizon.rng,
        horizon.given.sort_keys,
        horizon.removed.members[: horizon.removed.counts.members],
    )
    way, by_rank = below(rng, len(keys) + _SHUFFLED), uniform(rng) < 0.5
    for index in range(len(removed)):
        order = removed[index]
        key = keys[way, order] + 1e-9 * uniform(rng) if way < len(keys) else uniform(rng)
        key += by_rank * horizon.given.orders[order].rank
        horizon.by_order[order].key = key
        place = index
        while place and horizon.by_order[removed[place - 1]].key > key:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = order


@inline
def _cheapest_pattern(horizon: Horizon, order: int, travel_weight: float) -> tuple[int, int]:
    """Of the patterns with the order's kept days, the one that misses least, then costs least.

    Also returns the days that were priced, which are those in which these patterns differ.
    """
    given, patterns = horizon.given.orders[order], horizon.given.patterns
    kept, any_have, all_have = horizon.by_order[order].kept_days, 0, -1
    for pattern in range(given.first_pattern, given.end_pattern):
        if patterns[pattern].days & kept == kept:
            any_have |= patterns[pattern].days
            all_have &= patterns[pattern].days
    in_question = any_have & ~all_have
    for index in range(len(horizon.by_day)):
        if has_day(in_question, index):
            _price(horizon, order, index, travel_weight, False)
    best, fewest_missed, least_s = NOBODY, np.inf, np.inf
    for pattern in range(given.first_pattern, given.end_pattern):
        one = patterns[pattern]
        if one.days & kept != kept:
            continue
        missed, cost_s = one.unstaffed * given.visits, one.cost_s
        for index in range(len(horizon.by_day)):
            if has_day(one.days & in_question, index):
                missed += horizon.by_day[index].price_missed
                cost_s += horizon.by_day[index].price_s
        if missed < fewest_missed or (missed == fewest_missed and cost_s < least_s):
            best, fewest_missed, least_s = pattern, missed, cost_s
    return best, in_question


@kernel
def _price(horizon: Horizon, order: int, index: int, travel_weight: float, inserts: bool) -> None:
    """Note in `by_day` what an order adds to a day, and how many of its visits do not fit.

    Unless they are inserted, its visits are priced as if each were alone.
    """
    day, row = horizon.days[index], horizon.by_day[index]
    options = options_for(horizon, index, travel_weight)
    cost, care, row.price_missed, row.price_route = 0.0, 0, 0, NOBODY
    visit = horizon.given.first_visit[order, index]
    is_alone = day.next_visit[visit] == NOBODY
    while visit != NOBODY:
        insertion = cheapest_insertion(day.data, day.trial, visit, options, day.space)
        if insertion.cost == np.inf:
            row.price_missed += 1
        elif inserts:
            horizon.tally.changed_days |= 1 << index
            apply_insertion(day.data, day.trial, visit, insertion, day.space)
        else:
            given = day.data.visits[visit]
            cost += insertion.cost
            care += given.staff * given.care
            if is_alone and not (given.synchronised or insertion.pushes):
                row.price_route, row.price_after = insertion.at.route, insertion.at.after
                row.price_opens = insertion.opens
        visit = day.next_visit[visit]
    if care:
        cost += crowding_cost(horizon, index, care) - crowding_cost(horizon, index, 0)
    row.price_s = cost / day.data.rules.ticks_per_s


@inline
def _insert_as_priced(horizon: Horizon, order: int, index: int) -> None:
    """Put an order's only visit where `_price` found room for it, without searching again."""
    day, row = horizon.days[index], horizon.by_day[index]
    horizon.tally.changed_days |= 1 << index
    visit = horizon.given.first_visit[order, index]
    insert_unsynchronised(
        day.data, day.trial, visit, row.price_route, row.price_after, row.price_opens
    )


@inline
def options_for(horizon: Horizon, index: int, travel_weight: float) -> InsertionOptions:
    """Draw the options for an insertion on the day `index`."""
    day, version = horizon.days[index], horizon.by_day[index].version
    return draw_options(day.data, day.trial, version, day.space, horizon.tuning.day, travel_weight)


@inline
def crowding_cost(horizon: Horizon, index: int, more_care: int) -> float:
    """With `balance`, what it costs in ticks that a day has more than its share of the care.

    `more_care` is counted on top of what the day's trial routes hold.
    """
    day, care = horizon.days[index], more_care
    for route in range(len(day.trial.routes) if day.data.rules.balance else 0):
        care += day.trial.routes[route].care
    return float(day.data.rules.balance * max(care - horizon.given.fair_care[index], 0.0))
