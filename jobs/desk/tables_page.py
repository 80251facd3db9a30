"""What was read from her tables, and what is wrong with them."""

from flask import Blueprint

from jobs.planning.inputs import read_inputs
from jobs.planning.sources import corrections
from jobs.storage.care_log import read_log

from .context import context
from .tables import read_tables

routes = Blueprint("tables", __name__)


@routes.get("/tables")
def tables() -> str:
    ctx = context()
    log = read_log(ctx.config.output.dir)
    is_usable = read_tables(ctx.config).is_usable
    found = corrections(read_inputs(ctx.config), log) if is_usable else []
    return ctx.page("tables.html", corrections=found, log_warnings=log.warnings)
