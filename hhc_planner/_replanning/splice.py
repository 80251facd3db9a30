"""Joining the past to what is planned anew, and checking the whole day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._assignments import steps_by_caregiver
from .._checker import check_timetable
from .._errors import InvalidPlanError
from .._messages import Message
from .._problem import Problem, Solution
from .._reasons import LinkedOutcomes, explain
from .._timetable import Route, Step, Timetable
from .._timetabling import timed_routes
from .remainder import CutDay
from .repair import as_many_as_hold

_FAULTS_SHOWN = 5


def splice(day: CutDay, solution: Solution) -> Timetable:
    """The whole day, for a solution of its remainder. Raises InvalidPlanError if it is wrong."""
    ahead = steps_by_caregiver(timed_routes(day.remainder, solution))
    free_from_s = {person.caregiver_id: person.shift_start_s for person in day.remainder.caregivers}
    whole = _as_it_binds_now(day)
    linked = LinkedOutcomes(whole.visits, _whole_routes(day, whole, ahead))
    unassigned = explain(day.remainder, solution.unassigned, linked)

    def joined(as_published: Sequence[str]) -> Timetable:
        steps = {**ahead, **{who: unchanged[who] for who in as_published}}
        return Timetable(routes=_whole_routes(day, whole, steps), unassigned=unassigned)

    def faults(timetable: Timetable) -> list[str]:
        return check_timetable(whole, timetable, free_from_s)

    # With the same visits at the same times, a break or a drive is not to move either.
    unchanged = _published_steps_with_these_visits(day, ahead)
    kept = as_many_as_hold(list(unchanged), lambda some: not faults(joined(some)))
    timetable = joined(kept)
    if not kept and (found := faults(timetable)):
        raise InvalidPlanError(Message("replanning.refused", faults=found[:_FAULTS_SHOWN]))
    return timetable


def _as_it_binds_now(day: CutDay) -> Problem:
    """The whole day's problem, with the shifts that absences have cut short.

    An absent caregiver may make no more visits, and owes no break that they have no time for.
    """
    caregivers = []
    for person, left in zip(day.whole.caregivers, day.remainder.caregivers, strict=True):
        if left.max_visits == 0:
            person = replace(person, max_visits=0)
        if left.rest is None and left.shift_end_s < person.shift_end_s:
            person = replace(person, rest=None)
        caregivers.append(replace(person, shift_end_s=left.shift_end_s, _leaves_s=left._leaves_s))
    return replace(day.whole, caregivers=caregivers)


def _whole_routes(
    day: CutDay, whole: Problem, ahead: Mapping[str, Sequence[Step]]
) -> tuple[Route, ...]:
    """Join each caregiver's past steps to the steps that lie `ahead`."""
    routes = []
    for person in whole.caregivers:
        past = day.past.routes.get(person.caregiver_id, [])
        new = ahead.get(person.caregiver_id, ())
        if past and past[-1].kind != "visit" and new and new[0].kind == "drive":
            new = new[1:] if new[0].place == past[-1].place else new  # they are there already
        if any(step.kind == "drive" for step in (*past, *new)):
            routes.append(Route.from_steps(person, [*past, *new]))
    return tuple(routes)


def _published_steps_with_these_visits(
    day: CutDay, ahead: Mapping[str, Sequence[Step]]
) -> dict[str, Sequence[Step]]:
    """The published steps of each route whose visits are the same, but not its other steps."""
    unchanged: dict[str, Sequence[Step]] = {}
    for who, route in day.published.items():
        past, new = day.past.routes.get(who, []), ahead.get(who, ())
        old = route.steps[len(past) :]
        if (
            old
            and _visits(old) == _visits(new)
            and _times(route.steps[: len(past)]) == _times(past)
        ):
            unchanged[who] = old
    return {
        who: steps
        for who, steps in unchanged.items()
        if _times(steps) != _times(ahead.get(who, ()))
    }


def _visits(steps: Sequence[Step]) -> list[tuple[str, int]]:
    return [(step.visit.visit_id, round(step.start_s)) for step in steps if step.visit]


def _times(steps: Sequence[Step]) -> list[tuple[str, int, float, float]]:
    return [(step.kind, step.place, step.start_s, step.end_s) for step in steps]
