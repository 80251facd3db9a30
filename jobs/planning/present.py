"""How far a published day has come."""

from hhc_planner._care import END_OF_DAY_S
from jobs.storage.plan_file import PlanRecord


def present_s(plan: PlanRecord) -> float:
    """How far the plan's day has come, in seconds after its midnight.

    Nobody can have followed a plan that was first made after its day, so that stands at 0.
    """
    steps = (step for route in plan.routes for step in route.steps)
    is_from_afterwards = plan.clock.seconds(plan.created) >= END_OF_DAY_S and plan.now is None
    return 0 if is_from_afterwards and all(s.backdated for s in steps) else plan.clock.present_s()


def has_begun(plan: PlanRecord, now_s: float | None = None) -> bool:
    """Whether anyone's shift has begun by then; by default, by the present."""
    now = plan.clock.moment(present_s(plan) if now_s is None else now_s)
    return any(person.shift_start < now for person in plan.roster)
