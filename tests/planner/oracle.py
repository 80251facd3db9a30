"""The best timetable of a tiny day, by trying everything. It knows every rule but traffic."""

from collections import defaultdict
from functools import cache
from itertools import combinations, pairwise, permutations, product

import pytest

from hhc_planner._timetable import Rest, Route, Stop, Timetable, Unassigned

SLACK_S = 1e-9


def rank(problem, timetable):
    """Lower is better: visits left out at each priority, idle caregivers, then the cost."""
    left_out = [entry.visit.priority for entry in timetable.unassigned]
    priorities = sorted({visit.priority for visit in problem.visits})
    used = [route for route in timetable.routes if route.stops]
    idle = len(problem.caregivers) - len(used) if problem.rules.spread_work else 0
    cost = timetable.value(problem.objective) + soft_cost(problem, timetable.routes)
    return (*map(left_out.count, priorities), idle, cost)


def soft_cost(problem, routes):
    rules = problem.rules
    teams = defaultdict(set)
    for route in routes:
        for stop in route.stops:
            teams[stop.visit.visit_id].add(route.caregiver.caregiver_id)
    strangers = sum(not team & problem.familiar.get(visit, team) for visit, team in teams.items())
    moves = sum(len(team - problem.promised.get(visit, team)) for visit, team in teams.items())
    used = [work_s(route) for route in routes if route.stops]
    if rules.spread_work:
        mean = sum(map(work_s, routes)) / max(1, len(problem.caregivers))
    else:
        mean = sum(used) / max(1, len(used))
    excess = sum(max(0, own - mean) for own in used) + sum(route.travel_s for route in routes)
    return rules.continuity_s * strangers + rules.move_s * moves + rules.balance * excess


def work_s(route):
    return route.travel_s + sum(stop.visit.duration_s for stop in route.stops)


def assert_optimal(problem, timetable):
    best = rank(problem, brute_force(problem))
    found = rank(problem, timetable)
    assert found == pytest.approx(best, abs=0.01), f"{found} against brute force's {best}"


def brute_force(problem):
    assert problem.traffic is None
    people = range(len(problem.caregivers))

    @cache
    def workdays(who, visits):
        """Each order and place of the break that works for this caregiver alone."""
        slots = range(2 * len(visits) + 2) if problem.caregivers[who].rest else [None]
        options = [(who, order, slot) for order in permutations(visits) for slot in slots]
        found = [(day, route) for day in options if (route := walk(problem, *day, {}))]
        if found or visits:
            return found
        straight_back = who, (), None  # always allowed, but a break is taken if it fits
        return [(straight_back, walk(problem, *straight_back, {}))]

    best, best_rank = None, None
    for teams in product(*(teams_for(problem, visit) for visit in problem.visits)):
        shares = [tuple(v for v, team in enumerate(teams) if who in team) for who in people]
        out = [who for who in people if shares[who] or problem.bases[who].under_way]
        unassigned = tuple(
            Unassigned(visit=visit, reason="day_full", detail="")
            for visit, team in zip(problem.visits, teams, strict=True)
            if not team
        )
        for choice in product(*(workdays(who, shares[who]) for who in out)):
            # Waiting for each other only ever makes things later.
            apart = Timetable(routes=tuple(route for _, route in choice), unassigned=unassigned)
            if best and rank(problem, apart) >= best_rank:
                continue
            for routes in joint_schedules(problem, [day for day, _ in choice]):
                timetable = Timetable(routes=routes, unassigned=unassigned)
                if not best or rank(problem, timetable) < best_rank:
                    best, best_rank = timetable, rank(problem, timetable)
    return best


def teams_for(problem, visit):
    """Who may make the visit together; the last team is nobody."""
    for team in combinations(range(len(problem.caregivers)), visit.staff):
        people = [problem.caregivers[who] for who in team]
        ids = {person.caregiver_id for person in people}
        if (
            any(visit.skills <= person.skills for person in people)
            and visit.caregiver in {None, *ids}
            and not ids & visit.excluded_caregivers
        ):
            yield team
    yield ()


def joint_schedules(problem, days):
    """The earliest routes in which partners meet, for each order of each patient's visits."""
    by_patient = defaultdict(list)
    for index in sorted({index for _, order, _ in days for index in order}):
        by_patient[problem.visits[index].patient_id].append(problem.visits[index])
    for orders in product(*map(permutations, by_patient.values())):
        sequence = [pair for order in orders for pair in pairwise(order)]
        if (routes := settle(problem, days, sequence)) is not None:
            yield routes


def settle(problem, days, sequence):
    """Push starts later until they agree. If they never do, the waits go round in a circle."""
    not_before = {}
    for _ in range(2 * len(problem.visits) + 2):
        routes = tuple(walk(problem, *day, not_before) for day in days)
        if None in routes:
            return None
        stops = [stop for route in routes for stop in route.stops]
        for stop in stops:
            not_before[stop.visit] = max(not_before.get(stop.visit, 0), stop.start_s)
        for first, second in sequence:
            not_before[second] = max(not_before[second], not_before[first] + first.duration_s)
        if all(stop.start_s >= not_before[stop.visit] - SLACK_S for stop in stops):
            return routes
    return None


def walk(problem, who, order, slot, not_before):
    """The earliest route through `order`, or None. Slot 2k is before leg k; 2k + 1 is after."""
    person, base = problem.caregivers[who], problem.bases[who]
    visits = [problem.visits[index] for index in order]
    path = [base.start, *(problem.visit_places[index] for index in order), base.end]
    now_s, rest, stops = person.shift_start_s, None, []

    def rest_if(this_slot):
        nonlocal now_s, rest
        if this_slot == slot:
            start_s = max(now_s, person.rest.earliest_s)
            now_s = start_s + person.rest.duration_s
            rest = Rest(start_s=start_s, end_s=now_s)

    for leg, (visit, places) in enumerate(zip([*visits, None], pairwise(path), strict=True)):
        rest_if(2 * leg)
        if leg == 0:
            depart_s = now_s
        travel_s = problem.travel_s.item(places)
        arrival_s = now_s = now_s + travel_s
        rest_if(2 * leg + 1)
        if visit:
            start_s = max(now_s, visit.earliest_s, not_before.get(visit, 0))
            end_s = start_s + visit.duration_s
            times = {"travel_s": travel_s, "arrival_s": arrival_s, "start_s": start_s}
            stops.append(Stop(visit=visit, end_s=end_s, **times))
            now_s = end_s + problem.rules.buffer_s
    if (visits or rest) and not (
        now_s <= person.shift_end_s + SLACK_S
        and all(stop.start_s <= stop.visit.latest_s + SLACK_S for stop in stops)
        and (rest is None or rest.start_s <= person.rest.latest_s + SLACK_S)
        and sum(visit.demand for visit in visits) <= person.capacity + SLACK_S
        and (person.max_visits is None or len(visits) <= person.max_visits)
    ):
        return None
    return Route(
        caregiver=person,
        depart_s=depart_s,
        stops=tuple(stops),
        return_travel_s=travel_s,
        return_s=arrival_s,
        rest=rest,
    )
