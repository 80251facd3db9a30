"""How long a leg takes in traffic. Leaving later never arrives earlier."""

import math
from bisect import bisect_right

from .._problem import Traffic

EPSILON_S = 1e-7


def drive_s(traffic: Traffic | None, free_s: float, leave_s: float) -> float:
    """Return how long a leg takes from `leave_s`, if it takes `free_s` on empty roads."""
    if traffic is None:
        return free_s
    parking_s = min(traffic.parking_s, free_s)
    left_s, time_s = free_s - parking_s, leave_s
    period = max(bisect_right(traffic.starts_s, time_s) - 1, 0)
    for change_s in traffic.starts_s[period + 1 :]:
        covered_s = (change_s - time_s) / traffic.factors[period]
        if covered_s >= left_s:
            break
        left_s, time_s, period = left_s - covered_s, change_s, period + 1
    return math.ceil(time_s - leave_s + left_s * traffic.factors[period] + parking_s - EPSILON_S)


def latest_leave_s(traffic: Traffic | None, free_s: float, ready_s: float, due_s: float) -> float:
    """Return the last time at which to set off and still arrive by `due_s`.

    It is a whole number of seconds after `ready_s`, and `ready_s` itself if even that is too late.
    """

    def arrival_s(delay_s: int) -> float:
        return ready_s + delay_s + drive_s(traffic, free_s, ready_s + delay_s)

    delays_s = range(int(due_s - ready_s) + 1)
    return ready_s + max(bisect_right(delays_s, due_s, key=arrival_s) - 1, 0)
