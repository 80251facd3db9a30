"""One visit, tried on an otherwise empty day with the timetable's own timing.

Throughout this package a `day` is a `Workday`: one caregiver, with their hours, break and base.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._care import Window
from .._constraints import clipped, restriction_of, start_windows
from .._messages import Message
from .._problem import CENTRE, Problem, travel_of
from .._timetable import Reason
from .._timing import Call, Workday, timings

Obstacle = tuple[Reason, Message]  # why a visit is unassigned, as a code and as a sentence

ANY_TIME = (Window(-math.inf, math.inf),)


class Trial:
    """Answers whether, and how soon, some caregivers could make one visit if they had no other."""

    def __init__(self, problem: Problem, index: int) -> None:
        self.problem, self.visit = problem, problem.visits[index]
        self.place = problem.visit_places[index]
        self.restriction = restriction_of(problem, self.visit)
        self.windows = start_windows(problem, self.visit)
        named = {self.visit.caregiver} if self.visit.caregiver is not None else set()
        self.required = self.restriction.caregivers | named
        self.excluded = self.restriction.excluded_caregivers | self.visit.excluded_caregivers
        self.lacks_direct_way = False  # it has been found to fit only by way of other visits
        self._shortest: dict[str | None, tuple[NDArray[np.float64], NDArray[np.float64]]] = {}

    def leaders(self, days: Iterable[Workday]) -> list[Workday]:
        """Keep the caregivers who may attend and have the skills. The visit needs one of them."""
        return [
            day
            for day in days
            if self.visit.skills <= day.person.skills
            and day.person.caregiver_id not in self.excluded
            and len(self.required | {day.person.caregiver_id}) <= self.visit.staff
        ]

    def arrival_s(self, day: Workday) -> float:
        """Return when the caregiver could be at the door by going straight there."""
        return day.arrival_s(day.base.start, self.place, day.person.shift_start_s)

    def start_bound_s(self, day: Workday) -> float:
        """Return a time before which the visit cannot start.

        The way by a busy time's place may be quicker than the direct one, so that counts too.
        """
        return min([self.arrival_s(day), *(busy.end_s for busy in day.busy[:1])])

    def return_s(self, day: Workday, start_s: float) -> float:
        """Return when the caregiver could be back, if the visit starts at `start_s`."""
        leave_s = start_s + self.visit.duration_s + self.problem.rules.buffer_s
        return day.arrival_s(self.place, day.base.end, leave_s)

    def starts_s(self, day: Workday, windows: Sequence[Window]) -> list[float]:
        """List the earliest start in each window, for each way to fit the break and busy times."""
        bound_s = self.start_bound_s(day)  # most caregivers can be ruled out without trying
        return [
            step.start_s
            for window in clipped(windows, bound_s - 1, day.back_by_s - self.visit.duration_s + 1)
            for steps in timings(day, [Call(self.visit, self.place, [window])])
            for step in steps
            if step.visit
        ]

    def soonest_s(self, days: Sequence[Workday], windows: Sequence[Window]) -> float:
        """Return the earliest start by any of these caregivers, or infinity if there is none."""
        soonest_s = math.inf
        opens_s = windows[0].earliest_s if windows else math.inf
        for day in sorted(days, key=self.start_bound_s):
            if max(self.start_bound_s(day), opens_s) >= soonest_s:
                break
            soonest_s = min([soonest_s, *self.starts_s(day, windows)])
        return soonest_s

    def fits(self, days: Iterable[Workday], windows: Sequence[Window]) -> bool:
        return any(self.starts_s(day, windows) for day in days)

    @cached_property
    def _stay_s(self) -> NDArray[np.float64]:
        """The shortest visit at each place, divided by the worst traffic, which slows it too."""
        problem = self.problem
        slowest = max([1, *(problem.traffic.factors if problem.traffic else ())])
        stays_s = [(v.duration_s + problem.rules.buffer_s) / slowest for v in problem.visits]
        stay_s = np.full(len(problem.travel_s), np.inf)
        np.minimum.at(stay_s, list(problem.visit_places), stays_s)
        return stay_s

    def at_best(self, day: Workday) -> Workday:
        """Return the day with legs no longer than `by_shortest_ways` could make them, but quickly.

        A way through another visit takes at least as long as the shortest visit.
        """
        stay_s = float(self._stay_s.min())
        return day._replace(leg_s=lambda origin, place: min(day.leg_s(origin, place), stay_s))

    def by_shortest_ways(self, day: Workday) -> Workday:
        """Return the day with the visit's legs made through other visits, where that is quicker.

        A matrix from a file need not keep the triangle inequality.
        """
        vehicle = day.person.vehicle
        if vehicle not in self._shortest:
            matrix, bases = travel_of(self.problem, day.person), self.problem.bases
            ends = [CENTRE, *{place for base in bases for place in (base.start, base.end)}]
            self._shortest[vehicle] = (
                _shortest_s(matrix.T, self._stay_s, self.place, ends),
                _shortest_s(matrix, self._stay_s, self.place, ends),
            )
        inward_s, outward_s = self._shortest[vehicle]

        def leg_s(origin: int, place: int) -> float:
            if self.place not in (origin, place):
                return day.leg_s(origin, place)
            return float(inward_s[origin] if place == self.place else outward_s[place])

        return day._replace(leg_s=leg_s)


def _shortest_s(
    matrix: NDArray[np.float64], stay_s: NDArray[np.float64], origin: int, ends: list[int]
) -> NDArray[np.float64]:
    """Find the shortest ways from `origin` to `ends` by Bellman-Ford, with a visit per place."""
    best_s: NDArray[np.float64] = matrix[origin].copy()
    improved = np.arange(len(matrix)) != origin
    while improved.any():
        before_s = best_s.copy()
        for place in np.flatnonzero(improved & (best_s + stay_s < best_s[ends].max())):
            np.minimum(best_s, best_s[place] + stay_s[place] + matrix[place], out=best_s)
        improved = best_s < before_s
    return best_s
