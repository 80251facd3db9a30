"""A network in memory, with what is worked out from it once for all who use it."""

import json
from dataclasses import fields
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ._arrays import Floats
from ._cache import Cache, code_digest, digest, held
from ._maps import LoadedMap
from ._matrix import Lines
from ._network import NO_COMPONENT, Network
from ._profile import Profile
from ._snapping import Snapper
from ._sphere import Box
from ._streetmap import StreetMap


class Street(NamedTuple):
    """A way of the map, for drawing."""

    points: Floats  # lon, lat
    road_class: str  # OpenStreetMap's `highway` value
    name: str


class Component(NamedTuple):
    """Roads that all lead to each other."""

    key: str  # names all that it was made from
    network: Network
    snapper: Snapper
    lines: Lines


class LoadedNetwork:
    """One vehicle's network, which remembers its components and its streets for drawing."""

    def __init__(self, key: str, network: Network) -> None:
        self._key = key
        self._network = network
        self._components: dict[int, Component] = {}
        self.snapper = Snapper.of(network)

    def component_for(self, points: Floats, max_snap_m: float) -> Component:
        """Choose the component of the centre's road, unless a longer one nearby has more homes.

        A car park that the map fails to join to its street must not cut the centre off.
        """
        numbers = self._network.link_components
        own, *of_homes = numbers[self.snapper.snap(points).links].tolist()
        nearby = set(numbers[self.snapper.links_near(points[0], max_snap_m)].tolist())

        def merit(number: int) -> tuple[int, bool, int]:
            homes = of_homes.count(number)
            return homes, homes > 0 and number == own, -number

        candidates = [number for number in nearby - {NO_COMPONENT} if number <= own]
        longest = int(numbers[self._network.link_allows_stop].min())
        number = max(candidates, key=merit, default=longest)
        if number not in self._components:
            network = self._network.only(number)
            snapper = self.snapper.among(network.link_components == number)
            self._components[number] = Component(digest(self._key, number), network, snapper, {})
        return self._components[number]

    def streets(self, box: Box) -> list[Street]:
        lows, highs = self._way_bounds
        ways = np.flatnonzero(((highs >= box[:2]) & (lows <= box[2:])).all(axis=1))
        return [self._streets[way] for way in ways.tolist()]

    @cached_property
    def _way_bounds(self) -> tuple[Floats, Floats]:
        points, starts = self._network.points, self._network.way_starts[:-1]
        return np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)

    @cached_property
    def _streets(self) -> list[Street]:
        network = self._network
        lines = [network.points[a:b] for a, b in pairwise(network.way_starts.tolist())]
        names = json.loads(network.way_names.tobytes())
        return list(map(Street, lines, network.way_classes.tolist(), names))


def load_network(profile: Profile, cache: Cache, loaded: LoadedMap) -> LoadedNetwork:
    """Get the vehicle's network from memory or the cache, or else build it from the map."""
    speeds = sorted((name, float(kmh)) for name, kmh in profile.speed_kmh.items())
    key = digest(loaded.key, profile.vehicle, speeds, profile.junction_delays, code_digest())
    name = f"network-{key}"

    def read_or_build() -> LoadedNetwork:
        if (arrays := cache.read(name, *(field.name for field in fields(Network)))) is not None:
            return LoadedNetwork(key, Network(**arrays))
        from ._building import build_network  # imports SciPy

        network = build_network(StreetMap.from_arrays(loaded.arrays), profile)
        cache.write(name, vars(network))
        return LoadedNetwork(key, network)

    cache.keep(name)
    return held(cache, name, read_or_build)
