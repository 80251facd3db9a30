"""A published day's lines, read back from its GeoPackage, so that showing it needs no roads."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import pyogrio.raw
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from jobs.exports.geopackage import GEOPACKAGE_FILE
from jobs.storage.layout import shared_streets_file
from jobs.travel import Leg, Street


@lru_cache(maxsize=2)
def read_geometry(
    folder: Path, roads: str, _cache_key: object
) -> tuple[dict[str, list[Leg]], list[Street]]:
    """Each caregiver's legs, and the streets. There are none if the file cannot be read."""
    legs: dict[str, list[Leg]] = defaultdict(list)
    streets: list[Street] = []
    with suppress(OSError, DataSourceError, DataLayerError):
        # From memory, since Windows cannot replace a day while one of its files is open.
        content = (folder / GEOPACKAGE_FILE).read_bytes()
        warnings.filterwarnings("ignore", "File /vsimem/.* non conformant file extension")
        for points, who, straight in _lines(content, "routes", "caregiver_id", "straight"):
            legs[who].append(Leg(points, None, bool(straight)))
        # A thinned day has no streets of its own.
        streets = _streets(content) or _streets(
            shared_streets_file(folder.parent, roads).read_bytes()
        )
    return dict(legs), streets


def _streets(content: bytes) -> list[Street]:
    return [
        Street(points=points, name=name, road_class=road_class)
        for points, name, road_class in _lines(content, "streets", "name", "road_class")
    ]


def _lines(content: bytes, layer: str, *columns: str) -> Iterator[tuple[Any, ...]]:
    _, _, geometry, fields = pyogrio.raw.read(content, layer=layer, columns=columns)
    lines = shapely.from_wkb(geometry)
    points = shapely.get_coordinates(lines)
    bounds = pairwise(accumulate(shapely.get_num_coordinates(lines).tolist(), initial=0))
    return zip((points[start:end] for start, end in bounds), *fields, strict=True)
