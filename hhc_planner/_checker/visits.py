"""Checks that each visit is made in its place and time, and fits with those that it is tied to."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations

from .._care import Link, Visit
from .._problem import Problem
from .._timetable import Step, Timetable
from .itinerary import Attendance, Itinerary, Teams
from .times import in_order, same


def visit_faults(problem: Problem, itinerary: Itinerary) -> Iterator[str]:
    for step in itinerary.steps:
        if (step.kind == "visit") != (step.visit is not None):
            yield f"a {step.kind} step {'has a' if step.visit else 'has no'} visit"
        if (visit := step.visit) is None or step.begun:
            continue
        subject = f"visit {visit.visit_id}"
        if step.place != itinerary.visit_places[visit.visit_id]:
            yield f"{subject} is not at the patient's home"
        if not _is_in_window(problem, visit, step.start_s):
            yield f"{subject} starts outside its window"
        limits = problem._restrictions.get(visit.visit_id)
        if limits and not in_order(limits.earliest_s, step.start_s, limits.latest_s):
            yield f"{subject} starts outside the times that it is restricted to"
        if not same(step.end_s - step.start_s, visit.duration_s):
            yield f"{subject} does not last its {visit.duration_s:g} s"


def _is_in_window(problem: Problem, visit: Visit, start_s: float) -> bool:
    """Whether the start lies in a window. Only the last one may be overrun, by `late_s`."""
    late_s = problem.rules.late_s if visit.late_s is None else visit.late_s
    windows = [
        (max(opens_s, visit.earliest_s), min(closes_s, visit.latest_s))
        for opens_s, closes_s in visit.windows or [(-math.inf, math.inf)]
        if opens_s <= visit.latest_s
    ]
    return any(
        in_order(opens_s, start_s, closes_s + (late_s if number == len(windows) else 0))
        for number, (opens_s, closes_s) in enumerate(windows, start=1)
    )


def patient_faults(problem: Problem, teams: Teams) -> Iterator[str]:
    """Check what spans routes: partners start together, links hold, and visits do not overlap."""
    due = {visit.visit_id: visit for visit in problem.visits}
    by_patient = defaultdict(list)
    for visit, team in teams.items():
        by_patient[visit.patient_id].append(visit)
        yield from _meeting_faults(visit, [member.step for member in team])
        if visit.link and (first := due.get(visit.link.after)) and first in teams:
            yield from _link_faults(visit, visit.link, teams[first], team)
    for patient_id, visits in by_patient.items():
        for one, other in combinations(visits, 2):
            mine, theirs = teams[one][0].step, teams[other][0].step
            if (
                _overlap(mine, theirs)
                and not (mine.begun and theirs.begun)
                and not _joined(one, due) & _joined(other, due)
            ):
                yield f"Visits {one.visit_id} and {other.visit_id} of patient {patient_id} overlap."


def needs_after_faults(timetable: Timetable, made: Collection[str]) -> list[str]:
    """Return a sentence for each visit that is planned without the one that it needs.

    `made` has the ids of the visits that have begun, in a route or not. This is no part of
    `check_timetable`, since only the commands keep the rule, and `solve` alone does not.
    """
    served = {stop.visit.visit_id: stop.visit for route in timetable.routes for stop in route.stops}
    return [
        f"Visit {visit_id} is planned without visit {link.after}, which it needs."
        for visit_id, visit in served.items()
        if (link := visit.link) and link.needs_after and visit_id not in made
        if link.after not in served and link.after not in made
    ]


def _overlap(one: Step, other: Step) -> bool:
    return not in_order(one.end_s, other.start_s) and not in_order(other.end_s, one.start_s)


def _meeting_faults(visit: Visit, steps: Sequence[Step]) -> Iterator[str]:
    """Check that the caregivers of a visit for two start together, or at least met there."""
    for one, other in combinations(steps, 2):
        if same(one.start_s, other.start_s):
            continue
        if not (one.begun and other.begun):
            yield f"The caregivers of visit {visit.visit_id} do not start together."
        elif not _overlap(one, other):
            yield f"Visit {visit.visit_id} has been made twice."


def _follows_the_end(link: Link, first: Visit) -> bool:
    """Whether the link means "after the first visit ends", and not a gap from its start."""
    return link.gap_s is None and (link.gap_max_s is None or link.gap_max_s >= first.duration_s)


def _joined(visit: Visit, due: Mapping[str, Visit]) -> set[str]:
    """Return the ids of the visit and of the earlier ones that its links ask it to overlap."""
    link = visit.link
    first = due.get(link.after) if link else None
    if not link or not first or _follows_the_end(link, first):
        return {visit.visit_id}
    asks = (link.gap_s or 0) < first.duration_s
    return {visit.visit_id} | (_joined(first, due) if asks else set())


def _link_faults(
    visit: Visit, link: Link, first_team: Sequence[Attendance], team: Sequence[Attendance]
) -> Iterator[str]:
    first, second = first_team[0].step, team[0].step
    if first.begun and second.begun:
        return
    assert first.visit is not None
    subject = f"Visit {visit.visit_id}"
    at_end = _follows_the_end(link, first.visit)
    if not in_order(first.end_s if at_end else first.start_s + (link.gap_s or 0), second.start_s):
        yield f"{subject} starts too soon after visit {link.after}."
    if link.gap_max_s is not None and not in_order(second.start_s, first.start_s + link.gap_max_s):
        yield f"{subject} starts too long after visit {link.after}."
    shared = {s.person.caregiver_id for s in team} & {s.person.caregiver_id for s in first_team}
    if link.same_caregiver is not None and bool(shared) != link.same_caregiver:
        wanted = "the same caregiver as" if link.same_caregiver else "another caregiver than"
        yield f"{subject} must have {wanted} visit {link.after}."
