"""How many chains start a race, and how many are left in it as they cool.

A chain is one run of simulated annealing. In a race several cool side by side, and the worse ones
are stopped between its stages. A batch is the iterations that a chain makes in one call.
"""

import math
from collections.abc import Callable

from ..budget import Budget
from .tuning import Tuning

STAGES = 24  # chains drop out between them

_MOST_CHAINS = 32
_SHORTEST_BATCH, _LONGEST_BATCH = 32, 256  # iterations; the clock may allow more
_LONGEST_BATCH_S = 0.01  # Python has the clock and Ctrl-C between batches
_TRIAL_SHARE = 0.01  # of a time limit, to see how fast this day runs on this machine
_LONGEST_TRIAL_S = 0.1


class Population:
    """How many chains each worker starts, and how many iterations a chain gets in one turn.

    Both depend on the iterations that the budget allows. Under a time limit alone these are
    estimated, by giving `run` some iterations and timing them.
    """

    def __init__(
        self, visits: int, budget: Budget, tuning: Tuning, run: Callable[[int], object]
    ) -> None:
        self._tuning, self.iterations, longest = tuning, budget.iterations or 0, _LONGEST_BATCH
        if budget.iterations is None and budget.time_limit_s:
            per_s = _pace(budget, min(_TRIAL_SHARE * budget.time_limit_s, _LONGEST_TRIAL_S), run)
            self.iterations, longest = (
                int(per_s * budget.time_limit_s),
                int(per_s * _LONGEST_BATCH_S),
            )
        affordable = int(self.iterations / (tuning.effort_per_chain * max(visits, 1) ** 1.5))
        self.is_short_of_time = affordable == 0
        self.size = min(max(affordable, 1), _MOST_CHAINS)
        turn = self.iterations // (STAGES * self.size)  # of one chain in one stage
        self.batch = max(min(turn, longest), _SHORTEST_BATCH)

    def left_at(self, share: float) -> int:
        """How many of a worker's chains go on, with `share` of the budget spent."""
        begin, end = self._tuning.first_cull_share, self._tuning.last_cull_share
        to_go = min(max((end - share) / (end - begin), 0.0), 1.0)
        return round(math.pow(self.size, to_go))


def _pace(budget: Budget, trial_s: float, run: Callable[[int], object]) -> float:
    """Measure the iterations a second. Batches grow, so that Python does not slow the last."""
    until_s, count, per_s = budget.elapsed_s + trial_s, _SHORTEST_BATCH, 0.0
    while (began_s := budget.elapsed_s) < until_s:
        run(count)
        per_s = count / max(budget.elapsed_s - began_s, 1e-9)
        count = min(2 * count, max(int(per_s * _LONGEST_BATCH_S), _SHORTEST_BATCH))
    return per_s
