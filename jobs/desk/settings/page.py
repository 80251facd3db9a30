"""The Settings page and its buttons."""

from flask import Blueprint, request

from hhc_planner import InputError
from jobs.config import Config
from jobs.desk.context import TEMPLATES, Context, context
from jobs.desk.tasks import Answer, go_to
from jobs.messages.catalogue import Message
from jobs.messages.wording import Wording
from jobs.storage.backup import back_up, last_backup

from .form import changes_in, save
from .links import advice_labels, advice_links
from .table import GROUPS, SETTINGS

routes = Blueprint("settings", __name__)
TEMPLATES.globals.update(
    settings=SETTINGS, advice_links=advice_links(), advice_labels=advice_labels()
)


@routes.get("/settings")
def page() -> str:
    ctx = context()
    last = last_backup(ctx.config.output.dir)
    return ctx.page("settings/page.html", groups=GROUPS, last_backup=last)


@routes.post("/settings")
def save_settings() -> Answer:
    ctx = context()
    config = _save_form(ctx)
    say = Wording(config.output.language)
    # The coordinator should see how a new file is read, before a plan depends on it.
    for table in ("patients", "caregivers"):
        if getattr(config.inputs, table) != getattr(ctx.config.inputs, table):
            return go_to(f"/setup/{table}", say("settings.check_new_file"))
    return go_to("/settings", say("settings.saved"))


@routes.post("/settings/<any(patients, caregivers, map):step>")
def save_and_go_to(step: str) -> Answer:
    _save_form(context())
    return {"go": f"/setup/{step}"}


@routes.post("/settings/backup")
def back_up_now() -> Answer:
    ctx = context()
    if not (folder := _save_form(ctx).backup.dir):
        raise InputError(Message("desk.empty_field", field=Message("settings.backup_dir")))

    def work() -> Answer:
        path = back_up(ctx.config_path, folder)
        return go_to("/settings", ctx.say("settings.backed_up", file=str(path)))

    return ctx.start(ctx.say("settings.backing_up"), work)


def _save_form(ctx: Context) -> Config:
    return save(ctx, changes_in(request.form, ctx.config, ctx.config_path))
