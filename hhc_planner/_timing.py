"""From the order of visits to clock times, in the real traffic."""

import math
from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise

from ._errors import InvalidPlanError
from ._problem import Problem, Solution, Traffic
from ._reasons import explain
from ._timetable import Rest, Route, Stop, Timetable

_EPSILON_S = 1e-7


def make_timetable(problem: Problem, solution: Solution) -> Timetable:
    """Time each route as early as it can run, and say why each unassigned visit is."""
    routes = [
        _best_route(problem, solution, index)
        for index, visits in enumerate(solution.routes)
        if visits or problem.bases[index].under_way
    ]
    unassigned = [explain(problem, visit) for visit in solution.unassigned]
    return Timetable(routes=tuple(routes), unassigned=tuple(unassigned))


def drive_s(traffic: Traffic | None, free_s: float, leave_s: float) -> float:
    """How long a leg of `free_s` in the matrix takes from `leave_s`."""
    if traffic is None:
        return free_s
    parking_s = min(traffic.parking_s, free_s)
    left_s, time_s = free_s - parking_s, leave_s
    period = max(bisect_right(traffic.starts_s, time_s) - 1, 0)
    for change_s in traffic.starts_s[period + 1 :]:
        covered_s = (change_s - time_s) / traffic.factors[period]
        if covered_s >= left_s:
            break
        left_s, time_s, period = left_s - covered_s, change_s, period + 1
    return math.ceil(time_s - leave_s + left_s * traffic.factors[period] + parking_s - _EPSILON_S)


def _best_route(problem: Problem, solution: Solution, index: int) -> Route:
    """Try the break at both ends of each leg, and keep the best timing that holds."""
    person, leg_count = problem.caregivers[index], len(solution.routes[index]) + 1
    if person.rest is None:
        return _leave_late(problem, solution, index, _timed(problem, solution, index, None))
    options = [_timed(problem, solution, index, slot) for slot in range(2 * leg_count)]
    valid = [route for route in options if _on_time(route, solution, index)]
    if not valid and leg_count == 1:
        return _timed(problem, solution, index, None)
    if not valid:
        raise InvalidPlanError(f"The route of {person.caregiver_id} has no room for the break.")
    middle_s = (person.rest.earliest_s + person.rest.latest_s) / 2

    def preference(route: Route) -> tuple[float, ...]:
        assert route.rest is not None
        off_middle_s = abs(route.rest.start_s - middle_s)
        return round(route.value(problem.objective), 6), round(route.return_s, 6), off_middle_s

    return _leave_late(problem, solution, index, min(valid, key=preference))


def _timed(problem: Problem, solution: Solution, index: int, rest_slot: int | None) -> Route:
    """The earliest timing. Slot 2k puts the break before leg k, and slot 2k + 1 after it."""
    person, base, visits = problem.caregivers[index], problem.bases[index], solution.routes[index]
    places = [base.start, *(problem.visit_places[visit] for visit in visits), base.end]
    time_s, depart_s, rest, stops = person.shift_start_s, 0.0, None, []

    def rest_from(free_s: float) -> Rest:
        assert person.rest is not None
        start_s = max(free_s, person.rest.earliest_s)
        return Rest(start_s=start_s, end_s=start_s + person.rest.duration_s)

    for leg, (here, there) in enumerate(pairwise(places)):
        if rest_slot == 2 * leg:
            rest = rest_from(time_s)
            time_s = rest.end_s
        if leg == 0:
            depart_s = time_s
        travel_s = drive_s(problem.traffic, float(problem.travel_s[here, there]), time_s)
        time_s = arrival_s = time_s + travel_s
        if rest_slot == 2 * leg + 1:
            rest = rest_from(time_s)
            time_s = rest.end_s
        if leg < len(visits):
            visit = problem.visits[visits[leg]]
            start_s = max(time_s, visit.earliest_s, solution.starts_s.get(visits[leg], 0))
            end_s = start_s + visit.duration_s
            stops.append(
                Stop(
                    visit=visit,
                    travel_s=travel_s,
                    arrival_s=arrival_s,
                    start_s=start_s,
                    end_s=end_s,
                )
            )
            time_s = end_s + problem.rules.buffer_s
    return Route(
        caregiver=person,
        depart_s=depart_s,
        stops=tuple(stops),
        return_travel_s=travel_s,
        return_s=arrival_s,
        rest=rest,
    )


def _on_time(route: Route, solution: Solution, index: int) -> bool:
    person = route.caregiver
    assert route.rest is not None
    assert person.rest is not None
    overruns_s = [
        route.rest.start_s - person.rest.latest_s,
        max(route.return_s, route.rest.end_s) - person.shift_end_s,
        *(
            stop.start_s
            - max(solution.starts_s.get(visit, stop.visit.latest_s), stop.visit.earliest_s)
            for visit, stop in zip(solution.routes[index], route.stops, strict=True)
        ),
    ]
    return max(overruns_s) <= _EPSILON_S


def _leave_late(problem: Problem, solution: Solution, index: int, route: Route) -> Route:
    """Wait at the base and not at the first door. No visit moves."""
    if not route.stops or problem.bases[index].under_way:
        return route
    first = route.stops[0]
    due_s = first.start_s
    if route.rest is not None and first.arrival_s <= route.rest.start_s < due_s:
        due_s = route.rest.start_s
    door = problem.visit_places[solution.routes[index][0]]
    free_s = float(problem.travel_s[problem.bases[index].start, door])
    # Leaving later never arrives earlier, so the last whole second of delay can be bisected.
    delays_s = range(int(due_s - route.depart_s) + 1)

    def arrival_s(delay_s: int) -> float:
        leave_s = route.depart_s + delay_s
        return leave_s + drive_s(problem.traffic, free_s, leave_s)

    delay_s = max(bisect_right(delays_s, due_s, key=arrival_s) - 1, 0)
    depart_s = route.depart_s + delay_s
    travel_s = drive_s(problem.traffic, free_s, depart_s)
    if problem.objective == "travel" and travel_s > first.travel_s:
        return route
    first = replace(first, travel_s=travel_s, arrival_s=depart_s + travel_s)
    return replace(route, depart_s=depart_s, stops=(first, *route.stops[1:]))
