"""A map made ready for one vehicle."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial
from typing import Self

from ._arrays import Flags, Floats
from ._cache import Cache
from ._loaded_network import LoadedNetwork, Street, load_network
from ._map_source import MapSource, Working
from ._maps import load_map
from ._matrix import Matrix, MatrixStore
from ._profile import Profile
from ._sphere import Box


@contextmanager
def _quietly(_title: str) -> Iterator[Callable[[float, str], None]]:
    yield lambda _share, _remark: None


class Roads:
    """The roads around `points` that are joined to the first of them, the centre.

    The centre's own road decides which those are, unless a longer network within `max_snap_m` of
    it has more of the other points. Here and in every method, points are an (n, 2) array of lon,
    lat, and a point's road is the nearest on which one could stop. Raises MapError, or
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
        max_snap_m: float = 500,
    ) -> None:
        self._map, network = load_map(
            source, points, cache, refresh, working, partial(load_network, profile, cache)
        )
        self.map = self._map.info
        self._points = points
        self._max_snap_m = max_snap_m
        self._cache = cache
        self._working = working
        self._use(network, profile)

    def for_profile(self, profile: Profile) -> Self:
        """The same map for another vehicle, with no second reading or download."""
        other = copy(self)
        other._use(load_network(profile, self._cache, self._map), profile)
        return other

    def distance_to_road_m(self, points: Floats) -> Floats:
        """How far each point is from a road that the vehicle can reach and come back from."""
        return self._joined.snapper.snap(points).distance_m

    def distance_to_any_road_m(self, points: Floats) -> Floats:
        """How far each point is from a road that is open to the vehicle, joined or not."""
        return self._whole.snapper.snap(points).distance_m

    def is_behind_barrier(self, points: Floats) -> Flags:
        """Whether the only way to each point's road passes a barrier that the map shows closed."""
        return self._joined.network.link_is_behind_barrier[self._joined.snapper.snap(points).links]

    def matrix(self, points: Floats) -> Matrix:
        """Routes between the nearest road to each point, however far that is."""
        key, network, snapper, lines = self._joined
        store = MatrixStore(self._cache, key)
        snaps, by_vehicle = snapper.snap(points), f" by {self._vehicle}"
        return Matrix(
            network, points, snaps, store, lambda title: self._working(title + by_vehicle), lines
        )

    def streets(self, points: Floats, margin_m: float) -> list[Street]:
        """The ways that come within `margin_m` of the box around the points."""
        return self._whole.streets(Box.around(points, margin_m))

    def _use(self, network: LoadedNetwork, profile: Profile) -> None:
        self._vehicle = profile.vehicle
        self._whole = network
        self._joined = network.component_for(self._points, self._max_snap_m)
