"""The published routes and the part of them that has begun, as steps over today's matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from .._care import Caregiver, Visit
from .._ledger import DayState, Place, PlanStep
from .._problem import Problem, travel_of
from .._timetable import Step
from .._timing import drive_s


@dataclass(frozen=True, kw_only=True)
class PublishedRoute:
    """One caregiver's route as it was last published, with today's matrix rows as places."""

    caregiver: Caregiver  # as the plan has them
    base: int
    steps: Sequence[Step] = ()
    backdated: frozenset[Step] = frozenset()  # those that were published after their time
    matrix_s: Mapping[Step, float] = field(default_factory=dict)  # of drives, without traffic


Published = Mapping[str, PublishedRoute]  # by caregiver id


def visits_as_they_stand(problem: Problem, state: DayState) -> dict[str, Visit]:
    """The day's visits by id. One that is over keeps the instructions it was made with.

    The others are as their rows are now, where they still have one. So are all links, since they
    bind the visits that are still to come.
    """
    rows = {visit.visit_id: visit for visit in problem.visits}
    begun = {step.visit_id for steps in state.steps.values() for step in steps}
    visits = dict(rows)
    for visit_id, booking in state.bookings.items():
        is_over = booking.state == "done" or (booking.end_s or 0) <= state.now_s
        if booking.visit and visit_id not in rows:
            visits[visit_id] = booking.visit
        elif booking.visit and visit_id in begun and is_over:
            visits[visit_id] = replace(booking.visit, link=rows[visit_id].link)
    return visits


def published_routes(
    state: DayState, visits: Mapping[str, Visit], rows: Mapping[Place, int]
) -> Published:
    """The plan's routes over today's matrix, in which `rows` gives each place's row."""
    routes = {}
    for who, route in state.day.plan.routes.items() if state.day.plan else ():
        if pairs := [(_step(each, rows[each.place], visits), each) for each in route.steps]:
            routes[who] = PublishedRoute(
                caregiver=route.caregiver,
                base=rows[route.base],
                steps=[step for step, _ in pairs],
                backdated=frozenset(step for step, each in pairs if each.backdated),
                matrix_s={step: each.matrix_s for step, each in pairs if each.matrix_s is not None},
            )
    return routes


def begun_routes(
    problem: Problem,
    state: DayState,
    published: Published,
    visits: Mapping[str, Visit],
    rows: Mapping[Place, int],
) -> dict[str, list[Step]]:
    """Each caregiver's steps that have begun, joined by drives that the roads time."""
    roster = {
        p.caregiver_id: (p, b) for p, b in zip(problem.caregivers, problem.bases, strict=True)
    }
    homes = {v.visit_id: row for v, row in zip(problem.visits, problem.visit_places, strict=True)}
    planned = {s.visit.visit_id for route in published.values() for s in route.steps if s.visit}
    routes = {}
    for who, begun in state.steps.items():
        if who not in published and who not in roster:
            continue
        person = roster[who][0] if who in roster else published[who].caregiver
        route = _BegunRoute(
            problem, person, published[who].base if who in published else roster[who][1].start
        )
        for each in begun:
            if each.is_estimate:
                route.drive_back(each.start_s)
            elif each.kind == "break":
                route.add(_step(each, route.place, visits))
            elif each.visit_id is None or each.visit_id in planned:
                route.add(_lasting(_step(each, rows[each.place], visits), state))
            elif each.visit_id in homes:  # it was unassigned, and someone made it all the same
                route.add(_step(each, homes[each.visit_id], visits))
        if route.steps:
            routes[who] = route.steps
    return routes


class _BegunRoute:
    """One caregiver's steps so far. It adds a drive wherever the place changes."""

    def __init__(self, problem: Problem, person: Caregiver, base: int) -> None:
        self._matrix, self._traffic, self._base = travel_of(problem, person), problem.traffic, base
        self.steps: list[Step] = []

    @property
    def place(self) -> int:
        return self.steps[-1].place if self.steps else self._base

    def add(self, step: Step) -> None:
        """Add a step. It is a fact, so a drive that would not fit before it is cut short."""
        if self.steps and (last := self.steps[-1]).kind == "drive" and last.end_s > step.start_s:
            self.steps[-1] = replace(last, end_s=max(step.start_s, last.start_s))
        if step.kind != "drive" and step.place != self.place:
            free_s = self.steps[-1].end_s if self.steps else 0
            way_s = self._drive_s(step.place, free_s or step.start_s)
            leave_s = max(step.start_s - way_s, free_s)
            self.add(Step(kind="drive", start_s=leave_s, end_s=step.start_s, place=step.place))
        self.steps.append(replace(step, begun=True))

    def drive_back(self, leave_s: float) -> None:
        if self.place != self._base:
            back_s = leave_s + self._drive_s(self._base, leave_s)
            self.add(Step(kind="drive", start_s=leave_s, end_s=back_s, place=self._base))

    def _drive_s(self, to: int, leave_s: float) -> float:
        return drive_s(self._traffic, float(self._matrix[self.place, to]), leave_s)


def _step(step: PlanStep, place: int, visits: Mapping[str, Visit]) -> Step:
    return Step(
        kind=step.kind,
        start_s=step.start_s,
        end_s=step.end_s,
        place=place,
        visit=None if step.visit_id is None else visits[step.visit_id],
        off_duty=step.off_duty,
    )


def _lasting(step: Step, state: DayState) -> Step:
    """Give a visit that is assumed to be under way the length that its row has now."""
    if not step.visit or step.end_s <= state.now_s or step.visit.visit_id in state.log.outcomes:
        return step
    return replace(step, end_s=max(step.start_s + step.visit.duration_s, state.now_s))
