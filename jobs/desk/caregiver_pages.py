"""The list of caregivers, and each one's page with their leave."""

import datetime as dt

from flask import Blueprint, abort, request

from hhc_planner import Caregiver, InputError
from hhc_planner._care import DAY_S, END_OF_DAY_S
from hhc_planner._ledger import Leave
from hhc_planner._tables import CellError, parse_clock, parse_end
from jobs.messages.catalogue import Message
from jobs.planning.requests import DatedRequest
from jobs.read_back import runs_of
from jobs.storage.stored_days import stored_days

from .across_days import propose
from .context import Context, context
from .entered import Entered, still_holding
from .form_reader import FormReader, parse_day
from .tables import read_tables
from .tasks import Answer

routes = Blueprint("caregiver", __name__)

_NOON_S = DAY_S / 2
_HOURS_S = {"day": (0, END_OF_DAY_S), "morning": (0, _NOON_S), "afternoon": (_NOON_S, END_OF_DAY_S)}


@routes.get("/caregivers")
def caregivers() -> str:
    ctx = context()
    return ctx.page("caregivers.html", people=_people(ctx), leave=_leave(ctx))


@routes.get("/caregiver")
@routes.get("/caregiver/<date:month>")
def caregiver(month: dt.date | None = None) -> str:
    ctx, who = context(), request.args["id"]
    person = next((each for each in _people(ctx) if each.caregiver_id == who), None) or abort(404)
    absences, calendar = stored_days(ctx.config).absences, ctx.config.rules.calendar()
    return ctx.page(
        "caregiver.html",
        person=person,
        month=(month or ctx.today).replace(day=1),
        leave=_leave(ctx).get(who, []),
        leave_on=lambda day: absences.leave_on(day).get(who, ()),
        is_on_duty=lambda day: bool(calendar.on_duty([person], day)),
    )


@routes.post("/caregiver/leave")
def give_leave() -> Answer:
    """Log leave for the days that are ticked, as one event for each unbroken run."""
    ctx = context()
    typed = FormReader(request.form, ctx.config)
    try:
        dates = {parse_day(text) for text in request.form.getlist("day")}
    except CellError:
        abort(400)
    if not dates:
        raise InputError(Message("people.choose_days"))
    start_s, end_s = _HOURS_S.get(typed.text("hours"), _HOURS_S["day"])
    if typed.text("from") or typed.text("until"):
        start_s, end_s = (
            typed.parsed("from", parse_clock) or 0,
            typed.parsed("until", parse_end) or END_OF_DAY_S,
        )
    who = typed.text("caregiver")
    requests = [
        DatedRequest(first, Leave(caregiver_id=who, last=last, start_s=start_s, end_s=end_s))
        for first, last in runs_of(dates)
    ]
    return propose(ctx, requests)


def _people(ctx: Context) -> tuple[Caregiver, ...]:
    table = read_tables(ctx.config).caregivers
    return table.records if table else ()


def _leave(ctx: Context) -> dict[str, list[Entered]]:
    """The leave that is not over, by caregiver id and in the order of the days."""
    found: dict[str, list[Entered]] = {}
    for each in sorted(still_holding(stored_days(ctx.config)), key=lambda each: each.date):
        if isinstance(each.event, Leave):
            found.setdefault(each.event.caregiver_id, []).append(each)
    return found
