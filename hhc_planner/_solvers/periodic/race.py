"""Each chain takes in the fixed visits, then the orders, and cools. The worse ones drop out.

Which days a district gets freezes early, so where the budget allows, several chains try.
"""

from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from ..budget import Budget
from ..compiling import compiling_excused
from ..jit import Rng, new_rng
from ..state import new_state
from ..tabu.chain import Phase, phase_at
from ..tabu.field import STAGES, Field
from ..tabu.neighbours import typical_leg
from ..tabu.workspace import new_workspace
from .chain import anneal_days
from .encoding import DayData, Encoding
from .horizon import BY_SIZE, Horizon, SearchDay, best_cost_s, missed_by_rank, new_horizon
from .tuning import PeriodicTuning

_ADMITTED_AT_ONCE = 256  # orders; Python has Ctrl-C between batches
_FIXED_ALONE_UNTIL = 0.2  # the share of the budget that may go to fitting the fixed visits in
_FIXED_ALONE_BATCH = 16
_FEWEST_VISITS = 100  # that the default budget is reckoned for
_FEW_ROUTES = 6  # trying them all is then quicker than making a shortlist
_NO_ORDERS = np.zeros(0, np.int64)


class Race:
    def __init__(
        self, encoding: Encoding, budget: Budget, seed: int, tuning: PeriodicTuning
    ) -> None:
        days = encoding.days
        if max(len(day.data.caregivers) for day in days) <= _FEW_ROUTES:
            tuning = tuning._replace(day=tuning.day._replace(shortlist=0))
        self._encoding, self._budget, self._seed, self._tuning = encoding, budget, seed, tuning
        self._typical_cost_s, base_leg_s = np.mean([_scales_s(day) for day in days], axis=0)
        by_base = tuning.first_temperature_by_base * base_leg_s / self._typical_cost_s
        hottest = max(tuning.day.first_temperature, by_base)
        self._cooling = tuning.day._replace(first_temperature=hottest)
        self.iterations = 0

    def run(self) -> Horizon:
        """Returns the best chain."""
        first, budget = self._new_chain(0), self._budget
        visits = int(first.choices.current.missed.sum())
        if budget.time_limit_s is None and budget.iterations is None:
            budget.iterations = self._tuning.iterations_per_visit * max(visits, _FEWEST_VISITS)
        fits_at_once = self._admit(first)
        field = Field(visits, budget, self._cooling, lambda count: self._anneal(first, count))
        # Another chain might find less room for the fixed visits than the first was given time to.
        others = [self._new_chain(index) for index in range(1, field.size if fits_at_once else 0)]
        for chain in others:
            self._admit(chain)
        chains = [first, *others]
        for share in np.arange(1, STAGES + 1) / STAGES:
            turns = cycle(chains)
            while budget.share(self.iterations) < share:
                self._anneal(next(turns), field.batch)
            chains = sorted(chains, key=_standing)[: field.left_at(share)]
            budget.report(share, best_cost_s(chains[0]), int(chains[0].choices.best.missed.sum()))
        self._serve(chains[0], chains[0].choices.current.missed > 0)
        return chains[0]

    def _new_chain(self, index: int) -> Horizon:
        rng = new_rng(self._seed, index)
        with compiling_excused(self._budget):
            days = [_search_day(day, rng) for day in self._encoding.days]
            chain = new_horizon(days, self._encoding.given, rng, self._tuning)
            anneal_days(chain, Phase(0.0, 0.0, 0.0, False), _NO_ORDERS, 0)
        return chain

    def _admit(self, chain: Horizon) -> bool:
        """Once the fixed visits are in, no step gives one up. Returns whether they fit at once."""
        fixed, current, before = self._encoding.is_fixed, chain.choices.current, self.iterations
        self._serve(chain, fixed)
        while current.missed[fixed].any() and self._share() < _FIXED_ALONE_UNTIL:
            self._anneal(chain, _FIXED_ALONE_BATCH)
        self._serve(chain, ~fixed)
        return self.iterations == before

    def _serve(self, chain: Horizon, wanted: NDArray[np.bool_]) -> None:
        """Put these orders where there is room: by rank, and the largest first."""
        given = self._encoding.given
        in_turn = np.lexsort((given.sort_keys[BY_SIZE], given.orders.rank))
        waiting = in_turn[wanted[in_turn]]
        phase = self._phase()._replace(temperature=0.0)
        for first in range(0, len(waiting), _ADMITTED_AT_ONCE):
            anneal_days(chain, phase, waiting[first : first + _ADMITTED_AT_ONCE], 0)

    def _anneal(self, chain: Horizon, count: int) -> None:
        if self._budget.iterations is not None:
            count = min(count, self._budget.iterations - self.iterations)
        anneal_days(chain, self._phase(), _NO_ORDERS, count)
        self.iterations += count

    def _share(self) -> float:
        return self._budget.share(self.iterations)

    def _phase(self) -> Phase:
        first_day = self._encoding.days[0].data
        return phase_at(first_day, self._share(), self._typical_cost_s, self._cooling)


def _standing(chain: Horizon) -> tuple[list[float], float]:
    return missed_by_rank(chain), best_cost_s(chain)


def _search_day(day: DayData, rng: Rng) -> SearchDay:
    trial, current, best = (new_state(day.data) for _ in range(3))
    space = new_workspace(day.data, day.nearest, rng)
    return SearchDay(day.data, trial, current, best, space, day.order_of, day.next_visit)


def _scales_s(day: DayData) -> tuple[float, float]:
    """What a leg between neighbours costs, and one from the base."""
    data, person = day.data, day.data.caregivers[0]
    legs = data.leg[0, person.start_place, data.visits.place[: data.rules.visit_count]]
    per_tick = (1 + data.rules.balance) / data.rules.ticks_per_s
    return typical_leg(data, day.nearest) * per_tick, float(np.median(legs)) * per_tick
