"""The independent check of a plan, which works out every rule again from the problem alone.

A `Problem` and a `Timetable` go into `check_timetable`, and out comes a sentence for each fault.
Begin there: it calls one module for each kind of rule. Nothing here is shared with the solvers or
the timetable maker, so that one mistake cannot pass both. Faults name ids only, because they reach
the logs.

The checker sees the whole day. A step that has begun is a fact: it counts against the steps that
are still to come, and is itself held only to being possible in place and order.
"""

from collections.abc import Mapping

from .._problem import Problem
from .._timetable import Timetable
from .completeness import completeness_faults
from .itinerary import itineraries_of, teams_of
from .movement import movement_faults
from .roster import roster_faults
from .staffing import load_faults, team_faults
from .visits import needs_after_faults, patient_faults, visit_faults

__all__ = ["check_timetable", "needs_after_faults"]


def check_timetable(
    problem: Problem, timetable: Timetable, free_from_s: Mapping[str, float] | None = None
) -> list[str]:
    """Return a sentence for each rule that the timetable breaks, so none if it can be published.

    `free_from_s` is for a day that is under way. By caregiver id, it says when new steps may begin.
    A break or a busy time that is past by then is not owed.
    """
    # The other checks look visits and caregivers up, so none may be missing or unknown.
    if faults := list(completeness_faults(problem, timetable)):
        return faults
    itineraries = itineraries_of(problem, timetable, free_from_s or {})
    for itinerary in itineraries:
        faults += load_faults(itinerary)
        faults += (
            f"Caregiver {itinerary.person.caregiver_id}: {fault}."
            for check in (movement_faults, roster_faults, visit_faults)
            for fault in check(problem, itinerary)
        )
    teams = teams_of(itineraries)
    return [*faults, *team_faults(problem, teams), *patient_faults(problem, teams)]
