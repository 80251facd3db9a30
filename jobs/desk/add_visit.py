"""*Add a visit*: one more of a patient's orders, or a visit that is of no order."""

import datetime as dt
from typing import NamedTuple

from flask import Blueprint, abort, request

from hhc_planner import InputError
from hhc_planner._care import NO_DEADLINE_S, NORMAL_PRIORITY
from hhc_planner._ledger import DESK, Booking, DueVisit, Ledger, OneOffVisit, Order, next_to_come
from hhc_planner._tables import parse_clock, parse_duration, parse_end, parse_id
from jobs.messages.catalogue import Message
from jobs.messages.wording import Wording
from jobs.planning.requests import DatedRequest, ExtraVisit, Requests
from jobs.planning.slots import one_off_id
from jobs.planning.sources import read_ledger
from jobs.storage.stored_days import StoredDays, stored_days

from .across_days import Change, propose_change
from .context import context, day_path
from .day_changes import shown
from .drafting import best_slots
from .form_reader import FormReader
from .patients import Patient, matching, patients_of, the_patient
from .shown_day import StaleDayError, day_at_version
from .state import Preview
from .tables import read_tables
from .tasks import Answer

routes = Blueprint("add_visit", __name__)

OTHER_CARE = "-"  # in place of an order's id
_URGENT = 1


class OrderChoice(NamedTuple):
    """An order that the visit may repeat, with what is needed to choose it."""

    order: Order
    booked: list[Booking]  # its visits on that day
    replaces: DueVisit | None  # the visit that is owed, or else the next

    @property
    def must_ask(self) -> bool:
        """Whether to ask if it replaces a visit. On a day that has one, it is plainly extra."""
        return self.replaces is not None and not self.booked

    def replacing_in_words(self, date: dt.date, say: Wording) -> str:
        """Say which visit one on that day would replace."""
        if self.replaces is None or (due := self.replaces.day) == date:
            return say("desk.instead")
        code = "desk.instead_of_owed" if due < date else "desk.instead_of_next"
        return say(code, date=say.short_date(due))


@routes.get("/day/<date:date>/form/add")
def form(date: dt.date) -> Answer:
    ctx = context()
    patients = patients_of(read_ledger(stored_days(ctx.config)))
    caregivers = read_tables(ctx.config).caregivers
    skills = {s for person in caregivers.records for s in person.skills} if caregivers else set()
    values = {"path": day_path(date), "patients": patients, "skills": sorted(skills)}
    return {"html": ctx.render("forms/add.html", **values)}


@routes.get("/day/<date:date>/form/orders")
def orders(date: dt.date) -> Answer:
    """The part of the form that follows from the patient whom she has typed."""
    ctx = context()
    ledger = read_ledger(stored_days(ctx.config))
    found = matching(patients_of(ledger), request.args["patient"])
    if len(found) != 1:
        return {"html": ""}
    choices = [_choice(ledger, order, date) for order in found[0].orders]
    values = {"choices": choices, "date": date, "other_care": OTHER_CARE}
    return {"html": ctx.render("forms/orders.html", **values)}


@routes.post("/day/<date:date>/slots")
def slots(date: dt.date) -> Answer:
    """Find the best few places in the day's routes for the visit in the form."""
    ctx = context()
    day = day_at_version(ctx.config, date, request.form["version"])
    if day.is_over:
        raise StaleDayError(date)
    visit = _visit(FormReader(request.form, ctx.config), day.days, date)
    requests = Requests(reports=[visit], author=DESK)

    def work() -> Answer:
        drafts = best_slots(ctx.config, day.published, requests)
        previews = [Preview(requests, draft) for draft in drafts]
        return shown(ctx, day, "slots.html", previews, visit_id=drafts[0].day.asked.added_visit_id)

    return ctx.start(ctx.say("desk.finding_slots"), work)


@routes.get("/patient/form/extra")
def any_day_form() -> Answer:
    """The form on a patient's page, which adds a visit to a day that need not have a plan."""
    ctx = context()
    ledger = read_ledger(stored_days(ctx.config))
    patient = the_patient(patients_of(ledger), request.args["patient"])
    choices = [_choice(ledger, o, ctx.today)._replace(booked=[]) for o in patient.orders]
    values = {"patient": patient, "choices": choices, "date": None, "other_care": None}
    return {"html": ctx.render("forms/extra.html", **values)}


