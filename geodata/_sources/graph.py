"""Reading the NetworkX graphs that OSMnx saves as .graphml."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import osmnx as ox

from .._errors import Fault, MapError
from .._obstacles import NODE_KEYS, is_obstacle
from .._profile import LEVEL_KEYS, ROAD_CLASSES, WAY_KEYS, is_road
from .._sphere import Box
from .._streetmap import StreetMap, Way
from .._tags import Tags


def read_graphml(path: Path, box: Box) -> StreetMap:
    """The roads that touch `box`. The file's own speeds and travel times are not used."""
    try:
        graph = ox.load_graphml(path, edge_dtypes={"oneway": str})
        if not graph.is_directed():
            raise ValueError("it is undirected, so its one-way streets are lost")
        if ox.projection.is_projected(graph.graph.get("crs", "epsg:4326")):
            graph = ox.project_graph(graph, to_latlong=True)
        edges = [edge for edge in _edges(graph) if any(box.holds(*xy) for xy in edge.points)]
    except (ParseError, nx.NetworkXError, KeyError, TypeError, ValueError) as error:
        raise MapError(Fault("not_graphml", file=str(path), why=str(error))) from error
    return StreetMap.of(_chained(_paired(edges)), _obstacles(graph))


def _edges(graph: nx.MultiDiGraph) -> Iterator[Way]:
    """Yield each directed edge that is a road, as a way of its own."""
    # The bends of a simplified edge are no longer nodes, so they need ids that no node has.
    bend_ids = count(min(0, min(graph, default=0)) - 1, -1)
    for tail, head, attributes in graph.edges(data=True):
        tags = _tags(attributes, WAY_KEYS)
        if not is_road(tags):
            continue
        first, last = ((graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in (tail, head))
        bends = attributes["geometry"].coords[1:-1] if "geometry" in attributes else []
        way_id = attributes.get("osmid", 0)
        if isinstance(way_id, list) and tags.get("oneway") != "True":
            # A street that was merged with its little bridge has the bridge's tags all along.
            tags = {key: value for key, value in tags.items() if key not in LEVEL_KEYS}
        yield Way(
            id=min(way_id) if isinstance(way_id, list) else way_id,
            node_ids=[tail, *(next(bend_ids) for _ in bends), head],
            points=[first, *bends, last],
            tags=tags,
        )


def _obstacles(graph: nx.MultiDiGraph) -> dict[int, Tags]:
    return {node: _tags(at, NODE_KEYS) for node, at in graph.nodes(data=True) if is_obstacle(at)}


def _tags(attributes: Mapping[str, Any], keys: Iterable[str]) -> Tags:
    return {key: _one_value(key, attributes[key]) for key in keys if key in attributes}


def _one_value(key: str, value: object) -> str:
    """Choose the worst of a tag's values, where OSMnx has merged several ways into an edge."""
    if not isinstance(value, list):
        return str(value)
    values = sorted(map(str, value))
    if key == "highway":
        rank = {name: place for place, name in enumerate(ROAD_CLASSES)}
        return max(values, key=lambda name: rank.get(name, len(rank)))
    return "no" if "no" in values else ";".join(values)


def _paired(edges: Iterable[Way]) -> Iterator[Way]:
    """Make a two-way street of two opposite edges of one shape. Any other edge is one-way."""
    unpaired: dict[object, list[Way]] = defaultdict(list)
    for edge in edges:
        kind = edge.id, edge.tags["highway"]
        if opposite := unpaired[kind, tuple(reversed(edge.points))]:
            first = opposite.pop()
            yield first._replace(tags={**first.tags, "oneway": "no"})
        else:
            unpaired[kind, tuple(edge.points)].append(edge)
    for alike in unpaired.values():
        yield from (edge._replace(tags={**edge.tags, "oneway": "yes"}) for edge in alike)


def _chained(edges: Iterable[Way]) -> Iterator[Way]:
    """Join the edges of each way end to end again."""
    by_way: dict[object, list[Way]] = defaultdict(list)
    for edge in edges:
        by_way[edge.id, *edge.tags.items()].append(edge)
    for parts in by_way.values():
        leaving = defaultdict(list)
        for part in parts:
            leaving[part.node_ids[0]].append(part)
        heads = {part.node_ids[-1] for part in parts}
        for start in sorted(leaving, key=heads.__contains__):
            while leaving[start]:
                node_ids, points = [start], [leaving[start][-1].points[0]]
                while leaving.get(node_ids[-1]):
                    part = leaving[node_ids[-1]].pop()
                    node_ids.extend(part.node_ids[1:])
                    points.extend(part.points[1:])
                yield parts[0]._replace(node_ids=node_ids, points=points)
