"""Reading .osm and .osm.pbf files, clipped to a box as they stream past."""

import bz2
import datetime as dt
import gzip
import io
import shutil
import zlib
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from .._errors import Fault, MapError
from .._obstacles import OBSTACLE_KEYS, is_obstacle, obstacle_tags
from .._profile import ROAD_CLASSES, is_road, way_tags
from .._schematic import GENERATOR
from .._sphere import Box
from .._streetmap import StreetMap, TurnRestriction, Way
from .._tags import Tags

_FORMATS = {".pbf": "pbf", ".gz": "osm.gz", ".bz2": "osm.bz2"}
_DAMAGE = (OSError, EOFError, zlib.error, RuntimeError, ValueError, osmium.InvalidLocationError)
_INDEX_ON_DISK_FROM_BYTES = 500_000_000
# A way that starts and ends this far outside the box is skipped without a look at its nodes.
_REACH_DEGREES = 0.3


def read_osm(path: Path, box: Box) -> tuple[StreetMap, dt.datetime | None, bool]:
    """The roads that touch `box`, the date of the data if known, and whether it is schematic."""
    try:
        file = _openable(path)
        header = osmium.FileProcessor(file, osmium.osm.NOTHING).header
        street_map = _Reader(file, box, _node_index(path)).read()
    except _DAMAGE as error:
        raise MapError(Fault("not_osm", file=str(path), why=str(error))) from error
    return street_map, _date(header), header.get("generator") == GENERATOR


def _date(header: Any) -> dt.datetime | None:
    try:
        return dt.datetime.fromisoformat(header.get("osmosis_replication_timestamp"))
    except ValueError:
        return None


def _openable(path: Path) -> Any:
    """Give osmium the file. Python reads one with a Thai path, which on Windows osmium cannot."""
    # Left to itself, osmium knows the suffixes in lower case only.
    kind = _FORMATS.get(path.suffix.lower(), "osm")
    if str(path).isascii():
        return osmium.io.File(path, kind)
    # Gzipped, it is parsed piece by piece; a plain buffer is copied again for each of its blocks.
    opener: Any = {"osm.gz": gzip.open, "osm.bz2": bz2.open}.get(kind, open)
    packed, level = io.BytesIO(), 0 if kind == "pbf" else 1
    with opener(path, "rb") as file, gzip.open(packed, "wb", level) as packer:
        shutil.copyfileobj(file, packer)
    return osmium.io.FileBuffer(packed.getbuffer(), "osm.pbf.gz" if kind == "pbf" else "osm.gz")


def _node_index(path: Path) -> Any:
    """Make the index that will hold where each node of the file lies.

    libosmium never closes an index file, so Windows could not delete one that we had named. One
    without a name goes when the process ends, and only the largest maps need any.
    """
    is_large = path.stat().st_size >= _INDEX_ON_DISK_FROM_BYTES
    return osmium.index.create_map("sparse_file_array" if is_large else "flex_mem")


class _Reader:
    """Streams one file, and keeps the roads, obstacles and turn restrictions near a box."""

    def __init__(self, file: Any, box: Box, index: Any) -> None:
        self._file = file
        self._box = box
        self._reach = Box(
            *(edge - _REACH_DEGREES for edge in box[:2]),
            *(edge + _REACH_DEGREES for edge in box[2:]),
        )
        self._locator = osmium.NodeLocationsForWays(index)
        self._locator.ignore_errors()

    def read(self) -> StreetMap:
        # Nodes get a pass of their own, because Overpass exports may list them after the ways.
        node_tags = dict(self._obstacles())
        ways: list[Way] = []
        restrictions = []
        roads = TagFilter(*(("highway", name) for name in ROAD_CLASSES))
        roads.enable_for(WAY)
        turns = KeyFilter("type")
        turns.enable_for(RELATION)
        for item in self._stream(WAY | RELATION, roads, turns, self._locator):
            if item.is_way():
                ways.extend(self._clipped(item))
            elif item.tags["type"].startswith("restriction"):
                members = [(member.role, member.type, member.ref) for member in item.members]
                restrictions.append(TurnRestriction.of(dict(item.tags), members))
        return StreetMap.of(ways, node_tags, restrictions)

    def _stream(self, kinds: Any, *filters: Any) -> Iterable[Any]:
        processor: Any = osmium.FileProcessor(self._file, kinds)
        for step in filters:
            processor.with_filter(step)
        return (item for item in processor if item.visible)

    def _obstacles(self) -> Iterator[tuple[int, Tags]]:
        for node in self._stream(NODE, self._locator, KeyFilter(*OBSTACLE_KEYS)):
            if is_obstacle(node.tags) and self._is_near(node.location):
                yield node.id, obstacle_tags(node.tags)

    def _is_near(self, location: Any) -> bool:
        return not location.valid() or self._reach.holds(location.lon, location.lat)

    def _clipped(self, way: Any) -> Iterator[Way]:
        """Yield the way if it touches the box, in pieces if the file lacks some of its nodes."""
        nodes = way.nodes
        if len(nodes) < 2 or not any(self._is_near(nodes[end].location) for end in (0, -1)):
            return
        tags = way_tags(way.tags)
        if is_road(tags):
            located = [(node.ref, self._point(node)) for node in nodes]
            yield from Way.touching(self._box, way.id, located, tags)

    def _point(self, node: Any) -> tuple[float, float] | None:
        location = node.location
        if location.valid():
            return location.lon, location.lat
        return self._drawn_nodes.get(node.ref) if node.ref < 0 else None

    @cached_property
    def _drawn_nodes(self) -> dict[int, tuple[float, float]]:
        """The nodes that an editor such as JOSM added. osmium's index drops their negative ids."""
        return {node.id: (node.lon, node.lat) for node in self._stream(NODE) if node.id < 0}
