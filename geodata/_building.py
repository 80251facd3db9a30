"""Building one vehicle's network from a map. `_network` defines its links, arcs and vertices."""

import json
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ._access import Access
from ._arrays import Flags, Floats, Ints, join
from ._errors import Fault, MapError
from ._network import NO_COMPONENT, Edges, Network
from ._obstacles import node_access, node_delay_s
from ._profile import Profile, allows_stop, is_lane, passages
from ._restrictions import Arcs, obeying
from ._sphere import distance_m, metres_per_degree
from ._streetmap import StreetMap
from ._weights import PRIVATE_ENTRY, metres_of, pack

_RIGHT_ANGLE_S = {"car": 5, "motorcycle": 3}
_U_TURN_S = {"car": 30, "motorcycle": 12}
_GIVE_WAY_S = 2  # on turning into a faster road


class _Links(NamedTuple):
    points: Ints  # the first and the last of each
    ways: Ints
    arc_tails: Ints
    junction_node_ids: Ints


class _Obstacles(NamedTuple):
    access: Ints  # through each junction
    delay_s: Floats  # of its signal or gate


def build_network(street_map: StreetMap, profile: Profile) -> Network:
    """Cut the ways into links, weigh each turn, and find which roads are joined to each other."""
    way_access, way_kmh = _way_passages(street_map, profile)
    links = _cut_into_links(street_map, (way_access != Access.CLOSED).any(axis=1))
    access, speed_kmh = way_access[links.ways].ravel(), way_kmh[links.ways].ravel()
    along_m = _along_m(street_map)
    length_m = np.diff(along_m[links.points]).repeat(2)
    arc_weights = pack(length_m / speed_kmh * 3.6, length_m)

    obstacles = _obstacles(street_map, profile, links)
    turns = _turns(street_map, profile, links, obstacles, access, speed_kmh)
    turns = turns._replace(weights=turns.weights + arc_weights[turns.tails])
    arcs = Arcs(
        way_ids=street_map.way_ids[links.ways].repeat(2),
        tail_node_ids=links.junction_node_ids[links.arc_tails],
    )
    turns, vertex_arcs = obeying(street_map.restrictions, profile.vehicle, arcs, turns)
    arriving, leaving = vertex_arcs[turns.tails], vertex_arcs[turns.heads]
    is_barred = (obstacles.access[links.arc_tails[leaving]] == Access.CLOSED) & (
        leaving != arriving ^ 1
    )
    turns, components, is_behind_barrier = find_components(
        turns, is_barred, metres_of(arc_weights)[vertex_arcs]
    )
    link_allows_stop = np.array(list(map(allows_stop, street_map.way_tags)))[links.ways]
    if not link_allows_stop[vertex_arcs[components != NO_COMPONENT] // 2].any():
        raise MapError(Fault("nothing_drivable", vehicle=profile.vehicle))
    unbarred_links = vertex_arcs[~is_behind_barrier & (components != NO_COMPONENT)] // 2
    names = json.dumps([tags.get("name", "") for tags in street_map.way_tags])
    return Network(
        points=street_map.points,
        along_m=along_m,
        way_starts=street_map.way_starts,
        way_classes=np.array([tags["highway"] for tags in street_map.way_tags]),
        way_names=np.frombuffer(names.encode(), dtype=np.uint8),
        link_points=links.points,
        link_allows_stop=link_allows_stop,
        link_is_behind_barrier=~np.isin(np.arange(len(links.ways)), unbarred_links),
        arc_tails=links.arc_tails,
        arc_weights=arc_weights,
        arc_is_private=access == Access.PRIVATE,
        vertex_arcs=vertex_arcs,
        vertex_components=components,
        turn_tails=turns.tails,
        turn_heads=turns.heads,
        turn_weights=turns.weights,
    )


def _way_passages(street_map: StreetMap, profile: Profile) -> tuple[Ints, Floats]:
    """Return the access and the speed of each way, along it and against it."""
    kinds: dict[tuple[tuple[str, str], ...], int] = {}
    way_kinds = [
        kinds.setdefault(tuple(tag for tag in tags.items() if tag[0] != "name"), len(kinds))
        for tags in street_map.way_tags
    ]
    table = np.array([passages(profile, dict(kind)) for kind in kinds], dtype=float)[way_kinds]
    return table[..., 0].astype(np.int64), table[..., 1]


def _along_m(street_map: StreetMap) -> Floats:
    """Measure the running distance to each point of the map, through one way after another."""
    steps_m = distance_m(street_map.points[:-1], street_map.points[1:])
    steps_m[street_map.way_starts[1:-1] - 1] = 0
    return np.concatenate([[0], np.cumsum(steps_m)])


def _cut_into_links(street_map: StreetMap, way_is_open: Flags) -> _Links:
    """Cut the open ways where they meet, and at each signal and barrier."""
    starts, node_ids = street_map.way_starts, street_map.node_ids
    point_ways = np.repeat(np.arange(len(way_is_open)), np.diff(starts))
    is_open = way_is_open[point_ways]
    ids, uses = np.unique(node_ids[is_open], return_counts=True)
    is_cut = np.isin(node_ids, ids[uses > 1]) | np.isin(node_ids, list(street_map.node_tags))
    is_cut[starts[:-1]] = is_cut[starts[1:] - 1] = True
    cuts = np.flatnonzero(is_cut & is_open)
    ends = np.column_stack([cuts[:-1], cuts[1:]])
    ends = ends[point_ways[ends[:, 0]] == point_ways[ends[:, 1]]]
    junction_node_ids, arc_tails = np.unique(node_ids[ends.ravel()], return_inverse=True)
    return _Links(ends, point_ways[ends[:, 0]], arc_tails, junction_node_ids)


def _turns(
    street_map: StreetMap,
    profile: Profile,
    links: _Links,
    obstacles: _Obstacles,
    access: Ints,
    speed_kmh: Floats,
) -> Edges:
    """List each way on from each arc, barred or not, weighted by what the junction itself costs."""
    arcs = np.flatnonzero(access != Access.CLOSED)
    arriving, leaving = (arcs[i] for i in join(links.arc_tails[arcs ^ 1], links.arc_tails[arcs]))
    junctions = links.arc_tails[leaving]
    barrier, stop_s = (column[junctions] for column in obstacles)
    is_fork = np.bincount(links.arc_tails)[junctions] > 2
    is_u_turn = leaving == arriving ^ 1

    enters_private = (access[leaving] == Access.PRIVATE) & (access[arriving] == Access.OPEN)
    # Beyond a gate the streets are often untagged, so the gate itself counts as an entry.
    both_open = (access[leaving] == Access.OPEN) & (access[arriving] == Access.OPEN)
    enters_private |= ~is_u_turn & both_open & (barrier == Access.PRIVATE)

    right_angles = _right_angles(street_map, links, arriving, leaving)
    turn_s = _RIGHT_ANGLE_S[profile.vehicle] * right_angles * np.minimum(right_angles, 1)
    turn_s += _GIVE_WAY_S * (speed_kmh[leaving] > speed_kmh[arriving])
    delay_s = np.where(is_u_turn, _U_TURN_S[profile.vehicle], stop_s + turn_s * is_fork)
    weights = pack(delay_s * profile.junction_delays, 0) + PRIVATE_ENTRY * enters_private
    return Edges(arriving, leaving, weights)


def _obstacles(street_map: StreetMap, profile: Profile, links: _Links) -> _Obstacles:
    """Find whether the vehicle may pass each junction, and how long it is held there."""
    node_ids = links.junction_node_ids
    way_is_main = np.array([not is_lane(tags) for tags in street_map.way_tags])
    main_roads = np.bincount(links.arc_tails, weights=way_is_main[links.ways].repeat(2))
    access, delay_s = np.full(len(node_ids), Access.OPEN), np.zeros(len(node_ids))
    for junction in np.flatnonzero(np.isin(node_ids, list(street_map.node_tags))):
        tags = street_map.node_tags[node_ids[junction]]
        access[junction] = node_access(profile.vehicle, tags, on_a_lane=main_roads[junction] < 2)
        delay_s[junction] = node_delay_s(tags)
    return _Obstacles(access, delay_s)


def _right_angles(street_map: StreetMap, links: _Links, arriving: Ints, leaving: Ints) -> Floats:
    """Measure how sharp each turn is: 0 straight on, 1 to the side, 2 back."""
    points = street_map.points
    steps = points[(links.points + np.array([1, -1])).ravel()] - points[links.points.ravel()]
    bearings = np.arctan2(*(steps * metres_per_degree(points[0, 1])).T)
    between = (bearings[leaving] - bearings[arriving ^ 1]) % (2 * np.pi)
    return np.asarray(np.abs(between - np.pi) / (np.pi / 2))


class Components(NamedTuple):
    turns: Edges
    numbers: Ints  # of each vertex
    is_behind_barrier: Flags  # cut off from the greater part of its component


def find_components(turns: Edges, is_barred: Flags, vertex_length_m: Floats) -> Components:
    """Number the parts of the network within which every road leads to every other.

    A barred turn is kept only where no other way joins its two sides. Those who live behind a
    barrier get home somehow, so it must not cost them their visits.
    """
    unbarred = _numbered(turns.where(~is_barred), vertex_length_m)
    tails, heads = unbarred[turns.tails], unbarred[turns.heads]
    is_only_way = is_barred & ((tails != heads) | (tails == NO_COMPONENT))
    turns = turns._replace(weights=turns.weights + PRIVATE_ENTRY * is_only_way)
    turns = turns.where(~is_barred | is_only_way)
    numbers = _numbered(turns, vertex_length_m) if is_only_way.any() else unbarred
    components, indices = np.unique(numbers, return_inverse=True)
    greater_parts = np.full(len(components), NO_COMPONENT)
    np.minimum.at(greater_parts, indices, unbarred)
    return Components(turns, numbers, unbarred != greater_parts[indices])


def _numbered(turns: Edges, vertex_length_m: Floats) -> Ints:
    """Give each vertex its strongly connected component, numbered from the longest."""
    size = len(vertex_length_m)
    if not size:
        return np.zeros(0, dtype=np.int64)
    graph = coo_array((np.ones(len(turns.tails)), turns[:2]), shape=(size, size))
    _, labels = connected_components(graph, connection="strong")
    on_a_cycle = np.isin(np.arange(size), turns.tails[labels[turns.tails] == labels[turns.heads]])
    longest_first = np.argsort(-np.bincount(labels, vertex_length_m * on_a_cycle), kind="stable")
    return np.where(on_a_cycle, np.argsort(longest_first)[labels], NO_COMPONENT)
