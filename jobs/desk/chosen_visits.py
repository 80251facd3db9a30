"""What the coordinator can do with the visits that she ticks, which are mostly overdue ones."""

import datetime as dt

from flask import Blueprint, request

from hhc_planner import InputError
from jobs.messages.catalogue import Message
from jobs.planning.requests import DatedRequest, MoveVisit, Report
from jobs.storage.stored_days import stored_days

from .across_days import Change, propose, propose_change
from .context import Context, context
from .form_reader import FormReader, parse_day
from .tasks import Answer

routes = Blueprint("chosen_visits", __name__)


@routes.get("/visits/form/<any(another_day, done, cancelled):name>")
def form(name: str) -> Answer:
    ctx = context()
    chosen = FormReader(request.args, ctx.config).chosen_visits()
    values = {"chosen": chosen, "is_for_week": "week" in request.args}
    return {"html": ctx.render(f"forms/chosen_{name}.html", **values)}


@routes.post("/visits/move")
def move() -> Answer:
    ctx = context()
    return propose_change(ctx, moves(ctx, FormReader(request.values, ctx.config)))


@routes.post("/visits/<any(done, cancelled):outcome>")
def report(outcome: str) -> Answer:
    """Record the chosen visits as done, or cancel them."""
    ctx = context()
    typed = FormReader(request.form, ctx.config)
    reports = [
        DatedRequest(
            date,
            Report(
                visit=visit_id,
                outcome="done" if outcome == "done" else "cancelled",
                caregiver_id=typed.text("by") or None,
                reason=typed.text("reason"),
                on=typed.parsed("on", parse_day),
            ),
        )
        for date, visit_id in typed.chosen_visits()
    ]
    return propose(ctx, reports)


def moves(ctx: Context, typed: FormReader) -> Change:
    """The change that moves the chosen visits to the day that she has picked.

    Of several visits, none may double a dose: an order gets one, and none on a day that has it. A
    single visit goes where she says, with a warning.
    """
    chosen = typed.chosen_visits()
    if (to := typed.picked_day()) is None:
        raise InputError(Message("days.choose_day"))
    bookings = stored_days(ctx.config).state(to).bookings if chosen[1:] else {}
    taken = {visit_id for visit_id, booking in bookings.items() if booking.counts_as_made}
    latest: dict[str, dt.date] = {v: date for date, v in sorted(chosen) if v not in taken}
    left = sorted({v for date, v in chosen if latest.get(v) != date})
    remarks = [Message("days.not_doubled", visits=left, date=to)] if left else []
    if not latest:
        raise InputError(remarks[0])
    requests = [DatedRequest(date, MoveVisit(visit=v, to=to)) for v, date in latest.items()]
    return Change(requests=requests, remarks=remarks)
