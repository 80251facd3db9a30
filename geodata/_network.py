"""The roads as one vehicle can drive them.

A *link* is the stretch of a way between two junctions. Link k has two *arcs*: 2k runs along the
way, and 2k + 1 against it. The graph that is searched has a vertex for "about to drive this arc"
and an edge for each turn, so that a turn can take time or be forbidden.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ._arrays import Flags, Floats, Ints

NO_COMPONENT = 2**62  # of a vertex that one cannot come back to; sorts after every real one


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
    """One vehicle's graph. It holds nothing but arrays, so that the cache stores it as it is."""

    points: Floats  # of every way, one way after another
    along_m: Floats  # of each point; rises through the whole array
    way_starts: Ints
    way_classes: NDArray[np.str_]
    way_names: NDArray[np.uint8]  # a JSON list
    link_points: Ints  # the first and the last of each link
    link_allows_stop: Flags
    link_is_behind_barrier: Flags
    arc_tails: Ints  # junction numbers; an arc's head is its opposite's tail
    arc_weights: Floats
    arc_is_private: Flags
    # Vertex a is arc a; later ones are copies that remember how they were come to.
    vertex_arcs: Ints
    vertex_components: Ints  # those of one number all reach each other; 0 is the longest
    turn_tails: Ints
    turn_heads: Ints
    turn_weights: Floats  # the arc that leads to the turn, and the turn

    @property
    def turns(self) -> Edges:
        return Edges(self.turn_tails, self.turn_heads, self.turn_weights)

    @cached_property
    def arc_is_usable(self) -> Flags:
        """For each arc, whether it can be both entered and left."""
        on_a_cycle = self.vertex_arcs[self.vertex_components != NO_COMPONENT]
        return np.isin(np.arange(len(self.arc_tails)), on_a_cycle)

    @cached_property
    def link_components(self) -> Ints:
        """For each link, the longest component that it is a part of."""
        numbers = np.full(len(self.link_points), NO_COMPONENT)
        np.minimum.at(numbers, self.vertex_arcs // 2, self.vertex_components)
        return numbers

    def only(self, component: int) -> Self:
        """Copy the network, with every arc outside that component closed."""
        is_inside = self.vertex_components == component
        is_open = np.isin(self.vertex_arcs, self.vertex_arcs[is_inside])
        turns = self.turns.where(is_open[self.turn_tails] & is_open[self.turn_heads])
        return replace(
            self,
            vertex_components=np.where(is_inside, component, NO_COMPONENT),
            turn_tails=turns.tails,
            turn_heads=turns.heads,
            turn_weights=turns.weights,
        )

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
