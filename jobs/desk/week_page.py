"""The coming week: who is due on which day and with whom, and whether the staff can cover it."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from flask import Blueprint, request

from jobs.config import Config
from jobs.exports.forecast import Forecast
from jobs.exports.view import CaregiverView, PlanView
from jobs.planning.orders.forecast import make_forecast
from jobs.planning.preparing import state_of
from jobs.storage.history import fingerprints
from jobs.storage.plan_file import PlanRecord, StopRecord, VisitRecord
from jobs.storage.publishing import published_days
from jobs.storage.stored_days import stored_days
from jobs.travel import backing_off

from .across_days import propose_change
from .chosen_visits import moves
from .context import Context, context
from .form_reader import FormReader
from .shown_day import read_day
from .state import Week
from .tasks import Answer, Task

routes = Blueprint("week", __name__)

_FORECAST_DAYS = 7


class Cell(NamedTuple):
    """A visit on its day."""

    visit: VisitRecord
    named_by: dt.date  # the day by which a request finds it
    time: str
    team: list[CaregiverView]  # nobody, if it would be left out


class WeekRow(NamedTuple):
    """One order's row of the week, with its visits by day."""

    visit: VisitRecord  # the first
    cells: dict[dt.date, list[Cell]]


@routes.get("/week")
def week() -> str:
    return context().page("week.html")


@routes.post("/week")
def week_content() -> Answer:
    """Fill the week's page. A forecast takes a search a day, so it is kept while it holds."""
    ctx = context()
    desk, made_from = ctx.desk, _made_from(ctx.config)
    if desk.week is None or desk.week.made_from != made_from:
        desk.week = Week(made_from)
    known = desk.week

    def work() -> Answer:
        if known.forecast is None:
            with backing_off():
                first, kept = _days(ctx.config)[0], _up_to_date(ctx.config)
                known.forecast = make_forecast(ctx.config, first, _FORECAST_DAYS, kept)
        return _content(ctx, known.forecast)

    if (task := desk.tasks.get(known.task)) is None or task.has_failed:
        known.task = desk.tasks.add(task := Task(ctx.say("desk.forecasting"), work))
    return ctx.progress(known.task, task)


@routes.post("/week/move")
def move() -> Answer:
    """Move a visit by repairing the forecast's days, so the rest of the week stays as it was."""
    ctx = context()
    change, known = moves(ctx, FormReader(request.form, ctx.config)), ctx.desk.week
    if not (known and (forecast := known.forecast)):
        return propose_change(ctx, change)
    inputs, was_current = _inputs(ctx.config), known.made_from == _made_from(ctx.config)

    def keep(repaired: Sequence[PlanRecord]) -> None:
        plans, made_from = {plan.date: plan for plan in repaired}, _made_from(ctx.config)
        days = [day._replace(plan=plans.get(day.plan.date, day.plan)) for day in forecast.days]
        if was_current and _inputs(ctx.config) == inputs and ctx.desk.week is known:
            ctx.desk.week = Week(made_from, replace(forecast, days=days))

    plans = [day.plan for day in forecast.days]
    return propose_change(ctx, replace(change, forecast=plans, on_stored=keep))


def _days(config: Config) -> list[dt.date]:
    return [config.today() + dt.timedelta(1 + days) for days in range(_FORECAST_DAYS)]


def _inputs(config: Config) -> object:
    return config, config.today(), fingerprints(config)


def _made_from(config: Config) -> object:
    """All that a forecast depends on: the settings, the tables and the stored days."""
    published = sorted(date for date in published_days(config.output.dir) if date >= config.today())
    states = [state_of(config, date) for date in (config.today(), *published)]
    return _inputs(config), states


def _up_to_date(config: Config) -> list[dt.date]:
    """The coming days whose published routes still hold, which the forecast keeps."""
    days = (read_day(config, date) for date in _days(config))
    return [day.published.date for day in days if day and not day.may_be_behind]


def _content(ctx: Context, forecast: Forecast) -> Answer:
    """Lay a forecast out with a row for each order and a column for each day."""
    stored, rows = stored_days(ctx.config), dict[tuple[str, str], WeekRow]()
    for plan in (day.plan for day in forecast.days):
        view, booked = PlanView(plan), stored.state(plan.date).bookings
        teams: dict[str, list[CaregiverView]] = {}
        for stop in view.stops():
            teams.setdefault(stop.record.visit_id, []).append(stop.route.caregiver)
        for visit in (*plan.stops().values(), *plan.unassigned):
            # The day of one that is only forecast is not stored, but its due date is known.
            named_by = plan.date if visit.visit_id in booked else visit.due or plan.date
            time = view.clock(visit.start) if isinstance(visit, StopRecord) else ""
            key = visit.patient_id, visit.order or visit.visit_id
            cells = rows.setdefault(key, WeekRow(visit, {})).cells.setdefault(plan.date, [])
            cells.append(Cell(visit, named_by, time, teams.get(visit.visit_id, [])))
    html = ctx.render(
        "week_visits.html",
        forecast=forecast,
        rows=[rows[key] for key in sorted(rows)],
        published=set(published_days(ctx.config.output.dir)),
    )
    return {"into": "content", "html": html}
