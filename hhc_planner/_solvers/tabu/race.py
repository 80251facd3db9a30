"""Chains cool side by side, and at the end of each stage the worse ones drop out.

How many routes a plan has, and which ones end early, freezes while a chain is still hot. Many
short hot runs find that shape more surely than one long one, and only the best need polishing.
"""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import cycle

from ..budget import Budget
from ..day import Day
from ..plan import Plan
from ..score import standing
from .chain import Chain, anneal, follow
from .tuning import Tuning

_STAGES = 12
_ITERATIONS_PER_S = 120_000  # only to size the field; the clock rules the search
_LARGEST_FIELD = 32
_REPORT_EVERY_S = 0.25


def field_size(visits: int, budget: Budget, tuning: Tuning) -> int:
    """How many chains each worker can afford to start with."""
    iterations = budget.iterations
    if iterations is None:
        iterations = int((budget.time_limit_s or 0) * _ITERATIONS_PER_S)
    affordable = iterations / (tuning.effort_per_chain * visits**1.5)
    return int(min(max(affordable, 1), _LARGEST_FIELD))


class Race:
    def __init__(
        self,
        day: Day,
        chains: list[Chain],
        workers: int,
        budget: Budget,
        tuning: Tuning,
        typical_leg: float,
    ) -> None:
        self._day, self._chains, self._budget, self._tuning = day, chains, budget, tuning
        self._typical_leg = typical_leg
        self._done = [0] * workers
        self._batch = max(8, min(128, 200_000 // len(day.visits)))
        self._stop = threading.Event()

    @property
    def iterations(self) -> int:
        return min(self._done)

    def run(self) -> Plan:
        workers, field = len(self._done), len(self._chains) // len(self._done)
        running = self._chains
        with ThreadPoolExecutor(workers) as pool:
            try:
                for stage in range(1, _STAGES + 1):
                    self._run_stage(pool, running, stage / _STAGES)
                    left = min(
                        max(
                            (self._tuning.cull_end - stage / _STAGES)
                            / (self._tuning.cull_end - self._tuning.cull_start),
                            0,
                        ),
                        1,
                    )
                    running = self._cull(running, workers * round(field**left), stage / _STAGES)
            finally:
                self._stop.set()
        return self._best()

    def _run_stage(self, pool: ThreadPoolExecutor, running: list[Chain], until: float) -> None:
        workers = len(self._done)
        jobs = [pool.submit(self._work, w, running[w::workers], until) for w in range(workers)]
        while wait(jobs, _REPORT_EVERY_S).not_done:
            self._report()
        for job in jobs:
            job.result()
        self._report()

    def _work(self, worker: int, chains: list[Chain], until: float) -> None:
        tuning, limit = self._tuning, self._budget.iterations
        for chain in cycle(chains):
            share = self._budget.share(self._done[worker])
            if share >= until or self._stop.is_set():
                return
            count = self._batch if limit is None else min(self._batch, limit - self._done[worker])
            heat = self._typical_leg * _fade(
                tuning.first_temperature, tuning.last_temperature, share
            )
            anneal(self._day, chain, tuning, heat, self._travel_weight(share), count)
            self._done[worker] += count

    def _cull(self, running: list[Chain], keep: int, share: float) -> list[Chain]:
        """Keep the best. Once each worker is down to one chain, the worse half follow the better."""
        ranked = sorted(running, key=lambda chain: standing(self._day, chain.best))[:keep]
        if keep == len(self._done) and share > self._tuning.cull_start:
            for leader, chain in zip(ranked[: keep // 2], reversed(ranked), strict=False):
                follow(chain, leader.current, leader.best)
        return ranked

    def _travel_weight(self, share: float) -> float:
        return _fade(self._tuning.first_travel_weight, self._tuning.last_travel_weight, share)

    def _best(self) -> Plan:
        return min((chain.best for chain in self._chains), key=lambda p: standing(self._day, p))

    def _report(self) -> None:
        # Read while the workers write: good enough to show, and nothing is decided by it.
        *missed, _, value = min(standing(self._day, chain.best) for chain in self._chains)
        self._budget.report(self._budget.share(self.iterations), value, int(sum(missed)))


def _fade(first: float, last: float, share: float) -> float:
    return float(first * (last / first) ** share)
