"""The request bank of Ropke and Pisinger: a hot chain may leave a visit out, at a price.

In a tight plan a visit seldom fits anywhere but where it was, so little can move. With a few out
for a while, the others can. A chain's best plan is still judged first by whom it serves.

A chain is one run of simulated annealing, and is hot early on. A share is how much of the budget is
spent. Risk is the cost of a stop whose chance of being on time is below the rule `on_time`.
"""

import numpy as np

from ..data import FAMILIAR, NOBODY, PROMISED, ProblemData
from ..jit import Floats
from ..state import State
from .chain import Chain
from .tuning import Tuning

_FIRST_PRICE = 7  # in typical legs, beside the visit's own time
_DOUBLINGS = 60  # of the price, were a visit to stay out for the whole budget
_MOST_DOUBLINGS = 30
# A larger day has so few steps for each visit that retrying the bank's costs more than it gains.
_MOST_VISITS = 2000


class RequestBank:
    """Sets the price at which a chain may leave each visit out.

    The price is what the visit may cost wherever it goes, plus a part that doubles for as long as
    it stays out.
    """

    def __init__(
        self, data: ProblemData, typical_cost: float, iterations: float, tuning: Tuning
    ) -> None:
        """`iterations` are those that a chain can expect."""
        rules, staff = data.rules, data.visits.staff
        time = (rules.finish + rules.balance) * data.visits.service
        self._own = staff * (time + _most_for_soft_rules(data))
        self._first = staff * _FIRST_PRICE * typical_cost
        self._doubling_iterations = max(iterations / _DOUBLINGS, 1)
        self._dear = float(rules.dear)
        self._last_share = tuning.last_bank_share if rules.visit_count <= _MOST_VISITS else 0.0
        self._may_be_late, self._has_room = bool(rules.lateness_is_cost), False

    def consider(self, bests: list[State]) -> None:
        """The bank opens only once each chain has a plan in which every visit is served on time."""
        self._has_room = all(map(self._is_faultless, bests))

    def set_prices(self, chain: Chain, share: float) -> bool:
        """Write the prices into the chain's workspace. Returns whether the bank is open."""
        space = chain.space
        is_open = self._has_room and share < self._last_share
        if is_open:
            doublings = np.minimum(space.left_out / self._doubling_iterations, _MOST_DOUBLINGS)
            space.bank_price[:] = self._own + self._first * np.exp2(doublings)
        else:
            # While all are served on time, a step that needs lateness or risk is undone anyway.
            space.bank_price[:] = self._dear if self._is_faultless(chain.current) else np.inf
        return bool(is_open)

    def _is_faultless(self, state: State) -> bool:
        """Whether the plan serves everyone, with no lateness or risk as a last resort."""
        routes = state.routes
        is_late = routes["late"].any() and not self._may_be_late
        is_at_risk = routes["start_penalty"].max() >= self._dear
        return not (is_late or is_at_risk or state.counts.unplaced)


def _most_for_soft_rules(data: ProblemData) -> Floats:
    """For each visit, the most that a stranger, another caregiver and another start can cost.

    A rule counts only where it bears on the visit. The config weighs broken promises heavily even
    on a day that has none, and at that price the bank would never take a visit.
    """
    rules, anyone = data.rules, np.bitwise_and.reduce(data.match, axis=1)
    return np.asarray(
        rules.continuity * (anyone & FAMILIAR == 0)
        + rules.move * (anyone & PROMISED == 0)
        + rules.retime * (data.visits.promise != NOBODY)
    )
