"""The step in which the coordinator names her workbook, or has one made to fill in."""

import os
import subprocess
import sys
from itertools import count
from pathlib import Path

from flask import Blueprint, abort, request

from hhc_planner import InputError
from hhc_planner._tables import read_sheets
from jobs.config.mistakes import Key
from jobs.desk.context import Context, context
from jobs.desk.settings.form import changes_of, save
from jobs.desk.settings.table import SETTINGS
from jobs.desk.tasks import Answer, go_to
from jobs.messages.catalogue import Message
from jobs.starter.workbook import template_name, template_workbook

from .steps import step_done, step_page

routes = Blueprint("workbook", __name__)

SPREADSHEETS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv")  # nothing else is handed to the system
_TABLES = ("patients", "caregivers")


@routes.get("/setup/workbook")
def workbook_step() -> str:
    return step_page(context(), "workbook", "workbook.html")


@routes.post("/setup/workbook")
def use_own() -> Answer:
    ctx, patients = context(), request.form["inputs.patients"].strip()
    caregivers = request.form["inputs.caregivers"].strip() or patients
    _use(ctx, {"patients": patients, "caregivers": caregivers})
    return _on_to_columns(ctx)


@routes.post("/setup/template/<any(both, caregivers):which>")
def use_template(which: str) -> Answer:
    """Write an empty workbook beside the config, and use it for both tables or for one."""
    ctx, tables = context(), _TABLES if which == "both" else (which,)
    language = request.form.get("language", ctx.say.language)
    if language not in ("en", "th"):
        abort(400)
    content = template_workbook(language, tables, (ctx.config.centre.lat, ctx.config.centre.lon))
    path = _write_new(
        ctx.config_path.absolute().with_name(template_name(language, tables)), content
    )
    _use(ctx, dict.fromkeys(tables, str(path)))
    page = _on_to_columns(ctx)["go"] if which == "both" else f"/setup/{which}"
    return go_to(page, ctx.say("setup.made", file=str(path)))


@routes.post("/setup/<any(patients, caregivers):table>/open")
def open_in_excel(table: str) -> Answer:
    ctx = context()
    path: Path = getattr(ctx.config.inputs, table)
    if path.suffix.lower() not in SPREADSHEETS:
        abort(400)
    try:
        _open_as_by_double_click(path)
    except OSError as error:
        raise InputError(Message("setup.not_opened", file=str(path))) from error
    return go_to(f"/setup/{table}", ctx.say("setup.opened"), kind="")


def _on_to_columns(ctx: Context) -> Answer:
    """Go on to the columns, also after the set-up, so she sees how a new file is read."""
    step_done(ctx, "workbook")
    return {"go": "/setup/patients"}


def _use(ctx: Context, files: dict[str, str]) -> None:
    """Point the config at these files, and forget the old files' sheets and columns."""
    changes: dict[Key, object] = {}
    for table, text in files.items():
        change = changes_of(SETTINGS[f"inputs.{table}"], text, ctx.config, ctx.config_path)
        path = ctx.config_path.absolute().parent / str(change["inputs", table])
        read_sheets(path)  # what is no table at all is refused here
        if path != getattr(ctx.config.inputs, table):
            columns = f"{table.removesuffix('s')}_columns"
            old = [("inputs", columns, name) for name in getattr(ctx.config.inputs, columns)]
            changes |= {**change, **dict.fromkeys([("inputs", f"{table}_sheet"), *old])}
    save(ctx, changes)


def _write_new(wanted: Path, content: bytes) -> Path:
    """Write a file, under another name if that one is taken: she may have filled it in."""
    paths = (wanted.with_stem(f"{wanted.stem}-{n}") if n > 1 else wanted for n in count(1))
    path = next(path for path in paths if not path.exists())
    try:
        path.write_bytes(content)
    except OSError as error:
        message = Message("setup.folder_unwritable", folder=str(path.parent), why=error.strerror)
        raise InputError(message) from error
    return path


def _open_as_by_double_click(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    else:
        program = "open" if sys.platform == "darwin" else "xdg-open"
        quiet = subprocess.DEVNULL
        subprocess.Popen([program, path], stdout=quiet, stderr=quiet, start_new_session=True)
