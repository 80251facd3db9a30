"""Chains cool side by side, and at the end of each stage the worse ones drop out.

How many routes a plan has, and which ones end early, freezes while a chain is still hot. Many
short hot runs find that shape more surely than one long one, and only the best need polishing.
A day too large for more than one chain is split among the workers instead.
"""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ..budget import Budget
from ..data import ProblemData
from ..jit import new_rng
from ..score import score
from ..state import State
from .bank import Bank
from .chain import Chain, Phase, anneal, new_chain, phase_at, restart
from .draining import Drain
from .field import STAGES, Field
from .neighbours import typical_leg
from .parts import is_worth_splitting, join, split
from .tuning import Tuning

_MOST_SPLITS = 8  # in each stage
_REPORT_EVERY_S = 0.25


class _Runner(NamedTuple):
    chain: Chain
    drain: Drain


class Race:
    """Workers are threads that meet only between stages, so timing cannot change the result."""

    def __init__(
        self,
        data: ProblemData,
        first: Chain,
        seed: int,
        workers: int,
        budget: Budget,
        tuning: Tuning,
    ) -> None:
        self._data, self._workers, self._budget, self._tuning = data, workers, budget, tuning
        self._typical_cost = typical_leg(data, first.space.nearest) * (1 + data.rules.balance)
        self._done, self._stop = [0] * workers, threading.Event()
        visits = data.rules.visit_count
        hottest = phase_at(data, 0.0, self._typical_cost, tuning)
        self._field = Field(visits, budget, tuning, partial(self._anneal, 0, data, first, hottest))
        self._bank = Bank(
            data, self._typical_cost, self._field.iterations / self._field.size, tuning
        )
        self._splits = 0  # in each stage
        if (
            self._field.is_short_of_time
            and workers > 1
            and is_worth_splitting(data, first.current, workers, tuning.part_routes)
        ):
            splits = self._field.iterations / (STAGES * tuning.effort_per_split * visits)
            self._splits = int(np.clip(splits, 1, _MOST_SPLITS))
        self._rngs = [new_rng(seed, worker, 1) for worker in range(workers)]
        self._dice = np.random.default_rng(seed)
        count = 1 if self._splits else workers * self._field.size
        self._runners = [self._runner(first, seed, index) for index in range(count)]

    @property
    def iterations(self) -> int:
        return min(self._done)

    def run(self) -> State:
        with ThreadPoolExecutor(self._workers) as pool:
            try:
                for stage in range(1, STAGES + 1):
                    self._bank.consider([runner.chain.best for runner in self._runners])
                    self._run_stage(pool, stage)
                    for runner in self._runners:
                        runner.drain.advance(stage / STAGES)
                    self._cull(stage / STAGES)
                    self._report()
            finally:
                self._stop.set()
        return self._runners[0].chain.best

    def _runner(self, first: Chain, seed: int, index: int) -> _Runner:
        chain, tuning = first, self._tuning
        if index:
            chain = new_chain(self._data, first.space.nearest, new_rng(seed, index))
            restart(chain, first.current, first.best)
        last_try = (tuning.last_drain_try, 0.0, 1 / STAGES)[index % 3]
        return _Runner(chain, Drain(self._data, chain, tuning, last_try))

    def _run_stage(self, pool: ThreadPoolExecutor, stage: int) -> None:
        tasks = [(self._data, runner.chain) for runner in self._runners]
        if not self._splits:
            self._run_tasks(pool, tasks, stage / STAGES)
        for to_go in reversed(range(self._splits)):
            until = (stage - to_go / self._splits) / STAGES
            if self._budget.share(self.iterations) < until:
                parts = split(*tasks[0], self._rngs, self._dice)
                self._run_tasks(pool, [(part.data, part.chain) for part in parts], until)
                join(*tasks[0], parts)

    def _run_tasks(
        self, pool: ThreadPoolExecutor, tasks: list[tuple[ProblemData, Chain]], until: float
    ) -> None:
        workers = range(self._workers)
        jobs = [pool.submit(self._work, w, tasks[w :: self._workers], until) for w in workers]
        while wait(jobs, _REPORT_EVERY_S).not_done:
            self._report()
        for job in jobs:
            job.result()

    def _work(self, worker: int, tasks: list[tuple[ProblemData, Chain]], until: float) -> None:
        limit = self._budget.iterations
        for data, chain in cycle(tasks):
            share = self._budget.share(self._done[worker])
            if share >= min(until, 1) or self._stop.is_set():
                return
            count = self._field.batch
            count = count if limit is None else min(count, limit - self._done[worker])
            phase = phase_at(data, share, self._typical_cost, self._tuning)
            phase = phase._replace(bank_is_open=self._bank.set_prices(chain.space, share))
            self._anneal(worker, data, chain, phase, count)

    def _anneal(
        self, worker: int, data: ProblemData, chain: Chain, phase: Phase, count: int
    ) -> None:
        anneal(data, chain, self._tuning, phase, count)
        self._done[worker] += count

    def _cull(self, share: float) -> None:
        """Keep the best chains, in order. In the end, the worse half of the workers follow."""
        if share <= self._tuning.first_cull_share or len(self._runners) == 1:
            return
        ranked = sorted(self._runners, key=lambda runner: score(self._data, runner.chain.best))
        self._runners = ranked[: self._workers * self._field.left_at(share)]
        for rank in range(self._workers // 2 if share >= self._tuning.last_cull_share else 0):
            leader = ranked[rank].chain
            restart(self._runners[-1 - rank].chain, leader.current, leader.best)

    def _report(self) -> None:
        if self._budget.is_watched:
            # Read while the workers write: good enough to show, and nothing is decided by it.
            best = min(score(self._data, runner.chain.best) for runner in self._runners)
            self._budget.report(self._budget.share(self.iterations), best.cost_s, sum(best.missed))
