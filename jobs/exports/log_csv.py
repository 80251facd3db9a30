"""The care log as a table, whose first columns are those that `record --file` reads."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from zoneinfo import ZoneInfo

from hhc_planner._care import clock
from hhc_planner._ledger import UNKNOWN
from jobs.storage.care_log import Entry

from .csvs import as_text

COLUMNS = (
    "date", "visit_id", "patient_id", "outcome", "start", "end", "caregiver_id", "reason",
    "entry", "logged", "event", "undone", "details", "author",
)  # fmt: skip


def write_log_csv(path: Path, entries: Iterable[Entry], zone: ZoneInfo) -> int:
    """Write a row for each event, and return the number of rows."""
    rows = [row for entry in entries for row in _rows(entry, zone)]
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows({name: as_text(value) for name, value in row.items()} for row in rows)
    return len(rows)


def _rows(entry: Entry, zone: ZoneInfo) -> Iterator[dict[str, object]]:
    stamp = {
        "entry": entry.number,
        "logged": f"{entry.logged.astimezone(zone):%Y-%m-%d %H:%M:%S}",
        "undone": "yes" if entry.is_undone else "",
        "author": "" if entry.author == UNKNOWN else " ".join(filter(None, entry.author)),
    }
    if entry.undoes:
        yield {**stamp, "event": "undo", "details": f"entry: {entry.undoes}"}
    for date, event in entry.events:
        values = dict(
            _shown(*item) for item in asdict(event).items() if item[1] not in (None, "", ())
        )
        if values.get("outcome") != "missed":
            values.pop("retry", None)
        row = {name: values.pop(name) for name in COLUMNS if name in values}
        details = "; ".join(f"{name}: {value}" for name, value in values.items() if name != "kind")
        yield {**stamp, **row, "date": date, "event": event.kind, "details": details}


def _shown(name: str, value: object) -> tuple[str, object]:
    """Turn an event's field into a column and its value, with seconds as HH:MM or minutes."""
    if isinstance(value, tuple):
        column = "caregiver_id" if name == "caregiver_ids" else name
        return column, ", ".join(map(str, value))
    if not name.endswith("_s") or not isinstance(value, float | int):
        return name, value
    return ("duration_min", value / 60) if name == "duration_s" else (name[:-2], clock(value))
