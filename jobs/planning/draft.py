"""The tail that every way of planning a day shares: from its routes to the output folder."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hhc_planner import InvalidPlanError, Solution
from hhc_planner._checker import needs_after_faults
from hhc_planner._replanning import splice
from jobs.config import Config
from jobs.exports import write_outputs
from jobs.messages.catalogue import Message, message_of
from jobs.messages.console import warn, working
from jobs.messages.errors import JobError
from jobs.storage.archive import with_days_archived
from jobs.storage.care_log import CareLog, read_log
from jobs.storage.plan_file import PLAN_FILE, ChangeRecord, Notice, PlanRecord, write_plan
from jobs.storage.publishing import publish
from jobs.travel import Leg

from .changes import breaks_changed, changes_between
from .legs import RouteLegs
from .notices import past_notices, time_notices
from .plan_record import make_record, require_every_visit
from .preparing import PreparedDay
from .route_records import route_records


@dataclass(frozen=True, kw_only=True)
class Draft:
    """A revision that is worked out, and not stored yet."""

    plan: PlanRecord
    changes: Sequence[ChangeRecord]  # from the published revision
    breaks_changed: Sequence[str]  # as in `PlanRecord`, and also from the published revision
    day: PreparedDay
    legs: Mapping[str, Sequence[Leg]]  # by caregiver id


def make_draft(
    day: PreparedDay,
    solution: Solution,
    now_was_given: bool,
    notices: Sequence[Notice] = (),
) -> Draft:
    """Time and check a solution, and write it up as the day's next revision."""
    sources, replaced = day.sources, day.replaced
    timetable = splice(day.cut, solution)
    if faults := needs_after_faults(timetable, sources.today.made_ids()):
        raise InvalidPlanError(Message("replanning.refused", faults=faults))
    route_legs = RouteLegs(day.cut.whole, timetable.routes, day.travel)
    routes = route_records(day, timetable, route_legs)
    notices = [*time_notices(sources, routes, day.cut.whole.now_s, now_was_given), *notices]
    notices += past_notices(sources.today, day.cut, day.agenda)
    plan = make_record(day, routes, timetable, solution, notices)
    require_every_visit(plan, day.agenda.due.keys())
    changes = changes_between(replaced, plan, sources.ledger.new_ids) if replaced else []
    breaks = breaks_changed(replaced, plan) if replaced else []
    if replaced:
        # The sheets that were sent out still hold if nothing has changed, and so do their marks.
        is_news = bool(changes or breaks)
        marks = {
            "revision": replaced.revision + is_news,
            "changes": changes if is_news else replaced.changes,
            "breaks_changed": breaks if is_news else replaced.breaks_changed,
        }
        plan = plan.model_copy(update=marks)
    legs = route_legs.by_caregiver
    return Draft(plan=plan, changes=changes, breaks_changed=breaks, day=day, legs=legs)


def store(draft: Draft) -> PlanRecord:
    """Save the draft's log entry and publish its plan. The caller holds `output_lock`.

    The log goes first, so that a repair still knows the entry should publishing fail.
    """
    day, config = draft.day, draft.day.sources.config
    marks = _save_the_log(day.sources.days.log) if day.asked.events or day.asked.undoes else {}
    now = dt.datetime.now(config.timezone).replace(microsecond=0)
    plan = draft.plan.model_copy(update={"created": now, **marks})

    def write(folder: Path) -> None:
        write_outputs(folder, plan, draft.legs, day.travel.streets(), config.output.language)
        write_plan(plan, folder / PLAN_FILE)

    with working("Writing the routes"):
        publish(_with_past_days_archived(config, now.date()), plan.date, write)
    return plan


def _save_the_log(log: CareLog) -> dict[str, object]:
    """Save the log, and return the plan's fields that say which entries it has seen.

    Phones may have reported while the plan was being worked out.
    """
    last, own = log.save().last_entry, log.last_entry - log.last_stored_entry
    unseen = range(log.last_stored_entry + 1, last - own + 1)
    return {"log_entry": last, "unseen_entries": list(unseen)}


def _with_past_days_archived(config: Config, today: dt.date) -> Config:
    """Archive the days that are over. If that fails, give a config that removes none of them."""
    out_dir = config.output.dir
    try:
        with_days_archived(read_log(out_dir), out_dir, today).save()
    except (JobError, OSError) as error:
        warn(message_of(error))
        return config.changed("output", keep_days=None)
    return config
