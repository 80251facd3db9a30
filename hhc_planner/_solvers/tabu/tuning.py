"""The search's one set of parameters."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # Annealing. Temperatures are in typical legs; both they and the weight fade geometrically.
    first_temperature: float = 3.5
    last_temperature: float = 0.12
    first_travel_weight: float = 0.4
    last_travel_weight: float = 0.04
    effort_per_chain: float = 40.0  # iterations for each visit^1.5
    cull_start: float = 0.3
    cull_end: float = 0.9
    # Ruin. Rates are for each iteration.
    mean_removed: float = 9.0
    longest_string: float = 7.5
    split_rate: float = 0.5
    time_affinity: float = 0.2  # what a second of waiting counts for in "nearby"
    forced_cross_rate: float = 0.4
    empty_route_rate: float = 0.005
    hand_over_rate: float = 0.03
    # Recreate.
    blink_rate: float = 0.01
    careless_rate: float = 0.02  # rounds that overlook half, to reach what no estimate leads to
    shortlist: int = 7  # the routes of so many neighbours are tried first
    full_scan_rate: float = 0.03
    new_route_rate: float = 0.01
    # The paper's operators.
    greedy_start: bool = True
    tail_removal_rate: float = 0.05
    tabu_arcs: bool = True


TUNING = Tuning()
