"""What the visits that have been made, and the coordinator's pins, ask of those still to make."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce

from .._assignments import Assignment
from .._care import Link, Visit
from .._constraints import available_ids, follows_the_end, gaps_s
from .._ledger import Attempt, DayState, Pin
from .._problem import Problem, Restriction
from .._timetable import Step

_WAIT_AFTER_A_MISS_S = 30 * 60


def after_the_past(
    remainder: Problem,
    made: Mapping[str, Assignment],
    booked: Mapping[str, Assignment],
    groups: Mapping[str, str],
) -> dict[str, Restriction]:
    """Restrict the visits still to make by those that were made.

    A patient is not visited twice at once, and a link counts from the time that the other visit
    really had. `groups` are the `overlap_groups` of the whole day.
    """
    going_on, linked_to = defaultdict(list), defaultdict(list)
    for booking in made.values():
        if visit := booking.step.visit:
            if booking.step.end_s > remainder.now_s:
                going_on[visit.patient_id].append((visit, booking.step))
            if visit.link:
                linked_to[visit.link.after].append((visit.link, booking))

    def restrictions(visit: Visit) -> Iterator[Restriction]:
        first = made.get(visit.link.after) if visit.link else None
        if visit.link and first and (before := first.step).visit:
            least_s, most_s = gaps_s(visit.link, before.visit.duration_s)
            at_its_end = follows_the_end(visit.link, before.visit.duration_s)
            yield Restriction(
                earliest_s=before.end_s if at_its_end else before.start_s + least_s,
                latest_s=before.start_s + most_s,
                overlap_group=groups.get(visit.visit_id),
            )
            yield _company(remainder, visit, visit.link, first, booked.get(visit.visit_id))
        for link, second in linked_to[visit.visit_id]:
            least_s, most_s = gaps_s(link, visit.duration_s)
            start_s = second.step.start_s
            yield Restriction(
                earliest_s=max(start_s - most_s, 0), latest_s=max(start_s - least_s, 0)
            )
            yield _company(remainder, visit, link, second, booked.get(visit.visit_id))
        for other, step in going_on[visit.patient_id]:
            if step.end_s > visit.earliest_s and not _are_tied(visit, other, groups):
                yield _clear_of(step, visit, remainder.now_s)

    found = {visit.visit_id: list(restrictions(visit)) for visit in remainder.visits}
    return {visit_id: reduce(_both, own) for visit_id, own in found.items() if own}


def before_second_tries(remainder: Problem, state: DayState) -> dict[str, Restriction]:
    """Make each missed visit wait, since someone who was out a moment ago is probably still out.

    The wait takes at most half of the time that was left for the visit, so that there is room to
    make it. The coordinator can override it by pinning a time.
    """
    last_end_s = max((person.shift_end_s for person in remainder.caregivers), default=0)
    waits = {}
    for visit in remainder.visits:
        booking, pin = state.bookings.get(visit.visit_id), state.log.pins.get(visit.visit_id)
        miss = booking.attempts[-1] if booking and booking.attempts else None
        if miss is None or miss.result != "missed" or (pin and pin.start_s is not None):
            continue
        missed_s = _missed_s(miss, state)
        left_s = min(visit.latest_s, last_end_s - visit.duration_s) - missed_s
        wait_s = min(_WAIT_AFTER_A_MISS_S, left_s / 2)
        if wait_s > 0 and missed_s + wait_s > remainder.now_s:
            waits[visit.visit_id] = Restriction(earliest_s=math.floor(missed_s + wait_s))
    return waits


def _missed_s(miss: Attempt, state: DayState) -> float:
    """The time that was reported for the miss or, without one, the time at which it was logged."""
    if miss.start_s is not None:
        return miss.start_s
    if miss.logged and (plan := state.day.plan):
        logged = miss.logged.astimezone(plan.created.tzinfo)
        logged_s = logged.hour * 3600 + logged.minute * 60
        if logged.date() == state.day.date and logged_s <= state.now_s:
            return logged_s
    return miss.planned_s or 0  # The day is being planned for another time than the present.


def of_pin(pin: Pin) -> Restriction:
    restriction = Restriction(caregivers=frozenset(pin.caregiver_ids), pinned=True)
    if pin.start_s is None:
        return restriction
    return replace(restriction, earliest_s=pin.start_s, latest_s=pin.start_s)


def _both(one: Restriction, other: Restriction) -> Restriction:
    """The restriction that holds where both of these do."""
    return Restriction(
        earliest_s=max(one.earliest_s, other.earliest_s),
        latest_s=min(one.latest_s, other.latest_s),
        caregivers=one.caregivers | other.caregivers,
        excluded_caregivers=one.excluded_caregivers | other.excluded_caregivers,
        pinned=one.pinned or other.pinned,
        overlap_group=one.overlap_group or other.overlap_group,
    )


def joined(*mappings: Mapping[str, Restriction]) -> dict[str, Restriction]:
    """Merge restrictions by visit id, so that each visit keeps all of its own."""
    result: dict[str, Restriction] = {}
    for mapping in mappings:
        for visit_id, restriction in mapping.items():
            result[visit_id] = _both(result.get(visit_id, Restriction()), restriction)
    return result


def _are_tied(one: Visit, other: Visit, groups: Mapping[str, str]) -> bool:
    """Whether links already say how the two visits lie to each other in time."""
    if any(a.link and a.link.after == b.visit_id for a, b in ((one, other), (other, one))):
        return True
    return groups.get(one.visit_id, one.visit_id) == groups.get(other.visit_id, other.visit_id)


def _clear_of(other: Step, visit: Visit, now_s: float) -> Restriction:
    """Keep a visit after the patient's other one, or before it if only that can work."""
    latest_s = other.start_s - visit.duration_s
    if max(now_s, visit.earliest_s) <= latest_s and visit.due_s < other.end_s:
        return Restriction(latest_s=latest_s)
    return Restriction(earliest_s=other.end_s)


def _company(
    remainder: Problem, visit: Visit, link: Link, made: Assignment, booking: Assignment | None
) -> Restriction:
    """Who may make a visit that is linked to one that has been made."""
    team = frozenset(made.team)
    if link.same_caregiver is None or not team:
        return Restriction()
    if not link.same_caregiver:
        return Restriction(excluded_caregivers=team)
    roster = frozenset(person.caregiver_id for person in remainder.caregivers)
    if len(team) > visit.staff:  # either of the two will do
        return Restriction(excluded_caregivers=roster - team)
    booked, available = booking.team if booking else (), available_ids(remainder)
    best = max(made.team, key=lambda who: (who in available, who in booked))
    return Restriction(caregivers=frozenset([best]))
