"""A layer's points as text, in WGS 84."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._errors import InputError
from ..._messages import Message

Transform = Callable[[float, float], tuple[float, float]]


def to_wgs84(crs: str | None, path: Path) -> Transform:
    """Return the function that turns a point in `crs` into longitude and latitude."""
    if crs is None:
        return lambda x, y: (x, y)
    import pyproj

    try:
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise InputError(Message("table_file.unknown_crs", path=str(path))) from None


def geometry_text(geometry: dict[str, Any] | None, transform: Transform) -> str:
    """Write a point as WKT. Any other shape gives its name, so that its row is rejected."""
    if not geometry or geometry.get("coordinates") == []:
        return ""
    match geometry:
        case {"type": "Point", "coordinates": [int() | float() as x, int() | float() as y, *_]}:
            lon, lat = transform(x, y) if x or y else (0, 0)
            return f"POINT({lon:.9f} {lat:.9f})"
        case {"type": "MultiPoint", "coordinates": [point]}:
            return geometry_text({"type": "Point", "coordinates": point}, transform)
        case _:
            return str(geometry.get("type"))
