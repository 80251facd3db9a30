"""Which visits wait for which, and so pass a delay on."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations

from .._constraints import follows_the_end, links
from .._problem import Problem
from .route_runs import Stay


def meetings_of(problem: Problem, stays: Sequence[Stay]) -> list[list[Stay]]:
    """The stays that start together, in the planned order. What has begun waits for nobody."""
    visits, ahead = problem.visits, {stay.visit.visit_id for stay in stays if not stay.step.begun}
    pairs = ((visits[p.first], visits[p.second]) for p in links(problem) if p.most_s == 0)
    joins = {b.visit_id: a.visit_id for a, b in pairs if {a.visit_id, b.visit_id} <= ahead}
    meetings = defaultdict[object, list[Stay]](list)
    for number, stay in enumerate(sorted(stays, key=lambda s: (s.step.start_s, s.step.end_s))):
        head = stay.visit.visit_id
        while head in joins:
            head = joins[head]
        meetings[number if stay.step.begun else head].append(stay)
    return list(meetings.values())


def followers_of(
    problem: Problem, stays: Sequence[Stay]
) -> dict[str, list[tuple[str, float | None]]]:
    """By visit id, who waits for it: so long after its start or, with None, until its end."""
    followers = defaultdict[str, list[tuple[str, float | None]]](list)
    may_overlap = set()
    for pair in links(problem):
        first, second = problem.visits[pair.first], problem.visits[pair.second]
        assert second.link is not None
        at_its_end = follows_the_end(second.link, first.duration_s)
        followers[first.visit_id].append((second.visit_id, None if at_its_end else pair.least_s))
        if pair.least_s < first.duration_s:
            may_overlap.add((first.visit_id, second.visit_id))
    by_patient = defaultdict[str, dict[str, Stay]](dict)
    for stay in stays:
        by_patient[stay.visit.patient_id][stay.visit.visit_id] = stay
    for own in by_patient.values():
        for one, other in permutations(own, 2):
            if own[one].step.end_s <= own[other].step.start_s and (one, other) not in may_overlap:
                followers[one].append((other, None))
    return followers
