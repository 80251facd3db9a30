"""Routes between points that lie anywhere on a road."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ._arrays import Floats, Ints, join
from ._network import Edges, Network
from ._shortest_paths import shortest_weights, sparse_graph
from ._snapping import Snaps
from ._weights import PRIVATE_ENTRY, part_of


class _Anchors(NamedTuple):
    """The arcs by which points are left, or reached. An anchor is one point on one such arc."""

    vertices: Ints
    points: Ints
    arcs: Ints
    shares: Floats  # of the arc, before the point
    weights: Floats  # of that share


class Router:
    """Adds the points to the network's graph, without cutting an arc. A route runs

    source of a point → departure anchor → whole arcs → arrival anchor → target of a point.
    """

    def __init__(self, network: Network, snaps: Snaps) -> None:
        self._network = network
        self._snaps = snaps
        self._size = len(network.vertex_arcs)
        self._sources = self._new_vertices(len(snaps.links))
        self._targets = self._new_vertices(len(snaps.links))
        self._at_junction = (snaps.shares == 0) | (snaps.shares == 1)
        self._junctions = network.arc_tails[2 * snaps.links + (snaps.shares == 1)]
        self._departures = self._anchors(arriving=False)
        self._arrivals = self._anchors(arriving=True)
        self.edges = network.turns.plus(*self._leaving(), *self._arriving(), *self._neighbours())

    def weights(
        self, origins: Ints, destinations: Ints, progress: Callable[[float], None]
    ) -> Floats:
        sources, targets = self._sources[origins], self._targets[destinations]
        return shortest_weights(self.edges, sources, targets, progress)

    def lines(self, origins: Ints, destinations: Ints, weights: Floats) -> Iterator[Floats]:
        """Yield the points of each trip. Its known weight lets the search stop early."""
        graph = sparse_graph(self.edges, self._size)
        for origin, destination, weight in zip(origins, destinations, weights, strict=True):
            source = self._sources[origin]
            _, before = dijkstra(graph, indices=source, limit=weight, return_predecessors=True)
            backwards = [self._targets[destination]]
            while (vertex := before[backwards[-1]]) != source:
                backwards.append(vertex)
            yield self._line(origin, backwards[:0:-1])

    def _new_vertices(self, count: int) -> Ints:
        self._size += count
        return np.arange(self._size - count, self._size)

    def _anchors(self, arriving: bool) -> _Anchors:
        """Find the arcs of each point: the two of its link, or all that meet at its junction."""
        network, snaps = self._network, self._snaps
        inner, outer = np.flatnonzero(~self._at_junction), np.flatnonzero(self._at_junction)
        i, spokes = join(self._junctions[outer], network.arc_tails)
        along, share = 2 * snaps.links[inner], snaps.shares[inner]
        points = np.concatenate([inner, inner, outer[i]])
        arcs = np.concatenate([along, along + 1, spokes ^ arriving])
        shares = np.concatenate([share, 1 - share, np.full(len(i), float(arriving))])
        points, arcs, shares = (
            each[network.arc_is_usable[arcs]] for each in (points, arcs, shares)
        )
        weights = part_of(network.arc_weights[arcs], shares)
        return _Anchors(self._new_vertices(len(arcs)), points, arcs, shares, weights)

    def _leaving(self) -> Iterator[Edges]:
        """Yield the edges from each point onto its arcs, and from those into the network."""
        anchors, turns = self._departures, self._network.turns
        # Someone at the mouth of a private road is not yet on it.
        enters = self._at_junction[anchors.points] & self._network.arc_is_private[anchors.arcs]
        yield Edges(self._sources[anchors.points], anchors.vertices, enters * PRIVATE_ENTRY)
        i, j = join(anchors.arcs, turns.tails)
        yield Edges(anchors.vertices[i], turns.heads[j], turns.weights[j] - anchors.weights[i])

    def _arriving(self) -> Iterator[Edges]:
        """Yield the edges from the network onto each point's arcs, and from those to the point."""
        anchors = self._arrivals
        i, vertices = join(anchors.arcs, self._network.vertex_arcs)
        yield Edges(vertices, anchors.vertices[i], anchors.weights[i])
        yield Edges(anchors.vertices, self._targets[anchors.points], np.zeros(len(anchors.arcs)))

    def _neighbours(self) -> Iterator[Edges]:
        """Yield the trips that pass no junction: further along one arc, or nowhere at all."""
        out, into = self._departures, self._arrivals
        i, j = join(out.arcs, into.arcs)
        edges = Edges(out.vertices[i], into.vertices[j], into.weights[j] - out.weights[i])
        yield edges.where(out.shares[i] <= into.shares[j])
        outer = np.flatnonzero(self._at_junction)
        i, j = join(self._junctions[outer], self._junctions[outer])
        yield Edges(self._sources[outer[i]], self._targets[outer[j]], np.zeros(len(i)))

    def _line(self, origin: int, vertices: list[int]) -> Floats:
        """Join the stretches of road that a path's vertices stand for."""
        network, out, into = self._network, self._departures, self._arrivals
        if not vertices:
            share = self._snaps.shares[origin]
            return network.stretch(2 * self._snaps.links[origin], share, share)
        first, last = vertices[0] - out.vertices[0], vertices[-1] - into.vertices[0]
        arcs = [out.arcs[first], *network.vertex_arcs[vertices[1:-1]]]
        starts = [out.shares[first], *[0] * (len(arcs) - 1)]
        ends = [*[1] * (len(arcs) - 1), into.shares[last]]
        stretches = [network.stretch(*part) for part in zip(arcs, starts, ends, strict=True)]
        return np.vstack([stretches[0][:1], *(points[1:] for points in stretches)])
