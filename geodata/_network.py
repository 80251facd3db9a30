"""The roads as one vehicle can drive them.

A *link* is the stretch of a way between two junctions. Link k has two *arcs*: 2k runs along the
way, and 2k + 1 against it. The graph that is searched has a vertex for "about to drive this arc"
and an edge for each turn, so that a turn can take time or be forbidden.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Flags, Floats, Ints


class Edges(NamedTuple):
    """A directed multigraph."""

    tails: Ints
    heads: Ints
    weights: Floats

    def where(self, chosen: Flags | Ints) -> "Edges":
        return Edges(self.tails[chosen], self.heads[chosen], self.weights[chosen])

    def plus(self, *others: "Edges") -> "Edges":
        return Edges(*(np.concatenate(columns) for columns in zip(self, *others, strict=True)))


@dataclass(frozen=True, eq=False)
class Network:
    """Nothing but arrays, so that it is stored as it is."""

    points: Floats  # of every way, one way after another
    along_m: Floats  # of each point; rises through the whole array
    way_starts: Ints
    way_classes: NDArray[np.str_]
    way_names: NDArray[np.uint8]  # a JSON list
    link_points: Ints  # the first and the last of each link
    arc_tails: Ints  # junction numbers; an arc's head is its opposite's tail
    arc_weights: Floats
    arc_is_private: Flags
    arc_is_usable: Flags  # it can be entered and left
    vertex_arcs: (
        Ints  # vertex a is arc a; later ones are copies that remember how they were come to
    )
    turn_tails: Ints
    turn_heads: Ints
    turn_weights: Floats  # the arc that leads to the turn, and the turn

    @property
    def turns(self) -> Edges:
        return Edges(self.turn_tails, self.turn_heads, self.turn_weights)

    def stretch(self, arc: int, from_share: float, to_share: float) -> Floats:
        """The points of an arc between two shares of its length."""
        if arc % 2:
            return self.stretch(arc - 1, 1 - to_share, 1 - from_share)[::-1]
        first, last = self.link_points[arc // 2]
        points, along_m = self.points[first : last + 1], self.along_m[first : last + 1]
        if from_share == 0 and to_share == 1:
            return points
        ends_m = np.interp([from_share, to_share], [0, 1], along_m[[0, -1]])
        ends = np.column_stack([np.interp(ends_m, along_m, axis) for axis in points.T])
        return np.vstack([ends[0], points[(along_m > ends_m[0]) & (along_m < ends_m[1])], ends[1]])
