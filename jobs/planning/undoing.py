"""After an undo, the day goes back to the revision from before what was undone."""

import datetime as dt
from pathlib import Path

from jobs.storage.care_log import CareLog
from jobs.storage.plan_file import PlanRecord
from jobs.storage.plans import earlier_revisions

_BEFORE_ANYONE_IS_TOLD = dt.timedelta(minutes=5)


def plan_to_build_on(out_dir: Path, plan: PlanRecord, log: CareLog, now_s: float) -> PlanRecord:
    """The revision from before what has been undone, or else `plan`.

    The earlier revision will not do if the caregivers have since done something that it does not
    hold.
    """
    # A phone's reports change no route until the day is replanned, so they stand in no way.
    entries = [entry for entry in log.entries(plan.date) if entry.author.source != "phone"]
    undone = [e.undoes for e in entries if e.undoes and e.undoes <= plan.log_entry < e.number]
    if not undone:
        return plan
    successor = plan
    for earlier in earlier_revisions(out_dir, plan.date):
        if earlier.log_entry < min(undone):
            since, now = successor.now or plan.clock.moment(0), plan.clock.moment(now_s)
            is_at_once = now - since <= _BEFORE_ANYONE_IS_TOLD
            is_still_true = is_at_once or _begun(earlier, since, now) == _begun(plan, since, now)
            later = [e for e in entries if e.events and min(undone) < e.number <= plan.log_entry]
            return earlier if is_still_true and all(e.is_undone for e in later) else plan
        successor = earlier
    return plan


def _begun(plan: PlanRecord, since: dt.datetime, until: dt.datetime) -> set[tuple[object, ...]]:
    """The visits begun in that time. Drives do not count, as they are soon turned round."""
    return {
        (route.caregiver_id, stop.visit_id, stop.start)
        for route in plan.routes
        for stop in route.stops
        if since <= stop.start < until
    }
