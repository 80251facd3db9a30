"""The coming week's forecast."""

import datetime as dt

from flask import Blueprint

from jobs.planning.orders.forecast import make_forecast
from jobs.planning.preparing import state_of
from jobs.travel import backing_off

from .context import context
from .tasks import Answer, Task

routes = Blueprint("week", __name__)

_FORECAST_DAYS = 7


@routes.get("/week")
def week() -> str:
    return context().page("week.html")


@routes.post("/week")
def week_content() -> Answer:
    """It takes a search for each day, so it is kept for as long as it holds."""
    ctx = context()
    first, desk = ctx.today + dt.timedelta(1), ctx.desk

    def work() -> Answer:
        with backing_off():
            forecast = make_forecast(ctx.config, first, _FORECAST_DAYS)
        return ctx.content("forecast/body.html", forecast=forecast)

    made_from = (first, ctx.config, state_of(ctx.config, ctx.today))
    token = desk.forecast[1] if desk.forecast and desk.forecast[0] == made_from else ""
    if (task := desk.tasks.get(token)) is None or task.has_failed:
        token = desk.tasks.add(task := Task(ctx.say("desk.forecasting"), work))
        desk.forecast = made_from, token
    return ctx.progress(token, task)
