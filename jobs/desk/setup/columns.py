"""The steps in which the coordinator picks a table's sheets, and says what its columns mean."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, request

from hhc_planner import InputError
from hhc_planner._tables import (
    ALL_SHEETS,
    CAREGIVERS,
    DAY_COLUMNS,
    PATIENTS,
    FilePreview,
    PreviewColumn,
    Schema,
    TableOptions,
    day_label,
    folded,
    preview_file,
    sheets_read_unasked,
)
from jobs.config import Config
from jobs.config.editing import edited
from jobs.config.loading import config_text, parse_config
from jobs.desk.context import context
from jobs.desk.settings.form import changes_in, save
from jobs.desk.tables import read_tables
from jobs.desk.tasks import Answer, go_to
from jobs.messages.catalogue import Message, message_of
from jobs.messages.wording import Wording
from jobs.planning.inputs import EitherTable, caregivers_table, patients_table, why_unusable
from jobs.starter.workbook import is_example

from .steps import step_done, step_page
from .workbook import SPREADSHEETS

routes = Blueprint("columns", __name__)

_SCHEMAS = {"patients": PATIENTS, "caregivers": CAREGIVERS}
_NOT_READ = "-"
# These lead the list of meanings, and have words of their own in `setup.toml`.
_USUAL = (
    *("patient_id", "caregiver_id", "name", "location", "lat", "lon", "duration_min", "frequency"),
    *("days", "date", "window", "shift", "days_off", "skills", "care", "status", "notes"),
)


class _Source(NamedTuple):
    """One table's file, and what the config says of it."""

    path: Path
    schema: Schema
    options: TableOptions


@routes.get("/setup/<any(patients, caregivers):table>")
def columns_step(table: str) -> str:
    """Show how a table's sheets and columns are read, for her to correct.

    Sheets that she has only just ticked come in the address, and are saved with the columns.
    """
    ctx = context()
    config, ticked = ctx.config, request.args.getlist("sheet")
    config = config.changed("inputs", **{f"{table}_sheet": tuple(ticked)}) if ticked else config
    source = _source(config, table)
    shown, found, trouble = None, None, ""
    try:
        shown = preview_file(*source)
        found = _read(config, table)
    except InputError as error:
        trouble = message_of(error)
    problems = [each for each in found.findings if each.severity != "note"] if found else []
    # The list of columns asks about these, in words that need no config.
    unread = [each for each in problems if each.code.startswith("layout.unread")]
    ids = [getattr(row, source.schema.id_column) for row in found.records] if found else []
    reads_days = DAY_COLUMNS not in source.options.columns
    return step_page(
        ctx,
        table,
        "columns.html",
        path=source.path,
        can_open=source.path.suffix.lower() in SPREADSHEETS and source.path.exists(),
        preview=shown,
        found=found,
        trouble=trouble,
        missing=_missing(shown, source.schema, ctx.say) if shown else [],
        problems=[each for each in problems if each not in unread],
        may_matter={each.column for each in unread},
        examples=sum(map(is_example, ids)),
        names_sheets=source.options.sheet not in (None, ALL_SHEETS),
        has_days=shown and (not reads_days or any(day_label(c.title) for c in shown.columns)),
        reads_days=reads_days,
        meanings=_meanings(source.schema, ctx.say),
        chosen_meaning=_chosen_meaning,
        id_of=_id_of,
    )


@routes.post("/setup/<any(patients, caregivers):table>")
def save_columns(table: str) -> Answer:
    """Save her sheets and meanings, and go on unless there is something she must see."""
    ctx, form = context(), request.form
    source, ticked = _source(ctx.config, table), form.getlist("sheet")
    shown = preview_file(*source._replace(options=replace(source.options, sheet=ticked)))
    if len(shown.sheets) > 1 and not ticked:
        raise InputError(Message("setup.no_sheet_ticked"))
    old = source.options.columns
    new = _remapped(old, _answers(shown), shown.columns, source.schema, ctx.say)
    if "days_asked" in form:
        new.pop(DAY_COLUMNS, None)
        new |= {} if "reads_days" in form else {DAY_COLUMNS: ""}
    changes = changes_in(form, ctx.config, ctx.config_path)
    for name in (name for name in [*old, *new] if old.get(name) != new.get(name)):
        changes["inputs", f"{source.schema.kind}_columns", name] = new.get(name)
    answered = parse_config(edited(config_text(ctx.config_path), changes), ctx.config_path)
    changes["inputs", f"{table}_sheet"] = _sheet_setting(_source(answered, table), shown, ticked)
    config = save(ctx, changes)
    if "stay" in form:
        return {"go": f"/setup/{table}"}
    if why := _why_look_again(config, table, was_read="was_read" in form):
        return go_to(f"/setup/{table}", ctx.say.text(why), "warning")
    return step_done(ctx, table)


