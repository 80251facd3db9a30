"""Roads and turn restrictions from Overpass, and the bounds of a place from Nominatim.

The answers go straight into arrays. OSMnx's graph of them would take several times the memory,
and it turns `oneway=-1` ways around.
"""

import json
from array import array
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

import numpy as np

from .._errors import Fault, MapError
from .._obstacles import is_obstacle, obstacle_tags
from .._profile import ROAD_CLASSES, is_road, way_tags
from .._sphere import Box
from .._streetmap import StreetMap, TurnRestriction, Way
from .._tags import Tags
from .servers import AnswerError, Client

_T = TypeVar("_T")

_ROADS = f'way["highway"~"^({"|".join(ROAD_CLASSES)})$"]'


def bounds_of(client: Client, nominatim_url: str, place: str) -> Box:
    """Ask Nominatim for the box around the most important area of that name."""
    # The outline only tells an area from a point, so a rough one will do.
    query = {"q": place, "format": "json", "polygon_geojson": 1, "polygon_threshold": 0.01}
    url = f"{nominatim_url.rstrip('/')}/search"
    if box := client.ask(url, lambda _: {"method": "GET", "params": query}, _best_area):
        return box
    raise MapError(Fault("unknown_place", place=place))


def roads_in(client: Client, overpass_url: str, box: Box) -> StreetMap:
    """Ask Overpass for the roads in `box`, without their turn restrictions."""
    return _query(client, overpass_url, f"({_ROADS}{_area(box)};>;)", partial(_street_map, box))


def restrictions_in(client: Client, overpass_url: str, box: Box) -> list[TurnRestriction]:
    return _query(
        client, overpass_url, f'relation["type"~"^restriction"]{_area(box)}', _restrictions
    )


def _query(client: Client, overpass_url: str, statement: str, read: Callable[[str], _T]) -> _T:
    def request(left_s: int) -> dict[str, Any]:
        return {
            "method": "POST",
            "data": {"data": f"[out:json][timeout:{left_s}];{statement};out;"},
        }

    url = overpass_url.rstrip("/").removesuffix("/interpreter") + "/interpreter"
    return client.ask(url, request, read)


def _area(box: Box) -> str:
    return f"({box.south},{box.west},{box.north},{box.east})"


def _best_area(text: str) -> Box | None:
    areas = [
        r for r in json.loads(text) if r.get("geojson", {}).get("type", "").endswith("Polygon")
    ]
    if not areas:
        return None
    best = max(areas, key=lambda area: area.get("importance") or 0)
    south, north, west, east = map(float, best["boundingbox"])
    return Box(west, south, east, north)


def _elements(text: str, object_hook: Callable[[dict[str, Any]], Any] | None = None) -> list[Any]:
    """Parse an answer. One that ran out of time or memory is good JSON too, but has a remark."""
    answer = json.loads(text, object_hook=object_hook)
    if "remark" in answer:
        raise AnswerError("partial", why=str(answer["remark"])[:200])
    return list(answer["elements"])


def _restrictions(text: str) -> list[TurnRestriction]:
    return [
        TurnRestriction.of(
            element.get("tags", {}),
            [(member["role"], member["type"][0], member["ref"]) for member in members],
        )
        for element in _elements(text)
        if (members := element.get("members"))
    ]


def _street_map(box: Box, text: str) -> StreetMap:
    found = _Collector()
    if not _elements(text, found.take):
        raise AnswerError("empty")
    return StreetMap.of(found.ways(box), found.node_tags)


class _Collector:
    """Takes each element as it is parsed, so that millions are never held as dicts."""

    def __init__(self) -> None:
        self.node_tags: dict[int, Tags] = {}
        self._node_ids = array("q")
        self._coordinates = array("d")
        self._ways: dict[int, tuple[array[int], Tags]] = {}

    def take(self, item: dict[str, Any]) -> dict[str, Any] | None:
        kind = item.get("type")
        if kind not in ("node", "way") or not isinstance(item.get("id"), int):
            return item  # some tags, or the whole answer
        tags = item.get("tags", {})
        if kind == "node":
            self._node_ids.append(item["id"])
            self._coordinates.extend((item["lon"], item["lat"]))
            if tags and is_obstacle(tags):
                self.node_tags[item["id"]] = obstacle_tags(tags)
        elif is_road(tags):
            self._ways[item["id"]] = array("q", item.get("nodes", [])), way_tags(tags.items())
        return None

    def ways(self, box: Box) -> Iterator[Way]:
        ids, firsts = np.unique(self._node_ids, return_index=True)
        points = np.reshape(self._coordinates, (-1, 2))[firsts]
        for way_id, (node_ids, tags) in self._ways.items():
            rows = np.searchsorted(ids, node_ids)
            if ids.take(rows, mode="clip").tolist() != node_ids.tolist():
                raise AnswerError("garbled")
            nodes = zip(node_ids, points[rows].tolist(), strict=True)
            yield from Way.touching(box, way_id, nodes, tags)
