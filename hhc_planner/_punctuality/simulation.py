"""Playing a timetable's day many times, to count how often each window and shift is kept.

One playing is a run, and a `Times` array holds a time for every run. Each visit and leg takes a
log-normal time whose mean is the planned one, traffic included. A part of its spread may be shared
by the whole day, as in rain.

Caregivers drive on as soon as they finish, without the buffer that the plan leaves after a visit.
They wait for a window, a partner, a linked visit, the patient's earlier visit, and any start that
the plan itself waits for.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import dropwhile, permutations
from typing import NamedTuple

import numpy as np

from .._care import Visit, Window
from .._constraints import follows_the_end, links, restriction_of
from .._problem import Problem
from .._timetable import Route, Step, Timetable
from .noise import Noise, Times, certain, chance_by

_RANGE_RUNS = 2000  # enough for a range in steps of five minutes
_RANGE_TAIL = 0.05
_RANGE_STEP_S = 300
_DELIBERATE_WAIT_S = 60


class StopChance(NamedTuple):
    on_time: float  # the chance of starting by the close of the window in which it is planned
    from_s: float  # nine times in ten, it starts between these two round times
    until_s: float


class Chances(NamedTuple):
    """The chances of what is still to come. Begun visits and finished routes have none."""

    stops: Mapping[str, StopChance]  # by visit id
    routes: Mapping[str, float]  # by caregiver id: the chance of being back by the end of the shift


class _Approach(NamedTuple):
    """The steps between two visits, such as a break and a drive."""

    steps: Sequence[Step]
    follows_at_once: bool  # They begin when the visit before ends, and not at their planned time.


class _Stop(NamedTuple):
    """One caregiver at one visit, with the steps that lead there."""

    route: "_SimulatedRoute"
    visit: Visit
    step: Step
    approach: _Approach

    @property
    def planned_wait_s(self) -> float:
        return self.step.start_s - self.approach.steps[-1].end_s if self.approach.steps else 0


class _SimulatedRoute:
    """One caregiver's route. `free_s` is when their last visit so far ended, in each run."""

    def __init__(self, route: Route, noise: Noise) -> None:
        self.person, self._noise = route.caregiver, noise
        self.free_s = certain(route.steps[0].start_s)
        self.stops: list[_Stop] = []
        between: list[Step] = []
        follows_at_once = False
        for step in route.steps:
            if step.visit:
                self.stops.append(
                    _Stop(self, step.visit, step, _Approach(between, follows_at_once))
                )
                between, follows_at_once = [], not step.begun
            else:
                between.append(step)
        back = list(dropwhile(lambda step: step.kind != "drive", reversed(between)))[::-1]
        self._way_back = _Approach(back, follows_at_once)
        self.is_over = not follows_at_once and all(step.begun for step in back)

    def play(self, approach: _Approach, name: str) -> Times:
        """Return when the caregiver is through with these steps. `name` picks the random draws."""
        time_s, at_once, rest = self.free_s, approach.follows_at_once, self.person.rest
        for number, step in enumerate(approach.steps):
            if step.begun:
                time_s = certain(step.end_s)
            elif step.kind == "busy":
                time_s, at_once = np.maximum(time_s, np.float32(step.end_s)), False
            else:
                if not at_once:
                    time_s = np.maximum(time_s, np.float32(step.start_s))
                elif step.kind == "break" and rest:
                    time_s = np.maximum(time_s, np.float32(rest.earliest_s))
                leg = f"{self.person.caregiver_id} {name} {number}"
                time_s = time_s + self._noise.length_s(step, leg)
                at_once |= step.kind == "drive"
        return time_s

    def return_s(self) -> Times:
        """Return when the caregiver is back at their base, in each run."""
        return self.play(self._way_back, "back")


def simulate(problem: Problem, timetable: Timetable, seed: int = 0) -> Chances:
    """Work out the chances of a timetable whose routes have steps.

    With the same seed, a route that is unchanged keeps its chances.
    """
    noise = Noise(problem.rules, seed)
    routes = [_SimulatedRoute(route, noise) for route in timetable.routes]
    stops = [stop for route in routes for stop in route.stops]
    followers = _followers(problem, stops)
    not_before: dict[str, Times] = {}
    chances = {}
    for meeting in _meetings(problem, stops):
        start_s = _start_s(problem, meeting, not_before)
        for route, visit, step, _ in meeting:
            route.free_s = start_s + noise.length_s(step, visit.visit_id)
            if not step.begun:
                chances[visit.visit_id] = _stop_chance(visit, step, start_s)
            for follower, gap_s in followers.get(visit.visit_id, ()):
                free_s = route.free_s if gap_s is None else start_s + np.float32(gap_s)
                not_before[follower] = np.maximum(not_before.get(follower, free_s), free_s)
    returns = {
        route.person.caregiver_id: chance_by(route.return_s(), route.person.shift_end_s)
        for route in routes
        if not route.is_over
    }
    return Chances(chances, returns)


