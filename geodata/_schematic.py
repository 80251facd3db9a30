"""Invented streets in the manner of Chiang Mai, so that the demo needs no download.

Only the outline is the city's: a square moat between two one-way loops, a river to the east with
few bridges, roads out from the gates and two ring roads. Each block between them gets lanes of its
own. Everything is laid out in metres east and north of the middle of the old city.
"""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import shapely
from shapely import LineString, Polygon

from ._sphere import metres_per_degree

_EDGE_M = 5700
_MOAT = shapely.box(-790, -770, 860, 800)
_MOAT_WIDTH_M = 50
_BANK_M = 80  # from the middle of the river to the road along it
_RIVER = (
    *((700, 6500), (1500, 4700), (1100, 3500), (1850, 2300), (1600, 1200), (2050, 200)),
    *((2050, -900), (2650, -1900), (1900, -3200), (2000, -4400), (1100, -6500)),
)
_RINGS = {
    "Inner Ring": (
        *((-2300, 600), (-1700, 2300), (300, 2900), (2700, 2400), (3800, 500), (3400, -1900)),
        *((1700, -2900), (-700, -2500), (-2300, -1500)),
    ),
    "Outer Ring": (
        *((-3900, 900), (-2900, 3900), (200, 5100), (3700, 3900), (5400, 700), (4700, -3000)),
        *((1500, -5200), (-2200, -4500), (-4000, -2200)),
    ),
}
_ROADS = {
    "North Road": ("primary", [(60, 0), (60, 1400), (-100, 3000), (-700, 4500), (-1100, 6000)]),
    "East Road": ("primary", [(0, -40), (2400, -40), (3800, -350), (6000, -650)]),
    "West Road": ("secondary", [(0, -40), (-1400, -40), (-3200, 300), (-6000, 100)]),
    "South Road": (
        "primary",
        [(60, 0), (60, -1100), (-900, -2200), (-1700, -4000), (-2900, -5500)],
    ),
    "Mountain Road": ("primary", [(-740, 750), (-1900, 1500), (-3300, 2100), (-4800, 3600)]),
    "Northeast Road": ("primary", [(810, 750), (2200, 800), (3400, 1900), (4700, 3900)]),
    "Market Road": ("secondary", [(810, -720), (1500, -1300), (1200, -2800), (300, -6000)]),
    "Southeast Road": ("secondary", [(2700, -20), (2900, -1000), (3200, -2200), (3900, -4900)]),
    "Airport Road": ("secondary", [(-740, -720), (-1700, -1300), (-3300, -2200), (-4700, -3800)]),
    "Stadium Road": ("tertiary", [(600, 750), (650, 1800), (500, 3300), (100, 6000)]),
}
_SHORTEST_DEAD_END_M = 30

_Point = tuple[float, float]

GENERATOR = "hhc-planner schematic city"  # in the file's header, where the reader looks for it

_MIDDLE = (98.9853, 18.7883)
_SIGNALLED = ("trunk", "primary", "secondary")  # where two of these cross


class Road(NamedTuple):
    line: LineString
    tags: dict[str, str]


def schematic_roads() -> list[Road]:
    """Lay out all the streets, in pieces that meet only at their ends."""
    river = _curve(_RIVER)
    main_roads = list(_main_roads(river))
    return _cut_at_crossings([*main_roads, *_lanes(main_roads, river)])


def _main_roads(river: LineString) -> Iterator[Road]:
    def named(line: LineString, highway: str, name: str, **tags: str) -> Road:
        return Road(line, {"highway": highway, "name": f"{name} (schematic)", **tags})

    # Traffic keeps left: clockwise outside the moat, anticlockwise inside it.
    for name, offset_m, clockwise in (("Inner Moat Road", -1, False), ("Outer Moat Road", 1, True)):
        loop = _MOAT.buffer(-60).buffer(60 + offset_m * _MOAT_WIDTH_M / 2, quad_segs=4)
        loop = shapely.orient_polygons(loop, exterior_cw=clockwise).exterior
        yield named(LineString(loop), "secondary", name, oneway="yes")
    for name, ring in _RINGS.items():
        yield named(_curve(ring, closed=True), "trunk", name)
    city = shapely.Point(0, 0).buffer(_EDGE_M)
    for name, side in (("East Bank Road", 1), ("West Bank Road", -1)):
        bank = shapely.line_merge(river.offset_curve(side * _BANK_M).intersection(city))
        yield named(bank, "tertiary", name)
    old_city = _MOAT.buffer(-_MOAT_WIDTH_M / 2 - 2)
    for name, (highway, corners) in _ROADS.items():
        line = _curve(corners).intersection(city)
        yield named(line.difference(old_city), highway, name)
        if not (inside := line.intersection(old_city)).is_empty:
            yield named(inside, "tertiary", name)


def _curve(corners: Sequence[_Point], closed: bool = False) -> LineString:
    """Make a smooth line through Chaikin's cutting of corners."""
    points = np.array(corners, dtype=float)
    for _ in range(3):
        starts, ends = (
            (points, np.roll(points, -1, axis=0)) if closed else (points[:-1], points[1:])
        )
        cut = np.stack([0.75 * starts + 0.25 * ends, 0.25 * starts + 0.75 * ends], axis=1)
        cut = cut.reshape(-1, 2)
        points = cut if closed else np.vstack([points[0], cut, points[-1]])
    return LineString([*points, points[0]] if closed else points)


