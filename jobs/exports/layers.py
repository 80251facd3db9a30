"""The day as map layers, for GeoJSON and the GeoPackage."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .tables import UNASSIGNED_COLUMNS, OutputTable, Row, leg_rows, stop_rows, visit_row
from .view import PlanView, RouteView

_LEG_COLUMNS = (
    "caregiver_id", "caregiver_name", "order", "visit_id", "patient_id", "name", "depart",
    "arrival", "travel_min", "travel_km", "straight", "colour",
)  # fmt: skip
_STOP_COLUMNS = (
    "caregiver_id", "caregiver_name", "order", "visit_id", "patient_id", "name", "arrival",
    "start", "end", "earliest", "latest", "duration_min", "travel_min", "travel_km",
    "waiting_min", "address", "phone", "notes", "skills", "partner_id", "colour",
    "outcome", "late_min", "care",
)  # fmt: skip


@dataclass(frozen=True)
class Layer:
    name: str
    geometry_type: Literal["Point", "LineString"]
    table: OutputTable
    coordinates: Sequence[ArrayLike | None]  # longitude first; None where a row has no position


def routes_layer(routes: Sequence[RouteView]) -> Layer:
    rows = (row for route in routes for row in leg_rows(route))
    lines = [np.round(leg.points, 7) for route in routes for leg in route.legs]
    return Layer("routes", "LineString", OutputTable.of(_LEG_COLUMNS, rows), lines)


def stops_layer(view: PlanView, routes: Sequence[RouteView]) -> Layer:
    # Readers guess GeoJSON types from the values, so an open window gets the day's bounds.
    day_start = view.midnight
    day_end = day_start + dt.timedelta(hours=23, minutes=59, seconds=59)
    rows = (
        {**row, "earliest": row["earliest"] or day_start, "latest": row["latest"] or day_end}
        for route in routes
        for row in stop_rows(route)
    )
    return _points("stops", _STOP_COLUMNS, rows)


def unassigned_layer(view: PlanView) -> Layer:
    return _points("unassigned", UNASSIGNED_COLUMNS, map(visit_row, view.plan.unassigned))


def centre_layer(view: PlanView) -> Layer:
    return _points("centre", ("name",), [vars(view.plan.centre)])


def streets_layer(view: PlanView) -> Layer:
    rows = ({"name": street.name, "road_class": street.road_class} for street in view.streets)
    lines = [street.points for street in view.streets]
    return Layer("streets", "LineString", OutputTable.of(("name", "road_class"), rows), lines)


def _points(name: str, columns: Sequence[str], rows: Iterable[Row]) -> Layer:
    rows = list(rows)
    positions = [None if None in (r["lon"], r["lat"]) else (r["lon"], r["lat"]) for r in rows]
    return Layer(name, "Point", OutputTable.of(columns, rows), positions)
