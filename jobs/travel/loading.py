"""Travel times for planning: the matrix file's where it has them, else the roads'."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata import Street
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.storage.plan_file import Notice

from .places import Place, points_of
from .plausibility import about_detours, about_roads
from .snapping import SnappedPlaces
from .times import Times, times_by_road, times_from_file
from .wording import notice_of, some_of, vehicle_name


class Leg(NamedTuple):
    """The line of one drive, for drawing."""

    points: NDArray[np.float64]  # lon, lat; at least two
    length_m: float | None  # unknown for a straight leg
    straight: bool  # its time is the matrix file's, so its path is unknown


@dataclass(frozen=True, eq=False)
class Travel:
    """The travel times between a day's places, for each vehicle that is in use.

    Seconds are whole and door to door, with parking but without traffic, in the order of `places`.
    A vehicle takes `NO_WAY_S` to and from a place that it cannot reach. Wherever a vehicle is None
    or left out, it is the usual one, that of [roads].
    """

    places: Sequence[Place]
    warnings: list[Notice]
    _times: Mapping[str, Times]  # the usual vehicle first

    @property
    def seconds(self) -> NDArray[np.float64]:
        return self._of(None).seconds

    @property
    def seconds_by_vehicle(self) -> dict[str, NDArray[np.float64]]:
        """The seconds of each vehicle other than the usual one."""
        return {vehicle: times.seconds for vehicle, times in list(self._times.items())[1:]}

    @property
    def unreachable(self) -> dict[int, str]:
        """The places that no vehicle reaches, and why."""
        return {
            index: why
            for index, why in self.unreachable_by(None).items()
            if all(index in times.unreachable for times in self._times.values())
        }

    def unreachable_by(self, vehicle: str | None) -> dict[int, str]:
        return self._of(vehicle).unreachable

    @property
    def is_by_road(self) -> NDArray[np.bool_]:
        """For each pair of places, whether its time comes from the roads and not from a file."""
        return self._of(None).is_by_road

    @property
    def snapped(self) -> SnappedPlaces | None:
        """Where the places lie on the roads, or None if no map was needed."""
        return self._of(None).snapped

    @property
    def roads(self) -> Literal["openstreetmap", "schematic", "none"]:
        if not self.snapped:
            return "none"
        return "schematic" if self.snapped.map.schematic else "openstreetmap"

    def legs(self, pairs: Sequence[tuple[int, int]], vehicle: str | None = None) -> list[Leg]:
        """Find the line of each (origin, destination), given as indices into `places`."""
        _, is_by_road, _, snapped = self._of(vehicle)
        driven = [pair for pair in pairs if is_by_road[pair]]
        routes = dict(zip(driven, snapped.routes(driven), strict=True)) if snapped else {}
        return [
            Leg(*routes[pair], straight=False)
            if pair in routes
            else Leg(points_of([self.places[end] for end in pair]), None, straight=True)
            for pair in pairs
        ]

    def streets(self) -> list[Street]:
        return self.snapped.streets() if self.snapped else []

    def _of(self, vehicle: str | None) -> Times:
        return self._times[vehicle] if vehicle else next(iter(self._times.values()))


def load_travel(
    config: Config,
    places: Sequence[Place],
    refresh_roads: bool = False,
    *,
    vehicles: Iterable[str | None] = (),
    optional: Collection[Place] = (),
) -> Travel:
    """Find the travel between `places`, the centre first, by the usual vehicle and `vehicles`.

    Those of `places` that are `optional` cause no warning and no error, and may be unreachable.
    """
    unneeded = set(optional) - {places[0]}
    is_needed = np.array([place not in unneeded for place in places])
    usual = config.roads.vehicle
    others = sorted({vehicle or usual for vehicle in vehicles} - {usual})
    if path := config.travel.matrix_file:
        times, warnings = times_from_file(path, config, places, is_needed, refresh_roads, others)
    else:
        by_vehicle = SnappedPlaces.open(config, places, refresh_roads).with_vehicles(others)
        times, warnings = {each.vehicle: times_by_road(each) for each in by_vehicle}, []
    for each in times.values():
        warnings += [
            notice for notice in _warnings_about_roads(each, is_needed) if notice not in warnings
        ]
    return Travel(places, [*warnings, *_reached_by_only_some(places, is_needed, times)], times)


def _warnings_about_roads(times: Times, is_needed: NDArray[np.bool_]) -> list[Notice]:
    if not (snapped := times.snapped):
        return []
    is_driven = times.is_by_road & is_needed
    warnings = [*about_roads(snapped, is_needed), *about_detours(snapped, is_driven)]
    return list(map(notice_of, [*snapped.about_the_map(), *warnings]))


def _reached_by_only_some(
    places: Sequence[Place], is_needed: NDArray[np.bool_], times: Mapping[str, Times]
) -> Iterator[Notice]:
    """Warn of the places that one vehicle cannot reach, though another can."""
    by_none = set.intersection(*(set(each.unreachable) for each in times.values()))
    for vehicle, each in times.items():
        if ids := [places[at].id for at in each.unreachable if is_needed[at] and at not in by_none]:
            found = {"vehicle": vehicle_name(vehicle), "places": some_of(ids)}
            yield notice_of(Message("travel.other_vehicle_only", **found))
