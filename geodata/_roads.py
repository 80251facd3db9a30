"""A map made ready for one vehicle."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import partial
from typing import NamedTuple

import numpy as np

from ._arrays import Floats
from ._cache import Cache, code_digest, digest
from ._maps import LoadedMap, MapSource, Working, load_map
from ._matrix import Matrix, MatrixStore
from ._network import Network
from ._profile import Profile
from ._snapping import Snapper
from ._sphere import Box
from ._streetmap import StreetMap


class Street(NamedTuple):
    points: Floats  # lon, lat
    road_class: str  # OpenStreetMap's `highway` value
    name: str


@contextmanager
def _quietly(_title: str) -> Iterator[Callable[[float, str], None]]:
    yield lambda _share, _remark: None


class Roads:
    """The roads around `points`, of which the first is the centre.

    Here and in every method, points are an (n, 2) array of lon, lat. Raises MapError, or
    DownloadError if there is no earlier download to fall back on.
    """

    def __init__(
        self,
        source: MapSource,
        profile: Profile,
        points: Floats,
        cache: Cache,
        *,
        refresh: bool = False,
        working: Working = _quietly,
    ) -> None:
        self.map, (key, self._network) = load_map(
            source, points, cache, refresh, working, partial(_load_network, profile, cache)
        )
        self._snapper = Snapper(self._network)
        self._store = MatrixStore(cache, key)
        self._working = working

    def distance_to_road_m(self, points: Floats) -> Floats:
        """How far each point is from a road that the vehicle can enter and leave."""
        return self._snapper.snap(points).distance_m

    def matrix(self, points: Floats) -> Matrix:
        """Routes between the nearest road to each point, however far that is."""
        return Matrix(self._network, points, self._snapper.snap(points), self._store, self._working)

    def streets(self, points: Floats, margin_m: float) -> list[Street]:
        """The ways that come within `margin_m` of the box around the points."""
        network, starts = self._network, self._network.way_starts
        box = Box.around(points, margin_m)
        lows = np.minimum.reduceat(network.points, starts[:-1])
        highs = np.maximum.reduceat(network.points, starts[:-1])
        ways = np.flatnonzero(((highs >= box[:2]) & (lows <= box[2:])).all(axis=1))
        names, classes = json.loads(network.way_names.tobytes()), network.way_classes.tolist()
        return [
            Street(network.points[starts[way] : starts[way + 1]], classes[way], names[way])
            for way in ways.tolist()
        ]


def _load_network(profile: Profile, cache: Cache, loaded: LoadedMap) -> tuple[str, Network]:
    """The network, and a key for all that it was made from."""
    speeds = sorted((name, float(kmh)) for name, kmh in profile.speed_kmh.items())
    key = digest(loaded.key, profile.vehicle, speeds, profile.junction_delays, code_digest())
    name = f"network-{key}"
    if (arrays := cache.read(name, *(field.name for field in fields(Network)))) is not None:
        cache.keep(name)
        return key, Network(**arrays)
    from ._building import build_network  # imports SciPy

    network = build_network(StreetMap.from_arrays(loaded.arrays), profile)
    cache.write(name, vars(network))
    return key, network
