"""When a visit was made, by what was recorded of it."""

from .._day_log import Period
from .._events import Outcome


def recorded_times(outcome: Outcome, planned_s: float | None, duration_s: float) -> Period | None:
    """A missing start or end is filled in from the plan. None if neither was recorded."""
    start_s, end_s = outcome.start_s, outcome.end_s
    if start_s is not None:
        return Period(start_s, start_s + duration_s if end_s is None else end_s)
    if end_s is None:
        return None
    if planned_s is not None and planned_s < end_s:
        return Period(planned_s, end_s)
    return Period(max(end_s - duration_s, 0), end_s)
