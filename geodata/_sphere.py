"""Distances and boxes on the globe. A point is (lon, lat) in degrees, on the last axis."""

import math
from typing import NamedTuple, Self

import numpy as np

from ._arrays import Floats

_EARTH_RADIUS_M = 6_371_009
_DEGREE_M = math.radians(_EARTH_RADIUS_M)
# A box goes to a map server, so it must say no more than which 11 km squares hold a home.
_GRID_LINES_PER_DEGREE = 10


def distance_m(a: Floats, b: Floats) -> Floats:
    """Great-circle distances between (lon, lat) points in degrees. The arrays are broadcast."""
    a, b = np.radians(a), np.radians(b)
    sines = np.sin((b - a) / 2) ** 2
    haversine = sines[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * sines[..., 0]
    return np.asarray(2 * _EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def metres_per_degree(lat: float) -> Floats:
    """The scale, east and north, of a flat map that is true near `lat`."""
    return np.array([_DEGREE_M * max(math.cos(math.radians(lat)), 0.01), _DEGREE_M])


class Box(NamedTuple):
    """An area between two meridians and two parallels, in degrees."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points: Floats, margin_m: float) -> Self:
        margin = margin_m / metres_per_degree(points[0, 1])
        low = np.maximum(points.min(axis=0) - margin, (-180, -90))
        high = np.minimum(points.max(axis=0) + margin, (180, 90))
        return cls(*low.tolist(), *high.tolist())

    def rounded_outward(self) -> "Box":
        """Widen the box to whole tenths of a degree, so that it gives no home away."""
        lines = [round(edge * _GRID_LINES_PER_DEGREE, 9) for edge in self]
        outward = [*map(math.floor, lines[:2]), *map(math.ceil, lines[2:])]
        return Box(*(line / _GRID_LINES_PER_DEGREE for line in outward))

    def union(self, other: "Box") -> "Box":
        return Box(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))

    def intersection(self, other: "Box") -> "Box | None":
        box = Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))
        return box if box.west < box.east and box.south < box.north else None

    def covers(self, other: "Box") -> bool:
        return self.union(other) == self

    def holds(self, lon: float, lat: float) -> bool:
        return self.west <= lon <= self.east and self.south <= lat <= self.north
