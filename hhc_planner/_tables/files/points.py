"""GeoJSON and GeoPackage layers, as tables with a `geometry` column in WGS 84.

A row's number is the feature's place in a GeoJSON file, or its fid in a GeoPackage.
"""

import json
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from ..._errors import InputError
from ..limits import MAX_CELLS, MAX_ROWS, check_extent, too_large
from .sheet import Row, Sheet, as_text, tidy_rows

_BRACKETS_A_FEATURE = 6
_Transform = Callable[[float, float], tuple[float, float]]


def geojson_sheets(text: str, path: Path) -> list[Sheet]:
    # Parsed, JSON takes many times its size, so its parts are counted first.
    if text.count("{") + text.count("[") > _BRACKETS_A_FEATURE * MAX_ROWS:
        raise too_large(path, "it has too many features or corners", MAX_ROWS, "points")
    if text.count(",") > MAX_CELLS:
        raise too_large(path, "it has too many values", MAX_CELLS, "cells")
    # Not through GDAL, which guesses at the types of texts that look like times and dates.
    try:
        document = json.loads(text)
        features = [document] if document["type"] == "Feature" else document["features"]
        transform = _to_wgs84((document.get("crs") or {}).get("properties", {}).get("name"), path)
        records = [feature.get("properties") or {} for feature in features]
        names = list(dict.fromkeys(name for record in records for name in record))
        check_extent(path, len(records), len(names))
        rows = [
            [_geometry_text(each.get("geometry"), transform), *(as_text(row.get(n)) for n in names)]
            for each, row in zip(features, records, strict=True)
        ]
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not valid JSON ({error.msg}). "
            "Export the layer again."
        ) from None
    except (AttributeError, KeyError, OverflowError, RecursionError, TypeError):
        raise InputError(
            f"{path}: this JSON is not a GeoJSON FeatureCollection. "
            "Export the layer as GeoJSON, or the table as CSV."
        ) from None
    return [Sheet("", lambda: tidy_rows(enumerate([["geometry", *names], *rows])))]


def geopackage_sheets(path: Path) -> list[Sheet]:
    import pyogrio

    return [
        Sheet(name, partial(_layer_rows, path, name))
        for name, _ in _through_gdal(pyogrio.list_layers, path)
    ]


def _layer_rows(path: Path, layer: str) -> Iterator[Row]:
    import pyogrio.raw
    import shapely

    info = _through_gdal(pyogrio.read_info, path, layer=layer, force_feature_count=True)
    if info["features"] > MAX_ROWS:
        raise too_large(path, f"layer {layer} has {info['features']:,} rows", MAX_ROWS, "rows")
    check_extent(path, info["features"], len(info["fields"]))
    meta, fids, shapes, fields = _through_gdal(
        pyogrio.raw.read, path, layer=layer, return_fids=True, datetime_as_string=True
    )
    names = list(meta["fields"])
    columns = [list(map(as_text, field.tolist())) for field in fields]
    if shapes is not None:
        transform = _to_wgs84(meta["crs"], path)
        geometries = shapely.from_wkb(shapes, on_invalid="ignore")
        texts = [_geometry_text(g.__geo_interface__ if g else None, transform) for g in geometries]
        names, columns = ["geometry", *names], [texts, *columns]
    rows = zip(fids.tolist(), map(list, zip(*columns, strict=True)), strict=False)
    return tidy_rows([(0, names), *rows])


def _through_gdal(read: Callable[..., Any], path: Path, **options: object) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(path, **options)
    except (RuntimeError, ValueError) as error:
        raise InputError(
            f"{path}: this GeoPackage cannot be read ({error}). Export the layer again from QGIS."
        ) from error


def _to_wgs84(crs: str | None, path: Path) -> _Transform:
    if crs is None:
        return lambda x, y: (x, y)
    import pyproj

    try:
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{path}: its coordinate system is unknown. Export the layer again in EPSG:4326."
        ) from None


def _geometry_text(geometry: dict[str, Any] | None, transform: _Transform) -> str:
    """A point as WKT. Anything else is named, to be refused with its row."""
    if not geometry or geometry.get("coordinates") == []:
        return ""
    match geometry:
        case {"type": "Point", "coordinates": [int() | float() as x, int() | float() as y, *_]}:
            lon, lat = transform(x, y) if x or y else (0, 0)
            return f"POINT({lon:.9f} {lat:.9f})"
        case {"type": "MultiPoint", "coordinates": [point]}:
            return _geometry_text({"type": "Point", "coordinates": point}, transform)
        case _:
            return str(geometry.get("type"))
