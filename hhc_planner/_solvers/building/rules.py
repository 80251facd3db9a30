"""The objective and the soft rules as weights on ticks, and which rules the day has at all.

A visit is moved if it goes to another caregiver than a published plan promised, and retimed if it
starts far from the promised time. Risk is the cost of a stop whose chance of being on time is below
the rule `on_time`. The buffer is the free time that follows each visit.
"""

from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from ..._problem import RETIME_TOLERANCE_S, Problem, Rules
from ..._punctuality import spreads_for_the_search
from ..data import NOBODY
from ..jit import Records, record
from ..ticks import TickClock
from .match import PERFECT

# Plans aim to miss this much less often than `on_time` allows, since chances are approximate.
_CAUTION = 0.05
_VISITS_IN_A_TYPICAL_SUM = 4


def rules_row(
    problem: Problem,
    clock: TickClock,
    visits: Records,
    match: NDArray[np.uint8],
    relations: Records,
    traffic: Records,
) -> Records:
    """Make `ProblemData.rules`, the one row of weights and switches that all kernels read."""
    rules, objective, per_s = problem.rules, problem.objective, clock.ticks_per_s
    lateness_is_cost = objective == "travel-and-lateness"
    counts_finish = objective in ("completion", "last-visit")
    soft_s = rules.continuity_s + rules.move_s + rules.retime_s
    dear_s = 10 * (clock.horizon_s + soft_s) * (1 + rules.balance)
    can_be_late = bool(rules.overtime_s or (visits.close > visits.due)[~visits.busy].any())
    has_promises = bool((visits.promise != NOBODY).any())
    care_spread, travel_spread = spreads_for_the_search(problem)
    return record(
        visit_count=len(problem.visits),
        ranks=int(visits.rank.max()) + 1,
        ticks_per_s=float(per_s),
        second=max(int(per_s), 1),  # drives in traffic take whole seconds
        buffer=int(clock.up(rules.buffer_s)),
        parking=float(problem.traffic.parking_s * per_s if problem.traffic else 0),
        least_factor=float(min(traffic.factor[traffic.since < clock.horizon_s * per_s], default=1)),
        # Weights.
        finish=float(counts_finish),
        travel=float((not counts_finish) + rules.balance),
        balance=float(rules.balance),
        continuity=float(rules.continuity_s * per_s),
        move=float(rules.move_s * per_s),
        retime=float(rules.retime_s * per_s),
        retime_tolerance=int(clock.down(RETIME_TOLERANCE_S)),
        dear=float(dear_s * per_s),  # more than one visit ever adds by the weights above
        late=1.0 if lateness_is_cost else 10.0 * dear_s,
        risk=float(2 * dear_s * per_s),  # for a stop that is on time less often than `on_time`
        shortfall=50.0,  # on top of that, for each tick by which it would have to be earlier
        overload=0.0,  # these two limits are hard until they are given a price; see excess.py
        overrun=0.0,
        # Chances.
        deviations=_deviations(rules),
        care_variance=float(care_spread**2),
        travel_variance=float(travel_spread**2),
        # Kernels skip what the day lacks.
        ends_at_last_visit=objective == "last-visit",
        lateness_is_cost=lateness_is_cost,
        spread_work=bool(rules.spread_work),
        by_caregiver=bool((match != PERFECT).any() or relations.team.any()),
        synchronised=bool(visits.synchronised.any()),
        can_be_late=can_be_late,
        has_promises=has_promises,
        on_time=rules.on_time is not None,
        prices_starts=can_be_late or has_promises or rules.on_time is not None,
    )


def _deviations(rules: Rules) -> float:
    """How many standard deviations above its mean a time stays under, with the chance asked for.

    Sums of a few log-normal times lean to the right, which Cornish and Fisher's term allows for.
    """
    if rules.on_time is None:
        return 0.0
    normal = max(
        NormalDist().inv_cdf(min(1 - (1 - rules.on_time) * (1 - _CAUTION), 1 - 1e-9)), 0.01
    )
    skewness = 3 * max(rules.care_spread, rules.travel_spread) / _VISITS_IN_A_TYPICAL_SUM**0.5
    return float(normal + max(normal**2 - 1, 0) * skewness / 6)
