"""Each vehicle's matrix, and the traffic.

A period is a part of the day in which traffic multiplies driving times by one factor.
"""

import numpy as np
from numpy.typing import NDArray

from ..._problem import Problem
from ..jit import Records, records
from ..ticks import TickClock, Ticks


def matrices_s(problem: Problem) -> list[NDArray[np.float64]]:
    """The usual vehicle's matrix, then the others' in the order of `travel_by_vehicle`."""
    return [problem.travel_s, *problem.travel_by_vehicle.values()]


def leg_tables(problem: Problem, clock: TickClock) -> tuple[Ticks, Ticks]:
    """The matrices in ticks, as `ProblemData.leg` and `ProblemData.leg_into`."""
    given = matrices_s(problem)
    leg = np.empty((len(given), *problem.travel_s.shape), np.int32)
    for vehicle, matrix_s in enumerate(given):
        for first in range(0, len(matrix_s), 64):  # a large day has no room for copies in floats
            leg[vehicle, first : first + 64] = clock.up(matrix_s[first : first + 64])
    into = leg.transpose(0, 2, 1)
    return leg, leg if np.array_equal(leg, into) else np.ascontiguousarray(into)


def traffic_table(problem: Problem, clock: TickClock) -> Records:
    """The periods from the earliest shift's start on. The first and the last have no outer end."""
    periods: list[tuple[float, float, float]] = []
    if traffic := problem.traffic:
        opening_s = min((person.shift_start_s for person in problem.caregivers), default=0)
        ends_s = (*traffic.starts_s[1:], np.inf)
        for until_s, factor in zip(ends_s, traffic.factors, strict=True):
            if until_s > opening_s:
                since = periods[-1][1] if periods else -np.inf
                periods.append((since, until_s * clock.ticks_per_s, factor))
    table = records(len(periods), since=np.float64, until=np.float64, factor=np.float64)
    table[:] = periods
    return table
