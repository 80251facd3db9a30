"""`hhc-planner check`: read the tables as `plan` would, and list every problem.

`reading` makes a `TableCheck` of the tables, with the counts from `coming_days`, so begin there.
This module prints it, with `read_back` for the rows' sentences and `table_json` for their fields.
"""

import datetime as dt
import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from hhc_planner import EndedRow
from jobs.messages import console
from jobs.messages.errors import Exit
from jobs.messages.wording import Wording
from jobs.planning.table_findings import is_unread_absence

from .coming_days import ComingDay
from .read_back import read_back_json, read_back_lines
from .reading import TableCheck, check_tables
from .table_json import caregiver_json, visit_json


def run(
    config_path: Path | None,
    patients: Path | None,
    caregivers: Path | None,
    day: dt.date | None,
    as_json: bool,
    every_row: bool = False,
) -> Exit:
    report = check_tables(config_path, patients, caregivers, day)
    _show(report, as_json, every_row)
    if report.refusals:
        return Exit.BAD_INPUT
    is_grave = any(each.severity == "error" or is_unread_absence(each) for each in report.findings)
    return Exit.ATTENTION if is_grave else Exit.DONE


def _as_json(report: TableCheck, every_row: bool) -> str:
    def ended(rows: list[tuple[str, EndedRow]]) -> list[dict[str, object]]:
        return [{"file": file} | asdict(row) for file, row in rows]

    document = {
        "visits": list(map(visit_json, report.visits)),
        "caregivers": list(map(caregiver_json, report.caregivers)),
        "problems": list(map(asdict, report.refusals + report.problems())),
        "notes": report.notes() + [row.detail for _, row in report.set_aside + report.ending],
        "set_aside": ended(report.set_aside),
        "ending": ended(report.ending),
        "coming_days": list(map(asdict, report.coming.days)),
        "overdue": [each.model_dump(mode="json") for each in report.coming.overdue],
        **read_back_json(report.read_back, Wording(report.language), every_row),
    }
    return json.dumps(document, ensure_ascii=False, default=dt.date.isoformat)


def _as_lines(report: TableCheck, every_row: bool) -> Iterator[str]:
    if report.read_back:
        yield from read_back_lines(report.read_back, Wording(report.language), every_row)
    for each in report.coming.overdue:
        yield f"Overdue: {f'{each.visit_id} {each.name}'.strip()}, due {each.due:%a %Y-%m-%d}"
    for problem in report.problems():
        yield f"{'Rejected' if problem.severity == 'error' else 'Warning'}: {problem}"
    yield from (f"Set aside: {row.detail}" for _, row in report.set_aside)
    yield from (f"Ends: {row.detail}" for _, row in report.ending)
    yield from report.summary
    if not (report.problems() or report.refusals or report.coming.overdue):
        yield "No problems found."
    yield from map(_day_line, report.coming.days)


def _day_line(day: ComingDay) -> str:
    counts = []
    if day.visits_due is not None:
        chosen = (
            f" ({day.visits_by_choice:,} may move to other days)" if day.visits_by_choice else ""
        )
        counts.append(f"{console.counted(day.visits_due, 'visit')} due{chosen}")
    if day.on_duty is not None:
        counts.append(f"{console.counted(day.on_duty, 'caregiver')} on duty")
    if not day.is_open:
        counts.append("the centre is closed")
    return f"{day.date:%A} {day.date}: {', '.join(counts)}"


def _show(report: TableCheck, as_json: bool, every_row: bool) -> None:
    for note in report.notes():
        console.say(f"Note: {note}")
    for line in [_as_json(report, every_row)] if as_json else _as_lines(report, every_row):
        print(line)
    for refusal in report.refusals:
        console.fail(refusal.message)
