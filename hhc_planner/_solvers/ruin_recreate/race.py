"""Chains cool side by side, and at the end of each stage those with the worse plans are stopped.

How many routes a plan has, and which ones end early, is settled while a chain is still hot. Many
short hot runs find that shape more surely than one long one, and only the best need polishing. A
day too large for more than one chain is split among the workers instead.

A chain is one run of simulated annealing, and a stage is one of the equal parts of the budget. A
share is how much of the budget is spent. request_bank.py and draining.py explain the bank and the
drain.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..budget import Budget
from ..data import ProblemData
from ..jit import new_rng
from ..score import score
from ..state import State
from .chain import Chain, anneal, new_chain, phase_at, restart
from .decomposition import is_worth_splitting, join, split
from .draining import Drain
from .neighbours import typical_leg
from .population import STAGES, Population
from .request_bank import RequestBank
from .tuning import Tuning
from .workers import Workers

_MOST_SPLITS = 8  # in each stage
_EFFORT_PER_SPLIT = 8  # iterations for each visit, before a day is split afresh
_DRAIN_SHARE = 0.16  # of the budget, which is left for the last route that a chain tries to drain


class _Runner(NamedTuple):
    chain: Chain
    drain: Drain


class Race:
    """The workers meet only between stages, so their timing cannot change the result."""

    def __init__(
        self,
        data: ProblemData,
        first: Chain,
        seed: int,
        workers: int,
        budget: Budget,
        tuning: Tuning,
    ) -> None:
        self._data, self._budget, self._tuning = data, budget, tuning
        self._workers = Workers(workers, budget, self._report)
        self._typical_cost = typical_leg(data, first.space.nearest) * (1 + data.rules.balance)
        visits = data.rules.visit_count
        hottest = phase_at(data, 0.0, self._typical_cost, tuning)
        trial = partial(
            self._workers.run_alone, lambda _, n: anneal(data, first, tuning, hottest, n)
        )
        self._population = population = Population(visits, budget, tuning, trial)
        self._bank = RequestBank(
            data, self._typical_cost, population.iterations / population.size, tuning
        )
        self._splits = 0  # in each stage
        if (
            population.is_short_of_time
            and workers > 1
            and is_worth_splitting(data, first.current, workers)
        ):
            splits = population.iterations / (STAGES * _EFFORT_PER_SPLIT * visits)
            self._splits = int(np.clip(splits, 1, _MOST_SPLITS))
        self._rngs = [new_rng(seed, worker, 1) for worker in range(workers)]
        self._dice = np.random.default_rng(seed)
        count = 1 if self._splits else workers * population.size
        self._runners = [self._runner(first, seed, index) for index in range(count)]

    @property
    def iterations(self) -> int:
        return self._workers.iterations

    def run(self) -> State:
        """Spend the budget, and return the best plan of the winning chain."""
        for stage in range(1, STAGES + 1):
            self._bank.consider([runner.chain.best for runner in self._runners])
            self._run_stage(stage)
            for runner in self._runners:
                runner.drain.advance(stage / STAGES)
            self._cull(stage / STAGES)
            self._report()
        return self._runners[0].chain.best

    def _runner(self, first: Chain, seed: int, index: int) -> _Runner:
        """Make one chain of the race, which sets out from the plans of `first`, and its drain."""
        chain, tuning = first, self._tuning
        if index:
            chain = new_chain(self._data, first.space.nearest, new_rng(seed, index))
            restart(chain, first.current, first.best)
        # Of three chains, one drains again and again, one never does, and one tries once.
        last_try = (tuning.last_drain_share - _DRAIN_SHARE, 0.0, 1 / STAGES)[index % 3]
        return _Runner(chain, Drain(self._data, chain, tuning, last_try))

    def _run_stage(self, stage: int) -> None:
        """Anneal to the end of the stage: all the chains, or else the parts of a split day."""
        if not self._splits:
            self._run_until(stage / STAGES, [(self._data, one.chain) for one in self._runners])
        for to_go in reversed(range(self._splits)):
            until, whole = (stage - to_go / self._splits) / STAGES, self._runners[0].chain
            if self._workers.share < until:
                parts = split(self._data, whole, self._rngs, self._dice)
                self._run_until(until, [(part.data, part.chain) for part in parts])
                join(self._data, whole, parts)

    def _run_until(self, share: float, chains: list[tuple[ProblemData, Chain]]) -> None:
        tasks = [partial(self._anneal, data, chain) for data, chain in chains]
        self._workers.run(tasks, share, self._population.batch)

    def _anneal(self, data: ProblemData, chain: Chain, share: float, iterations: int) -> None:
        """Run one batch of a chain, at the temperature and the bank's prices for this share."""
        phase = phase_at(data, share, self._typical_cost, self._tuning)
        phase = phase._replace(bank_is_open=self._bank.set_prices(chain, share))
        anneal(data, chain, self._tuning, phase, iterations)

    def _cull(self, share: float) -> None:
        """Keep the best chains, the best one first. Late in the race, the worse copy the better."""
        if share <= self._tuning.first_cull_share or len(self._runners) == 1:
            return
        ranked = sorted(self._runners, key=lambda runner: score(self._data, runner.chain.best))
        self._runners = ranked[: self._workers.count * self._population.left_at(share)]
        for rank in range(self._workers.count // 2 if share >= self._tuning.last_cull_share else 0):
            leader = ranked[rank].chain
            restart(self._runners[-1 - rank].chain, leader.current, leader.best)

    def _report(self) -> None:
        if self._budget.is_watched:
            # The workers may be writing. That is good enough to show, and decides nothing.
            best = min(score(self._data, runner.chain.best) for runner in self._runners)
            self._budget.report(self._workers.share, best.cost_s, sum(best.missed))
