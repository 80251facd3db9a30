"""Pressing a chain to do with fewer routes, or with fewer that last beyond the break.

A day often has a better plan with one route fewer, which at even prices lies a long run of lucky
steps away. So time is made dear on the shortest routes. Their visits go to the other routes or to
the request bank, and if the bank does not empty again, the chain takes the route back.

A caregiver who is back in time for the break spends none of the route on it. So where there is a
break, only the time after its last start is drained, and only routes that last so long count.

A chain is one run of simulated annealing. The surcharge is its extra weight on a drained route's
time, and the bank holds the visits that it leaves out for a while (see request_bank.py).
"""

import numpy as np

from ..data import NOBODY, ProblemData
from ..jit import Ints
from ..state import State
from .chain import Chain, Phase, anneal, restart
from .tuning import Tuning

_ROUTES_FOR_EACH_DRAINED = 40  # A large day drains several routes at once.
_VISITS_FOR_EACH_OVERLOOKED = 250  # On a large day, a few visits are always in the bank.
_HOPELESS = 1.0  # of a mean route's visits in the bank, for each route that is saved
_STEPS_FOR_EACH_LEFT_OUT = 10  # to empty the bank
_PROVING_SHARE = 0.3  # For so much of the budget, the bank may hold a drained route's visits.


class Drain:
    """Drains one chain. It begins on no more routes after `last_try`, a share of the budget."""

    def __init__(self, data: ProblemData, chain: Chain, tuning: Tuning, last_try: float) -> None:
        self._data, self._chain, self._tuning, self._last_try = data, chain, tuning, last_try
        self._proved_at = 0.0  # the last share at which the chain had routes enough
        # Only where a route costs its hours does one fewer pay.
        self._is_over = bool(data.rules.spread_work or not data.rules.finish or not last_try)

    def advance(self, share: float) -> None:
        """Take the next step, with `share` of the budget spent."""
        chain = self._chain
        if self._is_over:
            return
        if routes_left_out := self._routes_left_out():
            waited = share - self._proved_at
            if routes_left_out > _HOPELESS or waited > _PROVING_SHARE:
                self._give_up()
            return
        self._proved_at = share
        is_at_work = chain.space.surcharge[:-1][_drainable_time(chain.current) > 0].any()
        if share >= self._tuning.last_drain_share:
            self._stop()
        elif share <= self._last_try and not is_at_work:
            self._surcharge_shortest()

    def _stop(self) -> None:
        self._chain.space.surcharge[:], self._is_over = 0, True

    def _give_up(self) -> None:
        """Place what is in the bank at any price, and go on from the best plan.

        A chain whose bank has never been empty has no other best plan than its first.
        """
        chain = self._chain
        self._stop()
        chain.space.bank_price[:], chain.space.refused_at[:] = np.inf, NOBODY
        restart(chain, chain.current, chain.best)
        steps = _STEPS_FOR_EACH_LEFT_OUT * int(chain.current.counts.unplaced)
        anneal(self._data, chain, self._tuning, Phase(0.0, 0.0, 0.0, False), steps)
        restart(chain, chain.best, chain.best)

    def _routes_left_out(self) -> float:
        """How much of a mean route the chain leaves out, for each route that it has saved."""
        current, best = self._chain.current, self._chain.best
        used = np.count_nonzero(_drainable_time(current))
        saved = np.count_nonzero(_drainable_time(best)) - used
        left_out = current.counts.unplaced - best.counts.unplaced
        overlooked = self._data.rules.visit_count // _VISITS_FOR_EACH_OVERLOOKED
        if saved <= used // _ROUTES_FOR_EACH_DRAINED or left_out <= overlooked:
            return 0.0
        return float(left_out / saved * used / max(current.routes.visits.sum(), 1))

    def _surcharge_shortest(self) -> None:
        """Surcharge the shortest routes, and the idle ones that might take them over.

        Nothing is done unless the other shifts could hold all the work.
        """
        routes, people = self._chain.current.routes, self._data.caregivers
        durations = _drainable_time(self._chain.current)
        used = np.flatnonzero(durations)
        by_duration = used[np.argsort(durations[used], kind="stable")]
        kept = by_duration[1 + len(used) // _ROUTES_FOR_EACH_DRAINED :]
        room = (people.drained_from - people.start).sum()
        room += (people.close - people.drained_from)[kept].sum()
        if room >= routes.work.sum():
            self._chain.space.surcharge[:] = self._tuning.drain_surcharge
            self._chain.space.surcharge[kept] = 0


def _drainable_time(state: State) -> Ints:
    """For each route, how long it lasts beyond its `drained_from`."""
    routes = state.routes
    return np.where(routes.visits > 0, (routes.finish - routes.drained_from).clip(0), 0)
