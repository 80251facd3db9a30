"""The paper's model, corrected and tightened. Numbers in brackets are its constraints.

Corrections: the leg from the centre delays the first visit; a caregiver may stay in [1, 2]; and a
visit may be left out [3, 4], so that a day that does not fit still gets a plan.

The paper's start times and loads, tied to the legs by big-M rows [6-10], are split here into one
variable for each leg, which is 0 unless the leg is driven. That allows the same routes, needs no
big M, and gives a far higher bound on completion time.

A crew is a group of interchangeable caregivers, whose nodes are their base and the visits that they
could make.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .crews import BASE, Crew, Floats
from .incumbent import Routes
from .program import Program, Terms

Flow = dict[tuple[int, int], Terms]  # a quantity on each leg, which is 0 unless the leg is driven

_HORIZON = 1000  # the longest shift in the model's unit of time, which suits HiGHS's tolerances
_INSTANT = 1e-2  # a step so short that those tolerances could hide a subtour of them


class Model:
    """The crews' networks in one program, in which each visit is made at most once."""

    def __init__(self, crews: list[Crew]) -> None:
        self.program = Program()
        self.unit_s = float(max(crew.latest_s[BASE] for crew in crews)) / _HORIZON or 1
        self.networks = [_Network(self.program, crew, self.unit_s) for crew in crews]
        self.cost: Terms = [term for network in self.networks for term in network.cost]
        # All crews together, with visit i as node i + 1.
        caregivers: Flow = defaultdict(list)
        clock: Flow = defaultdict(list)
        self.flows = caregivers, clock
        self.arrivals: dict[int, Terms] = defaultdict(list)
        for network in self.networks:
            node_of = [BASE, *(visit + 1 for visit in network.crew.visits)]
            for (origin, destination), column in network.driven.items():
                arc = node_of[origin], node_of[destination]
                caregivers[arc].append((column, 1))
                clock[arc] += network.arrives[origin, destination]
                if destination != BASE:
                    self.arrivals[node_of[destination]].append((column, 1))
        for terms in self.arrivals.values():
            self.program.require(terms, high=1)  # [3, 4]

    def serve_at_least(self, count: int) -> None:
        """Require so many visits. If that is all of them, each gets its own row."""
        if count == len(self.arrivals):
            for terms in self.arrivals.values():
                self.program.require(terms, low=1)
        else:
            self.program.require((t for terms in self.arrivals.values() for t in terms), low=count)

    def routes(self, values: Floats) -> Routes:
        return [network.routes(values) for network in self.networks]

    def forbid_broken(self, routes: Routes) -> bool:
        """Cut off routes that keep a rule only within HiGHS's tolerances. True if any did."""
        broken = [
            [(network.driven[arc], 1.0) for arc in pairwise([BASE, *route, BASE])]
            for network, own in zip(self.networks, routes, strict=True)
            for route in own
            if math.isinf(network.crew.cost(route))
        ]
        for terms in broken:
            self.program.require(terms, high=len(terms) - 1)
        return bool(broken)


class _Network:
    """The legs of one crew, and the rules that its routes keep."""

    def __init__(self, program: Program, crew: Crew, unit_s: float) -> None:
        self._program, self.crew = program, crew
        arcs = [(origin, destination) for origin, destination in np.argwhere(crew.arcs()).tolist()]
        self.driven = {arc: program.variable(1, integral=True) for arc in arcs}
        idle = program.variable(len(crew.members))
        self._conserve_flow(idle)
        step = crew.step_s / unit_s
        self.arrives = self._accumulate(crew.earliest_s / unit_s, crew.latest_s / unit_s, step)
        if crew.demand.sum() > crew.capacity:
            self._limit_total(crew.demand, crew.capacity)  # [7, 8]
        if crew.max_visits < len(crew.visits) or any(step[a] < _INSTANT for a in arcs if all(a)):
            self._limit_total(np.sign(np.arange(len(step), dtype=float)), crew.max_visits)
        self.cost = [(idle, crew.idle_cost / unit_s), *self._route_costs(unit_s)]

    def _conserve_flow(self, idle: int) -> None:
        """Each member leaves the base or stays idle, and whoever comes to a visit leaves it."""
        balances: dict[int, Terms] = defaultdict(list)
        for (origin, destination), column in self.driven.items():
            balances[origin].append((column, 1))
            if destination != BASE:
                balances[destination].append((column, -1))
        size = len(self.crew.members)
        self._program.require([(idle, 1), *balances.pop(BASE, [])], size, size)  # [1, 2]
        for terms in balances.values():
            self._program.require(terms, 0, 0)  # [5]

    def _accumulate(self, low: Floats, high: Floats, step: Floats) -> Flow:
        """Carry a quantity along the routes: from 0, rising by `step`, within each node's range.

        Returns its value at the end of each leg.
        """
        on_arrival: Flow = {}
        gains: dict[int, Terms] = defaultdict(list)
        for (origin, destination), driven in self.driven.items():
            rise = step[origin, destination]
            most = 0 if origin == BASE else min(high[origin], high[destination] - rise)
            # A wait at the next door may as well come before this visit, which raises the bound.
            least = min(most, max(low[origin], low[destination] - rise))
            value = [(driven, least)]
            if most > least:
                excess = self._program.variable(most - least)
                self._program.require([(excess, 1), (driven, least - most)], high=0)
                value.append((excess, 1))
            gains[origin] += value
            arrival = [(driven, max(least + rise, low[destination])), *value[1:]]
            gains[destination] += [(column, -weight) for column, weight in arrival]
            on_arrival[origin, destination] = arrival
        gains.pop(BASE, None)
        for terms in gains.values():
            self._program.require(terms, low=0)
        return on_arrival

    def _limit_total(self, amounts: Floats, limit: float) -> None:
        """Hold the sum of `amounts` over each route to `limit`."""
        shares = amounts / limit
        step = np.broadcast_to(shares, (len(shares), len(shares)))
        self._accumulate(shares, np.ones_like(shares), step)

    def _route_costs(self, unit_s: float) -> Iterator[tuple[int, float]]:
        """The objective's terms, as columns with their coefficients."""
        crew = self.crew
        for arc, driven in self.driven.items():
            origin, destination = arc
            if crew.objective == "travel":
                yield driven, crew.travel_s[arc] / unit_s
            elif destination == BASE:
                yield from self.arrives[arc]  # [9]
                if crew.objective == "last-visit":
                    yield driven, (crew.duration_s[origin] - crew.step_s[arc]) / unit_s

    def routes(self, values: Floats) -> list[list[int]]:
        """Read each member's route from the values of a solution."""
        arcs = [arc for arc, column in self.driven.items() if values[column] > 0.5]
        successor = dict(arcs)
        routes = [[first] for origin, first in arcs if origin == BASE]
        for route in routes:
            while (node := successor[route[-1]]) != BASE:
                route.append(node)
        return routes + [[] for _ in self.crew.members[len(routes) :]]
