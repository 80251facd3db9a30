"""The first plan: the paper's greedy one, or all that still holds of a given solution.

An agreed start is the one time fixed for a synchronised visit, whose start matters to other routes
too (see state.py). A promise is the start that a published plan gave the patient. A busy time is a
fixed part of a caregiver's day, such as a meeting or the gap of a split shift.
"""

from collections import defaultdict

import numpy as np

from ..._problem import Solution
from ..data import NOBODY, ProblemData
from ..edits import clear, put, strike_from_unplaced
from ..greedy import FIRST_VEHICLE, Offers, construct, new_offers
from ..jit import Ints, Records, entry_point, inline
from ..refresh import refresh
from ..state import State, is_placed, needs_labels
from ..timing import window_at
from .chain import Chain
from .insertion_cost import position_at
from .recreate import recreate
from .repair import repair
from .synchronisation import synchronise
from .workspace import InsertionOptions, Workspace, careful_options


def first_state(data: ProblemData, chain: Chain, start: Solution | None, greedy: bool) -> State:
    """Build the first plan in the chain's trial state, and return that."""
    given = np.zeros((0, 3), np.int64) if start is None else _given_stops(data, start)
    # The paper's construction knows no rule that needs labels, and only one window for a visit.
    greedy &= start is None and not (needs_labels(data) or len(data.gaps))
    _build(data, chain.trial, given, new_offers(data), greedy, careful_options(data), chain.space)
    return chain.trial


def _given_stops(data: ProblemData, start: Solution) -> Ints:
    """Rows of route, visit and start or NOBODY, for the visits that the solution holds in full."""
    routes, routes_of = start.routes[: len(data.caregivers)], defaultdict(list)
    for route, visits in enumerate(routes):
        for visit in visits:
            routes_of[visit].append(route)
    staff = data.visits.staff[: data.rules.visit_count].tolist()
    whole = {
        visit
        for visit, own in routes_of.items()
        if 0 <= visit < len(staff) and len(own) == len(set(own)) == staff[visit]
    }
    room = (data.caregivers.max_visits + data.caregivers.busy).max() - data.caregivers.busy
    for route, visits in enumerate(routes):
        whole -= set([visit for visit in visits if visit in whole][room[route] :])
    per_s = data.rules.ticks_per_s
    starts = {
        v: round(time_s * per_s) for v, time_s in start.starts_s.items() if 0 <= time_s < np.inf
    }
    rows = [
        (route, visit, starts.get(visit, NOBODY))
        for route, visits in enumerate(routes)
        for visit in visits
        if visit in whole
    ]
    return np.array(rows, np.int64).reshape(-1, 3)


@entry_point
def _build(
    data: ProblemData,
    state: State,
    given: Ints,
    offers: Offers,
    greedy: bool,
    options: InsertionOptions,
    space: Workspace,
) -> None:
    """Lay out the `given` stops, drop those that break a rule, and place all else that fits."""
    clear(data, state)
    _lay_out(data, state, given)
    repair(data, state)
    if greedy:
        construct(data, state, offers, space.tabu, FIRST_VEHICLE, space.rng)
    recreate(data, state, options, space)
    synchronise(data, state, options.since_version, space)
    repair(data, state)


@inline
def _lay_out(data: ProblemData, state: State, rows: Ints) -> None:
    """Put the rows of `_given_stops` into their routes, whether or not they keep the rules."""
    after = 0
    for index in range(len(rows)):
        route, visit, start = rows[index, 0], rows[index, 1], rows[index, 2]
        given = data.visits[visit]
        if index and route != rows[index - 1, 0]:
            after = 0
        opens = _first_start(data, given, start)
        # A solution does not say where the busy times come.
        while after < state.routes[route].length and _comes_later(
            data, state, given, route, after, opens, start
        ):
            after += 1
        if not is_placed(state, visit):
            strike_from_unplaced(state, visit)
        stop = put(data, state, visit, route, after)
        stop.open = state.starts[visit] = opens
        stop.close = opens if given.synchronised else given.close
        refresh(data, state, route)
        after += 1
    for route in range(len(state.routes)):  # only now are the teams whole
        refresh(data, state, route)


@inline
def _first_start(data: ProblemData, given: Records, start: int) -> int:
    """The stop's earliest start: an agreed one, or a promise that the solution has kept."""
    if start == NOBODY or not given.synchronised:
        if not NOBODY < start < given.promise:
            start = given.promise
        elif start < given.promise - data.rules.retime_tolerance:
            start = NOBODY  # The solution has given the promise up.
    return start if given.open <= start <= given.close else int(given.open)


@inline
def _comes_later(
    data: ProblemData, state: State, given: Records, route: int, after: int, opens: int, start: int
) -> bool:
    """Whether the visit belongs after the busy time that follows position `after`."""
    busy = state.stops[route, after + 1]
    if start != NOBODY:
        return bool(start > busy.open)
    at = position_at(data, state, given, route, after, opens)
    start = max(at.start, window_at(data, given, at.start)[0])
    return bool(start + given.service + at.leg_out > busy.close and given.close >= busy.ready)
