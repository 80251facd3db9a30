"""Snapping a day's places to the configured roads, and the times and lines between them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

import geodata
from hhc_planner import InputError
from jobs.config import Config
from jobs.messages.catalogue import Message

from .maps import cache_of, open_roads, roads_for
from .places import Place, points_of, same_position
from .wording import distance_of, vehicle_name, worded

_NOTICEABLE_M = 30  # between a home's own road and the one that is used instead
_STREETS_MARGIN_M = 1000


class SnappedPlaces:
    """Where `places`, of which the first is the centre, lie on the roads of one vehicle.

    For each place, `snap_m` is its distance from a road that is joined to the centre's, and
    `is_on_map` says whether that is near enough for it to be visited.
    """

    def __init__(
        self, config: Config, places: Sequence[Place], roads: geodata.Roads, vehicle: str
    ) -> None:
        self.places = places
        self.vehicle = vehicle
        self.map = roads.map
        self._config = config
        self.points = points_of(places)
        self._cache = cache_of(config)
        self._roads = roads
        self.snap_m = self._roads.distance_to_road_m(self.points)
        self.is_on_map = self.snap_m <= config.roads.max_snap_m
        self._own_road_m = roads.distance_to_any_road_m(self.points)
        # A place is cut off if its nearest road is not joined to the centre's.
        self.is_cut_off = (self._own_road_m <= config.roads.max_snap_m) & (
            ~self.is_on_map | (self.snap_m >= self._own_road_m + _NOTICEABLE_M)
        )
        self.is_behind_barrier = roads.is_behind_barrier(self.points)
        if not self.is_on_map[0]:
            nearest_m = self.snap_m[0] if self.is_cut_off[0] else self._own_road_m[0]
            distance, by = distance_of(nearest_m), vehicle_name(self.vehicle)
            raise InputError(Message("travel.centre_off_map", distance=distance, vehicle=by))

    @classmethod
    def open(cls, config: Config, places: Sequence[Place], refresh: bool = False) -> Self:
        """Open the config's roads for the usual vehicle, and find the places on them."""
        roads = open_roads(config, points_of(places), refresh)
        return cls(config, places, roads, config.roads.vehicle)

    def with_vehicles(self, vehicles: Iterable[str]) -> list["SnappedPlaces"]:
        """Return this, and the same places on the same map for each of these other vehicles."""
        config, places = self._config, self.places
        others = (
            SnappedPlaces(config, places, roads_for(config, self._roads, v), v) for v in vehicles
        )
        return [self, *others]

    @cached_property
    def matrix(self) -> geodata.Matrix:
        """The routes between those places that are on the map."""
        return self._roads.matrix(self.points[self.is_on_map])

    def seconds(self) -> NDArray[np.float64]:
        """Return whole seconds from door to door, with NaN to and from a place off the map."""
        seconds = self._for_all_places(self.matrix.seconds())
        np.rint(seconds, out=seconds)
        seconds += self._config.travel.parking_s
        seconds[same_position(self.places)] = 0
        return seconds

    def metres(self) -> NDArray[np.float64]:
        return self._for_all_places(self.matrix.metres())

    def metres_between(
        self, origins: NDArray[np.int64], destinations: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        """Return the length of the drive from each origin to its destination, both on the map."""
        rows = np.cumsum(self.is_on_map) - 1
        return self.matrix.metres_between(rows[origins], rows[destinations])

    def routes(self, pairs: Sequence[tuple[int, int]]) -> list[geodata.Route]:
        rows = np.cumsum(self.is_on_map) - 1
        return self.matrix.routes([(rows[origin], rows[end]) for origin, end in pairs])

    def streets(self, margin_m: float = _STREETS_MARGIN_M) -> list[geodata.Street]:
        return self._roads.streets(self.points[self.is_on_map], margin_m)

    def off_the_map(self) -> dict[int, str]:
        """Say for each place that is off the map, by its index, why it is and what to do."""
        return {index: self._why_off(index) for index in np.flatnonzero(~self.is_on_map).tolist()}

    def farthest_from_road(
        self, beyond_m: float, among: NDArray[np.bool_] | bool = True
    ) -> list[str]:
        """Name the places over `beyond_m` from a road, as "P7 (240 m)", the farthest first."""
        far = np.flatnonzero(among & self.is_on_map & (self.snap_m > beyond_m))
        order = far[np.argsort(-self.snap_m[far], kind="stable")].tolist()
        return [
            Message("travel.place_at", id=self.places[at].id, distance=distance_of(self.snap_m[at]))
            for at in order
        ]

    def about_the_map(self) -> Iterator[Message]:
        """Warn of a map that is old or incomplete, and of a cache that cannot be written."""
        fault = self.map.refresh_error
        if fault and fault.code == "no_restrictions":
            yield Message("travel.turn_restrictions_missing", why=worded(fault.values["why"]))
        elif fault:
            date = self.map.dated.astimezone(self._config.timezone).date()
            yield Message("travel.map_not_refreshed", why=worded(fault), date=date)
        if failure := self._cache.write_error:
            folder = str(self._cache.folder)
            yield Message("travel.cache_unwritable", folder=folder, why=failure.strerror)

    def _for_all_places(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Widen a square over the places on the map to all the places, with NaN for the others."""
        if self.is_on_map.all():
            return values
        square = np.full((len(self.places), len(self.places)), np.nan)
        square[np.ix_(self.is_on_map, self.is_on_map)] = values
        return square

    def _why_off(self, index: int) -> str:
        settings = self._config.roads
        from_centre_m = float(geodata.distance_m(self.points[index], self.points[0]))
        facts = {
            "id": self.places[index].id,
            "distance": distance_of(self.snap_m[index]),
            "vehicle": vehicle_name(self.vehicle),
        }
        if self.is_cut_off[index]:
            own = distance_of(self._own_road_m[index])
            return Message("travel.cut_off", **facts, own=own, max_snap_m=settings.max_snap_m)
        if from_centre_m > settings.radius_km * 1000:
            beyond = {"from_centre": distance_of(from_centre_m), "radius_km": settings.radius_km}
            return Message("travel.beyond_radius", **facts, **beyond)
        return Message("travel.off_map", **facts, max_snap_m=settings.max_snap_m)
