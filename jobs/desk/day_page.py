"""The page of one day."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from flask import Blueprint, redirect
from werkzeug import Response

from hhc_planner import InputError
from jobs.exports.report import report_values
from jobs.exports.view import PlanView
from jobs.exports.wording import PlanWording
from jobs.messages.catalogue import message_of
from jobs.nightly.schedule import begins_after, next_working_day
from jobs.planning.sources import read_ledger
from jobs.storage.clock import DayClock
from jobs.storage.layout import day_folder
from jobs.storage.plan_file import StopRecord, VisitRecord
from jobs.storage.publishing import published_days
from jobs.storage.stored_days import stored_days

from .catching_up import catching_up_values, days_to_catch_up
from .context import Context, context, day_path
from .geometry import read_geometry
from .phones.day_part import phones_of_day
from .sent_sheets import sent_on
from .shown_day import ShownDay, mark_of, outcome_of, read_day
from .table_changes import table_changes
from .tables import read_tables
from .tasks import Answer
from .telling import who_knows_what
from .unplanned_day import day_being_planned, page_version
from .wording import events_in_words

routes = Blueprint("day", __name__)

_TIMELINE_PX = 640  # the width of the hours on a laptop's screen


@routes.get("/")
def first_page() -> Response:
    """Go to the first day from today on that has a plan, or else the first that needs one."""
    ctx = context()
    coming = [date for date in published_days(ctx.config.output.dir) if date >= ctx.today]
    return redirect(day_path(min(coming) if coming else _day_to_plan(ctx)))


@routes.get("/day/<date:date>")
def day_page(date: dt.date) -> str:
    ctx = context()
    dates, next_day = published_days(ctx.config.output.dir), next_working_day(ctx.config, ctx.today)
    being_planned = day_being_planned(ctx.config)
    shared = {
        "date": date,
        "path": day_path(date),
        "published_dates": dates,
        "being_planned": being_planned,
        "next_working_day": next_day,
        "begins_later": begins_after(ctx.config, ctx.today),
        "is_open": ctx.config.rules.calendar().is_open,
    }
    try:
        day, damage = read_day(ctx.config, date), ""
    except InputError as error:
        day, damage = None, message_of(error)
    if day is None:
        values = _no_plan_values(ctx, date, being_planned)
        return ctx.page("no_plan.html", **shared, **values, damage=damage)
    return ctx.page("day.html", **shared, **_day_values(ctx, day))


@routes.get("/day/<date:date>/version")
def version(date: dt.date) -> Answer:
    """Tell an open page, which asks every few seconds, whether it is out of date."""
    config = context().config
    being_planned = day_being_planned(config)
    return {"version": page_version(config, date, being_planned), "mark": mark_of(config)}


def _no_plan_values(ctx: Context, date: dt.date, being_planned: dt.date | None) -> dict[str, Any]:
    """The template's values for a day that has no plan."""
    values = {"version": page_version(ctx.config, date, being_planned), "mark": mark_of(ctx.config)}
    if not read_tables(ctx.config).is_usable:
        return values | {"lost_days": []}
    if date < ctx.today:
        return values | catching_up_values(ctx, date)
    return values | {"lost_days": days_to_catch_up(read_ledger(stored_days(ctx.config)))}


def _day_values(ctx: Context, day: ShownDay) -> dict[str, Any]:
    """The template's values for a published day: the report's, and the desk's own."""
    plan, out_dir = day.plan, ctx.config.output.dir
    folder = day_folder(out_dir, plan.date)
    view = PlanView(plan, *read_geometry(folder, plan.roads, day.version))
    say = PlanWording(view, ctx.say.language, ctx.say.names)
    values = report_values(view, say, _TIMELINE_PX)
    records = [*plan.unassigned, *(stop.record for stop in view.stops())]
    for drawn, visit in zip(values["drawing"]["visits"], records, strict=True):
        drawn["actions"] = _actions(day, visit)
    with_route = {route.caregiver_id for route in plan.routes}
    entry = day.log.last_to_undo(plan.date)
    may_have_edits = day.tables_have_changed is not False and not day.is_over
    return values | {
        "day": day,
        "phones": phones_of_day(day.days, plan.date),
        "now": plan.clock.moment(day.now_s) if plan.date == ctx.today else None,
        "without_route": [each for each in plan.roster if each.caregiver_id not in with_route],
        "told": who_knows_what(out_dir, day.published),
        "last_entry": events_in_words(entry.events, ctx.names, say) if entry else "",
        "table_changes": table_changes(day, say) if may_have_edits else [],
        "lost_days": days_to_catch_up(day.ledger) if day.ledger and not day.is_over else [],
        "stale_days": [] if day.is_over else list(_sent_but_stale(ctx, after=plan.date)),
        "folder": folder.absolute(),
    }


def _sent_but_stale(ctx: Context, after: dt.date) -> Iterator[dt.date]:
    """The later days whose routes were sent ahead, and must be updated or told again.

    The coordinator may not be at the desk on such a day, so she hears of it on this one.
    """
    out_dir = ctx.config.output.dir
    for date in sorted(published_days(out_dir)):
        with suppress(InputError):  # a damaged day says so on its own page
            if date > after and sent_on(out_dir, date) and (day := read_day(ctx.config, date)):
                told = who_knows_what(out_dir, day.published)
                to_tell = {who for who, each in told.items() if each.changes}
                if day.is_behind or to_tell.difference(phones_of_day(day.days, date).seen_by):
                    yield date


def _actions(day: ShownDay, visit: VisitRecord) -> list[str]:
    """The names of the buttons on a visit's card."""
    outcome, can_plan = outcome_of(day.visits[visit.visit_id]), not day.is_over
    is_stop, has_home = isinstance(visit, StopRecord), visit.lat is not None
    offered = {
        "done": day.has_begun and outcome != "done",
        "started": day.has_begun and can_plan and is_stop and outcome in ("planned", "assumed"),
        "details": day.has_begun,
        "missed": day.has_begun and is_stop and outcome != "missed",
        "cancelled": outcome != "cancelled",
        "move": can_plan and has_home and outcome in ("planned", "unassigned"),
        "another_day": outcome not in ("started", "done", "cancelled"),
        "release": can_plan and outcome == "planned" and visit.visit_id in day.decisions.pins,
        "position": can_plan and has_home,
    }
    return [action for action, is_offered in offered.items() if is_offered]


def _day_to_plan(ctx: Context) -> dt.date:
    """Today if anyone's shift is not over, and else the next working day."""
    table, calendar = read_tables(ctx.config).caregivers, ctx.config.rules.calendar()
    on_duty = calendar.on_duty(table.records if table else (), ctx.today)
    now_s = DayClock(ctx.today, ctx.config.timezone).present_s()
    is_at_work = calendar.is_open(ctx.today) and any(p.shift_end_s > now_s for p in on_duty)
    return ctx.today if is_at_work else next_working_day(ctx.config, ctx.today)
