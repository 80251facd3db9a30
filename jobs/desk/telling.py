"""Giving caregivers their routes, as text for LINE or on paper."""

import datetime as dt
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, abort, request
from markupsafe import Markup

from jobs.exports.changes import RouteChanges, changes_in
from jobs.exports.plain_text import changes_text, day_text, split_for_line
from jobs.exports.sheets import sheet_values
from jobs.exports.view import PlanView
from jobs.exports.wording import PlanWording
from jobs.messages.catalogue import message_of
from jobs.messages.errors import JobError
from jobs.planning.changes import changes_since, part_of
from jobs.storage.plan_file import PlanRecord
from jobs.storage.plans import first_revision

from .context import TEMPLATES, Context, context, day_path
from .sent_sheets import SentSheet, note_sent, sent_on
from .shown_day import day_at_version, read_day
from .state import Copy
from .tasks import Answer, go_to

routes = Blueprint("telling", __name__)


class Told(NamedTuple):
    """What one caregiver knows of the day."""

    sent: SentSheet | None  # the last
    changes: RouteChanges  # since then or, if nothing was sent from here, since the first revision

    @property
    def is_current(self) -> bool:
        return self.sent is not None and not self.changes


def who_knows_what(out_dir: Path, plan: PlanRecord) -> dict[str, Told]:
    """What each caregiver who has a route, or may think so, has been told."""
    sent, with_route = sent_on(out_dir, plan.date), {route.caregiver_id for route in plan.routes}
    found = {}
    for who in PlanView(plan).caregivers:
        last = sent[who][-1] if who in sent else None
        told = Told(last, _changes_since(out_dir, plan, who, last))
        if who in with_route or told.sent or told.changes:
            found[who] = told
    return found


def text_to_copy(ctx: Context, plan: PlanRecord, copy: Copy) -> Answer:
    """A caregiver's text for LINE. From now on, they count as having been sent it."""
    who, view = copy.caregiver_id, PlanView(plan)
    say = PlanWording(view, ctx.say.language)
    write = day_text if copy.part == "day" else changes_text
    parts = split_for_line(write(view, who, _to_mark(ctx.config.output.dir, plan, who), say))
    notice = {"kind": "success", "text": say("telling.copied", caregiver=view.label(who))}
    try:
        note_sent(ctx.config.output.dir, plan, [who])
    except JobError as error:
        notice = {"kind": "warning", "text": say.text(message_of(error))}
    now = dt.datetime.now(ctx.config.timezone)
    return {
        "notice": notice,
        "copy": {
            "text": parts[0],
            "hasParts": len(parts) > 1,
            "caregiver": who,
            "status": say("telling.sent", revision=plan.revision, time=f"{now:%H:%M}"),
            "html": ctx.render("copy_by_hand.html", parts=parts),
        },
    }


@routes.get("/day/<date:date>/sheets")
def sheets(date: dt.date) -> str:
    """One caregiver's sheet or, with none named, everyone's."""
    ctx = context()
    day = read_day(ctx.config, date) or abort(404)
    plan, view = day.published, PlanView(day.published)
    say = PlanWording(view, ctx.say.language)
    ids = request.args.getlist("caregiver") or [route.caregiver_id for route in plan.routes]
    template = TEMPLATES.get_template("sheet/page.html")

    def sheet(who: str) -> Markup:
        values = sheet_values(view, who, _to_mark(ctx.config.output.dir, plan, who), say)
        return Markup(template.render(values, frame="desk/bare.html"))

    return ctx.render(
        "sheets.html",
        plan=plan,
        path=day_path(date),
        day=day,
        sheets=[(view.caregivers.get(who) or abort(404), sheet(who)) for who in ids],
    )


@routes.post("/day/<date:date>/printed")
def printed(date: dt.date) -> Answer:
    """Note that the caregivers on the page get this revision, and let the browser print."""
    ctx = context()
    day = day_at_version(ctx.config, date, request.form["version"])
    if day.mark != request.form["mark"]:  # the page must first say that it is behind
        return go_to("", ctx.say("desk.stale"), "warning")
    known = PlanView(day.published).caregivers
    ids = [who for who in request.form.getlist("caregiver") if who in known]
    note_sent(ctx.config.output.dir, day.published, ids)
    return {"print": True}


def _to_mark(out_dir: Path, plan: PlanRecord, who: str) -> RouteChanges:
    """The changes to mark in a caregiver's text.

    A text that is copied again marks the same changes, since the first may not have gone.
    """
    for sent in reversed(sent_on(out_dir, plan.date).get(who, [])):
        changes = _changes_since(out_dir, plan, who, sent)
        if changes or sent.revision != plan.revision:
            return changes
    return _changes_since(out_dir, plan, who, None)


def _changes_since(
    out_dir: Path, plan: PlanRecord, who: str, sent: SentSheet | None
) -> RouteChanges:
    """What has changed for a caregiver since `sent` or, without it, the first revision."""
    if sent:
        return changes_since([sent.route] if sent.route else [], plan, who)
    if plan.revision <= 2:
        return changes_in(plan).get(who, RouteChanges([]))
    first = _first_revision(out_dir, plan.date, plan.created)
    since_first = changes_since([part_of(first, who)] if first else [], plan, who)
    return since_first or changes_in(plan).get(who, since_first)


@lru_cache(maxsize=2)
def _first_revision(out_dir: Path, day: dt.date, _cache_key: object) -> PlanRecord | None:
    return first_revision(out_dir, day)
