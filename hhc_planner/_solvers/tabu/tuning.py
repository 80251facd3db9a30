"""The search's one set of parameters. Rates are chances for each iteration."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # Cooling. Temperatures are in typical legs; both they and the weight fade geometrically.
    first_temperature: float = 3.5
    last_temperature: float = 0.12
    first_travel_weight: float = 0.55
    last_travel_weight: float = 0.05
    drain_surcharge: float = 3.0
    # Ruin.
    mean_removed: float = 7.0
    longest_string: float = 6.0
    split_rate: float = 0.5  # a string spares some visits in its middle
    time_affinity: float = 0.1  # what a second of waiting counts for in "nearby"
    forced_cross_rate: float = 0.6
    empty_route_rate: float = 0.005
    hand_over_rate: float = 0.03
    # Recreate.
    blink_rate: float = 0.01
    careless_rate: float = 0.02  # rounds that overlook half, to reach what no estimate leads to
    shortlist: int = 10
    full_scan_rate: float = 0.03
    new_route_rate: float = 0.01
    # The paper's operators.
    greedy_start: bool = True
    tail_removal_rate: float = 0.05
    tabu_arcs: bool = True


TUNING = Tuning()
