"""The places that travel times are between."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from hhc_planner import Caregiver, Visit
from jobs.config import Config


class Place(NamedTuple):
    """Somewhere that is driven to.

    `id` is "centre", a patient's id, or "caregiver:<id>". One id may have several positions.
    """

    id: str
    lat: float
    lon: float

    @classmethod
    def of_centre(cls, config: Config) -> Self:
        return cls("centre", config.centre.lat, config.centre.lon)

    @classmethod
    def of_visit(cls, visit: Visit) -> Self:
        return cls(visit.patient_id, visit.lat, visit.lon)

    @classmethod
    def of_caregiver(cls, caregiver_id: str, lat: float, lon: float) -> Self:
        return cls(f"caregiver:{caregiver_id}", lat, lon)


def all_places(
    config: Config, visits: Iterable[Visit], caregivers: Iterable[Caregiver]
) -> list[Place]:
    """List the centre first, and then each home once."""
    places = [Place.of_centre(config), *map(Place.of_visit, visits)]
    places += [
        Place.of_caregiver(person.caregiver_id, person.lat, person.lon)
        for person in caregivers
        if person.lat is not None and person.lon is not None
    ]
    return list(dict.fromkeys(places))


def points_of(places: Sequence[Place]) -> NDArray[np.float64]:
    """Give the places as `geodata` takes them, an array of lon, lat."""
    return np.array([(place.lon, place.lat) for place in places], dtype=np.float64)


def same_position(places: Sequence[Place]) -> NDArray[np.bool_]:
    """Tell for each pair of places whether they coincide, so that there is no drive."""
    positions = np.unique(points_of(places), axis=0, return_inverse=True)[1]
    return np.equal.outer(positions, positions)
