"""The list of patients, and each one's page: orders, stays away and every attempt at a visit."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from flask import Blueprint, request

from hhc_planner import Visit
from hhc_planner._care import clock
from hhc_planner._ledger import Attempt, Away, Booking, Ended, Ledger
from hhc_planner._tables import parse_clock
from jobs.planning.inputs import read_inputs
from jobs.planning.learning import usual_lengths
from jobs.planning.orders.owed import overdue_now
from jobs.planning.requests import CareEnds, ComesHome, DatedRequest, GoesAway, Request
from jobs.planning.sources import register_of
from jobs.storage.stored_days import StoredDays, now_at, stored_days

from .across_days import propose
from .context import context
from .entered import Entered, still_holding
from .form_reader import FormReader, parse_day
from .patients import known_patients, matching
from .tasks import Answer

routes = Blueprint("patient", __name__)

_PATIENTS_LISTED = 100
_PAST_DAYS = 92


class Line(NamedTuple):
    """A line of the patient's history: an attempt, or a visit of which nothing was reported."""

    day: dt.date
    outcome: str  # a key of the messages on `visit`
    visit: Visit | None
    start_s: float | None = None
    team: tuple[str, ...] = ()
    attempt: Attempt | None = None
    moved_to: dt.date | None = None
    open_id: str | None = None  # the id of a visit that can still be moved or cancelled


@routes.get("/patients")
def patients() -> str:
    ctx, text = context(), request.args.get("text", "")
    days = stored_days(ctx.config)
    found = sorted(matching(known_patients(days), text), key=lambda each: not each.unplaced)
    listed = found[:_PATIENTS_LISTED]
    values = {"text": text, "more": len(found) - len(listed), "stays": _stays(days)}
    return ctx.page("patients.html", patients=listed, **values)


@routes.get("/patient")
def patient() -> str:
    ctx, patient_id = context(), request.args["id"]
    days = stored_days(ctx.config)
    found = next((each for each in known_patients(days) if each.patient_id == patient_id), None)
    stays = _stays(days).get(patient_id, [])
    return ctx.page("patient.html", patient_id=patient_id, patient=found, stays=stays)


@routes.post("/patient")
def patient_visits() -> Answer:
    """Fill a patient's page with their recent visits and those that are overdue."""
    ctx, patient_id = context(), request.args["id"]

    def work() -> Answer:
        days, inputs = stored_days(ctx.config), read_inputs(ctx.config)
        since = ctx.today - dt.timedelta(_PAST_DAYS)
        ledger = days.ledger(register_of(ctx.config, inputs), ctx.today, since=since)
        lines = [line for line in _history(ledger, patient_id) if line.day >= since]
        html = ctx.render(
            "patient_visits.html",
            lines=sorted(lines, key=lambda line: (line.day, line.start_s or 0))[::-1],
            overdue=[e for e in overdue_now(days, inputs) if e.patient_id == patient_id],
            lengths=usual_lengths(patient_id, days, ledger),
            learns_times=ctx.config.rules.learn_times,
            bookings_today=ledger.day(ctx.today).bookings,
            warnings=days.warnings,
        )
        return {"into": "content", "html": html}

    return ctx.start(ctx.say("desk.reading_days"), work)


@routes.get("/patient/form/<any(away, home, ended):kind>")
def stay_form(kind: str) -> Answer:
    ctx = context()
    values = {"patient_id": request.args["patient"], "time": clock(now_at(ctx.config).time_s)}
    return {"html": ctx.render("forms/stay.html", kind=kind, **values)}


@routes.post("/patient/<any(away, home, ended):kind>")
def record_stay(kind: str) -> Answer:
    """Log a stay, a return or the end of care. With no time, it begins with the day."""
    ctx = context()
    typed = FormReader(request.form, ctx.config)
    who, since_s = typed.text("patient"), typed.parsed("time", parse_clock) or 0
    asked: dict[str, Request] = {
        "away": GoesAway(patient_id=who, since_s=since_s, last=typed.parsed("last", parse_day)),
        "home": ComesHome(patient_id=who, since_s=since_s),
        "ended": CareEnds(patient_id=who, since_s=since_s, reason=typed.text("reason")),
    }
    return propose(ctx, [DatedRequest(typed.required("date", parse_day), asked[kind])])


def _stays(days: StoredDays) -> dict[str, list[Entered]]:
    """The stays that are not over, by patient id."""
    found: dict[str, list[Entered]] = {}
    for each in still_holding(days):
        if isinstance(each.event, Away | Ended):
            found.setdefault(each.event.patient_id, []).append(each)
    return found


def _history(ledger: Ledger, patient_id: str) -> Iterator[Line]:
    """A line for each of the patient's attempts and bookings, and each visit never booked."""
    for date in ledger.dates():
        for booking in ledger.day(date).bookings.values():
            if booking.patient_id == patient_id:
                yield from _lines_of(booking, ledger)
    for order in (each for each in ledger.all_orders() if each.patient_id == patient_id):
        for visit in ledger.account(order).visits:
            if not (visit.bookings or visit.is_settled or visit.is_excused):
                is_open = visit.state == "owed" and order.is_listed
                open_id = order.visit_id if is_open else None
                yield Line(visit.day, visit.state, order.visit, open_id=open_id)


def _lines_of(booking: Booking, ledger: Ledger) -> Iterator[Line]:
    """A line for each attempt, and one for the visit's state if no attempt says that."""
    day, outcome = booking.day, booking.why_not or booking.state
    visit = booking.visit or ledger.order_of(booking).visit
    for attempt in booking.attempts:
        is_made = attempt == booking.report
        who = attempt.caregiver_id or attempt.planned_caregiver_id
        team = booking.team if is_made else (who,) if who else ()
        times_s = (attempt.start_s, booking.start_s if is_made else attempt.planned_s)
        start_s = next((time_s for time_s in times_s if time_s is not None), None)
        yield Line(day, outcome if is_made else attempt.result, visit, start_s, team, attempt)
    if not (booking.report or (booking.attempts and booking.attempts[-1].result == outcome)):
        is_open = day >= ledger.today and outcome in ("planned", "owed", "unassigned")
        open_id = booking.visit_id if is_open else None
        away = ledger.day(day).away.get(booking.patient_id, ())
        if outcome == "owed" and visit and any(a <= visit.latest_s < b for a, b in away):
            outcome = "away"  # No plan will hold a visit that was moved into a stay.
        yield Line(
            day, outcome, visit, booking.start_s, booking.team, None, booking.moved_to, open_id
        )
