"""When a search stops, and what it tells its caller on the way."""

import os
import time
from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """How far a search has come. `solve` passes one to its `progress` callback."""

    share: float  # of the budget that is spent
    elapsed_s: float
    value: float  # the best plan's objective, with the soft rules' costs
    unassigned: int
    compiling: bool = False  # sent once, before the first search on a machine


class Budget:
    """A time limit, a number of iterations for each worker, or both."""

    def __init__(
        self,
        time_limit_s: float | None,
        iterations: int | None,
        progress: Callable[[Progress], object] | None,
    ) -> None:
        self.time_limit_s, self.iterations, self._progress = time_limit_s, iterations, progress
        self._began_s = time.perf_counter()

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._began_s

    @property
    def is_watched(self) -> bool:
        """Whether anyone receives the reports, which take time to work out."""
        return self._progress is not None

    def share(self, iterations_done: int) -> float:
        """How much of the budget is spent, from 0 to 1."""
        if self.time_limit_s == 0:
            return 1.0
        by_time = self.elapsed_s / self.time_limit_s if self.time_limit_s is not None else 0.0
        if self.iterations is None:
            return min(by_time, 1.0)
        by_count = iterations_done / self.iterations if self.iterations else 1.0
        # The clock gets a say only when it is well ahead, so that a run that fits is repeatable.
        return min(max(by_count, 2 * by_time - 1), 1.0)

    def report(self, share: float, value: float, unassigned: int) -> None:
        if self._progress is not None:
            self._progress(Progress(share, self.elapsed_s, value, unassigned))

    def announce_compiling(self) -> None:
        if self._progress is not None:
            self._progress(Progress(0.0, 0.0, float("inf"), 0, compiling=True))

    def excuse(self, seconds: float) -> None:
        """Take time that was not the search's off the clock."""
        self._began_s += seconds


def usable_cores() -> int:
    """How many cores this process may run on, which can be fewer than the computer has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
