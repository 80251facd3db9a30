"""The order of the steps, how far a centre has come, and the two steps that are only settings."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Blueprint, request

from hhc_planner import InputError
from jobs.desk.context import BareContext, Context, context
from jobs.desk.settings.form import changes_in, save
from jobs.desk.state import Desk
from jobs.desk.tasks import Answer, go_to
from jobs.storage.backup import back_up
from jobs.storage.publishing import published_days

routes = Blueprint("steps", __name__)

STEPS = ("centre", "workbook", "patients", "caregivers", "map", "backup")
_MARK = ".setting-up"  # beside the config, it names the furthest step that has been reached


def unfinished_step(desk: Desk) -> str | None:
    """The step that the coordinator has reached, or None once set up or a day is planned."""
    with suppress(InputError, OSError):
        step = _mark_of(desk.require_centre()).read_text("ascii", "replace")
        if step in STEPS and not published_days(desk.read_config().output.dir):
            return step
    return None


def mark_step(config_path: Path, step: str) -> None:
    _mark_of(config_path).write_text(step, "ascii")


def step_page(ctx: Context, step: str, template: str, **values: Any) -> str:
    """A step's page: under the list of steps during the set-up, and under the tabs later."""
    if reached := unfinished_step(ctx.desk):
        values |= {"steps": STEPS, "reached": reached}
    return ctx.page(f"setup/{template}", step=step, **values)


def step_done(ctx: Context, step: str) -> Answer:
    """Go on to the next step or, after the set-up, back to the settings."""
    if not (reached := unfinished_step(ctx.desk)):
        return go_to("/settings", ctx.say("settings.saved"))
    following = STEPS[STEPS.index(step) + 1]
    mark_step(ctx.config_path, max(reached, following, key=STEPS.index))
    return {"go": f"/setup/{following}"}


def after_compiling(ctx: BareContext, work: Callable[[], Answer]) -> Answer:
    """Do the work once the search is compiled, or it would be compiled a second time."""

    def wait() -> Answer:
        if ctx.desk.compiling:
            ctx.desk.compiling.join()
        return work()

    return ctx.start(ctx.say("setup.compiling"), wait)


@routes.get("/setup/<any(centre, backup):step>")
def settings_step(step: str) -> str:
    return step_page(context(), step, f"{step}.html")


@routes.post("/setup/centre")
def save_centre() -> Answer:
    ctx = context()
    save(ctx, changes_in(request.form, ctx.config, ctx.config_path))
    return step_done(ctx, "centre")


@routes.post("/setup/backup")
def finish() -> Answer:
    """End the set-up with a first backup, so that she hears at once of a bad folder."""
    ctx = context()
    folder = save(ctx, changes_in(request.form, ctx.config, ctx.config_path)).backup.dir

    def end() -> Answer:
        _mark_of(ctx.config_path).unlink(missing_ok=True)
        return go_to("/", ctx.say("setup.finished"))

    def work() -> Answer:
        if folder:
            back_up(ctx.config_path, folder)
        return after_compiling(ctx, end)

    return ctx.start(ctx.say("settings.backing_up" if folder else "desk.saving"), work)


def _mark_of(config_path: Path) -> Path:
    return config_path.with_name(_MARK)
