"""What guides the insertions of one step, and the scratch space that they work in.

A step is one ruin and recreate of the plan, and a chain is one run of steps. An agreed start is the
one time fixed for a synchronised visit, whose start matters to other routes too (see state.py). A
promised start is the time that a published plan gave the patient.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..data import NOBODY, ProblemData
from ..jit import Floats, Ints, Records, Rng, record, records
from ..paper_operators import new_tabu_list
from ..structs import Struct


class InsertionOptions(NamedTuple):
    """What is drawn once for a step, and holds for all of its insertions."""

    since_version: int  # routes with a later version were changed in this step
    first_unplaced: int  # the unplaced before this index sit the step out
    travel_weight: float  # on top of the objective's own
    mean_work: float
    blink_rate: float  # how often a better position is overlooked
    shortlist: int  # how many neighbours' routes are tried first; 0 tries every route
    hold_rate: float  # how often a visit waits for its promised start, if it can
    delay_rate: float  # how often an agreed start is put off, to leave room before it
    pushes: bool  # an insertion may put off the agreed starts of other visits


def careful_options(data: ProblemData) -> InsertionOptions:
    """Options that leave nothing to chance."""
    return InsertionOptions(0, 0, float(data.rules.finish), 0.0, 0.0, 0, 1.0, 0.0, pushes=False)


@dataclass(frozen=True)
class Workspace(Struct):
    """What one chain needs beside its states, so that kernels need not allocate."""

    rng: Rng
    seeds: Ints  # the visits that a step may set out from
    nearest: Ints
    tabu: Ints
    left_out: Ints  # [visit]: for how many iterations it has been unplaced
    refused_at: Ints  # [visit]: `since_version` of its last try if that failed, or NOBODY
    bank_price: Floats  # [visit]: it is left out rather than placed at a higher cost
    surcharge: Floats  # [route]: extra weight on its length in time, while it is being drained
    keys: Floats  # [visit]: to sort the unplaced by
    order: Ints  # routes, as they are tried
    listed: Ints  # [route, and last NOBODY]: the number of the last shortlist that it was on
    ranges: Ints  # the first and last time of each range in which the visit at hand may start
    slots: Records  # the positions that could take a two-person visit
    pushed: Ints  # [route, position]: the start that an insertion would put it off to, or 0
    pushes: Records  # a stack of pushes to follow, and from the far end those that were made
    counts: Records


def new_workspace(data: ProblemData, nearest: Ints, rng: Rng) -> Workspace:
    visits, people, whole = data.visits, data.caregivers, np.int64
    routes, width = len(people) + 1, int((people.max_visits + people.busy).max()) + 3
    stops = int(visits.staff.sum()) + routes if data.rules.synchronised else 0
    times = {"first": whole, "last": whole, "least_cost": np.float64}
    return Workspace(
        rng,
        np.arange(data.rules.visit_count, dtype=whole),
        nearest,
        new_tabu_list(data, 1),
        np.zeros(len(visits), whole),
        np.full(len(visits), NOBODY, whole),
        np.full(len(visits), np.inf),
        np.zeros(routes),
        np.zeros(len(visits)),
        np.zeros(routes, whole),
        np.zeros(routes, whole),
        np.zeros((1 + int((visits.gaps + visits.relations).max()), 2), whole),
        records(2 * stops, route=whole, after=whole, **times),
        np.zeros((routes, width if stops else 0), whole),
        records(3 * stops, route=whole, position=whole, time=whole),
        record(lists=0, pending=0, made=0, tabu_visit=NOBODY),
    )
