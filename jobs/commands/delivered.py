"""`hhc-planner delivered`: sum up a period's care, as a page and a workbook or as JSON."""

import datetime as dt
import json
from pathlib import Path

from hhc_planner import InputError
from jobs.delivered import Delivered, delivered_care, month_end
from jobs.exports.delivered import delivered_json, delivered_page, write_delivered_workbook
from jobs.messages.console import warn
from jobs.messages.errors import Exit, JobError
from jobs.messages.wording import Wording
from jobs.storage.publishing.disk import is_in_use

from .flags import configured

_FOLDER = "delivered"


def run(
    config_path: Path,
    out: Path | None,
    month: dt.date | None,
    first: dt.date | None,
    last: dt.date | None,
    language: str | None,
    as_json: bool,
) -> Exit:
    config = configured(config_path, out)
    delivered = delivered_care(config, *_period(month, first, last, config.today()))
    for notice in delivered.warnings:
        warn(notice.message)
    if not delivered.planned_days:
        warn(f"{config.output.dir} has no plan from {delivered.first} to {delivered.last}.")
    if as_json:
        print(json.dumps(delivered_json(delivered), ensure_ascii=False))
    else:
        files = _write(config.output.dir, delivered, Wording(language or config.output.language))
        print(_summary(delivered), *files, sep="\n")
    return Exit.ATTENTION if delivered.warnings else Exit.DONE


def _period(
    month: dt.date | None, first: dt.date | None, last: dt.date | None, today: dt.date
) -> tuple[dt.date, dt.date]:
    """The first and the last day that the flags ask for. By default, they are this month's."""
    if first is None and last is None:
        first = (month or today).replace(day=1)
        return first, month_end(first)
    if month:
        raise InputError("Give either --month, or --from and --to.")
    first, last = first or (last or today).replace(day=1), last or today
    if last < first:
        raise InputError(f"The period ends on {last}, before {first}. Give a later --to.")
    return first, last


def _write(out_dir: Path, delivered: Delivered, say: Wording) -> list[Path]:
    """Write the page and the workbook, and return their paths."""
    first, last = delivered.first, delivered.last
    name = f"{first:%Y-%m}" if delivered.is_a_month else f"{first}_{last}"
    page, workbook = (out_dir / _FOLDER / f"{name}.{suffix}" for suffix in ("html", "xlsx"))
    page.parent.mkdir(parents=True, exist_ok=True)
    try:
        write_delivered_workbook(workbook, delivered, say)
    except OSError as error:
        if not (is_in_use(error) and workbook.exists()):
            raise
        raise JobError(f"{workbook} cannot be replaced. If it is open, close it.") from error
    page.write_text(delivered_page(delivered, say), encoding="utf-8")
    return [page, workbook]


def _summary(delivered: Delivered) -> str:
    counts = ", ".join(
        f"{sum(getattr(patient, name) for patient in delivered.patients)} {name}"
        for name in ("ordered", "done", "assumed", "missed", "unassigned", "not_made", "owed")
    ).replace("_", " ")
    return f"{delivered.first} to {delivered.last}: {counts}."
