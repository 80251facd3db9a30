"""The parameters of the search over several days. Rates are chances for each iteration.

ruin.py says what strings, clusters and patterns are.
"""

from dataclasses import dataclass, replace

from ..ruin_recreate.tuning import TUNING, Tuning
from ..structs import Struct

_DAY = replace(
    TUNING,
    first_temperature=1.0,
    last_temperature=0.085,
    effort_per_chain=36.0,
    first_cull_share=0.6,
    last_cull_share=0.92,
    mean_removed=3.3,
    longest_string=7.0,
    split_rate=0.0,
    forced_cross_rate=0.0,
    empty_route_rate=0.0,
    shortlist=30,  # most of a day's candidates are on other days
    careless_rate=0.0,
    push_rate=0.0,  # a push may break a rule, which would undo an order's first insertion
    tail_removal_rate=0.0,
)


@dataclass(frozen=True)
class PeriodicTuning(Struct):
    """`day` guides the one-day kernels and the race. The rest guide the choice of days."""

    day: Tuning = _DAY
    # Which days a district gets is settled at the scale of the drive out to it.
    first_temperature_by_base: float = 0.8  # in median legs from the base, if that is hotter
    another_day_rate: float = 0.5  # the same neighbourhood is ruined on one more day, and again
    withdrawal_rate: float = 0.7  # an order that loses a visit loses those of its other days too
    cluster_rate: float = 0.4  # the nearest orders are removed, in place of strings
    largest_cluster: int = 10
    iterations_per_visit: int = 150  # where no budget is given


PERIODIC_TUNING = PeriodicTuning()
