"""One step of the search: take a little of the state apart, and put it together again.

The seed is the visit around which a step removes others, and leftovers are visits that were already
in no route. A route's tail is its stops from some point on, and a tabu arc is a leg that this step
may not use again. An agreed start is the one time fixed for a synchronised visit, whose start
matters to other routes too (see state.py). A promised start is the time that a published plan gave
the patient.
"""

from ..data import NOBODY, ProblemData
from ..edits import remove
from ..jit import below, inline, kernel, uniform
from ..paper_operators import BY_EITHER, FREE, draw_stop
from ..score import mean_work
from ..state import State, is_placed
from .recreate import pick_leftovers, recreate
from .ruin import empty_route, make_room, release_promises, remove_linked, remove_strings
from .sequence_insertion import insert_sequence
from .synchronisation import bring_forward, bring_linked_forward, synchronise
from .tuning import Tuning
from .two_opt_star import cross_changed_routes, hand_over
from .workspace import InsertionOptions, Workspace

# Visits that are left over.
PATIENCE = 5000  # iterations, after which one gets less attention
MAKE_ROOM_RATE = 0.2
_SEQUENCE_RATE = 0.05
# Insertions.
_BLINK_RATE = 0.01
_FULL_SCAN_RATE = 0.03  # of steps that try every route
_DELAY_RATE = 0.3
# Links and promised starts.
_LINKED_REMOVAL_RATE = 0.5
_RELEASE_RATE = 0.3  # of steps in which a visit need not wait for its promised start
_RELEASE_TAIL_RATE = 0.05  # of steps in which the rest of a route stops waiting for them


@inline
def step(
    data: ProblemData, state: State, space: Workspace, tuning: Tuning, travel_weight: float
) -> None:
    """Ruin the state around a random visit, or one that is left out, and recreate it."""
    rng, has_leftovers = space.rng, state.counts.unplaced > 0
    options = draw_options(data, state, state.counts.edits, space, tuning, travel_weight)
    seed = space.seeds[below(rng, len(space.seeds))]
    if has_leftovers:
        # Make room near a leftover, but less and less often near one that never fits.
        leftover = state.unplaced[options.first_unplaced]
        if uniform(rng) * (2 + space.left_out[leftover] / PATIENCE) < 1:
            seed = leftover
            if uniform(rng) < MAKE_ROOM_RATE:
                make_room(data, state, leftover, rng)
    ruin(data, state, seed, options, space, tuning)
    if has_leftovers and uniform(rng) < _SEQUENCE_RATE:
        insert_sequence(data, state, space)
    recreate(data, state, options, space)
    finish_step(data, state, options, space, tuning)


@inline
def draw_options(
    data: ProblemData,
    state: State,
    since_version: int,
    space: Workspace,
    tuning: Tuning,
    travel_weight: float,
) -> InsertionOptions:
    """Draw how this step's insertions are to be made."""
    rng, rules = space.rng, data.rules
    # Under hard windows routes have no slack, so a delay would spread through them all.
    pushes = len(data.relations) > 0 and (rules.lateness_is_cost or uniform(rng) < tuning.push_rate)
    holds_all = not rules.has_promises or uniform(rng) >= _RELEASE_RATE
    return InsertionOptions(
        since_version=since_version,
        first_unplaced=pick_leftovers(state, rng),
        travel_weight=travel_weight,
        mean_work=mean_work(data, state) if rules.balance else 0.0,
        blink_rate=0.5 if uniform(rng) < tuning.careless_rate else _BLINK_RATE,
        shortlist=tuning.shortlist if uniform(rng) >= _FULL_SCAN_RATE else 0,
        hold_rate=1.0 if holds_all else 0.5 * below(rng, 2),
        delay_rate=0.0 if pushes else _DELAY_RATE,
        pushes=pushes,
    )


@kernel
def ruin(
    data: ProblemData,
    state: State,
    seed: int,
    options: InsertionOptions,
    space: Workspace,
    tuning: Tuning,
) -> None:
    """Unplace some visits around `seed`."""
    rng, version, first_removed = space.rng, options.since_version, state.counts.unplaced
    seed = _shake(data, state, space, seed, tuning)
    remove_strings(data, state, space.nearest[seed], tuning, rng)
    if len(data.relations) and uniform(rng) < _LINKED_REMOVAL_RATE:
        remove_linked(data, state, first_removed)
    if options.pushes:
        # What can be put off again should start from as early as it can.
        for index in range(first_removed, state.counts.unplaced):
            bring_linked_forward(data, state, state.unplaced[index], space)
        bring_forward(data, state, version, space)
    if uniform(rng) < tuning.forced_cross_rate:
        cross_changed_routes(data, state, version, options.travel_weight, True, space)


@inline
def finish_step(
    data: ProblemData, state: State, options: InsertionOptions, space: Workspace, tuning: Tuning
) -> None:
    """Swap changed routes' tails where that gains, agree on starts, and lift the tabu arc."""
    version = options.since_version
    for _ in range(tuning.tail_swaps):
        cross_changed_routes(data, state, version, options.travel_weight, False, space)
    synchronise(data, state, version, space)
    if space.counts.tabu_visit != NOBODY:
        space.tabu[0, space.counts.tabu_visit], space.counts.tabu_visit = FREE, NOBODY


@inline
def _shake(data: ProblemData, state: State, space: Workspace, seed: int, tuning: Tuning) -> int:
    """Now and then, make a change to a whole route. Returns the visit to ruin around."""
    rng = space.rng
    if uniform(rng) < tuning.tail_removal_rate:
        # The paper's step: cut a route at a long wait or leg, and make that arc tabu.
        route, position = draw_stop(state, BY_EITHER, rng)
        if route != NOBODY:
            seed = state.stops[route, position].visit
            space.tabu[0, seed] = state.stops[route, position - 1].visit
            space.counts.tabu_visit = seed
            remove(data, state, route, position, state.routes[route].length + 1 - position)
    elif uniform(rng) < tuning.empty_route_rate:
        seed = empty_route(data, state, seed, rng)
    elif uniform(rng) < tuning.hand_over_rate and is_placed(state, seed):
        hand_over(data, state, state.route_of[seed, 0], rng)
    elif data.rules.has_promises and uniform(rng) < _RELEASE_TAIL_RATE:
        release_promises(data, state, seed)
    return seed
