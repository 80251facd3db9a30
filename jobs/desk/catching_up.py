"""Catching up a day that had no plan: the coordinator says who made which visits."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, NamedTuple

from flask import Blueprint, abort, request

from hhc_planner import Caregiver, InputError, Visit
from hhc_planner._calendar import is_open_for
from hhc_planner._ledger import DAY, LAPSE_DAYS, DayState, Ledger, Order, days_from
from jobs.messages.catalogue import Message
from jobs.planning.inputs import read_inputs
from jobs.planning.past_day import record_past_day, replaceable_entries
from jobs.planning.sources import read_ledger
from jobs.storage.publishing import output_lock
from jobs.storage.stored_days import stored_days
from jobs.travel import backing_off

from .context import Context, context, day_path
from .shown_day import StaleDayError, require_version, version_of
from .tasks import Answer, go_to

routes = Blueprint("catching_up", __name__)


class CatchUpRow(NamedTuple):
    """One order in the form, which she ticks if its visit was made."""

    order: Order
    team: Sequence[str]  # as recorded, or else who is likely to have gone
    is_ticked: bool
    result: str | None  # an outcome that was recorded in another way, which the form leaves alone


def days_to_catch_up(ledger: Ledger) -> list[dt.date]:
    """The recent days with no plan and no outcome that were open, or on which a dose was due."""
    today, timeline = ledger.now.date, ledger.timeline
    first = max(timeline.records_begin, today - LAPSE_DAYS * DAY)
    silent = {date for date in days_from(first, today - DAY) if _is_unknown(ledger.day(date))}
    closed = {date for date in silent if not timeline.calendar.is_open(date)}
    rows = (o for o in ledger.orders if o.visit and o.visit.recurrence.on_closed_days)
    due = {v.day for o in rows for v in ledger.account(o).visits} if closed else set()
    return sorted(silent - (closed - due))


def _is_unknown(state: DayState) -> bool:
    """Whether nothing says what happened on a day, as also after its catching up is undone."""
    plan = state.day.plan
    is_unplanned = plan is None or (plan.is_made_afterwards and bool(plan.visits))
    return is_unplanned and not state.log.outcomes


def catching_up_values(ctx: Context, date: dt.date) -> dict[str, Any]:
    """The form's rows: the orders that were due, under their likely caregiver, and the rest."""
    days, people = stored_days(ctx.config), read_inputs(ctx.config).caregivers
    ledger = read_ledger(days, since=date)
    state, calendar = ledger.day(date), ledger.timeline.calendar
    on_duty = calendar.on_duty(days.absences.with_leave(people, date), date) or people
    replaceable = {entry.number for entry in replaceable_entries(days.log, date)}
    reported = {ledger.order_of(b): b for b in state.bookings.values() if b.attempts}
    due: dict[str, list[CatchUpRow]] = {}
    others = []
    for order in ledger.orders:
        if (visit := order.visit) is None:
            continue
        booking = reported.get(order)
        last = booking.attempts[-1] if booking else None
        kept = last.result if last and last.entry not in replaceable else None
        team = (booking and booking.team) or _likely_team(ledger, order, visit, on_duty)
        row = CatchUpRow(order, team, is_ticked=bool(last and not kept), result=kept)
        was_due = any(v.day == date and not v.is_excused for v in ledger.account(order).visits)
        if booking or (was_due and is_open_for(calendar, visit.recurrence, date)):
            due.setdefault(team[0] if team else "", []).append(row)
        elif order.row:
            others.append(row)
    return {"due": dict(sorted(due.items())), "others": others}


@routes.get("/day/<date:date>/made")
def page(date: dt.date) -> str:
    """Show the form again, to correct a day that has been caught up."""
    ctx = context()
    _require_no_plan(ctx, date)
    values = {"date": date, "path": day_path(date), "version": version_of(ctx.config, date)}
    return ctx.page("made_again.html", **values, **catching_up_values(ctx, date))


@routes.post("/day/<date:date>/made")
def save(date: dt.date) -> Answer:
    """Record the ticked visits, and go on to the next day that needs catching up."""
    ctx, form = context(), request.form
    teams = {v: [*filter(None, form.getlist(f"by.{v}"))] for v in form.getlist("visit")}
    if "none" in form:
        teams = {}
    elif not teams:
        raise InputError(Message("desk.no_visit_chosen"))
    version = form["version"]

    def work() -> Answer:
        with output_lock(ctx.config.output.dir), backing_off():
            require_version(ctx.config, date, version)
            _require_no_plan(ctx, date)
            record_past_day(ctx.config, date, teams)
        later = [d for d in days_to_catch_up(read_ledger(stored_days(ctx.config))) if d > date]
        text = ctx.say("days.caught_up", count=len(teams), date=ctx.say.short_date(date))
        return go_to(day_path(min(later, default=ctx.today)), text)

    return ctx.start(ctx.say("desk.saving"), work)


def _require_no_plan(ctx: Context, date: dt.date) -> None:
    """Refuse a day that is not over, or that has a plan which the caregivers followed."""
    if date >= ctx.today:
        abort(400)
    if (plan := stored_days(ctx.config).record(date)) and not plan.is_made_afterwards:
        raise StaleDayError(date)


def _likely_team(
    ledger: Ledger, order: Order, visit: Visit, on_duty: Sequence[Caregiver]
) -> list[str]:
    """Guess who went: those who last made the visit if on duty, and else anyone who could."""
    able = [
        person.caregiver_id
        for person in on_duty
        if visit.skills <= person.skills and person.caregiver_id not in visit.excluded_caregivers
    ]
    bookings = (b for each in ledger.account(order).visits[::-1] for b in each.bookings[::-1])
    usual = [who for booking in bookings if booking.counts_as_made for who in booking.team]
    wanted = (who for who in (visit.caregiver, *usual, visit.preferred_caregiver) if who in able)
    return list(dict.fromkeys([*filter(None, wanted), *able]))[: visit.staff]
