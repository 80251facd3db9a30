"""The request bank of Ropke and Pisinger: a hot chain may leave a visit out, at a price.

In a tight plan a visit seldom fits anywhere but where it was, so little can move. With a few out
for a while, the others can. A chain's best plan is still judged first by whom it serves.
"""

import numpy as np

from ..data import ProblemData
from ..state import State
from .tuning import Tuning
from .workspace import Workspace

_MOST_DOUBLINGS = 30


class Bank:
    def __init__(
        self, data: ProblemData, typical_cost: float, iterations: float, tuning: Tuning
    ) -> None:
        """`iterations` are those that a chain can expect."""
        rules, staff = data.rules, data.visits.staff
        for_attending = rules.continuity + rules.move + rules.retime
        self._own = staff * ((rules.finish + rules.balance) * data.visits.service + for_attending)
        self._first = staff * tuning.bank_price * typical_cost
        self._doubling_iterations = max(iterations / tuning.bank_doublings, 1)
        self._dear, self._last_share = float(rules.dear), tuning.last_bank_share
        self._has_room = False

    def consider(self, bests: list[State]) -> None:
        """It opens only once each chain has a plan in which every visit is served on time."""
        self._has_room = all(
            best.counts.unplaced == 0
            and not best.routes.late.any()
            and best.routes.start_penalty.max() < self._dear
            for best in bests
        )

    def set_prices(self, space: Workspace, share: float) -> bool:
        """A visit gets dearer the longer it has been out. Returns whether the bank is open."""
        is_open = self._has_room and share < self._last_share
        if is_open:
            doublings = np.minimum(space.left_out / self._doubling_iterations, _MOST_DOUBLINGS)
            space.bank_price[:] = self._own + self._first * np.exp2(doublings)
        else:
            space.bank_price[:] = np.inf
        return bool(is_open)
