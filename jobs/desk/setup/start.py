"""The start page of a desk that was given no config, and the four ways on from it."""

import datetime as dt
from pathlib import Path

from flask import Blueprint, abort, redirect, request
from platformdirs import user_data_path
from werkzeug import Response

from hhc_planner import InputError
from jobs.config import Config, load_config
from jobs.config.editing import edited, save_changes, write_config
from jobs.config.loading import parse_config, plain_toml
from jobs.config.recent import recent_centres, remember_centre
from jobs.desk.context import BareContext, bare_context, current_desk
from jobs.desk.file_browser import centre_folder_in, typed_path, usual_centre_folder
from jobs.desk.settings.form import changes_in, refusals_worded
from jobs.desk.tasks import Answer, go_to
from jobs.messages.catalogue import Message, message_of
from jobs.planning.pipeline import plan_day
from jobs.starter import template, write_launcher
from jobs.starter.demo import write_demo
from jobs.storage.backup import restore
from jobs.storage.publishing import published_days
from jobs.storage.risks import syncing_service

from .steps import STEPS, after_compiling, mark_step, unfinished_step

routes = Blueprint("start", __name__)

_CONFIG = "config.toml"
_LANGUAGES = ("en", "th")


@routes.before_app_request
def lead_to_set_up() -> Response | None:
    """Send the first page to the start page or to the next step, until the set-up is over."""
    desk = current_desk()
    if request.path != "/":
        return None
    if desk.chooses_centre and _why_not_open() is not None:
        return redirect(f"/setup?language={request.accept_languages.best_match(_LANGUAGES, 'en')}")
    step = unfinished_step(desk)
    return redirect(f"/setup/{step}") if step else None


@routes.before_request
def require_choice() -> None:
    """Hide these pages from a desk that was started for one config, and would return to it."""
    if not current_desk().chooses_centre:
        abort(404)


@routes.get("/setup")
def start_page() -> str:
    desk, trouble = current_desk(), _why_not_open()
    if trouble is not None and request.args.get("language") in _LANGUAGES:
        desk.language = request.args["language"]
    is_open = trouble is None
    others = [path for path in recent_centres() if path != desk.config_path and path.is_file()]
    return bare_context().render(
        "setup/start.html", is_open=is_open, trouble=trouble, recent=others
    )


@routes.get("/setup/new")
def new_centre_page() -> str:
    ctx = bare_context()
    config = _starter_config(Path(_CONFIG)).changed("output", language=ctx.say.language)
    config = config.changed("rules", government_holidays="TH")
    values = {"config": config, "folder": usual_centre_folder(), "steps": STEPS, "step": "centre"}
    return ctx.render("setup/centre.html", **values)


@routes.post("/setup/new")
def create_centre() -> Answer:
    """Write a new centre's config from the form, and open it."""
    ctx, folder = bare_context(), _path_field("folder")
    path = folder / _CONFIG
    starter = _starter_config(path)
    with refusals_worded():
        text = plain_toml(edited(template(_CONFIG), changes_in(request.form, starter, path)))
        parse_config(text, path)
    if question := _warning_if_synced(ctx, folder):
        return question
    try:
        if path.exists() or starter.output.dir.exists():
            raise InputError(Message("setup.folder_taken", folder=str(folder)))
        folder.mkdir(parents=True, exist_ok=True)
        mark_step(path, STEPS[1])
        write_config(path, text)
        write_launcher(folder)
    except OSError as error:
        message = Message("setup.folder_unwritable", folder=str(folder), why=error.strerror)
        raise InputError(message) from error
    return _open(ctx, path)


@routes.get("/setup/restore")
def restore_page() -> str:
    return bare_context().render("setup/restore.html", folder=centre_folder_in(Path.home()))


@routes.post("/setup/restore")
def restore_centre() -> Answer:
    ctx, backup, folder = bare_context(), _path_field("backup"), _path_field("folder")

    def work() -> Answer:
        path, made = restore(backup, folder)
        write_launcher(path.parent)
        text = ctx.say("setup.restored", date=made.date(), time=f"{made:%H:%M}")
        return go_to("/", text) | _open(ctx, path)

    return _warning_if_synced(ctx, folder) or ctx.start(ctx.say("setup.restoring"), work)


@routes.get("/setup/open")
def open_page() -> str:
    return bare_context().render("setup/open.html")


@routes.post("/setup/open")
def open_centre() -> Answer:
    path = _path_field("config")
    path = path / _CONFIG if path.is_dir() else path
    if not path.is_file():
        raise InputError(Message("setup.no_centre_there", file=str(path)))
    return _open(bare_context(), path)


@routes.post("/setup/demo")
def open_demo() -> Answer:
    """Open today's demo. An older one would show nothing but overdue visits."""
    ctx = bare_context()
    today = dt.datetime.now().astimezone().date()
    path = user_data_path("hhc-planner", appauthor=False) / "demos" / str(today) / _CONFIG

    def work() -> Answer:
        if not path.exists():
            write_demo(path.parent)
        config = save_changes(path, {("output", "language"): ctx.say.language})
        if not published_days(config.output.dir):
            plan_day(config, config.today() + dt.timedelta(days=1))
        ctx.desk.open(path, is_demo=True)
        return {"go": "/"}

    return after_compiling(ctx, lambda: ctx.start(ctx.say("desk.planning"), work))


def _open(ctx: BareContext, config_path: Path) -> Answer:
    load_config(config_path)
    ctx.desk.open(config_path)
    try:
        remember_centre(config_path)
    except OSError as error:
        return go_to("/", ctx.say("setup.not_remembered", why=error.strerror), "warning")
    return {"go": "/"}


def _why_not_open() -> str | None:
    """Why no centre is open: None if one is, and "" if there has never been one."""
    desk = current_desk()
    if desk.config_path is None:
        return ""
    if not desk.config_path.exists():
        return Message("setup.last_centre_gone", folder=str(desk.config_path.parent))
    try:
        desk.read_config()
    except InputError as error:
        return message_of(error)
    return None


def _starter_config(path: Path) -> Config:
    return parse_config(template(_CONFIG), path)


def _path_field(name: str) -> Path:
    text = request.form[name].strip()
    if not text or not text.isprintable():
        raise InputError(Message("desk.empty_field", field=Message(f"setup.{name}")))
    return typed_path(text, Path.home())


def _warning_if_synced(ctx: BareContext, folder: Path) -> Answer | None:
    """Ask before using a folder that a cloud syncs, since leaving it later is more trouble."""
    if "anyway" in request.form or not (service := syncing_service(folder)):
        return None
    return {"html": ctx.render("setup/synced.html", service=service, action=request.path)}
