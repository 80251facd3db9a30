"""The places that travel times are between."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from hhc_planner import Visit
from jobs.config import Config


class Place(NamedTuple):
    """`id` is "centre", a patient's id, or "caregiver:<id>". It may have several positions."""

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


def points_of(places: Sequence[Place]) -> NDArray[np.float64]:
    return np.array([(place.lon, place.lat) for place in places], dtype=np.float64)


def same_position(places: Sequence[Place]) -> NDArray[np.bool_]:
    """For each pair, whether there is no drive between them."""
    positions = np.unique(points_of(places), axis=0, return_inverse=True)[1]
    return np.equal.outer(positions, positions)
