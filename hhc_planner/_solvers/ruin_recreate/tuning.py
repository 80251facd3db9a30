"""The parameters that differ between kinds of day, or that the ablation switches off.

Rates are chances for each step, and shares are of the budget. What is the same on every day is a
constant beside the code that uses it.

The ablation is the benchmark that measures what each part of the search is worth. A typical leg is
the mean drive between near visits. The other terms are those of step.py, race.py, request_bank.py
and draining.py.
"""

from dataclasses import dataclass, replace

from ..data import ProblemData
from ..state import needs_labels
from ..structs import Struct

_MOST_VISITS_OF_A_SHORT_ROUTE = 20  # were there no driving


@dataclass(frozen=True)
class Tuning(Struct):
    # Temperatures are in typical legs, and fall geometrically.
    first_temperature: float = 3.5
    last_temperature: float = 0.12
    # The race.
    effort_per_chain: float = 60.0  # iterations for each visit^1.5
    first_cull_share: float = 0.34  # between these, each worker comes down to one chain
    last_cull_share: float = 0.75
    last_bank_share: float = 0.8  # then the request bank shuts
    last_drain_share: float = 0.5
    drain_surcharge: float = 3.0  # on top of the objective's own weight on time
    # Ruin.
    mean_removed: float = 6.5
    longest_string: float = 5.0
    split_rate: float = 0.5  # a string spares some visits in its middle
    skip_rate: float = 0.0  # a near visit is passed over, so that a ruin reaches further
    forced_cross_rate: float = 0.6  # two ruined routes swap tails, even at a loss
    empty_route_rate: float = 0.005
    hand_over_rate: float = 0.03  # a route or its tail goes to another caregiver
    # Recreate.
    shortlist: int = 10  # how many neighbours' routes are tried first
    careless_rate: float = 0.02  # half of the positions are overlooked, to reach unlikely plans
    push_rate: float = 0.05  # insertions may put off agreed starts
    tail_swaps: int = 1  # how many pairs of changed routes try to swap tails afterwards
    # The paper's operators.
    greedy_start: bool = True
    tail_removal_rate: float = 0.05


TUNING = Tuning()

# A centre's routes are short and full, so a visit moves only if several routes each give up one or
# two.
SHORT_ROUTES = Tuning(
    first_temperature=2.4,
    last_temperature=0.19,
    last_drain_share=0.42,
    mean_removed=4.2,
    longest_string=2.7,
    split_rate=0.0,
    forced_cross_rate=0.0,
    empty_route_rate=0.0,
)

# Where lateness is a cost, as in the home-care instances, a few late visits weigh as much as many
# legs, and two steps in three would only rebuild the same plan from the nearest routes.
PRICED_LATENESS = replace(
    SHORT_ROUTES, first_temperature=6.0, skip_rate=0.5, hand_over_rate=0.0, tail_swaps=3
)


def tuning_for(data: ProblemData) -> Tuning:
    """The parameters for this kind of day. Routes count as short only if they need labels."""
    if data.rules.lateness_is_cost:
        return PRICED_LATENESS
    people, service = data.caregivers, data.visits.service[: data.rules.visit_count]
    is_short = (people.end - people.start).mean() <= _MOST_VISITS_OF_A_SHORT_ROUTE * service.mean()
    return SHORT_ROUTES if is_short and needs_labels(data) else TUNING
