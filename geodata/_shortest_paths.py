"""Many-to-many shortest paths: shrink the graph, then run SciPy's Dijkstra on what is left."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ._arrays import Flags, Floats, Ints, join
from ._network import Edges

_WORTH_SHRINKING_FROM = 40  # searches
_MOST_EDGES_ADDED = 200  # by the bypass of one vertex
_LEAST_GAIN = 0.005  # share of the vertices that a round must remove to be worth another
_BATCH_CELLS = 4_000_000


def shortest_weights(
    edges: Edges, sources: Ints, targets: Ints, progress: Callable[[float], None] = lambda _: None
) -> Floats:
    """The least weight from each source to each target; infinite where there is no path."""
    if len(targets) < len(sources):
        backwards = Edges(edges.heads, edges.tails, edges.weights)
        return shortest_weights(backwards, targets, sources, progress).T
    size = int(np.concatenate([edges.tails, edges.heads, sources, targets]).max()) + 1
    if len(sources) >= _WORTH_SHRINKING_FROM:
        is_kept = np.isin(np.arange(size), np.concatenate([sources, targets]))
        edges, numbers = _shrunk(edges, is_kept)
        sources, targets, size = numbers[sources], numbers[targets], int(numbers.max()) + 1
    graph = sparse_graph(edges, size)
    weights = np.empty((len(sources), len(targets)))
    batch = max(1, _BATCH_CELLS // size)
    for first in range(0, len(sources), batch):
        progress(first / len(sources))
        rows = slice(first, first + batch)
        weights[rows] = dijkstra(graph, indices=sources[rows])[:, targets]
    return weights


def sparse_graph(edges: Edges, size: int) -> csr_array:
    """Give the graph as SciPy takes it. An edge of weight 0 stays an edge."""
    tails, heads, weights = _lightest(edges, size)
    starts = np.searchsorted(tails, np.arange(size + 1))
    return csr_array((weights, heads.astype(np.int32), starts.astype(np.int32)), (size, size))


def _lightest(edges: Edges, size: int) -> Edges:
    """Sort the edges and keep the lightest of parallel ones, which SciPy would add up."""
    keys = edges.tails * size + edges.heads
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    weights = np.minimum.reduceat(edges.weights[order], firsts)
    return edges.where(order[firsts])._replace(weights=weights)


def _shrunk(edges: Edges, is_kept: Flags) -> tuple[Edges, Ints]:
    """Make a smaller graph with the same distances between kept vertices, and renumber them."""
    size = len(is_kept)
    is_left = np.ones(size, dtype=bool)
    tiebreak = np.random.default_rng(0).random(size)
    edges = edges.where(edges.tails != edges.heads)
    while True:
        chosen = _cheap_to_bypass(edges, is_left & ~is_kept, tiebreak)
        edges = _lightest(_bypassed(edges, chosen), size)
        is_left &= ~chosen
        if chosen.sum() <= _LEAST_GAIN * is_left.sum():
            numbers = np.cumsum(is_left) - 1
            return Edges(numbers[edges.tails], numbers[edges.heads], edges.weights), numbers


def _cheap_to_bypass(edges: Edges, may_go: Flags, tiebreak: Floats) -> Flags:
    """Choose vertices with few edges, no two of them neighbours, so that all can go at once."""
    ins = np.bincount(edges.heads, minlength=len(may_go))
    outs = np.bincount(edges.tails, minlength=len(may_go))
    added = ins * outs - ins - outs
    chosen: Flags = may_go & (added <= _MOST_EDGES_ADDED)
    tails, heads, _ = edges.where(chosen[edges.tails] & chosen[edges.heads])
    cost = added + tiebreak
    chosen[np.where(cost[tails] > cost[heads], tails, heads)] = False
    return chosen


def _bypassed(edges: Edges, chosen: Flags) -> Edges:
    """Replace each path through a chosen vertex by one edge."""
    enters, leaves = chosen[edges.heads], chosen[edges.tails]
    ins, outs = edges.where(enters), edges.where(leaves)
    i, j = join(ins.heads, outs.tails)
    bypasses = Edges(ins.tails[i], outs.heads[j], ins.weights[i] + outs.weights[j])
    return edges.where(~enters & ~leaves).plus(bypasses.where(bypasses.tails != bypasses.heads))
