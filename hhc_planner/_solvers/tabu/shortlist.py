"""The order in which routes are tried for a visit: the likely ones, then the others."""

import numpy as np

from ..data import NOBODY
from ..jit import inline
from ..state import State, list_changed
from .workspace import InsertionOptions, Workspace


@inline
def list_likely(state: State, visit: int, options: InsertionOptions, space: Workspace) -> int:
    """List the routes that have just gained room, and those that pass near. Returns how many."""
    space.counts.lists += 1
    this_list = space.listed[NOBODY] = space.counts.lists
    count = list_changed(state, options.since_version, space.order)
    for index in range(count):
        space.listed[np.uint64(space.order[index])] = this_list
    for neighbour in space.nearest[visit, 1 : 1 + options.shortlist]:
        route = state.route_of[np.uint64(neighbour), 0]
        space.order[np.uint64(count)] = route
        count += space.listed[route] != this_list
        space.listed[route] = this_list
    return count


@inline
def list_the_others(state: State, space: Workspace, count: int) -> None:
    for route in range(len(state.routes)):
        space.order[count] = route
        count += space.listed[route] != space.counts.lists
