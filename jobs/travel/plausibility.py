"""Warnings about places that are planned, but whose way or time may not be the real one."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

import geodata
from jobs.messages.catalogue import Message

from .places import Place, points_of
from .snapping import SnappedPlaces
from .wording import distance_of, name_pairs, some_of

_WORTH_A_LOOK_M = 200  # from a home to its road
_NEIGHBOURS_WITHIN_M = 150
_DETOUR_FACTOR = 10
_SHORTEST_DETOUR_M = 2000  # about five minutes; a town is full of shorter ones
_IMPOSSIBLE_KMH = 200
_DEGREE_M = 111_195


def about_roads(
    snapped: SnappedPlaces, among: NDArray[np.bool_] | bool = True
) -> Iterator[Message]:
    """Warn of places that are far from a road, cut off, or behind a barrier."""
    among = snapped.is_on_map & among
    if far := snapped.farthest_from_road(_WORTH_A_LOOK_M, among & ~snapped.is_cut_off):
        yield Message("travel.far_from_road", places=some_of(far))
    if moved := snapped.farthest_from_road(0, among & snapped.is_cut_off):
        yield Message("travel.road_not_joined", places=some_of(moved))
    if barred := np.flatnonzero(among & snapped.is_behind_barrier).tolist():
        ids = [snapped.places[index].id for index in barred]
        yield Message("travel.behind_barrier", places=some_of(ids))


def about_detours(snapped: SnappedPlaces, is_driven: NDArray[np.bool_]) -> Iterator[Message]:
    """Warn of homes that are a long drive from half or more of their near neighbours, both ways.

    Such a home has probably been put on the wrong side of a river, a railway or a wall.
    """
    homes, neighbours, straight_m = _neighbours(snapped.points, is_driven)
    drive_m = np.minimum(
        snapped.metres_between(homes, neighbours), snapped.metres_between(neighbours, homes)
    )
    is_long = drive_m > np.maximum(_DETOUR_FACTOR * straight_m, _SHORTEST_DETOUR_M)
    long_drives = np.bincount(homes, is_long)[homes]
    odd = np.flatnonzero(is_long & (2 * long_drives >= np.bincount(homes)[homes]))
    named, detours = set(), []
    for pair in odd[np.lexsort((straight_m[odd], -long_drives[odd]))]:
        home, neighbour = snapped.places[homes[pair]], snapped.places[neighbours[pair]]
        if home not in named and neighbour not in named:
            named.add(home)
            lengths = {
                "straight": distance_of(straight_m[pair]),
                "drive": distance_of(drive_m[pair]),
            }
            detours.append(Message("travel.detour", id=home.id, neighbour=neighbour.id, **lengths))
    if detours:
        yield Message("travel.far_by_road", detours=some_of(detours))


def about_speeds(
    file: str, places: Sequence[Place], seconds: NDArray[np.float64]
) -> Iterator[Message]:
    """Warn of a file's times that nobody could drive, such as minutes, or 0 for "unknown"."""
    points = points_of(places)
    is_too_quick = np.array(
        [
            geodata.distance_m(origin, points) > _IMPOSSIBLE_KMH / 3.6 * (row + 1)
            for origin, row in zip(points, seconds, strict=True)
        ]
    )
    if is_too_quick.any():
        found = {"file": file, "pairs": name_pairs(places, is_too_quick)}
        yield Message("matrix_file.matrix_too_quick", **found, kmh=_IMPOSSIBLE_KMH)


def _neighbours(
    points: NDArray[np.float64], is_driven: NDArray[np.bool_]
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
    """Find each pair of near places, both ways round, and how far apart they are."""
    flat = shapely.points(points * [np.cos(np.radians(points[0, 1])), 1] * _DEGREE_M)
    homes, neighbours = shapely.STRtree(flat).query(flat, "dwithin", _NEIGHBOURS_WITHIN_M)
    straight_m = geodata.distance_m(points[homes], points[neighbours])
    chosen = (straight_m > 0) & is_driven[homes, neighbours] & is_driven[neighbours, homes]
    return homes[chosen], neighbours[chosen], straight_m[chosen]
