"""Which visits are near each other in place and time, and so which routes to try first for one.

Those routes are the visit's shortlist. A step is one ruin and recreate of the plan.
"""

import numpy as np

from ..data import NOBODY, ProblemData
from ..jit import Floats, Ints, inline
from ..state import State, list_changed
from .workspace import InsertionOptions, Workspace

_KEPT = 120  # neighbours of each visit; rows of 128 would compete for the same cache lines
_TIME_AFFINITY = 0.1  # what a second of waiting counts for, beside one of driving
_ROWS_AT_ONCE = 32


def nearest_visits(data: ProblemData) -> Ints:
    """For each visit: itself, then those that could most nearly come just before or after it."""
    visits, count = data.visits, data.rules.visit_count
    places, service = np.array(visits.place), visits.service.astype(float)
    opens, closes = visits.open.astype(float), np.minimum(visits.close, visits.due).astype(float)
    nearest = np.empty((len(visits), min(_KEPT, count)), np.int64)
    for first in range(0, len(visits), _ROWS_AT_ONCE):
        rows = np.arange(first, min(first + _ROWS_AT_ONCE, len(visits)))
        own, all_ = np.s_[rows, None], np.s_[:count]
        out, into = (legs[0, places[rows]][:, places[all_]] for legs in (data.leg, data.leg_into))
        gap_after = _gap(opens[own], closes[own], service[own] + out, opens[all_], closes[all_])
        gap_before = _gap(opens[all_], closes[all_], service[all_] + into, opens[own], closes[own])
        distance = np.minimum(out + _TIME_AFFINITY * gap_after, into + _TIME_AFFINITY * gap_before)
        distance[rows[:, None] == np.arange(count)] = -1
        some = np.sort(np.argpartition(distance, nearest.shape[1] - 1)[:, : nearest.shape[1]])
        order = np.argsort(np.take_along_axis(distance, some, 1), kind="stable")
        nearest[rows] = np.take_along_axis(some, order, 1)
    return nearest


def _gap(
    opens: Floats, closes: Floats, apart: Floats, then_opens: Floats, then_closes: Floats
) -> Floats:
    """The least waiting or lateness at a visit reached `apart` ticks after another starts."""
    return np.maximum(np.maximum(then_opens - closes - apart, opens + apart - then_closes), 0)


def typical_leg(data: ProblemData, nearest: Ints) -> float:
    """The scale of a small change to a plan: the mean leg to a visit's closest few, in ticks."""
    visits = data.visits[: data.rules.visit_count]
    legs = data.leg[0, visits.place[:, None], visits.place[nearest[: len(visits), 1:11]]]
    legs = legs[legs <= (data.caregivers.close - data.caregivers.start).max()]  # the others: no way
    return max(float(legs.mean()) if legs.size else 0.0, 0.05 * visits.service.mean(), 1.0)


@inline
def list_likely(state: State, visit: int, options: InsertionOptions, space: Workspace) -> int:
    """Begin `space.order` with the routes that this step changed, and those that pass near.

    Returns how many they are.
    """
    space.counts.lists += 1
    this_list = space.listed[NOBODY] = space.counts.lists
    count = list_changed(state, options.since_version, space.order)
    for index in range(count):
        space.listed[np.uint64(space.order[index])] = this_list
    for neighbour in space.nearest[visit, 1 : 1 + options.shortlist]:
        route = state.route_of[np.uint64(neighbour), 0]
        space.order[np.uint64(count)] = route
        count += space.listed[route] != this_list
        space.listed[route] = this_list
    return count


@inline
def has_refused(
    state: State, route: int, visit: int, options: InsertionOptions, space: Workspace
) -> bool:
    """Whether the route is as it was when the visit last found no place.

    Steps with no shortlist try it again, since the bank's price may have risen.
    """
    return bool(options.shortlist and state.routes[route].version <= space.refused_at[visit])


@inline
def list_the_others(state: State, space: Workspace, count: int) -> None:
    """Add all other routes to `space.order`, behind the `count` that `list_likely` put there."""
    for route in range(len(state.routes)):
        space.order[count] = route
        count += space.listed[route] != space.counts.lists
