"""Who may attend a visit, and what it costs that they do.

A visit's team is its caregiver and, if it takes two, a partner. A match is the set of bits that
says how a caregiver suits a visit, and a relation ties two visits together (see data.py for both).
"""

from .data import (
    ALLOWED,
    ANYONE,
    FAMILIAR,
    NOBODY,
    PROMISED,
    QUALIFIED,
    SAME_CAREGIVER,
    ProblemData,
)
from .jit import inline
from .state import State, is_placed, partner_route


@inline
def judge_attendance(data: ProblemData, state: State, route: int) -> None:
    """Check that the caregiver may make each of the route's visits, and sum what that costs."""
    sums, penalty = state.routes[route], 0.0
    for position in range(1, sums.length + 1):
        stop = state.stops[route, position]
        visit = stop.visit
        partner = partner_route(state, visit, route) if stop.synchronised else NOBODY
        sums.feasible &= may_attend(data, state, visit, route, partner)
        own = data.match[visit, route]
        if partner == NOBODY:
            penalty += move_cost(data, own) + stranger_cost(data, own)
        else:
            team = own | data.match[visit, partner]
            penalty += move_cost(data, own) + stranger_cost(data, team) / 2
    sums.attendance_penalty = penalty


@inline
def may_attend(data: ProblemData, state: State, visit: int, route: int, partner: int) -> bool:
    """Whether this caregiver may make the visit, with `partner` or with NOBODY."""
    own, given = data.match[visit, route], data.visits[visit]
    team = own if partner == NOBODY else own | data.match[visit, partner]
    if not own & ALLOWED or team & QUALIFIED != QUALIFIED or partner == route:
        return False
    for index in range(given.first_relation, given.first_relation + given.relations):
        relation = data.relations[index]
        if relation.team != ANYONE and is_placed(state, relation.other):
            one, two = state.route_of[relation.other, 0], state.route_of[relation.other, 1]
            shared = route in (one, two) or (partner != NOBODY and partner in (one, two))
            if shared != (relation.team == SAME_CAREGIVER):
                return False
    return True


@inline
def move_cost(data: ProblemData, match: int) -> float:
    """The cost of giving a visit to someone other than the caregiver who was promised."""
    return 0.0 if match & PROMISED else float(data.rules.move)


@inline
def stranger_cost(data: ProblemData, team_match: int) -> float:
    """The cost of a visit at which the patient knows nobody."""
    return 0.0 if team_match & FAMILIAR else float(data.rules.continuity)