def _lanes(main_roads: list[Road], river: LineString) -> Iterator[Road]:
    """Fill each dry block between the main roads with lanes."""
    edge = shapely.Point(0, 0).buffer(_EDGE_M - 20).exterior
    borders = shapely.union_all([edge, *(road.line for road in main_roads)])
    water = river.buffer(_BANK_M - 5) | _MOAT.exterior.buffer(_MOAT_WIDTH_M / 2 - 5)
    chance = random.Random(0)
    blocks = shapely.polygonize(shapely.get_parts(borders)).geoms
    for block in sorted(blocks, key=lambda block: block.bounds):
        if water.intersection(block).area < block.area / 2:
            # A little beyond the block, so that each lane surely meets the road around it.
            lanes = list(_lane_pattern(block, chance))
            inside = shapely.intersection([lane.line for lane in lanes], block.buffer(0.5))
            lines, owners = shapely.get_parts(inside, return_index=True)
            for index in np.flatnonzero(shapely.length(lines)):
                yield lanes[owners[index]]._replace(line=lines[index])


def _lane_pattern(block: Polygon, chance: random.Random) -> Iterator[Road]:
    """Yield crooked lanes side by side, with cross lanes and dead ends, fewer near the edge."""
    middle = block.centroid
    in_old_city = _MOAT.contains(middle)
    gap_m = 135 if in_old_city else 140 + math.hypot(middle.x, middle.y) / 60
    reach = math.ceil(shapely.hausdorff_distance(middle, block) / gap_m) + 1
    corners = np.array(block.minimum_rotated_rectangle.exterior.coords[:2])
    angle = 0 if in_old_city else math.atan2(*(corners[1] - corners[0])[::-1])
    axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    origin = np.array(middle.coords[0])
    wobble_m = gap_m * (0.08 if in_old_city else 0.16)

    def lines_across() -> list[float]:
        return [(step + chance.uniform(-0.2, 0.2)) * gap_m for step in range(-reach, reach + 1)]

    def near(value: float) -> float:
        return value + chance.uniform(-wobble_m, wobble_m)

    def lane(points: Sequence[_Point], highway: str) -> Road:
        return Road(shapely.linestrings(origin + np.array(points) @ axes), {"highway": highway})

    xs = lines_across()
    rows = [[(near(x), near(y)) for x in xs] for y in lines_across()]
    for number, (row, next_row) in enumerate(pairwise(rows)):
        yield lane(row, "unclassified" if number % 4 == 0 and not in_old_city else "residential")
        for (x, y), (next_x, next_y) in zip(row, next_row, strict=True):
            draw = chance.random()
            if draw < (0.75 if in_old_city else 0.45):
                yield lane([(x, y), (next_x, next_y)], "residential")
            elif draw < 0.85:
                yield lane([(x, y), (near(x), y + (next_y - y) * 0.6)], "service")


def _cut_at_crossings(roads: list[Road]) -> list[Road]:
    """Cut the roads where they cross, and drop the stubs that overshoot a crossing."""
    lines = [road.line for road in roads]
    pieces = shapely.get_parts(shapely.union_all(lines, grid_size=0.1))
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    owners = shapely.STRtree(lines).query_nearest(middles, all_matches=False)[1]
    ends = Counter(piece.coords[end] for piece in pieces for end in (0, -1))
    ways = []
    for piece, owner in zip(pieces, owners, strict=True):
        is_dead_end = min(ends[piece.coords[0]], ends[piece.coords[-1]]) == 1
        if not is_dead_end or piece.length >= _SHORTEST_DEAD_END_M:
            ways.append(roads[owner]._replace(line=_aligned(piece, roads[owner])))
    return ways


def _aligned(piece: LineString, road: Road) -> LineString:
    """Turn a piece of a one-way loop so that it points as the loop does."""
    if "oneway" not in road.tags:
        return piece
    start, end = (road.line.project(shapely.Point(piece.coords[end])) for end in (0, -1))
    return piece if (end - start) % road.line.length < road.line.length / 2 else piece.reverse()


def write_schematic_city(path: Path) -> None:
    """Write the demo's invented streets as an .osm file, which is marked as schematic."""
    ways = schematic_roads()
    points = sorted({point for way in ways for point in way.line.coords})
    ids = {point: number for number, point in enumerate(points, start=1)}
    main_ends = Counter(
        way.line.coords[end] for way in ways for end in (0, -1) if way.tags["highway"] in _SIGNALLED
    )
    positions = np.add(_MIDDLE, np.array(points) / metres_per_degree(_MIDDLE[1]))
    # Not with osmium, which on Windows cannot write to a path with Thai letters.
    root = ElementTree.Element("osm", version="0.6", generator=GENERATOR)
    for (point, number), (lon, lat) in zip(ids.items(), positions, strict=True):
        node = ElementTree.SubElement(
            root, "node", id=str(number), lat=f"{lat:.7f}", lon=f"{lon:.7f}"
        )
        if main_ends[point] > 3:
            ElementTree.SubElement(node, "tag", k="highway", v="traffic_signals")
    for number, road in enumerate(ways, start=1):
        way = ElementTree.SubElement(root, "way", id=str(number))
        for point in road.line.coords:
            ElementTree.SubElement(way, "nd", ref=str(ids[point]))
        for key, value in road.tags.items():
            ElementTree.SubElement(way, "tag", k=key, v=value)
    ElementTree.indent(root)
    _save(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True), Path(path))


def _save(xml: bytes, path: Path) -> None:
    if path.suffix == ".osm":
        path.write_bytes(xml)
        return
    import osmium

    items = osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm"))
    with osmium.SimpleWriter(path, header=items.header, overwrite=True) as writer:
        for item in items:
            writer.add(item)
