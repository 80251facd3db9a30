"""Caregivers who are interchangeable share one network, so the model has no symmetric copies.

Such a group is a crew. Its base is where its routes start and end. The buffer is the free time that
follows each visit.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._care import Caregiver, Visit
from ..._constraints import restriction_of, start_windows
from ..._problem import Objective, Problem
from .pricing import leg_times_s

Floats = NDArray[np.float64]

BASE = 0
_SLACK = 1e-9  # a sum of floats that lands on a limit has kept it


@dataclass(frozen=True, kw_only=True, eq=False)
class Crew:
    """Interchangeable caregivers, and the network of the visits that they could make.

    Node 0 is the base, and node i is `visits[i - 1]`. Times count from the shift's start.
    """

    members: tuple[int, ...]  # indices into Problem.caregivers
    visits: tuple[int, ...]  # indices into Problem.visits: those that the members could make
    objective: Objective
    under_way: bool
    capacity: float
    max_visits: int
    demand: Floats
    duration_s: Floats
    earliest_s: Floats
    latest_s: Floats  # the base's is the end of the shift
    travel_s: Floats  # row 0 leaves the base, and column 0 returns to it
    step_s: Floats  # from the start of a visit, over its buffer and the leg, to the next door

    @property
    def idle_cost(self) -> float:
        """What a member with no visits adds to the objective."""
        drives_back = self.under_way and self.objective != "last-visit"
        return float(self.travel_s[BASE, BASE]) if drives_back else 0

    def arcs(self) -> NDArray[np.bool_]:
        """Which legs a route could contain."""
        leaves_s = self.earliest_s[:, None]
        possible: NDArray[np.bool_] = leaves_s + self.step_s <= self.latest_s + _SLACK
        possible &= self.demand[:, None] + self.demand <= self.capacity + _SLACK
        np.fill_diagonal(possible, False)
        return possible

    def cost(self, route: Sequence[int]) -> float:
        """What a route of nodes adds to the objective; infinite if it breaks a rule."""
        if not route:
            return self.idle_cost
        if len(route) > self.max_visits or self.demand[list(route)].sum() > self.capacity + _SLACK:
            return math.inf
        here, start_s, last_start_s, travel_s = BASE, 0.0, 0.0, 0.0
        for node in (*route, BASE):
            last_start_s = start_s
            start_s = max(start_s + self.step_s.item(here, node), self.earliest_s.item(node))
            if start_s > self.latest_s.item(node) + _SLACK:
                return math.inf
            travel_s += self.travel_s.item(here, node)
            here = node
        if self.objective == "last-visit":
            return last_start_s + self.duration_s.item(route[-1])
        return travel_s if self.objective == "travel" else start_s


def crews_of(problem: Problem) -> list[Crew]:
    """Group the caregivers with the same hours, limits and base, who may make the same visits."""
    groups: dict[tuple[tuple[int, ...], Hashable], list[int]] = defaultdict(list)
    for index, (person, base) in enumerate(zip(problem.caregivers, problem.bases, strict=True)):
        allowed = tuple(
            i for i, visit in enumerate(problem.visits) if _may_make(problem, person, visit)
        )
        terms = (person.shift_start_s, person.shift_end_s, person.capacity, person.max_visits, base)
        groups[allowed, terms].append(index)
    legs_s = leg_times_s(problem)
    crews = []
    for (allowed, _), members in groups.items():
        draft = _crew(problem, legs_s, members, allowed)
        in_reach = (draft.earliest_s <= draft.latest_s + _SLACK)[1:]
        reachable = [visit for visit, ok in zip(allowed, in_reach, strict=True) if ok]
        crews.append(_crew(problem, legs_s, members, reachable))
    return crews


def _may_make(problem: Problem, person: Caregiver, visit: Visit) -> bool:
    restriction = restriction_of(problem, visit)
    return (
        bool(start_windows(problem, visit))
        and restriction.caregivers <= {person.caregiver_id}
        and person.caregiver_id not in restriction.excluded_caregivers
        and visit.skills <= person.skills
        and visit.caregiver in (None, person.caregiver_id)
        and person.caregiver_id not in visit.excluded_caregivers
        and visit.demand <= person.capacity
        and person.max_visits != 0
    )


def _crew(problem: Problem, legs_s: Floats, members: list[int], indices: Sequence[int]) -> Crew:
    """Build the network of these caregivers over the visits at `indices`."""
    person, base = problem.caregivers[members[0]], problem.bases[members[0]]
    visits = [problem.visits[index] for index in indices]
    places = [problem.visit_places[index] for index in indices]
    travel_s = np.array(legs_s[np.ix_([base.start, *places], [base.end, *places])], dtype=float)
    duration_s = np.array([0.0, *(visit.duration_s for visit in visits)])
    step_s = travel_s + duration_s[:, None]
    step_s[1:] += problem.rules.buffer_s
    windows = [start_windows(problem, visit)[0] for visit in visits]
    earliest_s, latest_s = np.array([(person.shift_start_s, person.shift_end_s), *windows], float).T
    earliest_s -= person.shift_start_s
    latest_s -= person.shift_start_s
    _narrow_windows(earliest_s, latest_s, step_s)
    return Crew(
        members=tuple(members),
        visits=tuple(indices),
        objective=problem.objective,
        under_way=base.under_way,
        capacity=person.capacity,
        max_visits=len(visits) if person.max_visits is None else person.max_visits,
        demand=np.array([0.0, *(visit.demand for visit in visits)]),
        duration_s=duration_s,
        earliest_s=earliest_s,
        latest_s=latest_s,
        travel_s=travel_s,
        step_s=step_s,
    )


def _narrow_windows(earliest_s: Floats, latest_s: Floats, step_s: Floats) -> None:
    """Cut from each window what no way out or back can meet.

    A detour may be quicker than the direct leg, so these are shortest paths (Bellman-Ford).
    """
    soonest_s = np.maximum(earliest_s, step_s[BASE])
    last_s = np.minimum(latest_s, latest_s[BASE] - step_s[:, BASE])
    for _ in earliest_s[1:]:
        by_detour_s = (soonest_s[1:, None] + step_s[1:]).min(axis=0)
        soonest_s = np.minimum(soonest_s, np.maximum(earliest_s, by_detour_s))
        by_detour_s = (last_s[1:] - step_s[:, 1:]).max(axis=1)
        last_s = np.maximum(last_s, np.minimum(latest_s, by_detour_s))
    earliest_s[1:], latest_s[1:] = soonest_s[1:], last_s[1:]
