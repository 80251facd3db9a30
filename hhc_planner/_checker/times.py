"""Comparing times, and the checker's own reckoning of traffic."""

import math
from itertools import combinations

from .._problem import Traffic

_TOLERANCE_S = 1e-6
TRAFFIC_ROUNDING_S = 1  # a leg in traffic is rounded up to whole seconds


def in_order(*times_s: float) -> bool:
    """Whether the times never fall. A NaN is never in order."""
    return all(sooner <= later + _TOLERANCE_S for sooner, later in combinations(times_s, 2))


def same(one_s: float, other_s: float) -> bool:
    return abs(one_s - other_s) <= _TOLERANCE_S


def time_in_traffic_s(traffic: Traffic | None, begin_s: float, matrix_s: float) -> float:
    """Return a leg's length from `begin_s`, worked out apart from the timetable's `drive_s`."""
    if traffic is None:
        return matrix_s
    parking_s = min(traffic.parking_s, matrix_s)
    free_flow_left_s = matrix_s - parking_s
    now_s = begin_s
    for factor, until_s in zip(traffic.factors, (*traffic.starts_s[1:], math.inf), strict=True):
        covered_s = min(free_flow_left_s, max(0, until_s - now_s) / factor)
        free_flow_left_s -= covered_s
        now_s += covered_s * factor
    return now_s - begin_s + parking_s
