"""The `Problem` that every solver takes, with its parts, and the `Solution` that it returns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from numbers import Integral
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from ._care import Caregiver, Visit
from ._errors import InputError
from ._validation import freeze_sets, frozen_matrix, is_number, require_numbers

Objective = Literal["completion", "last-visit", "travel", "travel-and-lateness"]

CENTRE = 0  # the centre's row in the travel matrix
RETIME_TOLERANCE_S = 60  # a start this close to the promised one has not moved


@dataclass(frozen=True, kw_only=True)
class Traffic:
    """How much longer than in the matrix driving takes, by time of day.

    `factors[i]` holds from `starts_s[i]` until the next start; `starts_s` rises from 0, and the
    last factor holds on. A drive that crosses a start covers the rest of its way at the new
    pace, so leaving later never arrives earlier. The last `parking_s` of each leg is not slowed.
    """

    starts_s: tuple[float, ...]
    factors: tuple[float, ...]
    parking_s: float = 0

    def __post_init__(self) -> None:
        starts_s, factors = list(self.starts_s), list(self.factors)
        if not starts_s or len(starts_s) != len(factors):
            raise InputError("Traffic: give as many factors as starts_s, and at least one.")
        if not all(map(is_number, starts_s)) or starts_s != sorted(starts_s):
            raise InputError("Traffic: starts_s must be finite times, in rising order.")
        if not all(is_number(factor) and factor > 0 for factor in factors):
            raise InputError("Traffic: factors must be finite numbers above 0.")
        require_numbers(self, "Traffic", "parking_s", least=0)


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The centre's rules. Weights are seconds of the objective that are worth paying."""

    buffer_s: float = 0  # slack after each visit, before the caregiver drives or rests
    continuity_s: float = 0  # for each visit that no familiar caregiver attends
    # For each second that a caregiver's work (care + travel) is above the mean. Each second of
    # travel costs this too, or a detour by the least busy would pass for fairness.
    balance: float = 0
    spread_work: bool = False  # use as many caregivers as can be, and take the mean over all
    move_s: float = 0  # for each caregiver who attends a visit that was promised to others
    retime_s: float = 0  # for each visit that starts at another time than was promised
    # How far past a window or a shift's end we may go, rather than leave a visit out.
    late_s: float = 0
    overtime_s: float = 0
    on_time: float | None = None  # the least chance that each window and shift's end is kept
    care_spread: float = 0.25  # standard deviation ÷ mean of a visit's time
    travel_spread: float = 0.25  # standard deviation ÷ mean of a drive's time
    # The spread of a factor that all of a day's visits share, and of one that all its drives do.
    _care_day_spread: float = 0
    _travel_day_spread: float = 0

    def __post_init__(self) -> None:
        weights = ("continuity_s", "balance", "move_s", "retime_s")
        spreads = ("care_spread", "travel_spread")
        require_numbers(self, "Rules", "buffer_s", "overtime_s", *weights, *spreads, least=0)
        require_numbers(self, "Rules", "late_s", least=0, finite=False)
        if self.on_time is not None and not (is_number(self.on_time) and 0 < self.on_time < 1):
            raise InputError(f"Rules: on_time is {self.on_time!r}. Give a chance between 0 and 1.")


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """What holds for a visit on this day alone, on top of its own rules. It is never bent.

    It comes from the coordinator's pin, or from a visit that has been made.
    """

    earliest_s: float = 0
    latest_s: float = math.inf
    caregivers: frozenset[str] = frozenset()  # each of these attends
    excluded_caregivers: frozenset[str] = frozenset()
    pinned: bool = False  # it is served ahead of every priority
    overlap_group: str | None = None  # its overlap group, if that is named after a begun visit

    def __post_init__(self) -> None:
        require_numbers(self, "A restriction", "earliest_s", "latest_s", finite=False)
        freeze_sets(self, "A restriction", "caregivers", "excluded_caregivers")


