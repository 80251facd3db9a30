"""Why a visit is unassigned, and what would help. Sentences carry ids, never names."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ._care import Caregiver, Visit, clock
from ._problem import Base, Problem
from ._solvers.pricing import leg_times_s
from ._timetable import Reason, Unassigned

_Finding = tuple[Reason, str]


class _Trip(NamedTuple):
    """A day on which one caregiver makes this visit and no other."""

    person: Caregiver
    out_s: float
    busy_s: float  # the visit and its buffer
    back_s: float

    @property
    def length_s(self) -> float:
        rest_s = self.person.rest.duration_s if self.person.rest else 0
        return self.out_s + self.busy_s + self.back_s + rest_s


def explain(problem: Problem, visit_index: int) -> Unassigned:
    """The first obstacle that would remain on an otherwise empty day; failing that, a full day."""
    visit = problem.visits[visit_index]
    trips = [
        trip
        for trip in _trips(problem, visit_index)
        if _is_available(trip.person) and trip.person.caregiver_id not in visit.excluded_caregivers
    ]
    reason, detail = (
        _roster_obstacle(visit, problem.caregivers)
        or _team_obstacle(visit, trips)
        or _clash(visit, problem.visits)
        or _full_day(visit)
    )
    return Unassigned(visit=visit, reason=reason, detail=detail)


def _is_available(person: Caregiver) -> bool:
    # A re-plan keeps an absent caregiver on the roster, with no visits, to bring them home.
    return person.max_visits != 0


def _trips(problem: Problem, visit_index: int) -> list[_Trip]:
    """Each caregiver's trip, with legs priced as the solvers price them."""
    visit, home = problem.visits[visit_index], problem.visit_places[visit_index]
    places = sorted({home, *(place for base in problem.bases for place in (base.start, base.end))})
    row = {place: index for index, place in enumerate(places)}
    alone = replace(
        problem,
        visits=[visit],
        visit_places=[row[home]],
        bases=[Base(row[base.start], row[base.end]) for base in problem.bases],
        travel_s=problem.travel_s[np.ix_(places, places)],
    )
    legs_s = leg_times_s(alone)
    to_home_s, from_home_s = legs_s[:, row[home]].tolist(), legs_s[row[home]].tolist()
    busy_s = visit.duration_s + problem.rules.buffer_s
    return [
        _Trip(person, to_home_s[base.start], busy_s, from_home_s[base.end])
        for person, base in zip(alone.caregivers, alone.bases, strict=True)
    ]


def _roster_obstacle(visit: Visit, caregivers: Sequence[Caregiver]) -> _Finding | None:
    on_duty = {person.caregiver_id for person in caregivers if _is_available(person)}
    if visit.caregiver is not None and visit.caregiver not in on_duty:
        return "caregiver_off", (
            f"The required caregiver {visit.caregiver} is not on duty or can take no more "
            "visits. Move the visit to one of their days, or let someone else make it."
        )
    if not on_duty:
        return (
            "no_caregiver",
            "Nobody is on duty who can take more visits. Add a caregiver or move the visit.",
        )
    if visit.caregiver in visit.excluded_caregivers:
        return "no_caregiver", (
            f"Caregiver {visit.caregiver} is both required and excluded. Clear one of the two."
        )
    if on_duty <= visit.excluded_caregivers:
        return "no_caregiver", (
            "Everyone on duty is excluded from this visit. Add a caregiver or lift an exclusion."
        )
    return None


def _team_obstacle(visit: Visit, trips: list[_Trip]) -> _Finding | None:
    """Narrow down who could lead the visit; the test that leaves nobody is the reason."""
    required = [trip for trip in trips if trip.person.caregiver_id == visit.caregiver]
    candidates = required if required and visit.staff == 1 else trips
    skilled = [trip for trip in candidates if visit.skills <= trip.person.skills]
    if not skilled:
        return "no_skill", _missing_skills(visit, candidates)
    if obstacle := _trip_obstacle(visit, required) if required else None:
        return obstacle
    if obstacle := _trip_obstacle(visit, skilled):
        return obstacle
    if visit.staff > 1 and not _has_pair(visit, required or skilled, trips):
        return "no_partner", (
            "The visit needs two caregivers, and no two who may make it can be there together. "
            "Add a caregiver to that shift, or widen the window."
        )
    return None


def _missing_skills(visit: Visit, candidates: list[_Trip]) -> str:
    held = frozenset[str]().union(*(trip.person.skills for trip in candidates))
    lacking = ", ".join(sorted(visit.skills - held))
    if visit.caregiver is not None and visit.staff == 1:
        return (
            f"The required caregiver {visit.caregiver} lacks the skill: {lacking}. "
            "Require someone who has it, or clear the visit's caregiver."
        )
    nobody = "Nobody on duty who is not excluded" if visit.excluded_caregivers else "Nobody on duty"
    if lacking:
        return f"{nobody} has the skill: {lacking}. Put a caregiver who has it on duty."
    return (
        f"{nobody} has all of these skills: {', '.join(sorted(visit.skills))}. "
        "Put a caregiver who has them all on duty, or split the visit."
    )


