"""Ways to take part of a plan apart."""

import numpy as np

from ..day import NOBODY, Day
from ..jit import Ints, Rng, below, kernel, uniform
from ..plan import Plan, position_of, remove
from .tuning import Tuning


@kernel
def remove_strings(day: Day, plan: Plan, near: Ints, tuning: Tuning, rng: Rng) -> None:
    """Remove a run of consecutive visits from each of a few routes that pass close together.

    After Christiaens and Vanden Berghe's slack induction by string removals.
    """
    used = 0
    for route in range(len(plan.routes)):
        used += plan.routes[route].length > 0
    longest = min(tuning.longest_string, len(day.visits) / max(used, 1))
    strings = int(1 + uniform(rng) * (4 * tuning.mean_removed / (1 + longest) - 1))
    untouched = plan.tally[0].edits
    for visit in near:
        route = plan.seats[visit, 0]
        if route == NOBODY or plan.routes[route].version > untouched:
            continue
        count = int(1 + uniform(rng) * min(plan.routes[route].length, longest))
        _remove_string(day, plan, route, position_of(plan, route, visit), count, tuning, rng)
        strings -= 1
        if strings <= 0:
            return


@kernel
def _remove_string(
    day: Day, plan: Plan, route: int, through: int, count: int, tuning: Tuning, rng: Rng
) -> None:
    length, spared = plan.routes[route].length, 0
    if 1 < count < length and uniform(rng) < tuning.split_rate:
        spared = 1 + below(rng, length - count)
    span = count + spared
    lowest, highest = max(1, through - span + 1), min(through, length - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    ahead = 1 + below(rng, count - 1) if spared else count
    if spared:
        remove(day, plan, route, first + ahead + spared, count - ahead)
    remove(day, plan, route, first, ahead)


@kernel
def empty_route(day: Day, plan: Plan, rng: Rng) -> int:
    """Remove every visit of a route, more often a short one. Returns one of them, or NOBODY."""
    chosen, lowest = NOBODY, np.inf
    for route in range(len(plan.routes)):
        draw = plan.routes[route].length * uniform(rng)
        if plan.routes[route].length and draw < lowest:
            chosen, lowest = route, draw
    if chosen == NOBODY:
        return NOBODY
    length = plan.routes[chosen].length
    visit = plan.stops[chosen, 1 + below(rng, length)].visit
    remove(day, plan, chosen, 1, length)
    return int(visit)
