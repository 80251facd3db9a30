"""Turn restrictions, by a node or by a chain of ways.

Each becomes sequences of arcs that may not be driven. A sequence of two is a turn to delete. For a
longer one the graph must remember how an arc was come to, so each of its beginnings gets a vertex
of its own, as in Aho and Corasick's automaton for forbidden words.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ._access import MODES, Vehicle
from ._arrays import Ints
from ._network import Edges
from ._streetmap import TurnRestriction
from ._tags import Tags, first, values

Drive = tuple[int, ...]  # arcs, one after another
Exits = dict[int, dict[int, float]]  # the weight of each turn from an arc


class Arcs(NamedTuple):
    """For each arc, which is a stretch of road in one direction, its OpenStreetMap ids."""

    way_ids: Ints
    tail_node_ids: Ints


def obeying(
    restrictions: Sequence[TurnRestriction], vehicle: Vehicle, arcs: Arcs, turns: Edges
) -> tuple[Edges, Ints]:
    """Apply the restrictions to the turns. Returns those that remain, and each vertex's arc."""
    binding = [(rule, r) for r in restrictions if (rule := _rule(vehicle, r.tags))]
    ways = [way for _, r in binding for way in (*r.from_ways, *r.via_ways)]
    is_concerned = np.isin(arcs.way_ids[turns.tails], ways)
    exits: Exits = defaultdict(dict)
    way_arcs = defaultdict(set)
    for tail, head, weight in zip(*(c.tolist() for c in turns.where(is_concerned)), strict=True):
        exits[tail][head] = weight
        way_arcs[int(arcs.way_ids[tail])].add(tail)

    forbidden: set[Drive] = set()
    for rule, restriction in binding:
        for arc in sorted(arc for way in restriction.from_ways for arc in way_arcs[way]):
            drives = set(_drives(rule, restriction, (arc,), arcs, exits))
            forbidden |= drives if rule.startswith("no") else _deviations(drives, exits)
    remembered, copies = _automaton(forbidden, exits, first_copy=len(arcs.way_ids))
    vertex_arcs = np.concatenate([np.arange(len(arcs.way_ids)), np.array(copies, dtype=np.int64)])
    return turns.where(~is_concerned).plus(remembered), vertex_arcs


def _rule(vehicle: Vehicle, tags: Tags) -> str:
    """Return the rule, such as "no_left_turn", or "" if it does not bind the vehicle."""
    modes = MODES[vehicle]
    meant_for = tags.get("type", "").partition(":")[2]  # the older form: type=restriction:hgv
    if values(tags.get("except", "")).intersection(modes) or meant_for not in ("", *modes):
        return ""
    rule = first(tags, *(f"restriction:{mode}" for mode in modes), "restriction")
    return rule if rule.partition("_")[0] in ("no", "only") and "_on_red" not in rule else ""


def _drives(
    rule: str, restriction: TurnRestriction, drive: Drive, arcs: Arcs, exits: Exits
) -> Iterator[Drive]:
    """Yield the ways of going on from `drive` that the restriction describes."""
    last = drive[-1]
    via_ways = set(restriction.via_ways)
    if via_ways:
        at_the_turn = via_ways == set(arcs.way_ids[list(drive[1:])].tolist())
    else:
        at_the_turn = arcs.tail_node_ids[last ^ 1] in restriction.via_nodes
    is_about_u_turns = rule.endswith("u_turn")
    for arc in exits[last]:
        way = arcs.way_ids[arc]
        # From a way to itself is either straight on or back, and only the tag says which.
        is_meant = way != arcs.way_ids[last] or (arc == last ^ 1) == is_about_u_turns
        if at_the_turn and way in restriction.to_ways and is_meant:
            yield (*drive, arc)
        elif way in via_ways and arc not in drive and arc ^ 1 not in drive:
            yield from _drives(rule, restriction, (*drive, arc), arcs, exits)


def _deviations(required: set[Drive], exits: Exits) -> set[Drive]:
    """Find the drives that an "only" rule forbids: those that begin as required, and then leave."""
    beginnings = {drive[:end] for drive in required for end in range(1, len(drive))}
    return (
        {(*start, arc) for start in beginnings for arc in exits[start[-1]]} - beginnings - required
    )


def _automaton(forbidden: set[Drive], exits: Exits, first_copy: int) -> tuple[Edges, list[int]]:
    """Make the turns from the arcs in `exits` and from their copies, and list each copy's arc."""
    beginnings = sorted({drive[:end] for drive in forbidden for end in range(2, len(drive))})
    vertices: dict[Drive, int] = {(arc,): arc for arc in exits}
    vertices |= {drive: first_copy + number for number, drive in enumerate(beginnings)}
    tails, heads, weights = [], [], []
    for drive, vertex in vertices.items():
        for arc, weight in exits[drive[-1]].items():
            endings = [(*drive[start:], arc) for start in range(len(drive))]
            if forbidden.isdisjoint(endings):
                tails.append(vertex)
                heads.append(next((vertices[end] for end in endings if end in vertices), arc))
                weights.append(weight)
    edges = Edges(np.array(tails, np.int64), np.array(heads, np.int64), np.array(weights, float))
    return edges, [drive[-1] for drive in beginnings]
