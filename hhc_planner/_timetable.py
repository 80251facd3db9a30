"""A day's routes with their clock times, in seconds after local midnight."""

from dataclasses import dataclass
from typing import Literal

from ._care import Caregiver, Visit
from ._problem import Objective

Reason = Literal[
    "no_skill",
    "window_unreachable",
    "too_long",
    "caregiver_off",
    "no_caregiver",
    "no_partner",
    "over_capacity",
    "day_full",
    "closed_day",
    "off_map",
    "bad_row",
]


@dataclass(frozen=True, kw_only=True)
class Stop:
    visit: Visit
    travel_s: float  # the leg that leads here
    arrival_s: float
    start_s: float
    end_s: float


@dataclass(frozen=True, kw_only=True)
class Rest:
    start_s: float
    end_s: float


@dataclass(frozen=True, kw_only=True)
class Route:
    """One caregiver's day. A rest lies before or after a leg, never within one."""

    caregiver: Caregiver
    depart_s: float
    stops: tuple[Stop, ...]
    return_travel_s: float
    return_s: float
    rest: Rest | None = None

    @property
    def travel_s(self) -> float:
        return sum(stop.travel_s for stop in self.stops) + self.return_travel_s

    def value(self, objective: Objective) -> float:
        if objective == "travel":
            return self.travel_s
        if objective == "completion":
            return self.return_s - self.caregiver.shift_start_s
        return self.stops[-1].end_s - self.caregiver.shift_start_s if self.stops else 0


@dataclass(frozen=True, kw_only=True)
class Unassigned:
    visit: Visit
    reason: Reason
    detail: str  # a sentence that says what would help


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """Routes for the caregivers who are used, and the visits that nobody makes."""

    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...] = ()

    def value(self, objective: Objective) -> float:
        return sum(route.value(objective) for route in self.routes)
