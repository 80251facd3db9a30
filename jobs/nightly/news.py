"""What someone should be told about a day. It leaves the machine, so it names no patient."""

from collections import Counter
from collections.abc import Iterator

from jobs.exports.changes import caregivers_to_tell
from jobs.storage.history import Cause, RunHistory, RunOutcome
from jobs.storage.plan_file import PlanRecord

from .days import DueDay, PlanState

_NAMED = 20  # how many overdue visits an alert names by id
# The warnings that mean a plan was made with less than it should have had.
_DEGRADED = {
    "map_not_refreshed": "The map could not be refreshed, so the cached map was used.",
    "fewer_rows": "A table has far fewer rows than for the last plan. It may be cut short.",
    "care_log_damaged": "The care log is or was damaged. See report.html.",
    "turn_restrictions_missing": "The map's turn restrictions could not be downloaded.",
}


def news_of(day: DueDay, history: RunHistory) -> Iterator[str]:
    """The sentences to send about a day whose plan is published."""
    if day.plan is None or day.needs_work:
        return
    if _follows_a_failure(day.plan, history):
        yield "The plan is published now, after a failed run."
    if day.state is PlanState.CHANGED:
        yield "The tables, config or log have changed since the plan. Run `hhc-planner replan`."
    if to_tell := _changed_by_nightly(day.plan, history):
        whose = f"{len(to_tell)} of the staff" if day.plan.ids_are_private else ", ".join(to_tell)
        yield f"Revision {day.plan.revision} changes the routes of {whose}. Tell them."
    yield from _what_needs_attention(day.plan)


def _follows_a_failure(plan: PlanRecord, history: RunHistory) -> bool:
    """Whether a nightly run had failed for this day before the plan was made."""
    failed = history.latest(plan.date, RunOutcome.FAILED)
    if failed is None or failed.command != "nightly" or failed.cause is Cause.INTERRUPTED:
        return False
    return failed.started <= plan.created


def _changed_by_nightly(plan: PlanRecord, history: RunHistory) -> list[str]:
    """The caregivers whose routes the nightly job changed. They may hold the earlier sheets."""
    run = history.latest(plan.date, RunOutcome.PUBLISHED)
    return caregivers_to_tell(plan.changes) if run and run.command == "nightly" else []


def _what_needs_attention(plan: PlanRecord) -> Iterator[str]:
    if plan.overdue and plan.ids_are_private:
        yield f"Visits overdue: {len(plan.overdue)}. See report.html."
    elif plan.overdue:
        ids = list(dict.fromkeys(visit.visit_id for visit in plan.overdue))
        more = f" and {len(ids) - _NAMED} more" if ids[_NAMED:] else ""
        yield f"Visits overdue: {len(plan.overdue)} ({', '.join(ids[:_NAMED])}{more})."
    if plan.unassigned:
        reasons = sorted(Counter(visit.reason for visit in plan.unassigned).items())
        counts = ", ".join(f"{reason} {count}" for reason, count in reasons)
        yield f"Visits unassigned: {len(plan.unassigned)} ({counts}). See report.html."
    if plan.rejected_rows:
        yield f"Rows rejected: {plan.rejected_rows}. `hhc-planner check` lists them."
    if plan.unread_absences:
        yield "An absence could not be read, so its visits are planned. See report.html."
    for code in sorted(_DEGRADED.keys() & {notice.code for notice in plan.warnings}):
        yield f"{_DEGRADED[code]} ({code})"
