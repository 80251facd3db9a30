"""GeoJSON as RFC 7946 has it: one geometry type a file, and flat properties."""

import datetime as dt
import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .day import CAREGIVERS_FOLDER, Day
from .layers import Layer, routes_layer, stops_layer


def write_geojson(folder: Path, day: Day) -> None:
    all_legs, all_stops = [], []
    for round_ in day.rounds:
        legs = _features(routes_layer([round_]))
        stops = _features(stops_layer(day, [round_]))
        _write(folder / CAREGIVERS_FOLDER / f"{round_.file_stem}.route.geojson", legs, day)
        _write(folder / CAREGIVERS_FOLDER / f"{round_.file_stem}.stops.geojson", stops, day)
        all_legs += legs
        all_stops += stops
    _write(folder / "routes.geojson", all_legs, day)
    _write(folder / "stops.geojson", all_stops, day)


def _features(layer: Layer) -> list[str]:
    columns = layer.table.columns
    return [
        _json(
            {
                "type": "Feature",
                "properties": {c: _property(v) for c, v in zip(columns, row, strict=True)},
                "geometry": {
                    "type": layer.geometry_type,
                    "coordinates": np.asarray(coordinates).tolist(),
                },
            }
        )
        for row, coordinates in zip(layer.table.rows, layer.coordinates, strict=True)
    ]


def _property(value: object) -> object:
    return value.isoformat(timespec="seconds") if isinstance(value, dt.datetime) else value


def _write(path: Path, features: Sequence[str], day: Day) -> None:
    """One feature a line, so that the file can be read and searched as text."""
    head = f'{{"type":"FeatureCollection","attribution":{_json(day.credit)},"features":[\n'
    path.write_text(head + ",\n".join(features) + "\n]}\n", encoding="utf-8")


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
