"""Changing a day: the coordinator sees what would change, and confirms that very draft."""

import datetime as dt
from collections.abc import Sequence

from flask import Blueprint, abort, request

from hhc_planner import InputError
from hhc_planner._ledger import DESK, MADE, Delay, Event, Outcome, StayOrLeave
from jobs.exports.view import PlanView
from jobs.messages.catalogue import message_of
from jobs.messages.errors import JobError
from jobs.planning.changes import changes_since, part_of
from jobs.planning.pipeline import DayChangedError, store_draft
from jobs.planning.recording import entry_to_undo, record, undo_last_entry
from jobs.planning.requests import DatedRequest, Report, Requests
from jobs.storage.care_log import CareLog, read_log
from jobs.storage.publishing import output_lock

from .across_days import Change, propose, propose_change
from .context import Context, context, day_path
from .day_requests import DayFormReader
from .drafting import draft_of
from .effects import Effects
from .shown_day import ShownDay, StaleDayError, day_at_version, require_version
from .state import Copy, Preview
from .tasks import Answer
from .telling import text_to_copy
from .wording import events_in_words

routes = Blueprint("day_changes", __name__)


@routes.post("/day/<date:date>/preview/<action>")
def preview(date: dt.date, action: str) -> Answer:
    """Take a form of the day's page, and show what it would change."""
    ctx = context()
    day = day_at_version(ctx.config, date, request.form["version"])
    if action == "undo" and (number := _last_entry_across_days(day)):
        return propose_change(ctx, Change(undo_entry=number))
    fields = DayFormReader(request.form, ctx.config, day)
    if dated := fields.across_days(action):
        _require_no_unseen_tap(day, Requests(reports=[each.request for each in dated]))
        return propose(ctx, dated)
    return change(ctx, day, fields.requests(action))


def change(ctx: Context, day: ShownDay, requests: Requests) -> Answer:
    """Preview what she asks for or, if it changes no route, just log it."""
    _require_no_unseen_tap(day, requests)
    if day.is_over or _only_confirms(day, requests):
        return ctx.start(ctx.say("desk.saving"), lambda: _log(ctx, day, requests))
    return ctx.start(ctx.say("desk.working"), lambda: _preview(ctx, day, requests))


@routes.post("/day/<date:date>/text/<any(day, changes):part>")
def copy_text(date: dt.date, part: str) -> Answer:
    """Give a route as text for LINE. One that is out of date is first offered its update."""
    ctx, copy = context(), Copy(request.form["caregiver"], part)
    day = day_at_version(ctx.config, date, request.form["version"])
    who, plan = copy.caregiver_id, day.published
    if who not in PlanView(plan).caregivers:
        abort(404)
    if "as_it_is" in request.form or not day.may_be_behind:
        return text_to_copy(ctx, plan, copy)

    def work() -> Answer:
        update = Requests(author=DESK)
        try:
            draft = draft_of(ctx.config, plan, update)
        except (InputError, JobError) as error:
            values = {"why": message_of(error), "copy": copy, "path": day_path(date)}
            return {"html": ctx.render("cannot_update.html", **values)}
        if changes_since([part_of(plan, who)], draft.plan, who):
            return shown(ctx, day, "preview.html", [Preview(update, draft, copy)], is_again=False)
        return text_to_copy(ctx, plan, copy)

    return ctx.start(ctx.say("desk.working"), work)


@routes.post("/day/<date:date>/confirm")
def confirm(date: dt.date) -> Answer:
    """Store the preview that she has chosen, or show it again if it no longer applies."""
    ctx = context()
    day = day_at_version(ctx.config, date, request.form["version"])
    chosen = ctx.desk.previews.take(request.form["preview"])
    if chosen is None or chosen.draft.plan.date != date:
        raise StaleDayError(date)

    def work() -> Answer:
        try:
            plan = store_draft(chosen.draft)
        except DayChangedError:  # the tables, the clock or a tap; `shown` refuses a changed day
            return _preview(ctx, day, chosen.requests, again=chosen)
        copy = text_to_copy(ctx, plan, chosen.then_copy) if chosen.then_copy else {}
        return ctx.saved(date) | copy

    return ctx.start(ctx.say("desk.saving"), work)


