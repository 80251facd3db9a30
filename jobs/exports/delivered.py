"""The delivered care as a page, as a workbook and as JSON."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from jobs.delivered import Delivered
from jobs.delivered.at_door import VisitAtDoor
from jobs.delivered.estimates import RowDuration
from jobs.delivered.patients import PatientTotal
from jobs.messages.wording import Wording

from .rendering import render
from .tables import OutputTable
from .workbook import Worksheet, write_tables


def delivered_page(delivered: Delivered, say: Wording) -> str:
    return render("delivered/page.html", delivered=delivered, say=say)


def delivered_json(delivered: Delivered) -> dict[str, Any]:
    return {
        "from": str(delivered.first),
        "to": str(delivered.last),
        "patients": [patient._asdict() for patient in delivered.patients],
        "caregivers": [caregiver._asdict() for caregiver in delivered.caregivers],
        "at_door": [visit._asdict() | {"date": str(visit.date)} for visit in delivered.at_door],
        "durations": [row._asdict() for row in delivered.durations],
        "recorded_times": delivered.estimates._asdict(),
        "warnings": [{"code": each.code, "message": each.message} for each in delivered.warnings],
    }


def write_delivered_workbook(target: Path | BinaryIO, delivered: Delivered, say: Wording) -> None:
    def sheet(name: str, columns: str, records: Iterable[Any]) -> Worksheet:
        headers = [say(f"delivered.{column}") for column in columns.split()]
        rows = [[_cell(record, column) for column in columns.split()] for record in records]
        return Worksheet(say(f"delivered.{name}"), OutputTable(headers, rows))

    work = "visits care_h travel_h travel_km"
    sheets = [
        sheet("patients", " ".join(PatientTotal._fields), delivered.patients),
        sheet("caregivers", f"caregiver_id name days {work}", delivered.caregivers),
        sheet("by_day", f"caregiver_id name date vehicle {work}", delivered.caregiver_days),
        sheet("durations", " ".join([*RowDuration._fields, "difference_min"]), delivered.durations),
        Worksheet(say("delivered.notes"), _notes(delivered, say)),
    ]
    if delivered.at_door:
        sheets.append(sheet("at_door", " ".join(VisitAtDoor._fields), delivered.at_door))
    write_tables(target, sheets, f"{delivered.first} – {delivered.last}")


def _cell(record: Any, column: str) -> Any:
    """Read a column from a record. A column in hours is worked out from the field in minutes."""
    if column.endswith("_h"):
        return round(getattr(record, column.removesuffix("_h") + "_min") / 60, 2)
    return getattr(record, column)


def _notes(delivered: Delivered, say: Wording) -> OutputTable:
    """Return the period, the estimates and the notes, for a reader who has only the workbook."""
    rows: list[Sequence[Any]] = [
        (say("delivered.from"), delivered.first),
        (say("delivered.to"), delivered.last),
    ]
    figures = delivered.estimates._asdict()
    rows += [(say(f"delivered.{n}"), v) for n, v in figures.items() if n != "traffic"]
    sentences = [say(f"delivered.{name}_note") for name in ("patients", "caregivers")]
    sentences += [say.text(notice.text) for notice in delivered.warnings]
    rows += [(sentence, None) for sentence in sentences]
    return OutputTable([say("delivered.title"), delivered.centre], rows)
