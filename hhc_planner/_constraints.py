"""What a visit's rules come to on one day: when it may start, and how it is tied to others."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from ._care import Caregiver, Link, Visit, Window
from ._problem import Problem, Restriction

_UNRESTRICTED = Restriction()


class LinkedPair(NamedTuple):
    """A `Link` between two visits, by their indices. It binds only if both are served."""

    first: int
    second: int
    least_s: float  # from the start of the first to the start of the second
    most_s: float
    same_caregiver: bool | None  # True: the teams share someone; False: they share nobody


def restriction_of(problem: Problem, visit: Visit) -> Restriction:
    return problem._restrictions.get(visit.visit_id, _UNRESTRICTED)


def rank_of(problem: Problem, visit: Visit) -> tuple[bool, bool, int]:
    """The visit's rank where not all visits fit. The lowest rank is served first."""
    is_pinned = restriction_of(problem, visit).pinned
    return not is_pinned, visit.visit_id in problem.flexible, visit.priority


def back_by_s(problem: Problem, caregiver: Caregiver) -> float:
    """The time by which the caregiver must be back, with any overtime that is allowed."""
    return min(caregiver.shift_end_s + problem.rules.overtime_s, caregiver._leaves_s)


def available_ids(problem: Problem) -> set[str]:
    """The caregivers who may be given visits. A replan lists the absent too, to bring them home."""
    return {person.caregiver_id for person in problem.caregivers if person.max_visits != 0}


def start_windows(problem: Problem, visit: Visit) -> tuple[Window, ...]:
    """Every range in which the visit may start today, in order. There may be none."""
    restriction = restriction_of(problem, visit)
    return clipped(own_windows(problem, visit), restriction.earliest_s, restriction.latest_s)


def own_windows(problem: Problem, visit: Visit) -> tuple[Window, ...]:
    """The visit's windows before any restriction. The last stays open for the lateness allowed."""
    late_s = problem.rules.late_s if visit.late_s is None else visit.late_s
    windows = visit.windows or (Window(visit.earliest_s, visit.latest_s),)
    opened = [window for window in windows if window.earliest_s <= visit.latest_s]
    last = [window._replace(latest_s=math.inf) for window in opened[-1:]]
    return clipped((*opened[:-1], *last), visit.earliest_s, visit.due_s + late_s)


def clipped(windows: Iterable[Window], earliest_s: float, latest_s: float) -> tuple[Window, ...]:
    """The parts of the windows that lie between these two times."""
    parts = (Window(max(open_s, earliest_s), min(close_s, latest_s)) for open_s, close_s in windows)
    return tuple(part for part in parts if part.earliest_s <= part.latest_s)


def links(problem: Problem) -> list[LinkedPair]:
    """The links of which both visits are in the problem."""
    index = {visit.visit_id: number for number, visit in enumerate(problem.visits)}
    pairs = []
    for second, visit in enumerate(problem.visits):
        if (link := visit.link) and (first := index.get(link.after)) is not None:
            least_s, most_s = gaps_s(link, problem.visits[first].duration_s)
            pairs.append(LinkedPair(first, second, least_s, most_s, link.same_caregiver))
    return pairs


def ties_of(visit: Visit) -> list[tuple[str, str]]:
    """The visit's patient, its own id and the id that it is linked to, each with its kind.

    The times of two stops can depend on each other only if they have one of these in common.
    """
    linked = [("visit", visit.link.after)] if visit.link else []
    return [("patient", visit.patient_id), ("visit", visit.visit_id), *linked]


def gaps_s(link: Link, first_duration_s: float) -> tuple[float, float]:
    """The least and the most time from the first visit's start to the second's."""
    most_s = math.inf if link.gap_max_s is None else link.gap_max_s
    usual_s = first_duration_s if first_duration_s <= most_s else 0
    return usual_s if link.gap_s is None else link.gap_s, most_s


def follows_the_end(link: Link, first_duration_s: float) -> bool:
    """Whether the second visit waits for the first to end, however long that takes."""
    return link.gap_s is None and gaps_s(link, first_duration_s)[0] == first_duration_s


def overlap_groups(problem: Problem) -> dict[str, str]:
    """The name of each visit's group, by its id. A patient's visits may overlap within a group.

    A link whose least gap is shorter than the first visit asks for overlap, and puts both in one
    group. The group is named after the first visit of such a chain of links.
    """
    visits = problem.visits
    joins = {p.second: p.first for p in links(problem) if p.least_s < visits[p.first].duration_s}

    def group(index: int) -> str:
        while index in joins:
            index = joins[index]
        return restriction_of(problem, visits[index]).overlap_group or visits[index].visit_id

    return {visit.visit_id: group(index) for index, visit in enumerate(visits)}


def could_overlap(problem: Problem) -> list[tuple[int, int]]:
    """The pairs of one patient's visits that must be kept apart, though their windows overlap.

    Visits that are linked to each other, or that are in one overlap group, are not among them.
    """
    visits, groups = problem.visits, overlap_groups(problem)
    linked = {frozenset((pair.first, pair.second)) for pair in links(problem)}

    def can_meet(one: Visit, other: Visit) -> bool:
        return any(
            mine.earliest_s < theirs.latest_s + other.duration_s
            and theirs.earliest_s < mine.latest_s + one.duration_s
            for mine in start_windows(problem, one)
            for theirs in start_windows(problem, other)
        )

    by_patient = defaultdict(list)
    for index, visit in enumerate(visits):
        by_patient[visit.patient_id].append(index)
    return [
        (one, other)
        for own in by_patient.values()
        for one, other in combinations(own, 2)
        if frozenset((one, other)) not in linked
        and groups[visits[one].visit_id] != groups[visits[other].visit_id]
        and can_meet(visits[one], visits[other])
    ]
