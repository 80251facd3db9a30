"""One annealing chain: take a step, then keep or undo it.

A chain is one run of simulated annealing, and its phase is the temperature and the weights at one
moment. Leftovers are the visits that are in no route. Lateness and overtime are a last resort (see
score.py). request_bank.py explains the bank, and draining.py the surcharge.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..data import ProblemData
from ..jit import Floats, Ints, Rng, entry_point, inline, uniform
from ..score import Costs, compare_service, is_better, new_surplus, totals
from ..state import State, copy_changes, new_state, overwrite
from ..structs import Struct
from .recreate import RETRIED
from .step import step
from .tuning import Tuning
from .workspace import Workspace, new_workspace

# These weights go geometrically from the first value to the second, as a chain cools.
_TRAVEL_WEIGHTS = 0.55, 0.05
_LATE_WEIGHTS = 10.0, 10_000.0
_LAST_ROTATING_SHARE = 0.6
_QUENCH_SHARE = 0.07  # In this last part of the budget, the temperature falls to nothing.


@dataclass(frozen=True)
class Chain(Struct):
    """A step changes `trial`, which is then copied to `current` or restored from it."""

    trial: State
    current: State
    best: State
    space: Workspace
    surplus: Floats


def new_chain(data: ProblemData, nearest: Ints, rng: Rng) -> Chain:
    states = new_state(data), new_state(data), new_state(data)
    return Chain(*states, new_workspace(data, nearest, rng), new_surplus(data))


def restart(chain: Chain, current: State, best: State) -> None:
    """Have the chain go on from these states, which may be those of another chain."""
    for own, given in ((chain.trial, current), (chain.current, current), (chain.best, best)):
        overwrite(own, given)
    chain.trial.counts.edits = max(state.routes.version.max() for state in (current, best))


class Phase(NamedTuple):
    """The temperature and the weights at one moment of the cooling."""

    temperature: float
    travel_weight: float
    late_weight: float  # on lateness as a last resort, once some is needed
    rotates_leftovers: bool  # leaving out another visit in place of one counts as progress
    bank_is_open: bool = False


def phase_at(data: ProblemData, share: float, typical_cost: float, tuning: Tuning) -> Phase:
    """The phase when `share` of the budget is spent. Temperatures scale with `typical_cost`."""

    def fade(first: float, last: float) -> float:
        return float(first * (last / first) ** share)

    quench = min((1 - share) / _QUENCH_SHARE, 1.0)
    return Phase(
        typical_cost * quench * fade(tuning.first_temperature, tuning.last_temperature),
        # A finish does not show the detours that waiting hides.
        float(data.rules.finish) * fade(*_TRAVEL_WEIGHTS),
        fade(*_LATE_WEIGHTS),
        rotates_leftovers=share < _LAST_ROTATING_SHARE,
    )


@entry_point
def anneal(data: ProblemData, chain: Chain, tuning: Tuning, phase: Phase, iterations: int) -> None:
    """Take so many steps, and keep each by the Metropolis rule."""
    trial, current, space = chain.trial, chain.current, chain.space
    current_totals = _guided_totals(data, current, phase, space)
    for _ in range(iterations):
        step(data, trial, space, tuning, phase.travel_weight)
        trial_totals = _guided_totals(data, trial, phase, space)
        verdict = _compare(data, chain, trial_totals, current_totals, phase)
        limit = current_totals.cost - phase.temperature * np.log(1 - uniform(space.rng))
        if trial_totals.cost < np.inf and (
            verdict < 0 or (verdict == 0 and trial_totals.cost < limit)
        ):
            copy_changes(trial, current)
            current_totals = trial_totals
            if is_better(data, trial, chain.best, chain.surplus):
                copy_changes(trial, chain.best)
        else:
            copy_changes(current, trial)
        for index in range(current.counts.unplaced):
            space.left_out[current.unplaced[index]] += 1


@inline
def _compare(data: ProblemData, chain: Chain, trial: Costs, current: Costs, phase: Phase) -> float:
    """Compare by all that comes before cost: below 0 if the trial is better, above 0 if worse."""
    rotates = (
        phase.rotates_leftovers
        and not phase.bank_is_open
        and chain.current.counts.unplaced <= RETRIED
    )
    if not phase.bank_is_open:
        surplus = chain.surplus[: data.rules.ranks if rotates else len(chain.surplus)]
        service = compare_service(data, chain.trial, chain.current, surplus)
        if service:
            return service
    if (trial.last_resort > 0) != (current.last_resort > 0):
        return trial.last_resort - current.last_resort
    if trial.idle != current.idle and trial.last_resort == current.last_resort:
        return float(trial.idle - current.idle)
    if rotates:
        # Leaving out another visit is progress: it may be easier to place than this one was.
        return min(
            _time_left_out(chain.trial, chain.space) - _time_left_out(chain.current, chain.space),
            0.0,
        )
    return 0.0


@inline
def _guided_totals(data: ProblemData, state: State, phase: Phase, space: Workspace) -> Costs:
    """The costs that steer the chain, which add the phase's weights, draining and the bank."""
    cost, last_resort, idle = totals(data, state, phase.travel_weight)
    for route in range(len(state.routes)):
        sums = state.routes[route]
        cost += space.surcharge[route] * max(sums.finish - sums.drained_from, 0)
    for index in range(state.counts.unplaced if phase.bank_is_open else 0):
        cost += space.bank_price[state.unplaced[index]]
    return Costs(cost + phase.late_weight * last_resort, last_resort, idle)


@inline
def _time_left_out(state: State, space: Workspace) -> float:
    """For how many iterations the visits that are now unplaced have been so, in all."""
    total = 0.0
    for index in range(state.counts.unplaced):
        total += space.left_out[state.unplaced[index]]
    return total
