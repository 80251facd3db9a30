"""The calendar that reaches any day, and the weeks from which the coordinator picks one."""

import datetime as dt
from calendar import Calendar

from flask import Blueprint, request

from jobs.storage.publishing import published_days

from .context import context, day_path
from .form_reader import FormReader, parse_day
from .tasks import Answer
from .unplanned_day import day_being_planned

routes = Blueprint("calendars", __name__)


@routes.get("/calendar/<date:date>")
def calendar(date: dt.date) -> Answer:
    """Show the month of that date. The query's `shown` is the day whose page she is on."""
    ctx = context()
    html = ctx.render(
        "calendar.html",
        month=date.replace(day=1),
        shown=request.args.get("shown", ""),
        planned=set(published_days(ctx.config.output.dir)),
        being_planned=day_being_planned(ctx.config),
    )
    return {"html": html}


@routes.get("/calendar")
def go_to_date() -> Answer:
    date = FormReader(request.args, context().config).required("other_day", parse_day)
    return {"go": day_path(date)}


def weeks_of_month(month: dt.date) -> list[list[dt.date | None]]:
    """A month's weeks from Monday to Sunday, with None for the days of other months."""
    weeks = Calendar().monthdatescalendar(month.year, month.month)
    return [[day if day.month == month.month else None for day in week] for week in weeks]


def weeks_from(first: dt.date, count: int = 3) -> list[list[dt.date | None]]:
    """The weeks that begin with that of `first`, with None for the days before it."""
    monday = first - dt.timedelta(first.weekday())
    weeks = ([monday + dt.timedelta(7 * week + n) for n in range(7)] for week in range(count))
    return [[day if day >= first else None for day in week] for week in weeks]


def months_later(month: dt.date, count: int) -> dt.date:
    """The first day of the month that is `count` months later."""
    year, index = divmod(12 * month.year + month.month - 1 + count, 12)
    return dt.date(year, index + 1, 1)


TEMPLATE_GLOBALS = {each.__name__: each for each in (weeks_of_month, weeks_from, months_later)}