@routes.post("/patient/extra")
def add_on_any_day() -> Answer:
    """Add the visit. The one that it replaces follows from its day, so she is shown that first."""
    ctx = context()
    typed = FormReader(request.form, ctx.config)
    if (date := typed.picked_day()) is None or date < ctx.today:
        raise InputError(Message("days.choose_day"))
    days = stored_days(ctx.config)
    visit, remarks = _visit(typed, days, date), []
    if isinstance(visit, ExtraVisit) and visit.instead:
        ledger = read_ledger(days)
        order = next(each for each in ledger.orders if each.visit_id == visit.visit)
        remarks.append(_choice(ledger, order, date).replacing_in_words(date, ctx.say))
    return propose_change(ctx, Change(requests=[DatedRequest(date, visit)], remarks=remarks))


def _choice(ledger: Ledger, order: Order, date: dt.date) -> OrderChoice:
    own = (b for b in ledger.day(date).bookings.values() if b.patient_id == order.patient_id)
    booked = [b for b in own if b.counts_as_made and _repeats(ledger, b, order)]
    return OrderChoice(order, booked, next_to_come(ledger.account(order), date))


def _repeats(ledger: Ledger, booking: Booking, order: Order) -> bool:
    """Whether the booking is of that order, as its own visit or as an extra one."""
    events = (logged.event for logged in ledger.day(booking.day).day.events)
    extras = {e.visit_id for e in events if e.kind == "extra" and e.order == order.key}
    return booking.visit_id in extras or ledger.order_of(booking) is order


def _visit(typed: FormReader, days: StoredDays, date: dt.date) -> ExtraVisit | OneOffVisit:
    """Read the form as one more visit of an order, or as a visit that is of none."""
    ledger = read_ledger(days)
    patients, visit_id = patients_of(ledger), one_off_id(days.log, date)
    if typed.text("who") == "new":
        patient_id = typed.parsed("patient_id", parse_id) or visit_id
        if any(known.patient_id == patient_id for known in patients):
            raise InputError(Message("desk.patient_is_known", patient=patient_id))
        return _one_off_visit(typed, visit_id, Patient(patient_id, []))
    patient, chosen = the_patient(patients, typed.text("patient")), typed.text("order")
    if not patient.rows:
        raise InputError(Message("desk.row_is_bad", patient=patient.patient_id))
    if chosen == OTHER_CARE or not patient.orders:
        return _one_off_visit(typed, visit_id, patient)
    found = [order for order in patient.orders if chosen in ("", order.visit_id)] or abort(404)
    if found[1:]:
        raise InputError(Message("desk.choose_order"))
    return _extra_visit(typed, _choice(ledger, found[0], date))


def _extra_visit(typed: FormReader, choice: OrderChoice) -> ExtraVisit:
    if choice.must_ask and typed.text("instead") not in ("yes", "no"):
        raise InputError(Message("desk.choose_instead"))
    earliest_s, latest_s = _window(typed)
    return ExtraVisit(
        visit=choice.order.visit_id,
        instead=typed.text("instead") == "yes",
        duration_s=typed.parsed("duration", parse_duration),
        earliest_s=earliest_s,
        latest_s=latest_s,
        priority=_URGENT if typed.text("urgent") else None,
        notes=typed.text("notes"),
    )


def _one_off_visit(typed: FormReader, visit_id: str, patient: Patient) -> OneOffVisit:
    """Read the form as a visit of no order. A patient with no rows is new, and needs a home."""
    if row := next(iter(patient.rows), None):
        name, lat, lon, address, phone = patient.name, row.lat, row.lon, row.address, row.phone
    else:
        name, (lat, lon) = typed.required("name", str), typed.position()
        address, phone = typed.text("address"), typed.text("phone")
    earliest_s, latest_s = _window(typed)
    return OneOffVisit(
        visit_id=visit_id,
        patient_id=patient.patient_id,
        duration_s=typed.required("duration", parse_duration),
        lat=lat,
        lon=lon,
        earliest_s=earliest_s or 0,
        latest_s=latest_s or NO_DEADLINE_S,
        skills=tuple(typed.form.getlist("skill")),
        priority=_URGENT if typed.text("urgent") else NORMAL_PRIORITY,
        staff=2 if typed.text("two_person") else 1,
        name=name,
        address=address,
        phone=phone,
        notes=typed.text("notes"),
        is_new_patient=row is None,
    )


def _window(typed: FormReader) -> tuple[float | None, float | None]:
    earliest_s, latest_s = typed.parsed("earliest", parse_clock), typed.parsed("latest", parse_end)
    if (latest_s or NO_DEADLINE_S) < (earliest_s or 0):
        raise InputError(Message("desk.window_backwards"))
    return earliest_s, latest_s
