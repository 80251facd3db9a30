"""Questions about a published plan: how far its day has come, and what has changed since."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from hhc_planner._care import END_OF_DAY_S
from hhc_planner._ledger import MADE, Outcome, StayOrLeave
from jobs.config import Config
from jobs.storage.care_log import CareLog, Entry
from jobs.storage.history import RunHistory, RunOutcome, fingerprints
from jobs.storage.plan_file import PlanRecord
from jobs.storage.plans import earlier_revisions

_CHANGING_NOTHING = ("phone_report", "report_answer")
_BEFORE_ANYONE_IS_TOLD = dt.timedelta(minutes=5)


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


class LogChange(NamedTuple):
    """An event that was logged or undone after a plan was made."""

    date: dt.date  # the day that it concerns
    only_confirms: bool  # it says that a visit was made as planned
    is_tap: bool


def inputs_have_changed(config: Config, history: RunHistory, plan: PlanRecord) -> bool | None:
    """Whether the tables or the settings differ from the plan's. None if the history cannot say."""
    run = history.latest(plan.date, RunOutcome.PUBLISHED)
    if run is None or run.plan_created != plan.created:
        return None
    return run.fingerprints != fingerprints(config)


def log_changes(log: CareLog, plan: PlanRecord) -> Iterator[LogChange]:
    """What has been logged or undone since the plan, of its day or an earlier one."""
    for entry, is_new in _logged_or_undone_since(log, plan):
        if is_new == entry.is_undone:  # the plan is right to lack it, or to have it
            continue
        for date, event in entry.events:
            if date <= plan.date and event.kind not in _CHANGING_NOTHING:
                # A visit that is no longer done may have to be planned again.
                is_made = isinstance(event, Outcome) and event.outcome in MADE
                is_tap = entry.author.source == "phone"
                # One that an earlier day's plan did not hold may have been booked again since.
                is_unplanned = date < plan.date and getattr(event, "order", None) and not is_tap
                yield LogChange(date, is_new and is_made and not is_unplanned, is_tap)


def _logged_or_undone_since(log: CareLog, plan: PlanRecord) -> Iterator[tuple[Entry, bool]]:
    """Yield the entries that are new to the plan with True, and those that they undo with False."""
    undone_since, unseen = set[int](), set(plan.unseen_entries)
    first_new = min([plan.log_entry + 1, *unseen])
    for entry in log.entries(newest_first=True):
        if entry.number < min([first_new, *undone_since]):
            return
        is_new = entry.number > plan.log_entry or entry.number in unseen
        if is_new or entry.number in undone_since:
            yield entry, is_new
        if is_new and entry.undoes:
            undone_since.add(entry.undoes)


def plan_to_build_on(out_dir: Path, plan: PlanRecord, log: CareLog, now_s: float) -> PlanRecord:
    """The revision from before what has been undone, or else `plan`.

    The earlier revision will not do if the caregivers have since done something that it does not
    hold.
    """
    # A phone's reports change no route until the day is replanned, so they stand in no way.
    entries = [entry for entry in log.entries(plan.date) if entry.author.source != "phone"]
    undone = [e.undoes for e in entries if e.undoes and e.undoes <= plan.log_entry < e.number]
    undone += _undone_stays_and_leave(log, plan)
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


def _undone_stays_and_leave(log: CareLog, plan: PlanRecord) -> Iterator[int]:
    """The entries, undone since the plan, of stays or leave that began on an earlier day."""
    for entry, is_new in _logged_or_undone_since(log, plan):
        earlier = (event for date, event in entry.events if date < plan.date)
        if not is_new and any(isinstance(event, StayOrLeave) for event in earlier):
            yield entry.number


def _begun(plan: PlanRecord, since: dt.datetime, until: dt.datetime) -> set[tuple[object, ...]]:
    """The visits begun in that time. Drives do not count, as they are soon turned round."""
    return {
        (route.caregiver_id, stop.visit_id, stop.start)
        for route in plan.routes
        for stop in route.stops
        if since <= stop.start < until
    }
