"""From problems and orders to the arrays that the kernels read.

An order is a set of visits that are made on each day of one pattern, and a pattern is one choice of
days for it. A fixed visit is one whose day cannot change. The caller lists it in no order, so it is
given one here. An order's rank says how soon it is served where not all fit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._care import Visit
from ..._constraints import rank_of
from ..._problem import Problem
from ..building import build_data
from ..data import NOBODY, ProblemData
from ..jit import Floats, Ints, Records, records
from ..ruin_recreate.neighbours import nearest_visits
from .horizon import OrderData
from .orders import Pattern, PeriodicOrder


class DayData(NamedTuple):
    """One day's arrays. `order_of` and `next_visit` are as in `SearchDay`."""

    data: ProblemData
    nearest: Ints
    order_of: Ints
    next_visit: Ints


class Encoding:
    """The arrays of the days and the orders, and the way back from them to patterns.

    Only days with both visits and caregivers are searched, and those are numbered from 0. Each
    fixed visit becomes an order of its own, after the given ones.
    """

    def __init__(
        self,
        problems: Sequence[Problem],
        orders: Sequence[PeriodicOrder],
        driving_share: float,
    ) -> None:
        self.searched = [day for day, one in enumerate(problems) if one.visits and one.caregivers]
        self._problems, self._given_count = problems, len(orders)
        self._indices = [{v.visit_id: i for i, v in enumerate(one.visits)} for one in problems]
        self._orders = [*orders, *_fixed_visits(problems, orders)]
        # The search starts from each order's first pattern.
        self._patterns = [sorted(o.patterns, key=lambda one: one.cost_s) for o in self._orders]
        self.days = list(self._days(driving_share))
        first_visit = self._number_visits()
        rows, patterns = self._order_rows()
        sort_keys, fair_care = self._sort_keys(rows, patterns), self._fair_care(rows, patterns)
        self.given = OrderData(rows, patterns, first_visit, sort_keys, fair_care)

    @property
    def is_fixed(self) -> NDArray[np.bool_]:
        """For each order, whether it was made here to hold one visit whose day cannot change."""
        return np.arange(len(self._orders)) >= self._given_count

    def visits_of(self, order: int, day: int) -> list[int]:
        """The indices of the order's visits in the problem of `day`."""
        return [self._indices[day][visit_id] for visit_id in self._orders[order].visit_ids]

    def patterns_of(self, choices: Records) -> list[Pattern]:
        """The pattern that each order has in `choices`."""
        chosen = choices.pattern - self.given.orders.first_pattern
        return [own[index] for own, index in zip(self._patterns, chosen, strict=True)]

    def _days(self, driving_share: float) -> Iterator[DayData]:
        """Build each searched day's arrays, with `driving_share` of time's weight on driving."""
        known: list[ProblemData] = []
        nearest = np.zeros(0, np.int64)
        for day in self.searched:
            data = _sharing_arrays(build_data(self._problems[day]), known)
            known.append(data)
            data.rules.travel += driving_share * data.rules.finish
            data.rules.finish *= 1 - driving_share
            order_of, next_visit = np.full((2, len(data.visits)), NOBODY, np.int64)
            # Days with the same visits share this table, which then stays in the processor's cache.
            nearest = nearest if np.array_equal(own := nearest_visits(data), nearest) else own
            yield DayData(data, nearest, order_of, next_visit)

    def _number_visits(self) -> NDArray[np.int32]:
        """Tell each day's visits their order. Returns each order's first visit on each day."""
        first_visit = np.full((len(self._orders), len(self.days)), NOBODY, np.int32)
        position = {day: index for index, day in enumerate(self.searched)}
        for number, order in enumerate(self._orders):
            for day in order.days & position.keys():
                visits, tables = self.visits_of(number, day), self.days[position[day]]
                first_visit[number, position[day]] = visits[0]
                for visit, following in zip(visits, [*visits[1:], NOBODY], strict=True):
                    tables.order_of[visit], tables.next_visit[visit] = number, following
        return first_visit

    def _order_rows(self) -> tuple[Records, Records]:
        """The table of orders, and the table of all their patterns."""
        whole, bit = np.int64, {day: 1 << index for index, day in enumerate(self.searched)}
        every = [pattern for patterns in self._patterns for pattern in patterns]
        patterns = records(
            len(every),
            days=whole,
            length=whole,
            unstaffed=whole,  # its days on which nobody works
            cost_s=np.float64,
        )
        patterns.days = [sum(bit.get(day, 0) for day in one.days) for one in every]
        patterns.length = [len(one.days) for one in every]
        patterns.unstaffed = patterns.length - np.bitwise_count(patterns.days)
        patterns.cost_s = [one.cost_s for one in every]
        rows = records(
            len(self._orders),
            first_pattern=whole,
            end_pattern=whole,
            visits=whole,  # on each of its days
            rank=whole,  # 0 is served first
            possible_days=whole,
            certain_days=whole,  # in every pattern
        )
        counts = [len(own) for own in self._patterns]
        rows.end_pattern = np.cumsum(counts)
        rows.first_pattern = rows.end_pattern - counts
        rows.visits = [len(order.visit_ids) for order in self._orders]
        urgencies = [self._urgency(order) for order in range(len(rows))]
        ranks = {urgency: rank for rank, urgency in enumerate(sorted(set(urgencies)))}
        rows.rank = [ranks[urgency] for urgency in urgencies]
        rows.possible_days = np.bitwise_or.reduceat(patterns.days, rows.first_pattern)
        rows.certain_days = np.bitwise_and.reduceat(patterns.days, rows.first_pattern)
        return rows, patterns

    def _first_visits(self, order: int) -> list[tuple[Problem, Visit, int]]:
        """An order's visits on the first day on which it could be served, with their places."""
        if (day := min(self._orders[order].days, default=None)) is None:
            return []
        problem = self._problems[day]
        visits = self.visits_of(order, day)
        return [(problem, problem.visits[i], problem.visit_places[i]) for i in visits]

    def _urgency(self, order: int) -> tuple[object, ...]:
        """A key by which the orders that must be served first come first."""
        urgencies = [
            (*rank_of(problem, visit), -problem.times_left_out.get(visit.visit_id, 0))
            for problem, visit, _ in self._first_visits(order)
        ]
        return order < self._given_count, *min(urgencies, default=())

    def _sort_keys(self, rows: Records, patterns: Records) -> Floats:
        """Each row orders the orders one way, as a share from 0 to 1; the lowest goes first."""
        traits = np.zeros((4, len(rows)))
        for order in range(len(rows)):
            for problem, visit, place in self._first_visits(order):
                traits[:, order] += (
                    visit.demand,
                    visit.duration_s * visit.staff,
                    visit.latest_s - visit.earliest_s,
                    problem.travel_s[0, place],
                )
        demand, care_s, window_s, from_base_s = traits
        size = demand / max(demand.mean(), 1e-9) + care_s / max(care_s.mean(), 1e-9)
        length, choices = patterns.length[rows.first_pattern], rows.end_pattern - rows.first_pattern
        keys = (-size, -size * length, choices, window_s, -from_base_s, from_base_s)
        ranks = np.array([np.unique(key, return_inverse=True)[1] for key in keys])
        return np.asarray(ranks / (ranks.max(axis=1, keepdims=True) + 1.0))

    def _fair_care(self, rows: Records, patterns: Records) -> Floats:
        """Each day's share of all the care, by its hours on duty."""
        chosen_days, care_s, duty_s = patterns.days[rows.first_pattern], 0.0, []
        for index, (data, _, order_of, _) in enumerate(self.days):
            visits, per_s = data.visits[: data.rules.visit_count], data.rules.ticks_per_s
            is_due = chosen_days[order_of[: len(visits)]] >> index & 1
            care_s += (is_due * visits.staff * visits.care).sum() / per_s
            duty_s.append(max((data.caregivers.end - data.caregivers.start).sum() / per_s, 1))
        fair_s = np.array(duty_s) * care_s / sum(duty_s)
        return np.asarray(fair_s * [day.data.rules.ticks_per_s for day in self.days], np.float64)


def _fixed_visits(
    problems: Sequence[Problem], orders: Sequence[PeriodicOrder]
) -> Iterator[PeriodicOrder]:
    """Make an order of one day for each visit that is in none of the given orders."""
    claimed: list[set[str]] = [set() for _ in problems]
    for order in orders:
        for day in order.days:
            claimed[day].update(order.visit_ids)
    for day, problem in enumerate(problems):
        for visit in problem.visits:
            if visit.visit_id not in claimed[day]:
                yield PeriodicOrder((visit.visit_id,), (Pattern((day,)),))


def _sharing_arrays(data: ProblemData, known: Sequence[ProblemData]) -> ProblemData:
    """Use an earlier day's arrays where they are equal: a matrix for each day would not fit."""
    shared: dict[str, Any] = {}
    for name in (field.name for field in fields(data)):
        if isinstance(own := getattr(data, name), np.ndarray):
            distinct = {id(array): array for array in (getattr(day, name) for day in known)}
            shared[name] = next((a for a in distinct.values() if np.array_equal(a, own)), own)
    return replace(data, **shared)
