"""Why a visit is unassigned, and what would help. Sentences carry ids, never names."""

from collections.abc import Sequence

from .._messages import Message
from .._problem import Problem
from .._timetable import Route, Unassigned
from .._timing import Workday
from .need import Need, Obstacle
from .staffing import roster_obstacle, team_obstacle
from .ties import Ties


def explain(
    problem: Problem, unassigned: Sequence[int], routes: Sequence[Route]
) -> tuple[Unassigned, ...]:
    """For each visit, the first obstacle that would remain on an empty day; else, a full day."""
    if not unassigned:
        return ()
    # A replan keeps an absent caregiver on the roster, with no visits, to bring them home.
    on_duty = [
        Workday.of(problem, index)
        for index, person in enumerate(problem.caregivers)
        if person.max_visits != 0
    ]
    ties, entries = Ties(problem, routes), []
    has_fixed = any(visit.visit_id not in problem.flexible for visit in problem.visits)
    for index in unassigned:
        need = Need(problem, index)
        reason, detail = (
            roster_obstacle(need, on_duty)
            or team_obstacle(need, on_duty)
            or ties.obstacle(index)
            or _full_day(need)
        )
        others = ties.fates(index)
        is_flexible = need.visit.visit_id in problem.flexible and not need.restriction.pinned
        if reason == "day_full" and is_flexible and has_fixed:
            others.insert(0, Message("reasons.fixed_go_first"))
        if others:
            detail = Message("common.sentences", sentences=[detail, *others])
        entries.append(Unassigned(visit=need.visit, reason=reason, detail=detail))
    return tuple(entries)


def _full_day(need: Need) -> Obstacle:
    visit, skills = need.visit, sorted(need.visit.skills)
    if need.restriction.pinned:
        return "day_full", Message("reasons.full_pinned")
    if need.lacks_direct_way:
        return "day_full", Message("reasons.no_direct_way")
    if visit.caregiver is not None and visit.staff == 1:
        return "day_full", Message("reasons.full_required", caregiver=visit.caregiver)
    lack = Message("reasons.no_two_have_room" if visit.staff > 1 else "reasons.no_route_has_room")
    if skills:
        return "day_full", Message("reasons.full_skilled", lack=lack, skills=skills)
    return "day_full", Message("reasons.full", lack=lack)
