"""The forms that open over the day's page."""

import datetime as dt
from typing import Any

from flask import Blueprint, abort, request

from jobs.exports.view import PlanView
from jobs.exports.wording import PlanWording

from .context import Context, context, day_path
from .shown_day import ShownDay, day_at_version
from .tasks import Answer

routes = Blueprint("day_forms", __name__)


@routes.get("/day/<date:date>/form/<any(done, missed, cancelled, move, position):name>")
def visit_form(date: dt.date, name: str) -> Answer:
    """The form behind one of the buttons on a visit's card."""
    ctx, day = _context_and_day(date)
    visits: dict[str, object] = {
        each.visit_id: each for each in (*day.plan.off_route, *day.plan.unassigned)
    }
    visits |= day.plan.stops()
    visit = visits.get(request.args["visit"]) or abort(404)
    template = "outcome" if name in ("done", "cancelled") else name
    caregiver_id = request.args.get("caregiver", "")
    return _form(ctx, day, template, name=name, visit=visit, caregiver_id=caregiver_id)


@routes.get("/day/<date:date>/form/<any(caregiver, absent, late):name>")
def caregiver_form(date: dt.date, name: str) -> Answer:
    """The form that shows a caregiver's day, or makes them absent or late."""
    (ctx, day), who = _context_and_day(date), request.args["caregiver"]
    return _form(
        ctx,
        day,
        name,
        person=PlanView(day.plan).caregivers.get(who) or abort(404),
        is_absent=day.is_absent(who),
        is_late=day.decisions.free_from_s(who) > day.now_s,
        unconfirmed=day.unconfirmed(who),
    )


@routes.get("/day/<date:date>/form/roster")
def roster_form(date: dt.date) -> Answer:
    return _form(*_context_and_day(date), "roster")


def _context_and_day(date: dt.date) -> tuple[Context, ShownDay]:
    """The request's context and day. Raises StaleDayError if the page is out of date."""
    ctx = context()
    return ctx, day_at_version(ctx.config, date, request.args["version"])


def _form(ctx: Context, day: ShownDay, template: str, /, **values: Any) -> Answer:
    view = PlanView(day.plan)
    say, path = PlanWording(view, ctx.say.language, ctx.say.names), day_path(day.plan.date)
    html = ctx.render(f"forms/{template}.html", day=day, view=view, say=say, path=path, **values)
    return {"html": html}
