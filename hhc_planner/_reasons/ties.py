"""Obstacles in the visits that a visit is tied to."""

import math
from collections import defaultdict
from collections.abc import Container, Sequence
from itertools import product

from .._constraints import LinkedPair, clipped, could_overlap, links, start_windows
from .._messages import Message
from .._problem import Problem
from .._timing import Workday
from .trial import Obstacle, Trial


class Ties:
    """A day's linked visits, and those of one patient that must not overlap."""

    def __init__(
        self, problem: Problem, on_duty: Sequence[Workday], served: Container[str]
    ) -> None:
        self._problem, self._on_duty, self._served = problem, on_duty, served
        self._kept_apart = defaultdict[int, list[int]](list)
        for one, other in could_overlap(problem):
            self._kept_apart[one].append(other)
            self._kept_apart[other].append(one)
        self._links = defaultdict[int, list[tuple[int, LinkedPair]]](list)
        for pair in links(problem):
            self._links[pair.first].append((pair.second, pair))
            self._links[pair.second].append((pair.first, pair))

    def obstacle(self, index: int) -> Obstacle | None:
        """Find another visit beside which this one cannot be made, whoever makes the two."""
        visits = self._problem.visits
        for other in self._kept_apart[index]:
            if not self._can_follow(index, other) and not self._can_follow(other, index):
                return "window_unreachable", Message("reasons.clash", other=visits[other].visit_id)
        for other, pair in self._links[index]:
            other_id = visits[other].visit_id
            if other_id not in self._served:
                continue
            if not self._fits_windows(pair):
                return "window_unreachable", Message("reasons.gap_unkept", other=other_id)
            first, second = Trial(self._problem, pair.first), Trial(self._problem, pair.second)
            if not self._can_staff(pair, first, second):
                code = "reasons.nobody_for_both" if pair.same_caregiver else "reasons.nobody_else"
                return "no_partner", Message(code, other=other_id)
            if not self._fits_shifts(pair, first, second):
                return "window_unreachable", Message("reasons.gap_beyond_shifts", other=other_id)
        return None

    def _can_follow(self, first: int, second: int) -> bool:
        duration_s = self._problem.visits[first].duration_s
        return self._fits_windows(LinkedPair(first, second, duration_s, math.inf, None))

    def _fits_windows(self, pair: LinkedPair) -> bool:
        """Whether the two visits' windows leave room for the gap between them."""
        problem = self._problem
        windows = (start_windows(problem, problem.visits[v]) for v in (pair.first, pair.second))
        return any(
            first.earliest_s + pair.least_s <= second.latest_s
            and second.earliest_s <= first.latest_s + pair.most_s
            for first, second in product(*windows)
        )

    def _can_staff(self, pair: LinkedPair, first: Trial, second: Trial) -> bool:
        """Whether there are caregivers for both, where the link needs the same one or two."""
        if first.visit.staff > 1 or second.visit.staff > 1:
            return True
        ones, others = (
            {day.person.caregiver_id for day in trial.leaders(self._on_duty)}
            for trial in (first, second)
        )
        if pair.same_caregiver:
            return bool(ones & others)
        needs_two = pair.same_caregiver is False or pair.most_s < first.visit.duration_s
        return len(ones | others) > 1 or not needs_two

    def _fits_shifts(self, pair: LinkedPair, first: Trial, second: Trial) -> bool:
        """Whether the gap can be kept within the shifts of those who could make the two visits."""

        def fits(ones: Sequence[Workday], others: Sequence[Workday]) -> bool:
            in_time = _can_start_after(second, others, first, ones, pair.least_s)
            return in_time and _can_start_after(first, ones, second, others, -pair.most_s)

        ones, others = first.leaders(self._on_duty), second.leaders(self._on_duty)
        if pair.same_caregiver is None or first.visit.staff > 1 or second.visit.staff > 1:
            return fits(ones, others)
        return any(
            fits([one], [day for day in others if (day is one) == pair.same_caregiver])
            for one in ones
        )


def _can_start_after(
    trial: Trial, days: Sequence[Workday], other: Trial, other_days: Sequence[Workday], gap_s: float
) -> bool:
    """Whether the visit can start `gap_s` or more after the soonest start of the other."""

    def fits(mine: Sequence[Workday], theirs: Sequence[Workday]) -> bool:
        from_s = other.soonest_s(theirs, other.windows) + gap_s
        return trial.fits(mine, clipped(trial.windows, from_s, math.inf))

    if gap_s == -math.inf or fits(days, other_days):
        return True
    return fits([*map(trial.by_shortest_ways, days)], [*map(other.by_shortest_ways, other_days)])
