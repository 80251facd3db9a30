"""The best timetable of a tiny day, by trying everything. It knows every rule but `on_time`.

Each visit starts as early as the others let it, or at its promised time.
"""

from collections import defaultdict
from functools import cache
from itertools import combinations, product

import pytest

from hhc_planner import Timetable, Unassigned
from tests.planner.oracle_routes import SLACK_S, restriction, walk, ways_through

ROUNDS = 40  # of waiting for each other, before the waits are taken to go round in a circle


def rank(problem, timetable):
    """Lower is better: what is left out, lateness and overtime, idle caregivers, then the cost."""
    return *left_out_rank(problem, timetable.unassigned), *routes_rank(problem, timetable.routes)


def left_out_rank(problem, unassigned):
    def tier(visit):
        pinned = restriction(problem, visit).pinned
        return not pinned, visit.visit_id in problem.flexible, visit.priority

    left_out = [entry.visit for entry in unassigned]
    tiers = [[v for v in left_out if tier(v) == t] for t in sorted(set(map(tier, problem.visits)))]
    again = [sum(problem.times_left_out.get(v.visit_id, 0) for v in visits) for visits in tiers]
    return *map(len, tiers), *again


def routes_rank(problem, routes):
    used = [route for route in routes if route.stops]
    late_s = 0
    if problem.objective != "travel-and-lateness":
        late_s += sum({s.visit.visit_id: s.late_s for route in used for s in route.stops}.values())
        late_s += sum(route.overtime_s for route in routes)
    idle = len(problem.caregivers) - len(used) if problem.rules.spread_work else 0
    cost = Timetable(routes=routes).value(problem.objective) + soft_cost(problem, routes)
    return round(late_s, 4), idle, cost


def soft_cost(problem, routes):
    rules = problem.rules
    if not (rules.continuity_s or rules.move_s or rules.balance):
        return retiming_cost(problem, routes)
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
    cost = rules.continuity_s * strangers + rules.move_s * moves + rules.balance * excess
    return cost + retiming_cost(problem, routes)


def retiming_cost(problem, routes):
    if not problem.rules.retime_s:
        return 0
    starts_s = {stop.visit.visit_id: stop.start_s for route in routes for stop in route.stops}
    moved_s = (abs(s - problem.promised_starts_s.get(visit, s)) for visit, s in starts_s.items())
    return problem.rules.retime_s * sum(off_s > 60 for off_s in moved_s)


def work_s(route):
    return route.travel_s + sum(stop.visit.duration_s for stop in route.stops)


def assert_optimal(problem, timetable):
    best = rank(problem, brute_force(problem))
    found = rank(problem, timetable)
    assert found == pytest.approx(best, abs=0.01), f"{found} against brute force's {best}"


def brute_force(problem):
    # In traffic a wait can shorten a leg, so the earliest timing need not drive the least.
    assert not problem.traffic or not ("travel" in problem.objective or problem.rules.balance)
    people = range(len(problem.caregivers))
    ways = cache(lambda who, visits: ways_through(problem, who, visits))
    best, best_rank = None, None
    for choice_of_teams in product(*(teams_for(problem, visit) for visit in problem.visits)):
        teams = dict(zip(problem.visits, choice_of_teams, strict=True))
        if not keeps_same_caregiver(teams):
            continue
        shares = [tuple(visit for visit in teams if who in teams[visit]) for who in people]
        out = [who for who in people if shares[who] or problem.bases[who].under_way]
        unassigned = tuple(
            Unassigned(visit=visit, reason="day_full", detail="")
            for visit, team in teams.items()
            if not team
        )
        left_out = left_out_rank(problem, unassigned)
        if best and left_out > best_rank:
            continue
        for choice in product(*(ways(who, shares[who]) for who in out)):
            # Waiting only ever makes things later, though it may keep a promise.
            apart = tuple(route for _, route in choice)
            *bound, cost = routes_rank(problem, apart)
            if best and (*left_out, *bound, cost - retiming_cost(problem, apart)) >= best_rank:
                continue
            served = [visit for visit in teams if teams[visit]]
            for routes in joint_schedules(problem, served, [way for way, _ in choice]):
                timetable = Timetable(routes=routes, unassigned=unassigned)
                if not best or rank(problem, timetable) < best_rank:
                    best, best_rank = timetable, rank(problem, timetable)
    return best


def teams_for(problem, visit):
    """Who may make the visit together; the last team is nobody."""
    today = restriction(problem, visit)
    for team in combinations(range(len(problem.caregivers)), visit.staff):
        people = [problem.caregivers[who] for who in team]
        ids = {person.caregiver_id for person in people}
        if (
            any(visit.skills <= person.skills for person in people)
            and visit.caregiver in {None, *ids}
            and today.caregivers <= ids
            and not ids & (visit.excluded_caregivers | today.excluded_caregivers)
        ):
            yield team
    yield ()


def linked(visits):
    by_id = {visit.visit_id: visit for visit in visits}
    return [(by_id[v.link.after], v) for v in visits if v.link and v.link.after in by_id]


def keeps_same_caregiver(teams):
    return all(
        second.link.same_caregiver in (None, bool(set(teams[first]) & set(teams[second])))
        for first, second in linked([visit for visit in teams if teams[visit]])
    )


def least_gap_s(first, second):
    link = second.link
    if link.gap_s is not None:
        return link.gap_s
    is_within = link.gap_max_s is not None and link.gap_max_s < first.duration_s
    return 0 if is_within else first.duration_s


def joint_schedules(problem, served, ways):
    """The earliest routes for each order of each patient's visits, and each set of promises."""
    gaps = [(first, second, least_gap_s(first, second)) for first, second in linked(served)]
    gaps += [(b, a, -b.link.gap_max_s) for a, b in linked(served) if b.link.gap_max_s is not None]
    may_overlap = {visit: {visit} for visit in problem.visits}
    for first, second in linked(problem.visits):
        if least_gap_s(first, second) < first.duration_s:
            group = may_overlap[first] | may_overlap[second]
            may_overlap |= dict.fromkeys(group, group)
    orders = [
        [(one, other, one.duration_s), (other, one, other.duration_s)]
        for one, other in combinations(served, 2)
        if one.patient_id == other.patient_id and other not in may_overlap[one]
    ]
    promises = [
        [(visit.visit_id, 0), (visit.visit_id, problem.promised_starts_s[visit.visit_id])]
        for visit in served
        if problem.rules.retime_s and visit.visit_id in problem.promised_starts_s
    ]
    for order, held in product(product(*orders), product(*promises)):
        if (routes := settle(problem, ways, [*gaps, *order], dict(held))) is not None:
            yield routes


def settle(problem, ways, gaps, not_before):
    """Push starts later until partners agree and each (first, second, least gap) holds."""

    def push(visit, start_s):
        not_before[visit.visit_id] = max(not_before.get(visit.visit_id, 0), start_s)

    for _ in range(ROUNDS):
        routes = tuple(walk(problem, way, not_before) for way in ways)
        if None in routes:
            return None
        stops = [stop for route in routes for stop in route.stops]
        for stop in stops:
            push(stop.visit, stop.start_s)
        for first, second, gap_s in gaps:
            push(second, not_before[first.visit_id] + gap_s)
        if all(stop.start_s >= not_before[stop.visit.visit_id] - SLACK_S for stop in stops):
            return routes
    return None
