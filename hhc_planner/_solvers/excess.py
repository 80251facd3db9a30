"""What a route costs beyond its capacity and the end of its shift, while those limits are soft.

Both are hard unless `rules.overload` and `rules.overrun` put a price on them, which only the search
over several days does (see periodic/soft_limits.py).
"""

from .data import ProblemData
from .jit import inline
from .state import State


@inline
def overload_cost(data: ProblemData, route: int, load: float) -> float:
    return float(data.rules.overload * max(load - data.caregivers[route].capacity, 0.0))


@inline
def overrun_cost(data: ProblemData, route: int, finish: int) -> float:
    return float(data.rules.overrun * max(finish - data.caregivers[route].close, 0))


@inline
def excess_cost(data: ProblemData, state: State, route: int) -> float:
    """The cost of both, for the route as it is."""
    sums = state.routes[route]
    return overload_cost(data, route, sums.load) + overrun_cost(data, route, sums.finish)
