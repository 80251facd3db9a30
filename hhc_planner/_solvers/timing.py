"""The timing that all kernels share: how long a drive takes, and when a visit can start.

A visit may have several windows, and its gaps are the times between them. It is late if it starts
after its `due`, and may not start after its `close`. Free flow is driving with no traffic, and a
period is a part of the day in which traffic multiplies driving times by one factor.
"""

import numpy as np

from .data import ProblemData
from .jit import Records, inline, kernel
from .ticks import NEVER

_EPSILON = 1e-7


@inline
def drive(data: ProblemData, free: int, leave: int) -> int:
    """How long a leg takes when it is begun at `leave`. `free` is its time in free flow."""
    return _drive_in_traffic(data.traffic, data.rules, free, leave) if len(data.traffic) else free


@inline
def least_drive(data: ProblemData, free: int) -> int:
    """How long a leg takes at the best time of the working day, which is quick to work out."""
    rules = data.rules
    return free + int(max(free - rules.parking, 0.0) * (rules.least_factor - 1))


@inline
def latest_departure(data: ProblemData, free: int, arrival: int) -> int:
    """The last time to set off on a leg and still be there at `arrival`."""
    if len(data.traffic):
        return _departure_in_traffic(data.traffic, data.rules, free, arrival)
    return arrival - free


@kernel
def _drive_in_traffic(traffic: Records, rules: Records, free: int, leave: int) -> int:
    """Each period's factor slows the part of the leg that falls in it. Parking is not slowed."""
    parking = min(rules.parking, free)
    left, time, index = free - parking, float(leave), 0
    while time + left * traffic[index].factor > traffic[index].until:
        period = traffic[index]
        if time < period.until:
            left, time = left - (period.until - time) / period.factor, period.until
        index += 1
    ticks = min(time - leave + left * traffic[index].factor + parking, NEVER)
    if rules.second > 1:
        return int(np.ceil(ticks / rules.second - _EPSILON) * rules.second)
    return int(np.ceil(ticks - _EPSILON))


@kernel
def _departure_in_traffic(traffic: Records, rules: Records, free: int, arrival: int) -> int:
    """The inverse of `_drive_in_traffic`, which goes back through the periods."""
    parking = min(rules.parking, free)
    # With ticks finer than seconds, rounding the drive up can add nearly a second.
    left, time, index = free - parking, arrival - parking - (rules.second - 1), len(traffic) - 1
    while time - left * traffic[index].factor < traffic[index].since:
        period = traffic[index]
        if time > period.since:
            left, time = left - (time - period.since) / period.factor, period.since
        index -= 1
    return int(np.floor(time - left * traffic[index].factor + _EPSILON))


@inline
def window_at(data: ProblemData, given: Records, time: int) -> tuple[int, int]:
    """The opening and the last on-time start of the first window that has not closed by `time`.

    `given` is the visit's row. Where all its windows have closed, the last one is taken.
    """
    opens = given.open
    for index in range(given.first_gap, given.first_gap + given.gaps):
        if time <= data.gaps[index].begin:
            return opens, data.gaps[index].begin
        opens = data.gaps[index].end
    return opens, given.due


@inline
def earliest_start(data: ProblemData, stop: Records, arrival: int) -> int:
    """The first time from `arrival` on at which a window is open, or after the last one."""
    start: int = max(arrival, stop.open)
    if stop.has_gaps:
        start = max(start, window_at(data, data.visits[stop.visit], start)[0])
    return start


@inline
def latest_start(data: ProblemData, stop: Records, limit: int) -> int:
    """The last time up to `limit` at which the stop could start."""
    start: int = min(limit, stop.close)
    if stop.has_gaps:
        given = data.visits[stop.visit]
        for index in range(given.first_gap + given.gaps - 1, given.first_gap - 1, -1):
            if start < data.gaps[index].end:
                start = min(start, data.gaps[index].begin)
    return start
