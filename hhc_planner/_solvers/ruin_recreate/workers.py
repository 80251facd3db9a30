"""Threads that anneal side by side, in batches, until a share of the budget is spent.

A task anneals one chain, which is one run of the search, and a batch is the iterations of one call.
"""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import cycle

from ..budget import Budget

# It anneals one chain: given the share of the budget that is spent, and a number of iterations.
Task = Callable[[float, int], object]

_REPORT_EVERY_S = 0.25


class Workers:
    """Each worker has its own tasks and its own count, so timing cannot change what it does."""

    def __init__(self, count: int, budget: Budget, report: Callable[[], object]) -> None:
        self.count, self._budget, self._report = count, budget, report
        self._done = [0] * count

    @property
    def iterations(self) -> int:
        """How many every worker has made."""
        return min(self._done)

    @property
    def share(self) -> float:
        return self._budget.share(self.iterations)

    def run_alone(self, task: Task, iterations: int) -> None:
        """Run a task that all must wait for, so it counts against everyone's budget."""
        iterations = self._within_budget(iterations, self.iterations)
        task(self.share, iterations)
        self._done = [done + iterations for done in self._done]

    def run(self, tasks: Sequence[Task], until_share: float, batch: int) -> None:
        """Deal the tasks out. Each worker gives its own a `batch` of iterations in turn."""
        stop = threading.Event()
        with ThreadPoolExecutor(self.count) as pool:
            try:
                jobs = [
                    pool.submit(self._work, n, tasks[n :: self.count], until_share, batch, stop)
                    for n in range(self.count)
                ]
                while wait(jobs, _REPORT_EVERY_S).not_done:
                    self._report()
            finally:
                stop.set()  # Ctrl-C reaches only this thread.
        for job in jobs:
            job.result()

    def _work(
        self,
        worker: int,
        tasks: Sequence[Task],
        until_share: float,
        batch: int,
        stop: threading.Event,
    ) -> None:
        for task in cycle(tasks):
            share = self._budget.share(self._done[worker])
            if share >= min(until_share, 1) or stop.is_set():
                return
            iterations = self._within_budget(batch, self._done[worker])
            task(share, iterations)
            self._done[worker] += iterations

    def _within_budget(self, iterations: int, done: int) -> int:
        limit = self._budget.iterations
        return iterations if limit is None else min(iterations, limit - done)
