"""GeoJSON as RFC 7946 has it: one geometry type a file, and flat properties."""

import datetime as dt
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .layers import Layer, routes_layer, stops_layer
from .tables import column_type
from .view import CAREGIVERS_FOLDER, PlanView

# GDAL reads a column of notes like "08:30 ring first" as times, and drops the words.
# An invisible first character keeps them text. Ids are keys, so they are never changed.
_FREE_TEXT = {"name", "caregiver_name", "address", "phone", "notes", "care"}
_LIKE_A_TIME = re.compile(r"\s*\d+(:\d|[-/]\d\d?[-/]\d)", re.ASCII)
_WORD_JOINER = "\u2060"


def write_geojson(folder: Path, view: PlanView) -> None:
    all_legs, all_stops = [], []
    for route in view.routes:
        stem = route.caregiver.file_stem
        legs = _features(routes_layer([route]))
        stops = _features(stops_layer(view, [route]))
        _write(folder / CAREGIVERS_FOLDER / f"{stem}.route.geojson", legs, view)
        _write(folder / CAREGIVERS_FOLDER / f"{stem}.stops.geojson", stops, view)
        all_legs += legs
        all_stops += stops
    _write(folder / "routes.geojson", all_legs, view)
    _write(folder / "stops.geojson", all_stops, view)


def _features(layer: Layer) -> list[str]:
    table = layer.table
    columns = [_as_json(column, table.values(column)) for column in table.columns]
    return [
        _json(
            {
                "type": "Feature",
                "properties": dict(zip(table.columns, row, strict=True)),
                "geometry": {
                    "type": layer.geometry_type,
                    "coordinates": np.asarray(coordinates).tolist(),
                },
            }
        )
        for *row, coordinates in zip(*columns, layer.coordinates, strict=True)
    ]


def _as_json(column: str, values: list[Any]) -> list[Any]:
    if column_type(column) is dt.datetime:
        return [time.isoformat(timespec="seconds") for time in values]
    if column in _FREE_TEXT and all(map(_LIKE_A_TIME.match, values)):
        return [_WORD_JOINER + text for text in values]
    return values


def _write(path: Path, features: Sequence[str], view: PlanView) -> None:
    """Write one feature a line, so that the file can be read and searched as text."""
    credit = _json(view.credit)  # web maps show `attribution`, and GDAL `description`
    head = f'{{"type":"FeatureCollection","attribution":{credit},"description":{credit},'
    path.write_text(head + '"features":[\n' + ",\n".join(features) + "\n]}\n", encoding="utf-8")


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
