"""Whether taps that came in after a draft was worked out have a bearing on it.

Phones report all day, so a draft that any tap could spoil might never be stored.
"""

from hhc_planner._ledger import MADE, Delay, Outcome
from jobs.exports.changes import caregivers_to_tell
from jobs.storage.care_log import LoggedTap, read_log
from jobs.storage.plan_file import PlanRecord

from .draft import Draft

_GIVING_OR_TAKING = ("new", "moved", "unassigned", "cancelled")
_AS_PLANNED_S = 10 * 60


def is_overtaken(draft: Draft) -> bool:
    """Whether a later tap is on a visit that the draft gives or takes, or upsets its route.

    A repair also moves times all over the day, to follow earlier taps. Those are only forecasts.
    """
    days, asked = draft.day.sources.days, draft.day.asked
    events = [event for _, event in (*asked.events, *(asked.undoes.events if asked.undoes else ()))]
    patients = {getattr(event, "patient_id", None) for event in events} - {None}
    changes = [c for c in draft.changes if c.patient_id in patients or c.kind in _GIVING_OR_TAKING]
    patients.update(change.patient_id for change in changes)
    caregivers = {getattr(event, "caregiver_id", None) for event in events}
    caregivers.update(caregivers_to_tell(changes))
    return any(
        getattr(tap.event, "patient_id", None) in patients
        or (getattr(tap.event, "caregiver_id", "") in caregivers and _surprises(draft.plan, tap))
        for tap in read_log(days.config.output.dir).taps_since(days.log.last_stored_entry)
    )


def _surprises(plan: PlanRecord, tap: LoggedTap) -> bool:
    """Whether a tap says anything other than that a visit went about as planned."""
    if tap.day != plan.date or not isinstance(event := tap.event, Outcome | Delay):
        return False
    if tap.is_taken_back or isinstance(event, Delay) or event.outcome not in MADE:
        return True
    if (stop := plan.stops().get(event.visit_id)) is None:
        return True
    times = (event.start_s, stop.start), (event.end_s, stop.end)
    return any(
        time_s is not None and time_s > plan.clock.seconds(planned) + _AS_PLANNED_S
        for time_s, planned in times
    )
