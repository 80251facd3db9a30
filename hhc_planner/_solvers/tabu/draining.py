"""Pressing a chain to do with fewer routes.

A day often has a better plan with one route fewer, which at even prices lies a long run of lucky
steps away. So time is made dear on the shortest routes. Their visits go to the other routes or to
the request bank, and if the bank does not empty again, the chain goes back to its best plan.
"""

import numpy as np

from ..data import ProblemData
from .chain import Chain, restart
from .tuning import Tuning


class Drain:
    def __init__(self, data: ProblemData, chain: Chain, tuning: Tuning, last_try: float) -> None:
        self._data, self._chain, self._tuning, self._last_try = data, chain, tuning, last_try
        self._proved_at = 0.0  # the last share at which the chain had routes enough
        # Only where a route costs its hours does one fewer pay.
        self._is_over = bool(data.rules.spread_work or not data.rules.finish or not last_try)

    def advance(self, share: float) -> None:
        """Take the next step, with `share` of the budget spent."""
        chain, tuning = self._chain, self._tuning
        if self._is_over:
            return
        if routes_left_out := self._routes_left_out():
            waited = share - self._proved_at
            if routes_left_out > tuning.hopeless_bank or waited > tuning.proving_share:
                restart(chain, chain.best, chain.best)
                self._stop()
            return
        self._proved_at = share
        is_at_work = chain.space.surcharge[:-1][chain.current.routes.visits > 0].any()
        if share >= tuning.last_drain_share:
            self._stop()
        elif share <= self._last_try and not is_at_work:
            self._surcharge_shortest()

    def _stop(self) -> None:
        self._chain.space.surcharge[:], self._is_over = 0, True

    def _routes_left_out(self) -> float:
        """If the chain has fewer routes only by leaving visits out, how much of a route each."""
        current, best = self._chain.current, self._chain.best
        used = np.count_nonzero(current.routes.visits)
        saved = np.count_nonzero(best.routes.visits) - used
        if saved <= used // self._tuning.routes_per_drained:
            return 0.0
        left_out = max(current.counts.unplaced - best.counts.unplaced, 0)
        return float(left_out / saved * used / max(current.routes.visits.sum(), 1))

    def _surcharge_shortest(self) -> None:
        """Idle caregivers, who might take the routes over, pay as well."""
        routes, people = self._chain.current.routes, self._data.caregivers
        used, durations = np.flatnonzero(routes.visits), routes.finish - people.start
        by_duration = used[np.argsort(durations[used], kind="stable")]
        kept = by_duration[1 + len(used) // self._tuning.routes_per_drained :]
        if (people.close - people.start)[kept].sum() >= routes.work.sum():
            self._chain.space.surcharge[:] = self._tuning.drain_surcharge
            self._chain.space.surcharge[kept] = 0
