"""The oracle's own timing of one caregiver's day."""

import math
from bisect import bisect_right
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from hhc_planner import Route, Step, Visit
from hhc_planner._problem import Restriction

SLACK_S = 1e-9
UNRESTRICTED = Restriction()


class Way(NamedTuple):
    who: int
    order: tuple  # of visits and busy steps
    break_slot: int | None  # 2k is before leg k, and 2k + 1 is after it


def restriction(problem, visit):
    return problem._restrictions.get(visit.visit_id, UNRESTRICTED)


def ways_through(problem, who, visits):
    """Each way that works for this caregiver alone, with its route."""
    person, busy = problem.caregivers[who], busy_times(problem, who)
    if sum(visit.demand for visit in visits) > person.capacity + SLACK_S:
        return []
    if person.max_visits is not None and len(visits) > person.max_visits:
        return []
    count = len(visits) + len(busy)
    orders = []
    for in_turn in permutations(visits):
        for positions in combinations(range(count), len(busy)):
            order = list(in_turn)
            for position, step in zip(positions, busy, strict=True):
                order.insert(position, step)
            orders.append(tuple(order))
    slots = range(2 * count + 2) if person.rest else [None]
    ways = [Way(who, order, slot) for order in orders for slot in slots]
    found = [(way, route) for way in ways if (route := walk(problem, way, {}))]
    if found or visits:
        return found
    straight_back = Way(who, tuple(busy), None)  # always allowed, but a break is taken if it fits
    return [(straight_back, walk(problem, straight_back, {}))]


def arrival_s(problem, who, origin, place, leave_s):
    """In traffic, by the free-flow seconds that can be covered since midnight."""
    person, traffic = problem.caregivers[who], problem.traffic
    leg_s = problem.travel_by_vehicle.get(person.vehicle, problem.travel_s).item(origin, place)
    if traffic is None:
        return leave_s + leg_s
    clock_s, covered_s = progress_in(traffic)
    parking_s = min(traffic.parking_s, leg_s)
    goal_s = np.interp(leave_s, clock_s, covered_s) + leg_s - parking_s
    return leave_s + math.ceil(np.interp(goal_s, covered_s, clock_s) + parking_s - leave_s - 1e-7)


@cache
def progress_in(traffic):
    clock_s = np.array([*traffic.starts_s, 1e7])
    return clock_s, np.append(0, np.cumsum(np.diff(clock_s) / traffic.factors))


def busy_times(problem, who):
    """As much of each as can be attended by someone who makes no visits."""
    person, base = problem.caregivers[who], problem.bases[who]
    steps, here, now_s = [], base.start, person.shift_start_s
    for busy in person.busy:
        place = base.end if busy.off_duty else 0
        there_s = now_s if place == here else arrival_s(problem, who, here, place, now_s)
        start_s, end_s = max(busy.start_s, there_s), min(busy.end_s, person.shift_end_s)
        if place != base.end:
            end_s = min(end_s, last_leave_s(problem, who, start_s))
        if start_s < end_s:
            times = {"start_s": start_s, "end_s": end_s}
            steps.append(Step(kind="busy", place=place, off_duty=busy.off_duty, **times))
            here, now_s = place, end_s
    return steps


def last_leave_s(problem, who, since_s):
    """From the centre, to be home in time."""

    def home_s(stay_s):
        return arrival_s(problem, who, 0, problem.bases[who].end, since_s + stay_s)

    end_s = problem.caregivers[who].shift_end_s
    return since_s + bisect_right(range(86_400), end_s, key=home_s) - 1


def earliest_start_s(problem, visit, ready_s):
    today = restriction(problem, visit)
    late_s = problem.rules.late_s if visit.late_s is None else visit.late_s
    windows = visit.windows or [(visit.earliest_s, visit.latest_s)]
    for opens_s, closes_s in windows:
        start_s = max(ready_s, opens_s, today.earliest_s)
        grace_s = late_s if closes_s == windows[-1][1] else 0
        if start_s <= min(closes_s + grace_s, today.latest_s) + SLACK_S:
            return start_s
    return math.inf


def walk(problem, way, not_before):
    """The earliest route along `way`, or None."""
    person, base = problem.caregivers[way.who], problem.bases[way.who]
    here, now_s, steps, on_time = base.start, person.shift_start_s, [], True

    places = {v.visit_id: at for v, at in zip(problem.visits, problem.visit_places, strict=True)}

    def add(kind, start_s, end_s, place, **fields):
        nonlocal here, now_s
        steps.append({"kind": kind, "start_s": start_s, "end_s": end_s, "place": place, **fields})
        here, now_s = place, end_s

    def rest_if(slot):
        nonlocal on_time
        if slot == way.break_slot:
            start_s = max(now_s, person.rest.earliest_s)
            add("break", start_s, start_s + person.rest.duration_s, here)
            on_time &= max(start_s - person.rest.latest_s, now_s - person.shift_end_s) <= SLACK_S

    for leg, (last, goal) in enumerate(zip([None, *way.order], [*way.order, None], strict=True)):
        if isinstance(goal, Visit):
            place, stays = places[goal.visit_id], False
        else:
            place = goal.place if goal else base.end
            stays = place == here and (isinstance(goal, Step) or isinstance(last, Step))
        rest_if(2 * leg)
        if not stays:
            add("drive", now_s, arrival_s(problem, way.who, here, place, now_s), place)
        rest_if(2 * leg + 1)
        if isinstance(goal, Visit):
            start_s = earliest_start_s(problem, goal, max(now_s, not_before.get(goal.visit_id, 0)))
            if start_s == math.inf:
                return None
            add("visit", start_s, start_s + goal.duration_s, place, visit=goal)
            now_s += problem.rules.buffer_s
        elif goal:
            on_time &= now_s <= goal.start_s + SLACK_S
            add("busy", goal.start_s, goal.end_s, place, off_duty=goal.off_duty)
        if not on_time:
            return None
    has_choice = any(step["kind"] in ("visit", "break") for step in steps)
    if has_choice and now_s > person.shift_end_s + problem.rules.overtime_s + SLACK_S:
        return None
    return Route.from_steps(person, (Step(**step) for step in steps))
