"""The search's one set of parameters."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # Annealing. Temperatures are in typical legs; both these and the weight fade geometrically.
    first_temperature: float = 1.0
    last_temperature: float = 0.01
    first_travel_weight: float = 1.0
    last_travel_weight: float = 0.02
    # Ruin.
    mean_removed: float = 10.0
    longest_string: float = 10.0
    split_rate: float = 0.5
    tail_removal_rate: float = 0.03
    tabu_arcs: bool = True
    empty_route_rate: float = 0.005
    tail_swap_rate: float = 0.2
    # Recreate.
    blink_rate: float = 0.01
    new_route_rate: float = 0.01
    greedy_start: bool = True
    time_affinity: float = 0.2
    chains: int = 1
