"""The nearest point on a road where one could stop."""

from typing import NamedTuple, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from ._arrays import Flags, Floats, Ints
from ._network import Network
from ._sphere import distance_m, metres_per_degree

# Positions are typed to five or six decimals, so this near to a junction means the junction.
_AT_JUNCTION_M = 1.0


class Snaps(NamedTuple):
    """Where each of some points meets its road."""

    links: Ints
    shares: Floats  # of the link's length; exactly 0 or 1 at a junction
    distance_m: Floats  # from the point that was given

    def where(self, chosen: Flags | Ints) -> "Snaps":
        return Snaps(self.links[chosen], self.shares[chosen], self.distance_m[chosen])


class Snapper:
    """Finds the nearest of some links to a point, on a flat map in metres."""

    def __init__(self, links: Ints, lines: NDArray[np.object_], scale: Floats) -> None:
        self._links = links
        self._lines = lines
        self._scale = scale
        self._tree = shapely.STRtree(lines)

    @classmethod
    def of(cls, network: Network) -> Self:
        scale = metres_per_degree(float(network.points[:, 1].mean()))
        links = np.flatnonzero(network.link_allows_stop)
        first, last = network.link_points[links].T
        counts = last - first + 1
        lines = np.repeat(np.arange(len(counts)), counts)
        points = np.arange(len(lines)) + (last + 1 - np.cumsum(counts))[lines]
        return cls(links, shapely.linestrings(network.points[points] * scale, indices=lines), scale)

    def among(self, link_is_chosen: Flags) -> "Snapper":
        """Return a snapper for the chosen links alone."""
        chosen = link_is_chosen[self._links]
        if chosen.all():
            return self
        return Snapper(self._links[chosen], self._lines[chosen], self._scale)

    def links_near(self, point: Floats, within_m: float) -> Ints:
        found: Ints = self._tree.query(shapely.points(point * self._scale), "dwithin", within_m)
        return self._links[found]

    def snap(self, points: Floats) -> Snaps:
        flat = shapely.points(points * self._scale)
        nearest = self._tree.query_nearest(flat, all_matches=False)[1]
        lines = self._lines[nearest]
        length_m, along_m = shapely.length(lines), shapely.line_locate_point(lines, flat)
        on_road = shapely.get_coordinates(shapely.line_interpolate_point(lines, along_m))
        shares = along_m / np.maximum(length_m, 1e-9)
        at_junction = np.minimum(along_m, length_m - along_m) < _AT_JUNCTION_M
        return Snaps(
            links=self._links[nearest],
            shares=np.where(at_junction, np.rint(shares), shares),
            distance_m=distance_m(points, on_road / self._scale),
        )