def _start_s(problem: Problem, meeting: Sequence[_Stop], not_before: dict[str, Times]) -> Times:
    """Return when these stops start: once everyone is there, and all that they wait for is over.

    `not_before` has, by visit id, the earliest start that the visits played so far allow.
    """
    ids = {stop.visit.visit_id for stop in meeting}
    ties_s = [not_before.pop(visit_id) for visit_id in ids if visit_id in not_before]
    planned_s = meeting[0].step.start_s
    if meeting[0].step.begun:
        return certain(planned_s)
    opens_s = max(
        max(_window(stop.visit, planned_s)[0], restriction_of(problem, stop.visit).earliest_s)
        for stop in meeting
    )
    if not ties_s and all(stop.planned_wait_s > _DELIBERATE_WAIT_S for stop in meeting):
        opens_s = planned_s  # such as a time that the patient has been told
    arrivals_s = [stop.route.play(stop.approach, stop.visit.visit_id) for stop in meeting]
    return reduce(np.maximum, [*arrivals_s, *ties_s], certain(opens_s))


def _window(visit: Visit, planned_s: float) -> Window:
    """Return the window in which the visit is planned to start."""
    opened = (window for window in reversed(visit.windows) if window.earliest_s <= planned_s + 1)
    opens_s, closes_s = next(opened, (-math.inf, math.inf))
    return Window(max(opens_s, visit.earliest_s), min(closes_s, visit.latest_s))


def _stop_chance(visit: Visit, step: Step, start_s: Times) -> StopChance:
    in_order_s, tail = np.sort(start_s[:_RANGE_RUNS]), int(_RANGE_TAIL * _RANGE_RUNS)
    first = math.floor(min(float(in_order_s[tail]), step.start_s) / _RANGE_STEP_S)
    last = math.ceil(max(float(in_order_s[-tail]), step.start_s) / _RANGE_STEP_S)
    on_time = chance_by(start_s, _window(visit, step.start_s).latest_s)
    return StopChance(on_time, first * _RANGE_STEP_S, max(last, first + 1) * _RANGE_STEP_S)


def _meetings(problem: Problem, stops: Sequence[_Stop]) -> list[list[_Stop]]:
    """Group the stops that must start together, in the planned order.

    A stop that has begun waits for nobody, so it stands alone.
    """
    visits, ahead = problem.visits, {stop.visit.visit_id for stop in stops if not stop.step.begun}
    pairs = ((visits[p.first], visits[p.second]) for p in links(problem) if p.most_s == 0)
    joins = {b.visit_id: a.visit_id for a, b in pairs if {a.visit_id, b.visit_id} <= ahead}
    meetings = defaultdict[object, list[_Stop]](list)
    for number, stop in enumerate(sorted(stops, key=lambda s: (s.step.start_s, s.step.end_s))):
        head = stop.visit.visit_id
        while head in joins:
            head = joins[head]
        meetings[number if stop.step.begun else head].append(stop)
    return list(meetings.values())


def _followers(
    problem: Problem, stops: Sequence[_Stop]
) -> dict[str, list[tuple[str, float | None]]]:
    """List, by visit id, the visits that wait for it, each with its gap.

    The gap counts from the first visit's start. None means that the follower waits for its end.
    """
    followers = defaultdict[str, list[tuple[str, float | None]]](list)
    may_overlap = set()
    for pair in links(problem):
        first, second = problem.visits[pair.first], problem.visits[pair.second]
        assert second.link is not None
        at_its_end = follows_the_end(second.link, first.duration_s)
        followers[first.visit_id].append((second.visit_id, None if at_its_end else pair.least_s))
        if pair.least_s < first.duration_s:
            may_overlap.add((first.visit_id, second.visit_id))
    by_patient = defaultdict[str, dict[str, _Stop]](dict)
    for stop in stops:
        by_patient[stop.visit.patient_id][stop.visit.visit_id] = stop
    for own in by_patient.values():
        for one, other in permutations(own, 2):
            if own[one].step.end_s <= own[other].step.start_s and (one, other) not in may_overlap:
                followers[one].append((other, None))
    return followers
