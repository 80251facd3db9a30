"""Obstacles in who could make a visit."""

from collections.abc import Callable, Sequence

from .._care import Caregiver, Window
from .._messages import Message
from .._timing import Workday
from .times import time_obstacle
from .trial import Obstacle, Trial


def roster_obstacle(trial: Trial, on_duty: Sequence[Workday]) -> Obstacle | None:
    """Find whether nobody who is allowed or required to make the visit is on duty."""
    visit, ids = trial.visit, {day.person.caregiver_id for day in on_duty}
    if visit.caregiver is not None and visit.caregiver not in ids:
        return "caregiver_off", Message("reasons.required_off", caregiver=visit.caregiver)
    if off := sorted(trial.required - ids):
        return "caregiver_off", Message("reasons.tied_off", caregiver=off[0], advice=_untie(trial))
    if not ids:
        return "no_caregiver", Message("reasons.nobody_on_duty")
    if visit.caregiver in visit.excluded_caregivers:
        return "no_caregiver", Message("reasons.required_excluded", caregiver=visit.caregiver)
    if ids <= visit.excluded_caregivers:
        return "no_caregiver", Message("reasons.all_excluded")
    if (
        trial.required & trial.excluded
        or ids <= trial.excluded
        or len(trial.required) > visit.staff
    ):
        return "no_caregiver", Message("reasons.tied_to_nobody", advice=_untie(trial))
    return None


def _untie(trial: Trial) -> Message:
    """Advise how to free the visit from its caregiver, to whom a pin or a link ties it."""
    return Message("reasons.release_pin" if trial.restriction.pinned else "reasons.clear_same")


def team_obstacle(trial: Trial, on_duty: Sequence[Workday]) -> Obstacle | None:
    """Narrow down who could lead the visit, and give the first test that leaves nobody.

    The leader is the caregiver who has the skills. A visit for two needs a partner as well.
    """
    visit = trial.visit
    allowed = [day for day in on_duty if day.person.caregiver_id not in trial.excluded]
    required = [day for day in allowed if day.person.caregiver_id in trial.required]
    candidates = required if len(required) == visit.staff else allowed
    skilled = [day for day in candidates if visit.skills <= day.person.skills]
    if not skilled:
        return "no_skill", _missing_skills(trial, candidates)
    for days in (*([day] for day in required), skilled):
        if obstacle := _trip_obstacle(trial, days):
            return obstacle
    if visit.staff > 1 and not _has_pair(trial, required[:1] or skilled, candidates):
        return "no_partner", Message("reasons.no_partner")
    return None


def _missing_skills(trial: Trial, candidates: Sequence[Workday]) -> Message:
    visit = trial.visit
    held = frozenset[str]().union(*(day.person.skills for day in candidates))
    lacking, skills = sorted(visit.skills - held), sorted(visit.skills)
    if visit.caregiver is not None and visit.staff == 1:
        return Message("reasons.required_unskilled", caregiver=visit.caregiver, skills=lacking)
    if len(trial.required) == visit.staff:
        who = sorted(trial.required)
        return Message(
            "reasons.tied_unskilled", caregivers=who, skills=skills, advice=_untie(trial)
        )
    nobody = Message("reasons.nobody_allowed" if trial.excluded else "reasons.nobody")
    if lacking:
        return Message("reasons.no_skill", nobody=nobody, skills=lacking)
    return Message("reasons.not_all_skills", nobody=nobody, skills=skills)


def _trip_obstacle(trial: Trial, days: Sequence[Workday]) -> Obstacle | None:
    """Find what stops every one of these caregivers from making the visit, if anything does."""
    who = Message("reasons.any_caregiver")
    if len(days) == 1:
        who = Message("reasons.one_caregiver", caregiver=days[0].person.caregiver_id)
    demand = trial.visit.demand
    if roomy := [day for day in days if demand <= day.person.capacity]:
        return time_obstacle(trial, roomy, who)
    most = max(day.person.capacity for day in days)
    return "over_capacity", Message("reasons.over_capacity", demand=demand, who=who, most=most)


def _has_pair(trial: Trial, leaders: Sequence[Workday], partners: Sequence[Workday]) -> bool:
    """Whether one of the `leaders` and one of the `partners` could start the visit together."""
    visit = trial.visit

    def may_pair(one: Caregiver, other: Caregiver) -> bool:
        is_skilled = visit.skills <= one.skills or visit.skills <= other.skills
        return one is not other and is_skilled and visit.demand <= min(one.capacity, other.capacity)

    def can_meet(ways: Callable[[Workday], Workday]) -> bool:
        # If two can start together at all, they can at one of the earliest starts of one of them.
        leader_ids = {day.person.caregiver_id for day in leaders}
        for one in map(ways, partners):
            times = [Window(s, s) for s in set(trial.starts_s(one, trial.windows))]
            others = partners if one.person.caregiver_id in leader_ids else leaders
            others = [day for day in others if times and may_pair(one.person, day.person)]
            if trial.fits(map(ways, others), times):
                return True
        return False

    return can_meet(lambda day: day) or can_meet(trial.by_shortest_ways)
