"""Telling the search, which adds up independent delays, of days on which everything is slow.

A spread is the standard deviation of a time, divided by its mean.
"""

import math
from statistics import fmean

import numpy as np

from .._problem import Problem

_SAMPLED_HOMES = 50
_SHORT_LEG = 0.25  # A planned leg is about as long as this quantile of all the possible ones.
_UNBROKEN_SHARE = 0.6  # Delays typically add up over this share of a shift before a wait ends them.


def spreads_for_the_search(problem: Problem) -> tuple[float, float]:
    """Return spreads for a visit and a leg that, taken as independent, suit a typical route.

    Over n stops, the variance that a day shares grows as n², and the rest only as n. So each stop
    is given n times its shared variance, for a typical n.
    """
    rules = problem.rules
    if not (rules._care_day_spread or rules._travel_day_spread):
        return rules.care_spread, rules.travel_spread
    homes = problem.visit_places[:: math.ceil(len(problem.visits) / _SAMPLED_HOMES)]
    legs_s = problem.travel_s[np.ix_([0, *homes], [0, *homes])]
    leg_s = float(np.quantile(legs_s[legs_s > 0], _SHORT_LEG)) if legs_s.any() else 1
    leg_s *= fmean(problem.traffic.factors) if problem.traffic else 1
    care_s = max(fmean(visit.duration_s for visit in problem.visits), 1)
    shift_s = fmean(person.shift_end_s - person.shift_start_s for person in problem.caregivers)
    stops = min(max(_UNBROKEN_SHARE * shift_s / (care_s + leg_s), 1), len(problem.visits))
    shared_s = rules._care_day_spread * care_s + rules._travel_day_spread * leg_s
    return (
        math.sqrt(rules.care_spread**2 + stops * rules._care_day_spread * shared_s / care_s),
        math.sqrt(rules.travel_spread**2 + stops * rules._travel_day_spread * shared_s / leg_s),
    )
