"""The search's one set of parameters. Rates are chances for each iteration."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # Cooling. Temperatures are in typical legs; both they and the weights change geometrically.
    first_temperature: float = 3.5
    last_temperature: float = 0.12
    first_travel_weight: float = 0.55
    last_travel_weight: float = 0.05
    first_late_weight: float = 10.0
    last_late_weight: float = 10_000.0
    # The race. Shares are of the budget.
    effort_per_chain: float = 60.0  # iterations for each visit^1.5
    largest_field: int = 32
    first_cull_share: float = 0.34  # between these, each worker comes down to one chain
    last_cull_share: float = 0.75
    rotating_share: float = 0.6  # until then, leaving out another visit counts as progress
    part_routes: int = 12  # the fewest for each worker, if a day is to be split
    effort_per_split: float = 8.0  # iterations for each visit, before it is split afresh
    # The request bank: leaving a visit out for a while, at a price.
    bank_price: float = 7.0  # in typical legs, beside the visit's own time
    bank_doublings: float = 60.0  # of that price, were a visit to stay out for the whole budget
    last_bank_share: float = 0.8
    # Draining.
    drain_surcharge: float = 3.0
    routes_per_drained: int = 40
    hopeless_bank: float = 0.5  # of a mean route's visits, for each route that is saved
    proving_share: float = 0.22  # for so long, the bank may hold a drained route's visits
    last_drain_try: float = 0.25
    last_drain_share: float = 0.42
    # Ruin.
    mean_removed: float = 6.5
    longest_string: float = 5.0
    split_rate: float = 0.5  # a string spares some visits in its middle
    time_affinity: float = 0.1  # what a second of waiting counts for in "nearby"
    forced_cross_rate: float = 0.6
    empty_route_rate: float = 0.005
    hand_over_rate: float = 0.03
    linked_removal_rate: float = 0.5
    release_tail_rate: float = 0.05  # a route stops waiting for promised starts
    # Visits that are left over.
    patience: float = 5000.0  # iterations, after which one gets less attention
    make_room_rate: float = 0.2
    run_rate: float = 0.05
    # Recreate.
    blink_rate: float = 0.01
    careless_rate: float = 0.02  # steps that overlook half, to reach what no estimate leads to
    shortlist: int = 10
    full_scan_rate: float = 0.03
    new_route_rate: float = 0.01
    delay_rate: float = 0.3
    push_rate: float = 0.05
    release_rate: float = 0.3  # steps in which a visit need not wait for its promised start
    # The paper's operators.
    greedy_start: bool = True
    tail_removal_rate: float = 0.05
    tabu_arcs: bool = True


TUNING = Tuning()
