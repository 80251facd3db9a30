"""The travel matrix between points, computed only where the cache does not hold it."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from ._arrays import Flags, Floats, Ints
from ._cache import Cache, digest
from ._map_source import Working
from ._network import Network
from ._snapping import Snaps
from ._weights import metres_of, seconds_of

if TYPE_CHECKING:
    from ._routing import Router

_MOST_MATRICES = 32  # for one network; every run looks into each
_MOST_LINES = 20_000

Lines = dict[bytes, Floats]  # of the trips already drawn, by their two ends


class Route(NamedTuple):
    """The line of one drive."""

    points: Floats  # lon, lat; from the road nearest the origin to that nearest the destination
    length_m: float


class _Stored(NamedTuple):
    """A matrix in the cache. It has `size` points, and `shared` of the wanted ones among them."""

    name: str
    rows: Ints  # of each wanted point in the stored matrix, or -1
    shared: int
    size: int


class MatrixStore:
    """The matrices of one network. Each is square, over the points of some earlier run."""

    def __init__(self, cache: Cache, network_key: str) -> None:
        self._cache = cache
        self._prefix = f"matrix-{network_key}"

    def load(self, points: Floats) -> tuple[Floats, Flags]:
        """Return the weights of the matrix that has most of `points`, and which those are."""
        for stored in sorted(self._overlapping(points), key=lambda s: (-s.shared, s.size)):
            if (arrays := self._cache.read(stored.name, "weights")) is not None:
                self._cache.keep(stored.name)
                return arrays["weights"][np.ix_(stored.rows, stored.rows)], stored.rows >= 0
        return np.empty((len(points), len(points))), np.zeros(len(points), dtype=bool)

    def save(self, points: Floats, weights: Floats) -> None:
        """Store a matrix, and remove those that it contains or that are too many."""
        name = f"{self._prefix}-{digest(points)}"
        self._cache.write(name, {"points": points, "weights": weights})
        stored = self._overlapping(points)
        if any(other.name == name for other in stored):
            contained = [other.name for other in stored if other.shared == other.size < len(points)]
            for spare in contained + self._cache.names(self._prefix)[_MOST_MATRICES:]:
                self._cache.remove(spare)

    def _overlapping(self, points: Floats) -> list[_Stored]:
        """Find the stored matrices that share a point with `points`."""
        found = []
        for name in self._cache.names(self._prefix):
            if (arrays := self._cache.read(name, "points")) is not None:
                row_of = {tuple(point): row for row, point in enumerate(arrays["points"].tolist())}
                rows = np.array([row_of.get(tuple(point), -1) for point in points.tolist()])
                found.append(_Stored(name, rows, int((rows >= 0).sum()), len(row_of)))
        return [stored for stored in found if stored.shared]


class Matrix:
    """The quickest routes between points. Seconds, metres and lines describe the same routes.

    `is_reused` tells which points' rows and columns came from the cache.
    """

    def __init__(
        self,
        network: Network,
        points: Floats,
        snaps: Snaps,
        store: MatrixStore,
        working: Working,
        lines: Lines | None = None,
    ) -> None:
        distinct, firsts, self._rows = np.unique(
            points, axis=0, return_index=True, return_inverse=True
        )
        self._network = network
        self._points = distinct
        self._lines = {} if lines is None else lines
        self._snaps = snaps.where(firsts)
        self._weights, is_known = store.load(distinct)
        self.is_reused: Flags = is_known[self._rows]
        if not is_known.all():
            self._complete(np.flatnonzero(is_known), np.flatnonzero(~is_known), working)
            store.save(distinct, self._weights)

    def seconds(self) -> Floats:
        """Driving times on empty roads, as [origin, destination]."""
        return seconds_of(self._weights)[np.ix_(self._rows, self._rows)]

    def metres(self) -> Floats:
        """The lengths of the same routes, as [origin, destination]."""
        return metres_of(self._weights)[np.ix_(self._rows, self._rows)]

    def metres_between(self, origins: Ints, destinations: Ints) -> Floats:
        """The length from each origin to its destination, without the cost of the whole square."""
        return metres_of(self._weights[self._rows[origins], self._rows[destinations]])

    def routes(self, pairs: Sequence[tuple[int, int]]) -> list[Route]:
        """The line of each (origin, destination), given as indices into the points."""
        if not pairs:
            return []
        origins, destinations = self._rows[np.array(pairs)].T
        weights = self._weights[origins, destinations]
        trips = [ends.tobytes() for ends in self._points[np.column_stack([origins, destinations])]]
        lines = [self._lines.get(trip) for trip in trips]
        if new := [index for index, line in enumerate(lines) if line is None]:
            if len(self._lines) > _MOST_LINES:
                self._lines.clear()
            drawn = self._router.lines(origins[new], destinations[new], weights[new])
            for index, line in zip(new, drawn, strict=True):
                line.flags.writeable = False  # later callers get the same array
                lines[index] = self._lines[trips[index]] = line
        return list(map(Route, cast("list[Floats]", lines), metres_of(weights).tolist()))

    @cached_property
    def _router(self) -> "Router":
        from ._routing import Router  # SciPy takes longer to import than a warm run takes

        return Router(self._network, self._snaps)

    def _complete(self, old: Ints, new: Ints, working: Working) -> None:
        """Find the routes from and to the `new` points. Those among the `old` are known."""
        everyone = np.arange(len(self._weights))
        rows_share = 0.5 if len(old) else 1
        with working(f"Finding routes for {len(new):,} of {len(everyone):,} places") as report:
            self._weights[new] = self._router.weights(
                new, everyone, lambda done: report(done * rows_share, "")
            )
            if len(old):
                self._weights[np.ix_(old, new)] = self._router.weights(
                    old, new, lambda done: report(0.5 + done / 2, "")
                )
