"""Chains cool side by side from one first plan, and the worse ones are stopped on the way.

A district's days are settled early in a run, so several chains try where the budget allows.

A chain is one run of simulated annealing, and a phase is its temperature and weights at one moment.
A share is the part of the budget that is spent. Fixed visits are those whose day cannot change, and
orders.py says what an order is.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..budget import Budget
from ..compiling import compiling_excused
from ..jit import Rng, new_rng
from ..ruin_recreate.chain import Phase, phase_at
from ..ruin_recreate.neighbours import typical_leg
from ..ruin_recreate.population import STAGES, Population
from ..ruin_recreate.workers import Workers
from ..ruin_recreate.workspace import new_workspace
from ..state import new_state
from .chain import anneal_days
from .encoding import DayData, Encoding
from .horizon import (
    BY_SIZE,
    Horizon,
    SearchDay,
    best_cost_s,
    copy_search,
    missed_by_rank,
    new_horizon,
)
from .soft_limits import SoftLimits
from .tuning import PeriodicTuning

_ADMITTED_AT_ONCE = 256  # orders; Python has Ctrl-C between batches
_FIXED_ALONE_UNTIL = 0.2  # the share of the budget that may go to fitting the fixed visits in
_FIXED_ALONE_BATCH = 16
_FEWEST_VISITS = 100  # that the default budget is reckoned for
_FEW_ROUTES = 6  # trying them all is then quicker than making a shortlist
_NO_ORDERS = np.zeros(0, np.int64)


class PeriodicRace:
    """Shares the budget among chains and workers, as `ruin_recreate.race.Race` does for one day."""

    def __init__(
        self, encoding: Encoding, budget: Budget, seed: int, workers: int, tuning: PeriodicTuning
    ) -> None:
        days = encoding.days
        if max(len(day.data.caregivers) for day in days) <= _FEW_ROUTES:
            tuning = replace(tuning, day=replace(tuning.day, shortlist=0))
        self._encoding, self._budget, self._seed, self._tuning = encoding, budget, seed, tuning
        self._typical_cost_s, base_leg_s = np.mean([_scales_s(day) for day in days], axis=0)
        by_base = tuning.first_temperature_by_base * base_leg_s / self._typical_cost_s
        hottest = max(tuning.day.first_temperature, by_base)
        self._cooling = replace(tuning.day, first_temperature=hottest)
        self._limits = SoftLimits([day.data for day in days], self._typical_cost_s)
        self._workers = Workers(workers, budget, self._report)
        self._chains = [self._new_chain(0)]

    @property
    def iterations(self) -> int:
        return self._workers.iterations

    def run(self) -> Horizon:
        """Spend the budget, and return the winning chain."""
        (first,), budget, workers = self._chains, self._budget, self._workers
        visits = int(first.choices.current.missed.sum())
        if budget.time_limit_s is None and budget.iterations is None:
            budget.iterations = self._tuning.iterations_per_visit * max(visits, _FEWEST_VISITS)
        self._admit(first)
        trial = partial(workers.run_alone, partial(self._anneal, first))
        population = Population(visits, budget, self._cooling, trial)
        for index in range(1, workers.count * population.size):
            self._chains.append(self._new_chain(index))
            copy_search(first, self._chains[-1])
        for share in np.arange(1, STAGES + 1) / STAGES:
            self._limits.consider(self._chains)
            tasks = [partial(self._anneal, chain) for chain in self._chains]
            workers.run(tasks, share, population.batch)
            self._cull(share, workers.count * population.left_at(share))
            self._report()
        winner = self._chains[0]
        self._serve(winner, winner.choices.current.missed > 0)
        return winner

    def _new_chain(self, index: int) -> Horizon:
        """Make a chain with nothing placed. Annealing it for no iterations sets its days up."""
        rng = new_rng(self._seed, index)
        days = [_search_day(day, rng) for day in self._encoding.days]
        chain = new_horizon(days, self._encoding.given, rng, self._tuning)
        with compiling_excused(self._budget):
            anneal_days(chain, Phase(0.0, 0.0, 0.0, False), _NO_ORDERS, 0)
        return chain

    def _admit(self, chain: Horizon) -> None:
        """Place the fixed visits, then the orders. No later step gives up a fixed visit."""
        fixed, current = self._encoding.is_fixed, chain.choices.current
        self._serve(chain, fixed)
        while current.missed[fixed].any() and self._workers.share < _FIXED_ALONE_UNTIL:
            self._workers.run_alone(partial(self._anneal, chain), _FIXED_ALONE_BATCH)
        self._serve(chain, ~fixed)

    def _serve(self, chain: Horizon, wanted: NDArray[np.bool_]) -> None:
        """Put these orders where there is room: by rank, and the largest first."""
        given = self._encoding.given
        in_turn = np.lexsort((given.sort_keys[BY_SIZE], given.orders.rank))
        waiting = in_turn[wanted[in_turn]]
        phase = self._phase(self._workers.share)._replace(temperature=0.0)
        for first in range(0, len(waiting), _ADMITTED_AT_ONCE):
            anneal_days(chain, phase, waiting[first : first + _ADMITTED_AT_ONCE], 0)

    def _anneal(self, chain: Horizon, share: float, iterations: int) -> None:
        anneal_days(chain, self._phase(share), _NO_ORDERS, iterations)
        self._limits.adjust(chain, share, iterations)

    def _phase(self, share: float) -> Phase:
        """The temperature and the weights once this share of the budget is spent."""
        return phase_at(self._encoding.days[0].data, share, self._typical_cost_s, self._cooling)

    def _cull(self, share: float, kept: int) -> None:
        """Keep the best chains, the best one first. Late in the race, the worse copy the better."""
        self._chains = chains = sorted(self._chains, key=_standing)[:kept]
        for rank in range(
            self._workers.count // 2 if share >= self._cooling.last_cull_share else 0
        ):
            copy_search(chains[rank], chains[-1 - rank])

    def _report(self) -> None:
        if self._budget.is_watched:
            missed, cost_s = min(map(_standing, self._chains))
            self._budget.report(self._workers.share, cost_s, int(sum(missed)))


def _standing(chain: Horizon) -> tuple[list[float], float]:
    """A key that sorts chains by their best plans, from best to worst."""
    return missed_by_rank(chain), best_cost_s(chain)


def _search_day(day: DayData, rng: Rng) -> SearchDay:
    trial, current, best = (new_state(day.data) for _ in range(3))
    space = new_workspace(day.data, day.nearest, rng)
    data = replace(day.data, rules=day.data.rules.copy())  # Each chain has its own prices.
    return SearchDay(data, trial, current, best, space, day.order_of, day.next_visit)


def _scales_s(day: DayData) -> tuple[float, float]:
    """What a leg between neighbours costs, and one from the base."""
    data, person = day.data, day.data.caregivers[0]
    legs = data.leg[0, person.start_place, data.visits.place[: data.rules.visit_count]]
    per_tick = (1 + data.rules.balance) / data.rules.ticks_per_s
    return typical_leg(data, day.nearest) * per_tick, float(np.median(legs)) * per_tick
