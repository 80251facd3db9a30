"""Splitting a large day among workers: each gets the routes of one area, for a while.

Routes are tied, and stay in one part, if they share a visit, a link or a patient whose visits could
overlap. Caregivers are of one kind if they are alike in everything. A chain is one run of simulated
annealing.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..data import NOBODY, ProblemData
from ..jit import Ints, Rng, record
from ..score import new_surplus, score
from ..state import State, overwrite
from .chain import Chain
from .workspace import new_workspace

_FEWEST_ROUTES = 12  # for each part
_IDLE_OF_A_KIND = 4  # for each part


class Part(NamedTuple):
    """Some routes and their visits, as a day of their own.

    The visits keep their numbers. Those of other parts are neither placed nor unplaced.
    """

    data: ProblemData
    chain: Chain
    routes: Ints


def is_worth_splitting(data: ProblemData, state: State, parts: int) -> bool:
    """Whether each part would get enough routes, and no tied routes are too many for one."""
    groups = _tied_groups(data, state)[: len(state.routes)][state.routes.visits > 0]
    return (
        len(groups) >= parts * _FEWEST_ROUTES and np.bincount(groups).max() <= len(groups) / parts
    )


def split(
    data: ProblemData, chain: Chain, rngs: list[Rng], dice: np.random.Generator
) -> list[Part]:
    """Cut the current plan into one part for each of `rngs`, with about as many visits each."""
    state, count, routes = chain.current, data.rules.visit_count, len(data.caregivers)
    groups = _tied_groups(data, state)
    of_routes, of_visits = groups[:routes], groups[routes:]
    # There are no coordinates, so areas lie along the way from one random home to another.
    places = data.visits.place[:count]
    one, other = data.leg[0, dice.choice(places, 2)][:, places].astype(float)
    sizes = np.bincount(of_visits, minlength=groups.max() + 1)
    order = np.argsort(np.bincount(of_visits, one - other, len(sizes)) / sizes.clip(1))
    part_of = np.empty(len(sizes), np.int64)
    part_of[order] = (np.cumsum(sizes[order]) - sizes[order] / 2) * len(rngs) // (count + 1)
    route_parts = np.where(
        sizes[of_routes] > 0, part_of[of_routes], _deal_idle(data, state, len(rngs), dice)
    )
    return [
        _part(data, chain, np.flatnonzero(route_parts == index), part_of[of_visits] == index, rng)
        for index, rng in enumerate(rngs)
        if (route_parts == index).any() and (part_of[of_visits] == index).any()
    ]


def join(data: ProblemData, chain: Chain, parts: list[Part]) -> None:
    """Put the parts' current states together, and their best ones."""
    overwrite(chain.trial, chain.current)
    for part in parts:
        _put_back(chain.trial, part.chain.best, part)
        _put_back(chain.current, part.chain.current, part)
    if score(data, chain.trial) < score(data, chain.best):
        overwrite(chain.best, chain.trial)


def _tied_groups(data: ProblemData, state: State) -> Ints:
    """Number each route and then each visit, with one number for those that must stay together."""
    count, routes = data.rules.visit_count, len(data.caregivers)
    visits, members = np.nonzero(state.route_of[:count] != NOBODY)
    ones = np.concatenate([visits, data.relations.visit]) + routes
    others = np.concatenate([state.route_of[visits, members], data.relations.other + routes])
    ties = coo_array((np.ones(len(ones)), (ones, others)), (routes + count,) * 2)
    return np.asarray(connected_components(ties, directed=False)[1], np.int64)


def _kinds(data: ProblemData) -> list[int]:
    """For each caregiver, the first who is alike in everything."""
    kinds: list[int] = []
    for route, alike in enumerate(data.caregivers.previous_alike.tolist()):
        kinds.append(route if alike == NOBODY else kinds[alike])
    return kinds


def _deal_idle(data: ProblemData, state: State, parts: int, dice: np.random.Generator) -> Ints:
    """Give a part to each of the first few idle caregivers of each kind. The others get NOBODY."""
    kinds, dealt = np.array(_kinds(data)), np.full(len(data.caregivers), NOBODY)
    for kind in np.unique(kinds):
        idle = np.flatnonzero((kinds == kind) & (state.routes.visits == 0))[
            : parts * _IDLE_OF_A_KIND
        ]
        dealt[idle] = (np.arange(len(idle)) + dice.integers(parts)) % parts
    return dealt


def _part(data: ProblemData, chain: Chain, routes: Ints, is_own: Ints, rng: Rng) -> Part:
    """Make a part of these routes and the visits that `is_own` marks, with a chain of its own."""
    people, kinds, last_of_kind = data.caregivers[routes], _kinds(data), dict[int, int]()
    for index, route in enumerate(routes):
        people.previous_alike[index] = last_of_kind.get(kinds[route], NOBODY)
        last_of_kind[kinds[route]] = index
    own = replace(data, caregivers=people, match=np.ascontiguousarray(data.match[:, routes]))
    space = new_workspace(own, chain.space.nearest, rng)
    space = replace(space, seeds=np.flatnonzero(is_own), left_out=chain.space.left_out)
    space.surcharge[:-1] = chain.space.surcharge[routes]
    states = [_take(chain.current, routes, is_own) for _ in range(3)]
    return Part(own, Chain(states[0], states[1], states[2], space, new_surplus(own)), routes)


def _take(state: State, routes: Ints, is_own: Ints) -> State:
    """A copy of these routes alone, with those unplaced visits that `is_own` marks."""
    numbers = np.full(len(state.routes) + 1, NOBODY)
    numbers[routes] = np.arange(len(routes))
    left_out = state.unplaced[: state.counts.unplaced]
    left_out = left_out[is_own[left_out]]
    unplaced = np.zeros_like(state.unplaced)
    unplaced[: len(left_out)] = left_out
    counts = record(unplaced=len(left_out), edits=int(state.routes.version.max()))
    tables = state.stops[routes], state.routes[routes], state.labels[routes]
    route_of, starts, edited = numbers[state.route_of], state.starts.copy(), state.edited.copy()
    return State(*tables, route_of, starts, unplaced, edited, counts)


def _put_back(state: State, own: State, part: Part) -> None:
    """Write the part's state `own` into the state of the whole day."""
    routes, visits = part.routes, part.chain.space.seeds
    state.stops[routes], state.routes[routes], state.labels[routes] = (
        own.stops,
        own.routes,
        own.labels,
    )
    state.route_of[visits] = np.append(routes, NOBODY)[own.route_of[visits]]
    state.starts[visits] = own.starts[visits]
    left_out = np.flatnonzero(state.route_of[: part.data.rules.visit_count, 0] == NOBODY)
    state.unplaced[: len(left_out)], state.counts.unplaced = left_out, len(left_out)