class Base(NamedTuple):
    """Where a caregiver's route starts and ends, as rows of the travel matrix."""

    start: int = 0
    end: int = 0
    under_way: bool = False  # already out, so the way back is driven even with no more visits


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """One day to plan.

    `travel_s[a, b]` is the door-to-door time from place a to place b. Without `visit_places`
    and `bases`, place 0 is the centre and place i + 1 is the home of `visits[i]`.
    `travel_by_vehicle` has a matrix of the same places for each vehicle that differs from it.

    The other mappings are by visit id. `familiar` and `promised` give caregiver ids; see `Rules`
    for their weights. A visit's `preferred_caregiver` takes the place of its `familiar` ones. A
    `flexible` visit, whose day the planner chose, is served after the others whatever its priority.
    Among equal priorities, the highest `times_left_out` is served first.

    `now_s` marks the rest of a day, whose caregivers have what is left of their shifts by then.
    """

    visits: Sequence[Visit]
    caregivers: Sequence[Caregiver]
    travel_s: NDArray[np.float64]
    visit_places: Sequence[int] = ()
    bases: Sequence[Base] = ()
    objective: Objective = "completion"
    rules: Rules = Rules()
    traffic: Traffic | None = None
    familiar: Mapping[str, frozenset[str]] = field(default_factory=dict)
    promised: Mapping[str, frozenset[str]] = field(default_factory=dict)
    promised_starts_s: Mapping[str, float] = field(default_factory=dict)
    _restrictions: Mapping[str, Restriction] = field(default_factory=dict)
    times_left_out: Mapping[str, int] = field(default_factory=dict)
    travel_by_vehicle: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    flexible: frozenset[str] = frozenset()
    now_s: float = 0

    def __post_init__(self) -> None:
        visits, caregivers = tuple(self.visits), tuple(self.caregivers)
        places = self.visit_places if len(self.visit_places) else range(1, len(visits) + 1)
        preferred = {
            visit.visit_id: frozenset({visit.preferred_caregiver})
            for visit in visits
            if visit.preferred_caregiver
        }
        frozen = {
            "visits": visits,
            "caregivers": caregivers,
            "travel_s": frozen_matrix("travel_s", self.travel_s),
            "travel_by_vehicle": {
                vehicle: frozen_matrix(f"travel_by_vehicle[{vehicle!r}]", matrix)
                for vehicle, matrix in self.travel_by_vehicle.items()
            },
            "visit_places": tuple(places),
            "bases": tuple(self.bases or [Base()] * len(caregivers)),
            "familiar": {**self.familiar, **preferred},
        }
        for name, value in frozen.items():
            object.__setattr__(self, name, value)
        if self.objective not in get_args(Objective):
            known = ", ".join(get_args(Objective))
            raise InputError(f"There is no objective {self.objective!r}. Use one of {known}.")
        for name in ("promised_starts_s", "times_left_out"):
            if not all(map(is_number, getattr(self, name).values())):
                raise InputError(f"{name} must hold finite numbers.")
        self._validate_places()
        self._validate_ids()

    def _validate_places(self) -> None:
        if len(self.visit_places) != len(self.visits) or len(self.bases) != len(self.caregivers):
            raise InputError("Give one place for each visit and one base for each caregiver.")
        places = [0, *self.visit_places, *(p for b in self.bases for p in (b.start, b.end))]
        if not all(issubclass(kind, Integral) for kind in {*map(type, places)}) or min(places) < 0:
            raise InputError("visit_places and bases must be rows of travel_s, counted from 0.")
        shape = self.travel_s.shape
        if len(shape) != 2 or shape[0] != shape[1] or shape[0] <= max(places):
            raise InputError(f"travel_s must be square, with at least {max(places) + 1} rows.")
        if any(matrix.shape != shape for matrix in self.travel_by_vehicle.values()):
            raise InputError("Each matrix of travel_by_vehicle must have the shape of travel_s.")

    def _validate_ids(self) -> None:
        if len({visit.visit_id for visit in self.visits}) != len(self.visits):
            raise InputError("Two visits have the same visit_id. Give each its own.")
        if len({person.caregiver_id for person in self.caregivers}) != len(self.caregivers):
            raise InputError("Two caregivers have the same caregiver_id. Give each their own.")
        try:
            TopologicalSorter({v.visit_id: [v.link.after] for v in self.visits if v.link}).prepare()
        except CycleError as error:
            circle = ", ".join(error.args[1][1:])
            raise InputError(f"The links of {circle} go round in a circle. Remove one.") from None


def travel_of(problem: Problem, caregiver: Caregiver) -> NDArray[np.float64]:
    """The matrix of the caregiver's vehicle, in seconds."""
    return problem.travel_by_vehicle.get(caregiver.vehicle or "", problem.travel_s)


@dataclass(frozen=True, kw_only=True)
class Solution:
    """Who visits whom, in what order. Visits are indices into `Problem.visits`.

    `routes[k]` belongs to `Problem.caregivers[k]` and may be empty. A two-person visit stands
    in two routes. `starts_s` may fix the start of any visit, and does for those that routes must
    agree on: two-person visits, linked ones, and one patient's visits that could overlap.
    `break_starts_s` may do the same for a caregiver's break, by the caregiver's index.
    """

    routes: tuple[tuple[int, ...], ...]
    unassigned: tuple[int, ...] = ()
    starts_s: Mapping[int, float] = field(default_factory=dict)
    break_starts_s: Mapping[int, float] = field(default_factory=dict)
    iterations: int = 0  # for each worker
    workers: int = 1
    elapsed_s: float = field(default=0, compare=False)  # without imports and compiling
    bound: float | None = None  # no plan that serves as much has a lower objective
    proved_optimal: bool = False
