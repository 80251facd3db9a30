"""Making a state keep every rule, by giving up as little of it as will do.

An agreed start is the one time fixed for a synchronised visit, whose start matters to other routes
too (see state.py). A promised start is the time that a published plan gave the patient. A visit
waits for it, unless the promise is released.
"""

from ..attendance import may_attend
from ..data import ProblemData
from ..edits import agree_start, remove
from ..jit import inline, kernel
from ..labels import OWED, TAKEN, arrival_after_break
from ..refresh import refresh
from ..state import State, partner_route
from ..ticks import NEVER
from .start_ranges import first_allowed
from .synchronisation import team_arrival

_DELAYS_PER_VISIT = 8  # after so many, agreed starts are chasing each other round a circle


@kernel
def repair(data: ProblemData, state: State) -> None:
    """Put off or remove visits until every rule holds. Mending one route can break another."""
    delays, version = _DELAYS_PER_VISIT * len(data.visits), -1
    while version < state.counts.edits:
        version = state.counts.edits
        for route in range(len(state.routes)):
            position, is_late = _first_fault(data, state, route)
            if not position:
                continue
            delays -= 1
            if is_late and delays > 0 and _put_off(data, state, route, position):
                continue
            if not (is_late and _release_a_promise(data, state, route, position)):
                remove(data, state, route, _nearest_visit(data, state, route, position), 1)


@inline
def _first_fault(data: ProblemData, state: State, route: int) -> tuple[int, bool]:
    """The first stop that breaks a rule, or 0, and whether its time is what is wrong."""
    sums, stops, labels = state.routes[route], state.stops[route], state.labels[route]
    for position in range(1, sums.length + 1):
        visit = stops[position].visit
        if not may_attend(data, state, visit, route, partner_route(state, visit, route)):
            return position, False
        if data.visits[visit].open > data.visits[visit].close:
            return position, False
    for position in range(1, sums.length + 2 if sums.visits else 0):
        stop = stops[position]
        is_late = stop.ready - stop.service > stop.close or stop.ready == NEVER
        if sums.walked and labels[position, TAKEN].ready == NEVER:
            is_late |= labels[position, OWED].ready > data.caregivers[route].break_close
        if stop.synchronised:
            is_late |= first_allowed(data, state, stop.visit, stop.open) > stop.open
        if is_late:
            return position, True
    return 0 if sums.feasible else sums.length + 1, False


@inline
def _put_off(data: ProblemData, state: State, route: int, position: int) -> bool:
    """Delay a start that routes share, such as a two-person visit's, if its window allows.

    Returns whether it was delayed. A stop that is not synchronised never is.
    """
    stop = state.stops[route, position]
    if not stop.synchronised:
        return False
    start = max(stop.open, team_arrival(data, state, stop.visit))
    if start == stop.open and data.caregivers[route].break_length:
        start = first_allowed(data, state, stop.visit, start)
        if start == stop.open:
            start = arrival_after_break(data, state, route, position - 1, stop.place + 0)
    start = first_allowed(data, state, stop.visit, start)
    if not stop.open < start <= data.visits[stop.visit].close:
        return False
    agree_start(data, state, stop.visit, start)
    return True


@inline
def _release_a_promise(data: ProblemData, state: State, route: int, position: int) -> bool:
    """Stop waiting for the last promised start before `position`, if there is one."""
    for earlier in range(min(position, state.routes[route].length), 0, -1):
        stop, before = state.stops[route, earlier], state.stops[route, earlier - 1]
        given = data.visits[stop.visit]
        if not stop.synchronised and stop.open > max(given.open, before.ready + stop.leg):
            stop.open = given.open
            refresh(data, state, route)
            return True
    return False


@inline
def _nearest_visit(data: ProblemData, state: State, route: int, position: int) -> int:
    """The position of the last visit up to `position`, or else of the first after it."""
    nearest = 0
    for own in range(1, state.routes[route].length + 1):
        if not data.visits[state.stops[route, own].visit].busy and (own <= position or not nearest):
            nearest = own
    return nearest
