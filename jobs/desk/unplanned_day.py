"""Planning a day that has no plan, and telling when something else is doing so."""

import datetime as dt

from flask import Blueprint, abort, request

from jobs.config import Config
from jobs.planning.pipeline import plan_day
from jobs.storage.clock import DayClock
from jobs.storage.history import RunHistory, RunOutcome, recording
from jobs.storage.publishing import is_locked, output_lock, published_days

from .context import context
from .shown_day import require_version, version_of
from .tasks import Answer

routes = Blueprint("unplanned_day", __name__)


def day_being_planned(config: Config) -> dt.date | None:
    """The day that is just now getting its first plan, from `nightly`, a command or another tab."""
    out_dir = config.output.dir
    for run in RunHistory(out_dir, report=lambda _: None).recent(1):
        if run.outcome is RunOutcome.RUNNING and run.day not in published_days(out_dir):
            # A run that was killed still counts as running, but has let go of the folder.
            return run.day if is_locked(out_dir) else None
    return None


def page_version(config: Config, date: dt.date, being_planned: dt.date | None) -> str:
    """A day's version, which also changes when its planning begins, ends or fails."""
    return "being-planned" if date == being_planned else version_of(config, date)


@routes.post("/day/<date:date>/plan")
def plan(date: dt.date) -> Answer:
    """Give a day its first plan. One that is under way is planned from the present."""
    ctx = context()
    if date < ctx.today:
        abort(400)

    version = request.form["version"]

    def work() -> Answer:
        with output_lock(ctx.config.output.dir):
            require_version(ctx.config, date, version)
            now_s = DayClock(date, ctx.config.timezone).present_s()
            with recording(ctx.config, date, "plan"):  # from the look-ahead on, for other tabs
                plan_day(ctx.config, date, now_s or None, keeps_decisions=True)
        return ctx.saved(date, "desk.planned")

    return ctx.start(ctx.say("desk.planning"), work)
