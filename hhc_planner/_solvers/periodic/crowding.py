"""What it costs that a day has more than its share of the care."""

from ..jit import inline
from .horizon import Horizon


@inline
def crowding_cost(horizon: Horizon, index: int, more_care: int) -> float:
    """In ticks, with `more_care` on top of what the day's trial routes hold."""
    day, tuning, care = horizon.days[index], horizon.tuning, more_care
    for route in range(len(day.trial.routes)):
        care += day.trial.routes[route].care
    fair = horizon.by_day[index].fair_care
    cost = tuning.crowding_weight * max(care - tuning.crowded_above * fair, 0.0)
    return float(cost + day.data.rules.balance * max(care - fair, 0.0))
