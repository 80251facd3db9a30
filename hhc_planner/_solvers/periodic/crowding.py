"""With `balance`: what it costs that a day has more than its share of the care."""

from ..jit import inline
from .horizon import Horizon


@inline
def crowding_cost(horizon: Horizon, index: int, more_care: int) -> float:
    """In ticks, with `more_care` on top of what the day's trial routes hold."""
    day, care = horizon.days[index], more_care
    for route in range(len(day.trial.routes) if day.data.rules.balance else 0):
        care += day.trial.routes[route].care
    return float(day.data.rules.balance * max(care - horizon.given.fair_care[index], 0.0))
