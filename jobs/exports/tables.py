"""The day as rows and columns. A column has one type, in every file that holds it."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import fmean
from typing import Any

from jobs.storage.plan_file import RouteRecord, VisitRecord

from .view import PlanView, RouteView

Row = Mapping[str, Any]

_TYPES: dict[str, type] = {
    **dict.fromkeys(
        ("order", "visits", "repeat_visits", "familiar_visits", "priority", "staff"), int
    ),
    **dict.fromkeys(("lat", "lon", "demand", "on_time_chance"), float),
    **dict.fromkeys(
        ("depart", "arrival", "start", "end", "return", "earliest", "latest"), dt.datetime
    ),
    **dict.fromkeys(("shift_start", "shift_end", "break_start", "break_end"), dt.datetime),
    **dict.fromkeys(("expected_from", "expected_until"), dt.datetime),
    "due": dt.date,
    "straight": bool,
}
_DECIMALS = {"min": 1, "km": 2, "lat": 7, "lon": 7, "demand": 6, "chance": 3}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@cache
def column_type(column: str) -> type:
    return float if column.endswith(("_min", "_km")) else _TYPES.get(column, str)


def printable(text: str) -> str:
    """Replace each control character, which XML and GDAL cannot carry, with a space."""
    return _NOT_IN_XML.sub(" ", text)


@dataclass(frozen=True)
class OutputTable:
    """Typed cells, ready for a CSV file, a worksheet or a map layer."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]  # a missing text is "", any other missing value None

    @classmethod
    def of(cls, columns: Sequence[str], rows: Iterable[Row]) -> "OutputTable":
        return cls(columns, [[_cell(column, row[column]) for column in columns] for row in rows])

    def values(self, column: str) -> list[Any]:
        index = self.columns.index(column)
        return [row[index] for row in self.rows]

    def with_times(self, shown: Callable[[dt.datetime], Any]) -> "OutputTable":
        """Return the table with each of its times turned into what `shown` makes of it."""
        rows = [[shown(v) if isinstance(v, dt.datetime) else v for v in row] for row in self.rows]
        return OutputTable(self.columns, rows)


def _cell(column: str, value: Any) -> Any:
    kind = column_type(column)
    if kind is str:
        return printable(", ".join(value) if isinstance(value, list) else value or "")
    if kind is float and value is not None:
        return round(float(value), _DECIMALS[column.rpartition("_")[2]]) + 0.0  # never -0.0
    return value


SUMMARY_COLUMNS = (
    "caregiver_id", "name", "visits", "shift_start", "shift_end", "depart", "return",
    "break_start", "break_end", "care_min", "travel_min", "waiting_min", "completion_min",
    "travel_km", "work_min", "work_over_mean_min", "repeat_visits", "familiar_visits", "file",
    "break_min", "buffer_min", "busy_min", "overtime_min", "on_time_chance", "vehicle",
)  # fmt: skip
STOP_COLUMNS = (
    "order", "visit_id", "patient_id", "name", "arrival", "start", "end", "earliest", "latest",
    "duration_min", "travel_min", "travel_km", "waiting_min", "slack_min", "address", "phone",
    "notes", "skills", "partner_id", "caregiver_id", "lat", "lon", "outcome", "late_min",
    "on_time_chance", "expected_from", "expected_until", "windows", "after", "care",
)  # fmt: skip
UNASSIGNED_COLUMNS = (
    "visit_id", "patient_id", "name", "reason", "detail", "priority", "earliest", "latest",
    "duration_min", "skills", "staff", "address", "phone", "notes", "lat", "lon", "windows",
    "after", "care",
)  # fmt: skip
_OVERDUE_COLUMNS = ("visit_id", "patient_id", "name", "due", "skills", "notes", "care")
_OFF_ROUTE_COLUMNS = (
    "visit_id", "patient_id", "name", "outcome", "caregiver_id", "start", "reason", "skills",
    "notes", "care",
)  # fmt: skip


def summary_table(view: PlanView) -> OutputTable:
    mean_work_min = fmean([route.work_min for route in view.routes] or [0])
    return OutputTable.of(SUMMARY_COLUMNS, (_summary_row(r, mean_work_min) for r in view.routes))


def stops_table(route: RouteView) -> OutputTable:
    return OutputTable.of(STOP_COLUMNS, stop_rows(route))


def unassigned_table(view: PlanView) -> OutputTable:
    return OutputTable.of(UNASSIGNED_COLUMNS, map(visit_row, view.plan.unassigned))


def overdue_table(view: PlanView) -> OutputTable:
    return OutputTable.of(_OVERDUE_COLUMNS, map(vars, view.plan.overdue))


def off_route_table(view: PlanView) -> OutputTable:
    return OutputTable.of(_OFF_ROUTE_COLUMNS, map(vars, view.plan.off_route))


def _summary_row(route: RouteView, mean_work_min: float) -> Row:
    record = route.record
    return vars(record) | {
        "visits": len(record.stops),
        "return": record.return_,
        "break_start": record.breaks[0].start if record.breaks else None,
        "break_end": record.breaks[0].end if record.breaks else None,
        "work_min": route.work_min,
        "work_over_mean_min": route.work_min - mean_work_min,
        "repeat_visits": route.repeat_visits,
        "familiar_visits": route.familiar_visits,
        "file": route.caregiver.file_stem,
    }


def visit_row(visit: VisitRecord) -> dict[str, Any]:
    windows = [f"{window.earliest:%H:%M}-{window.latest:%H:%M}" for window in visit.windows]
    return vars(visit) | {"windows": windows}


def stop_rows(route: RouteView) -> Iterator[Row]:
    for order, stop in enumerate(route.record.stops, 1):
        yield visit_row(stop) | _whose(route) | {"order": order}


def leg_rows(route: RouteView) -> Iterator[Row]:
    """Yield a row for the leg to each stop, and one for the leg back, which leads to no visit."""
    record = route.record
    way_back = {
        **dict.fromkeys(("visit_id", "patient_id", "name"), ""),
        "arrival": record.return_,
        "travel_min": record.return_travel_min,
        "travel_km": record.return_travel_km,
    }
    ends: list[dict[str, Any]] = [*map(vars, record.stops), way_back]
    departures = _departures(record)
    for index, (end, leg) in enumerate(zip(ends, route.legs, strict=True)):
        depart = departures.get(index, end["arrival"])  # at one door, there may be no drive
        yield end | _whose(route) | {"order": index + 1, "depart": depart, "straight": leg.straight}


def _departures(route: RouteRecord) -> dict[int, dt.datetime]:
    """Return when the first drive of each leg begins, by the leg's index."""
    departures: dict[int, dt.datetime] = {}
    leg = 0
    for step in route.steps:
        if step.kind == "drive":
            departures.setdefault(leg, step.start)
        leg += step.kind == "visit"
    return departures


def _whose(route: RouteView) -> dict[str, Any]:
    caregiver = route.caregiver
    return {
        "caregiver_id": caregiver.caregiver_id,
        "caregiver_name": caregiver.name,
        "colour": caregiver.colour,
    }
