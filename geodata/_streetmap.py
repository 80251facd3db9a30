"""A map as every source delivers it: OpenStreetMap's ways and tags, for no vehicle yet."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple, Self

import numpy as np

from ._arrays import Floats, Ints
from ._cache import Arrays
from ._sphere import Box
from ._tags import Tags

ARRAY_NAMES = ("points", "node_ids", "way_starts", "way_ids", "tags")  # of `StreetMap.to_arrays`


class Way(NamedTuple):
    id: int
    node_ids: Sequence[int] | Ints
    points: Sequence[Sequence[float]] | Floats
    tags: Tags

    @classmethod
    def touching(
        cls, box: Box, way_id: int, nodes: Iterable[tuple[int, Any]], tags: Tags
    ) -> Iterator[Self]:
        """Yield the way if it has a node in `box`, in pieces if some nodes have no point."""
        for known, run in groupby(nodes, key=lambda node: node[1] is not None):
            node_ids, points = zip(*(node for node, _repeats in groupby(run)), strict=True)
            if known and len(points) > 1 and any(box.holds(*point) for point in points):
                yield cls(way_id, np.array(node_ids, dtype=np.int64), np.array(points), tags)


class TurnRestriction(NamedTuple):
    """A turn restriction: from a way, by a node or a chain of ways, to a way."""

    tags: Tags
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]

    @classmethod
    def of(cls, tags: Tags, members: Sequence[tuple[str, str, int]]) -> Self:
        """Make one from a relation's members, which are given as (role, "n" or "w", id)."""
        wanted = (("from", "w"), ("via", "n"), ("via", "w"), ("to", "w"))
        return cls(tags, *([m[2] for m in members if m[:2] == kind] for kind in wanted))


@dataclass(frozen=True, eq=False)
class StreetMap:
    """The roads of an area. Way w runs through `points[way_starts[w]:way_starts[w + 1]]`."""

    points: Floats
    node_ids: Ints  # of each point; ways meet where they share one
    way_starts: Ints
    way_ids: Ints
    way_tags: Sequence[Tags]
    node_tags: Mapping[int, Tags]  # signals and barriers
    restrictions: Sequence[TurnRestriction]

    @classmethod
    def of(
        cls,
        ways: Iterable[Way],
        node_tags: Mapping[int, Tags],
        restrictions: Iterable[TurnRestriction] = (),
    ) -> Self:
        # Sorted, so that the same roads are the same map, in whatever order they came.
        ways = sorted(ways, key=lambda way: (way.id, way.node_ids[0]))
        node_ids = np.concatenate([np.zeros(0, dtype=np.int64), *(way.node_ids for way in ways)])
        on_a_way = np.intersect1d(np.array(list(node_tags), dtype=np.int64), node_ids)
        return cls(
            points=np.concatenate([np.zeros((0, 2)), *(way.points for way in ways)]),
            node_ids=node_ids,
            way_starts=np.cumsum([0, *(len(way.node_ids) for way in ways)]),
            way_ids=np.array([way.id for way in ways], dtype=np.int64),
            way_tags=[way.tags for way in ways],
            node_tags={node: node_tags[node] for node in on_a_way.tolist()},
            restrictions=[],
        ).with_restrictions(restrictions)

    def with_restrictions(self, restrictions: Iterable[TurnRestriction]) -> Self:
        way_ids = set(self.way_ids.tolist())
        on_a_way = [r for r in restrictions if way_ids.intersection(r.from_ways)]
        return replace(self, restrictions=on_a_way)

    def to_arrays(self) -> Arrays:
        tags = [self.way_tags, list(self.node_tags.items()), self.restrictions]
        return {
            "points": self.points,
            "node_ids": self.node_ids,
            "way_starts": self.way_starts,
            "way_ids": self.way_ids,
            "tags": np.frombuffer(json.dumps(tags, sort_keys=True).encode(), dtype=np.uint8),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        way_tags, node_tags, restrictions = json.loads(arrays["tags"].tobytes())
        return cls(
            points=arrays["points"],
            node_ids=arrays["node_ids"],
            way_starts=arrays["way_starts"],
            way_ids=arrays["way_ids"],
            way_tags=way_tags,
            node_tags=dict(node_tags),
            restrictions=[TurnRestriction(*fields) for fields in restrictions],
        )