def _last_entry_across_days(day: ShownDay) -> int | None:
    """The number of the entry that *Undo* names, if other days must be repaired with this one.

    An entry of which the button names only this day's part is left to this day.
    """
    entry = day.log.last_to_undo(day.published.date)
    if entry is None or entry.events != entry_to_undo(day.log, entry.number).events:
        return None
    lasts = any(isinstance(event, StayOrLeave) for _, event in entry.events)
    return entry.number if lasts or len(entry.days) > 1 else None


def _only_confirms(day: ShownDay, requests: Requests) -> bool:
    """Whether the requests say only that visits whose time has passed went as planned."""
    return bool(requests.reports) and all(
        isinstance(report, Report)
        and (report.outcome, report.start_s, report.end_s) == ("done", None, None)
        and report.caregiver_id is None
        and report.visit in day.visits
        and day.visits[report.visit].state == "assumed"
        for report in requests.reports
    )


def _log(ctx: Context, day: ShownDay, requests: Requests) -> Answer:
    """Log the requests as `record` does, and leave the routes alone."""
    date = day.published.date
    if not (requests.reports or requests.undo):  # the day ended while her page was open
        raise StaleDayError(date)
    with output_lock(ctx.config.output.dir):
        require_version(ctx.config, date, day.version)
        _require_no_tap_on(requests, read_log(ctx.config.output.dir), date, day.log.last_entry)
        if requests.undo:
            undo_last_entry(ctx.config, date, DESK)
        else:
            record(ctx.config, [DatedRequest(date, each) for each in requests.reports], DESK)
    return ctx.saved(date)


def _preview(
    ctx: Context, day: ShownDay, requests: Requests, again: Preview | None = None
) -> Answer:
    """Work out the repair, and show it. `again` is a preview that has gone stale."""
    require_version(ctx.config, day.published.date, day.version)
    draft = draft_of(ctx.config, day.published, requests)
    preview = Preview(requests, draft, again and again.then_copy)
    return shown(ctx, day, "preview.html", [preview], is_again=again is not None)


def shown(
    ctx: Context, day: ShownDay, template: str, previews: Sequence[Preview], **values: object
) -> Answer:
    """The dialog in which she chooses one of the drafts, or none."""
    date, asked = day.published.date, previews[0].draft.day.asked
    require_version(ctx.config, date, day.version)
    title = events_in_words((asked.undoes or asked).events, ctx.names, ctx.say)
    html = ctx.render(
        template,
        title=ctx.say("desk.undo_title", entry=title) if asked.undoes else title,
        options={ctx.desk.previews.add(p): Effects(p.draft, ctx.say) for p in previews},
        copy=previews[0].then_copy,
        path=day_path(date),
        **values,
    )
    return {"html": html}


def _require_no_unseen_tap(day: ShownDay, requests: Requests) -> None:
    """Check the taps since her page was drawn. Its form's `heard` is the log's last entry then."""
    heard = request.form.get("heard", day.log.last_entry, type=int)
    _require_no_tap_on(requests, day.log, day.published.date, heard)


def _require_no_tap_on(requests: Requests, log: CareLog, date: dt.date, heard: int) -> None:
    """Raise StaleDayError if a tap since the entry `heard` bears on what she asks for."""
    for day, event, is_taken_back in log.taps_since(heard):
        if day == date and _bears_on(requests, event, is_taken_back):
            raise StaleDayError(date)


def _bears_on(requests: Requests, event: Event, is_taken_back: bool) -> bool:
    """Whether a tap is about one of the requests' visits or caregivers, and disagrees."""
    if not isinstance(event, Outcome | Delay):
        return False
    if event.caregiver_id in (*requests.absent, *requests.back, *requests.late_s):
        return True
    if isinstance(event, Delay):
        return False
    for asked in requests.reports:
        if getattr(asked, "visit", None) == event.visit_id:
            confirms = asked == Report(visit=event.visit_id, outcome="done")
            return not (confirms and event.outcome in MADE and not is_taken_back)
    return event.visit_id in (*requests.assign, *requests.at_s, *requests.release)
