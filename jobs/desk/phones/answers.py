"""The buttons beside a phone's report, and beside a visit that has not been started."""

import datetime as dt

from flask import Blueprint, abort, request
from werkzeug.datastructures import MultiDict

from hhc_planner._ledger import DESK
from jobs.planning.recording import record
from jobs.planning.requests import DatedRequest, Request, Requests

from ..context import Context, context
from ..day_changes import change
from ..day_requests import DayFormReader
from ..shown_day import StaleDayError, day_at_version, read_day
from ..tasks import Answer
from .reports import OpenReport, reports_to_answer
from .risks import NOTICE_S

routes = Blueprint("phone_answers", __name__)


@routes.post("/day/<date:date>/report/<any(accept, reject):verdict>")
def answer(date: dt.date, verdict: str) -> Answer:
    """Accept or reject a report. It is previewed if it may change the routes on the open page."""
    ctx, is_accepted = context(), verdict == "accept"
    day = day_at_version(ctx.config, date, request.form["version"])
    found = (each for each in reports_to_answer(day.days) if each.key == request.form["report"])
    if (chosen := next(found, None)) is None:
        raise StaleDayError(date)
    follows = _what_follows(ctx, chosen, is_accepted)
    asked = [*follows, chosen.answer(is_accepted)]
    if chosen.day == date and not day.is_over and (follows or chosen.report.counts):
        return change(ctx, day, Requests(reports=asked, author=DESK))

    def work() -> Answer:
        record(ctx.config, [DatedRequest(chosen.day, each) for each in asked], DESK)
        return ctx.saved(date)

    return ctx.start(ctx.say("desk.saving"), work)


@routes.post("/day/<date:date>/not-started")
def repair(date: dt.date) -> Answer:
    """Preview the day as if the caregiver had not begun this visit, nor will for a while."""
    ctx, who = context(), request.form["caregiver"]
    day = day_at_version(ctx.config, date, request.form["version"])
    stop = day.published.stops().get(request.form["visit"]) or abort(404)
    since_s = day.published.clock.seconds(stop.start)
    late_s = max(day.now_s - since_s, 0) + NOTICE_S
    return change(ctx, day, Requests(late_s={who: late_s}, since_s=since_s, author=DESK))


def _what_follows(ctx: Context, chosen: OpenReport, is_accepted: bool) -> list[Request]:
    """What must be recorded beside her answer: an outcome, a move or a corrected home."""
    report = chosen.report
    if report.says == "home" and is_accepted and not chosen.is_for_information:
        form = MultiDict({"visit": report.visit_id, "position": f"{report.lat}, {report.lon}"})
        its_day = read_day(ctx.config, chosen.day) or abort(404)
        return list(DayFormReader(form, ctx.config, its_day).requests("position").reports)
    outcome = chosen.outcome(is_accepted)
    return [outcome] if outcome else []