def _answers(shown: FilePreview) -> dict[str, str]:
    """Each meaning that she has changed, by the column's header."""
    titles = {_id_of(column): column.title for column in shown.columns}
    rows = zip(*map(request.form.getlist, ("column", "was", "meaning")), strict=False)
    return {titles[its_id]: now for its_id, was, now in rows if now != was and its_id in titles}


def _id_of(column: PreviewColumn) -> str:
    """A short id for a column, since a questionnaire's headers would make the form too large."""
    return sha256(column.title.encode()).hexdigest()[:12]


def _source(config: Config, table: str) -> _Source:
    inputs, schema = config.inputs, _SCHEMAS[table]
    default_min = inputs.default_duration_min if schema is PATIENTS else None
    options = TableOptions(
        columns=getattr(inputs, f"{schema.kind}_columns"),
        sheet=getattr(inputs, f"{table}_sheet"),
        crs=inputs.crs,
        default_duration_s=default_min and default_min * 60,
        homes=inputs.homes if schema is PATIENTS else None,
    )
    return _Source(getattr(inputs, table), schema, options)


def _read(config: Config, table: str) -> EitherTable:
    if table == "caregivers":
        return caregivers_table(config.inputs.caregivers, config)
    return patients_table(config.inputs.patients, config, read_tables(config).caregivers)


def _why_look_again(config: Config, table: str, *, was_read: bool) -> str:
    """Why she should stay on this step, or "". Problems show only once a table can be read."""
    try:
        found = _read(config, table)
    except InputError:
        return Message("setup.not_readable_yet")
    if found.is_mostly_bad:
        return why_unusable(found)
    has_problems = any(each.severity != "note" for each in found.findings)
    return Message("setup.look_again") if has_problems and not was_read else ""


def _chosen_meaning(column: PreviewColumn) -> str:
    return _NOT_READ if column.is_dismissed else column.meaning or ""


def _remapped(
    old: Mapping[str, str],
    changed: Mapping[str, str],
    columns: Sequence[PreviewColumn],
    schema: Schema,
    say: Wording,
) -> dict[str, str]:
    """The config's columns with her answers. One that names a header that is gone is dropped."""
    standing = {folded(column.title) for column in columns} - set(map(folded, changed))
    mapping = {
        name: title
        for name, title in old.items()
        if (folded(title) in standing if title else folded(name) not in map(folded, changed))
    }
    for title, meaning in changed.items():
        if meaning == _NOT_READ:
            mapping[" ".join(title.lower().split())] = ""
        elif meaning in schema.aliases:
            rivals = [c.title for c in columns if changed.get(c.title, c.meaning) == meaning]
            if rivals[1:]:
                name = _name_of(meaning, schema, say)
                raise InputError(Message("setup.same_meaning", titles=rivals, meaning=name))
            mapping[meaning] = " ".join(title.split())
    return mapping


def _sheet_setting(
    source: _Source, shown: FilePreview, ticked: list[str]
) -> str | list[str] | None:
    """The config's value for her sheets. A list is avoided, as it would miss a new sheet."""
    if len(shown.sheets) < 2 or ticked == sheets_read_unasked(*source):
        return None
    return ALL_SHEETS if ticked == list(shown.sheets) else ticked


def _missing(shown: FilePreview, schema: Schema, say: Wording) -> list[str]:
    """The names of the columns that the table lacks. Latitude and longitude count as one."""
    lacks_position = {"lat", "lon"} <= set(shown.missing)
    names = ("location" if lacks_position and n in ("lat", "lon") else n for n in shown.missing)
    return [_name_of(name, schema, say) for name in dict.fromkeys(names)]


def _meanings(schema: Schema, say: Wording) -> dict[str, dict[str, str]]:
    """What she may say that a column means, as the two groups of a list."""
    usual = [name for name in _USUAL if name in schema.aliases]
    groups = {"usual": usual, "other": [name for name in schema.aliases if name not in usual]}
    return {
        group: {name: _name_of(name, schema, say) for name in names}
        for group, names in groups.items()
    }


def _name_of(column: str, schema: Schema, say: Wording) -> str:
    """A column's name in her language. A rare one goes by its first header."""
    if column in _USUAL:
        return say(f"setup.column_{column}")
    thai = (header for header in schema.headers(column) if re.search("[ก-๛]", header))
    return next(thai, column) if say.language == "th" else column.replace("_", " ").capitalize()
