"""The parameters that differ between kinds of day, or that the ablation switches off.

Rates are chances for each step, and shares are of the budget. What is the same on every day is a
constant beside the code that uses it.
"""

from typing import NamedTuple

from ..data import ProblemData
from ..state import needs_labels

_MOST_VISITS_OF_A_SHORT_ROUTE = 20  # were there no driving


class Tuning(NamedTuple):
    # Temperatures are in typical legs, and fall geometrically.
    first_temperature: float = 3.5
    last_temperature: float = 0.12
    # The race.
    effort_per_chain: float = 60.0  # iterations for each visit^1.5
    first_cull_share: float = 0.34  # between these, each worker comes down to one chain
    last_cull_share: float = 0.75
    last_bank_share: float = 0.8  # then the request bank shuts
    drain_surcharge: float = 3.0  # on top of the objective's own weight on time
    # Ruin.
    mean_removed: float = 6.5
    longest_string: float = 5.0
    split_rate: float = 0.5  # a string spares some visits in its middle
    forced_cross_rate: float = 0.6  # two ruined routes swap tails, even at a loss
    empty_route_rate: float = 0.005
    hand_over_rate: float = 0.03  # a route or its tail goes to another caregiver
    # Recreate.
    shortlist: int = 10  # how many neighbours' routes are tried first
    new_route_rate: float = 0.01
    careless_rate: float = 0.02  # half of the positions are overlooked, to reach unlikely plans
    push_rate: float = 0.05  # insertions may put off agreed starts
    # The paper's operators.
    greedy_start: bool = True
    tail_removal_rate: float = 0.05
    tabu_arcs: bool = True


TUNING = Tuning()

# A centre's routes are short and full, so a visit moves only if several routes each give up one or
# two. Its caregivers differ, so it also matters who has which route.
SHORT_ROUTES = Tuning(
    first_temperature=2.4,
    last_temperature=0.19,
    mean_removed=4.2,
    longest_string=2.7,
    forced_cross_rate=0.0,
    hand_over_rate=0.08,
)


def tuning_for(data: ProblemData) -> Tuning:
    """SHORT_ROUTES for a day whose routes are short and need labels, and else the plain values."""
    people, service = data.caregivers, data.visits.service[: data.rules.visit_count]
    is_short = (people.end - people.start).mean() <= _MOST_VISITS_OF_A_SHORT_ROUTE * service.mean()
    # Where lateness is a cost, shifts have no end, and it is the windows that keep routes short.
    is_short |= data.rules.lateness_is_cost
    return SHORT_ROUTES if is_short and needs_labels(data) else TUNING
