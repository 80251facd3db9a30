"""Letting routes be too full or too long for a while, at a price.

An order changes its days only if every one of the new days has room, and in a good plan few routes
have any. So a chain may overload a route or overrun its shift. Each price rises while the chain is
over that limit and falls while it is not, as in the tabu search of Cordeau, Gendreau and Laporte
(1997). A plan that is over either limit never counts as a chain's best.

A chain is one run of simulated annealing, and a share is how much of the budget is spent.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..data import ProblemData
from ..state import needs_labels
from .horizon import Horizon

# A second of overrun costs so many seconds, and a mean visit's overload so many typical legs.
_LEAST_PRICE, _FIRST_PRICE, _MOST_PRICE = 0.1, 30.0, 10_000.0
_PACE = 60  # A price changes by e to the power of this, times the share that a batch took.
_MOST_CHANGE = 0.5  # of that power, in one batch
_WITHIN = 0.05  # A price falls if so much of a batch kept its limit.
_WITHIN_LATE, _LATE_SHARE = 0.5, 0.9  # The end of a run is spent on plans that can be returned.


class SoftLimits:
    """Sets each chain's two prices. They are 0 for as long as the limits are hard."""

    def __init__(self, days: Sequence[ProblemData], typical_cost_s: float) -> None:
        # Labels would take an overrun for overtime, and a last visit's end is not the return.
        self._may_open = not any(needs_labels(day) or day.rules.ends_at_last_visit for day in days)
        demands = np.concatenate([day.visits.demand[: day.rules.visit_count] for day in days])
        self._per_load_s = typical_cost_s / (demands.mean() or 1.0)

    def consider(self, chains: Sequence[Horizon]) -> None:
        """Soften the limits once every chain has a plan that serves all visits within them."""
        if self._may_open and not any(chain.choices.best.missed.any() for chain in chains):
            self._may_open = False
            for chain in chains:
                chain.prices.overload_s = _FIRST_PRICE * self._per_load_s
                chain.prices.overrun = _FIRST_PRICE

    def adjust(self, chain: Horizon, share: float, iterations: int) -> None:
        """Move the prices after a batch of so many iterations, by how many were over each limit."""
        prices, tally = chain.prices, chain.tally
        most_over = iterations * (1 - (_WITHIN if share < _LATE_SHARE else _WITHIN_LATE))
        factor = math.exp(min(_PACE * (share - prices.moved_at_share), _MOST_CHANGE))

        def moved(price: float, over: int) -> float:
            price *= factor if over > most_over else 1 / factor
            return min(max(price, _LEAST_PRICE), _MOST_PRICE)

        if prices.overrun:
            overload = moved(prices.overload_s / self._per_load_s, tally.overloaded_iterations)
            prices.overload_s = overload * self._per_load_s
            prices.overrun = moved(prices.overrun, tally.overrun_iterations)
        prices.moved_at_share, tally.overloaded_iterations, tally.overrun_iterations = share, 0, 0
