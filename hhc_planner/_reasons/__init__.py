"""Why a visit is unassigned, and what would help.

A `Problem` and the visits that its solution leaves out go into `explain`, and each comes out with a
reason's code and a sentence. Begin there. It tries the visit on an empty day (`trial.py`), and
looks for an obstacle in who could make it (`staffing.py`), in when (`times.py`) and in the visits
that it is tied to (`ties.py`). Sentences carry ids, never names.

A new reason needs its code in `Reason`, a check in one of those modules, and a row in
docs/care-rules.md. Its sentence goes in reasons.toml and its title in reason_title.toml, in both
languages.
"""

from collections.abc import Sequence

from .._constraints import available_ids
from .._messages import Message
from .._problem import Problem
from .._timetable import Unassigned
from .._timing import Workday
from .linked_outcomes import LinkedOutcomes
from .staffing import roster_obstacle, team_obstacle
from .ties import Ties
from .trial import Obstacle, Trial

__all__ = ["LinkedOutcomes", "explain"]


def explain(
    problem: Problem, unassigned: Sequence[int], linked: LinkedOutcomes
) -> tuple[Unassigned, ...]:
    """Give each visit the first obstacle that would remain on an empty day, or else "day_full"."""
    if not unassigned:
        return ()
    available = available_ids(problem)
    on_duty = [
        Workday.of(problem, index)
        for index, person in enumerate(problem.caregivers)
        if person.caregiver_id in available
    ]
    ties, entries = Ties(problem, on_duty, linked.assignments), []
    has_fixed = any(visit.visit_id not in problem.flexible for visit in problem.visits)
    for index in unassigned:
        trial = Trial(problem, index)
        reason, detail = (
            roster_obstacle(trial, on_duty)
            or team_obstacle(trial, on_duty)
            or ties.obstacle(index)
            or _full_day(trial)
        )
        visit = trial.visit
        is_flexible = visit.visit_id in problem.flexible and not trial.restriction.pinned
        if reason == "day_full" and is_flexible and has_fixed:
            advice = Message("reasons.fixed_go_first")
            detail = Message("common.sentences", sentences=[detail, advice])
        whole = linked.added_to(detail, visit.visit_id, visit.link.after if visit.link else None)
        entries.append(Unassigned(visit=visit, reason=reason, detail=whole))
    return tuple(entries)


def _full_day(trial: Trial) -> Obstacle:
    """Explain a visit that could be made on an empty day, but did not fit among the others."""
    visit, skills = trial.visit, sorted(trial.visit.skills)
    if trial.restriction.pinned:
        return "day_full", Message("reasons.full_pinned")
    if trial.lacks_direct_way:
        return "day_full", Message("reasons.no_direct_way")
    if visit.caregiver is not None and visit.staff == 1:
        return "day_full", Message("reasons.full_required", caregiver=visit.caregiver)
    lack = Message("reasons.no_two_have_room" if visit.staff > 1 else "reasons.no_route_has_room")
    if skills:
        return "day_full", Message("reasons.full_skilled", lack=lack, skills=skills)
    return "day_full", Message("reasons.full", lack=lack)
