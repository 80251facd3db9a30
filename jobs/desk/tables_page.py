"""The page that shows what was read from the tables, and what is wrong with them."""

from flask import Blueprint, request

from jobs.planning.inputs import read_inputs
from jobs.storage.stored_days import stored_days

from .context import context
from .entered import last_entries, not_in_the_tables
from .patients import corrections
from .tables import read_tables
from .wording import events_in_words

routes = Blueprint("tables", __name__)

_ENTRIES_LISTED = 20


@routes.get("/tables")
def tables() -> str:
    ctx = context()
    days = stored_days(ctx.config)
    is_usable = read_tables(ctx.config, is_shown=True).is_usable
    entries = last_entries(days.log, _ENTRIES_LISTED)
    return ctx.page(
        "tables.html",
        corrections=corrections(days) if is_usable else [],
        entered=not_in_the_tables(days, read_inputs(ctx.config)) if is_usable else [],
        entries=[(entry, events_in_words(entry.events, ctx.names, ctx.say)) for entry in entries],
        log_warnings=days.log.warnings,
        every_row="all" in request.args,
    )
