"""A day's routes with their clock times, in seconds after local midnight."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, Self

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
    "needs_after",
]


@dataclass(frozen=True, kw_only=True)
class Step:
    """One thing that a caregiver does. Between two steps they wait where they are."""

    kind: Literal["drive", "visit", "break", "busy"]
    start_s: float
    end_s: float
    place: int  # a row of the matrix: where it happens or, of a drive, where it ends
    visit: Visit | None = None  # of a visit
    off_duty: bool = False  # of a busy step: the gap in a split shift
    begun: bool = False  # before the day was last planned, so it is a fact and not a choice


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A visit on a route. The caregiver arrives at `arrival_s`, and waits until `start_s`."""

    visit: Visit
    travel_s: float  # the leg that leads here
    arrival_s: float
    start_s: float
    end_s: float

    @property
    def late_s(self) -> float:
        """How long after the close of its last window the visit starts."""
        return max(self.start_s - self.visit.due_s, 0)


@dataclass(frozen=True, kw_only=True)
class Rest:
    """A break as it is timed on a route. `Break` is the rule that it keeps."""

    start_s: float
    end_s: float


@dataclass(frozen=True, kw_only=True)
class Route:
    """One caregiver's day. A rest lies before or after a leg, never within one.

    `steps` are the whole day in order, and the other fields sum them up. A route that was put
    together by hand has no steps.
    """

    caregiver: Caregiver
    depart_s: float
    stops: tuple[Stop, ...]
    return_travel_s: float
    return_s: float
    rest: Rest | None = None
    steps: tuple[Step, ...] = field(default=(), init=False, compare=False)

    @classmethod
    def from_steps(cls, caregiver: Caregiver, steps: Iterable[Step]) -> Self:
        """The route of these steps. It departs with the first drive and returns with the last."""
        steps = tuple(steps)
        depart_s = next((s.start_s for s in steps if s.kind == "drive"), caregiver.shift_start_s)
        stops, driven_s, arrival_s = [], 0.0, depart_s
        for step in steps:
            if step.kind == "drive":
                driven_s, arrival_s = driven_s + (step.end_s - step.start_s), step.end_s
            elif step.visit is not None:
                times_s = {"arrival_s": arrival_s, "start_s": step.start_s, "end_s": step.end_s}
                stops.append(Stop(visit=step.visit, travel_s=driven_s, **times_s))
                driven_s, arrival_s = 0.0, step.end_s
        rests = (Rest(start_s=s.start_s, end_s=s.end_s) for s in steps if s.kind == "break")
        route = cls(
            caregiver=caregiver,
            depart_s=depart_s,
            stops=tuple(stops),
            return_travel_s=driven_s,
            return_s=arrival_s,
            rest=next(rests, None),
        )
        object.__setattr__(route, "steps", steps)
        return route

    @property
    def travel_s(self) -> float:
        """The time of all the route's driving, the way back included."""
        return sum(stop.travel_s for stop in self.stops) + self.return_travel_s

    @property
    def late_s(self) -> float:
        """The lateness of all its stops together."""
        return sum(stop.late_s for stop in self.stops)

    @property
    def overtime_s(self) -> float:
        """How long after the end of the shift the caregiver is back."""
        return max(self.return_s - self.caregiver.shift_end_s, 0)

    def value(self, objective: Objective) -> float:
        """What the route adds to the objective, in seconds."""
        if objective == "travel":
            return self.travel_s
        if objective == "travel-and-lateness":
            return self.travel_s + self.late_s
        if objective == "completion":
            return self._on_duty_s(self.return_s)
        return self._on_duty_s(self.stops[-1].end_s) if self.stops else 0

    def _on_duty_s(self, until_s: float) -> float:
        """The time from the start of the shift to `until_s`, less the gaps of a split shift."""
        gaps_s = (s.end_s - s.start_s for s in self.steps if s.off_duty and s.end_s <= until_s)
        return until_s - self.caregiver.shift_start_s - sum(gaps_s)


@dataclass(frozen=True, kw_only=True)
class Unassigned:
    """A visit that nobody makes, and why."""

    visit: Visit
    reason: Reason
    detail: str  # a sentence that says what would help


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """Routes for the caregivers who are used, and the visits that nobody makes."""

    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...] = ()

    def value(self, objective: Objective) -> float:
        """The sum over the routes; "travel-and-lateness" adds the worst lateness once more."""
        if objective != "travel-and-lateness":
            return sum(route.value(objective) for route in self.routes)
        late_s = {stop.visit.visit_id: stop.late_s for r in self.routes for stop in r.stops}
        return self.value("travel") + sum(late_s.values()) + max(late_s.values(), default=0)