def _trip_obstacle(visit: Visit, trips: list[_Trip]) -> _Finding | None:
    """What stops every one of these caregivers, if anything does."""
    only_id = trips[0].person.caregiver_id if len(trips) == 1 else None
    whose = f"caregiver {only_id}" if only_id else "any suitable caregiver"
    roomy = [trip for trip in trips if visit.demand <= trip.person.capacity]
    if not roomy:
        most = max(trip.person.capacity for trip in trips)
        return "over_capacity", (
            f"Its demand of {visit.demand:g} is more than {whose} can carry ({most:g}). "
            "Raise a capacity or split the visit."
        )
    in_shift = [t for t in roomy if t.length_s <= t.person.shift_end_s - t.person.shift_start_s]
    if not in_shift:
        needed_min = min(trip.length_s for trip in roomy) / 60
        return "too_long", (
            f"With travel and any break it takes {needed_min:.0f} min, more than the shift of "
            f"{whose} allows. Shorten or split the visit, or lengthen a shift."
        )
    if not any(_start_ranges(visit, trip) for trip in in_shift):
        return "window_unreachable", _missed_window(visit, in_shift, whose)
    return None


def _missed_window(visit: Visit, trips: list[_Trip], whose: str) -> str:
    soonest_s = min(trip.person.shift_start_s + trip.out_s for trip in trips)
    last_s = max(trip.person.shift_end_s - trip.back_s - trip.busy_s for trip in trips)
    if visit.latest_s < soonest_s:
        return (
            f"It must start by {clock(visit.latest_s)}, but the soonest that {whose} can arrive "
            f"is {clock(soonest_s + 59)}. Widen the window or start a shift earlier."
        )
    if visit.earliest_s > last_s:
        return (
            f"It cannot start before {clock(visit.earliest_s)}, but must start by {clock(last_s)} "
            f"for {whose} to be back in time. Widen the window or end a shift later."
        )
    return (
        f"No start from {clock(visit.earliest_s)} to {clock(visit.latest_s)} fits the shift and "
        f"break of {whose}. Widen the window, or move a shift or a break."
    )


def _start_ranges(visit: Visit, trip: _Trip) -> list[tuple[float, float]]:
    """When the visit could start on this trip."""
    first_s = max(visit.earliest_s, trip.person.shift_start_s + trip.out_s)
    last_s = min(visit.latest_s, trip.person.shift_end_s - trip.back_s - trip.busy_s)
    ranges = [(max(first_s, low), min(last_s, high)) for low, high in _starts_around_break(trip)]
    return [(low, high) for low, high in ranges if low <= high]


def _starts_around_break(trip: _Trip) -> Iterator[tuple[float, float]]:
    """A range of starts for each place that the break can take."""
    person, rest = trip.person, trip.person.rest
    if rest is None:
        yield -np.inf, np.inf
        return
    for driven_s in (0, trip.out_s):  # before leaving, or at the door
        begins_s = max(rest.earliest_s, person.shift_start_s + driven_s)
        if begins_s <= rest.latest_s:
            yield begins_s + rest.duration_s + trip.out_s - driven_s, np.inf
    for to_drive_s in (trip.back_s, 0):  # before the way back, or after it
        begins_s = min(rest.latest_s, person.shift_end_s - to_drive_s - rest.duration_s)
        if begins_s >= rest.earliest_s:
            yield -np.inf, begins_s - (trip.back_s - to_drive_s) - trip.busy_s


def _has_pair(visit: Visit, leaders: list[_Trip], trips: list[_Trip]) -> bool:
    return any(
        one is not other
        and visit.demand <= min(one.person.capacity, other.person.capacity)
        and (visit.skills <= one.person.skills or visit.skills <= other.person.skills)
        and any(
            max(mine[0], theirs[0]) <= min(mine[1], theirs[1])
            for mine, theirs in product(_start_ranges(visit, one), _start_ranges(visit, other))
        )
        for one, other in product(leaders, trips)
    )


def _clash(visit: Visit, visits: Sequence[Visit]) -> _Finding | None:
    for other in visits:
        if (
            other.patient_id == visit.patient_id
            and other.visit_id != visit.visit_id
            and other.earliest_s + other.duration_s > visit.latest_s
            and visit.earliest_s + visit.duration_s > other.latest_s
        ):
            return "window_unreachable", (
                f"Anywhere in its window it would overlap the same patient's visit "
                f"{other.visit_id}. Move or widen one of the two windows."
            )
    return None


def _full_day(visit: Visit) -> _Finding:
    if visit.caregiver is not None and visit.staff == 1:
        return "day_full", (
            f"The day of the required caregiver {visit.caregiver} is full. Let someone else make "
            "the visit, widen its window or raise its priority."
        )
    skills = f" with {', '.join(sorted(visit.skills))}" if visit.skills else ""
    lack = "no two caregivers have room for it at once" if visit.staff > 1 else "no route has room"
    return "day_full", (
        f"The day is full: {lack}. Add a caregiver{skills}, widen the visit's window or raise "
        "its priority."
    )
