"""Plans in the crews' terms, and a first one for when HiGHS finds none in time.

A crew is a group of interchangeable caregivers, whose nodes are their base and the visits that they
could make.
"""

import math
from typing import NamedTuple

from .crews import Crew

Routes = list[list[list[int]]]  # for each crew, for each member, the nodes in order


class Incumbent(NamedTuple):
    """The best plan so far."""

    routes: Routes
    bound: float = 0  # on the cost of any plan that serves as many
    proved_optimal: bool = False


def served(routes: Routes) -> int:
    return sum(len(route) for own in routes for route in own)


def total_cost(crews: list[Crew], routes: Routes) -> float:
    return sum(crew.cost(route) for crew, own in zip(crews, routes, strict=True) for route in own)


def servable(crews: list[Crew]) -> list[int]:
    """The visits that some crew could make, the most urgent first."""
    nodes = sorted(
        (crew.latest_s[node], visit)
        for crew in crews
        for node, visit in enumerate(crew.visits, start=1)
    )
    return list(dict.fromkeys(visit for _, visit in nodes))


def insert_greedily(crews: list[Crew]) -> Incumbent:
    """A first plan: each visit in turn, the most urgent first, goes where it adds least."""
    routes: Routes = [[[] for _ in crew.members] for crew in crews]
    for visit in servable(crews):
        least_rise, best = math.inf, None
        for crew, own in zip(crews, routes, strict=True):
            if visit not in crew.visits:
                continue
            node = crew.visits.index(visit) + 1
            for route in own:
                before = crew.cost(route)
                for position in range(len(route) + 1):
                    rise = crew.cost([*route[:position], node, *route[position:]]) - before
                    if rise < least_rise:
                        least_rise, best = rise, (route, position, node)
        if best:
            route, position, node = best
            route.insert(position, node)
    return Incumbent(routes)
