"""What can go wrong with a map. Each message says what to try."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Self

SENTENCES = {
    "file_unopenable": "{file}: {why}. Check the path of the map.",
    "unknown_kind": "{file} is not a kind of map that can be read. Use .osm, .osm.pbf or .graphml.",
    "not_osm": "{file} is not a whole OpenStreetMap file ({why}). Download or export it again.",
    "not_graphml": "{file} is not a street network from OSMnx ({why}). Use osmnx.save_graphml.",
    "no_roads": "{file} has no roads near the centre. Check that points are (lon, lat).",
    "nothing_drivable": "The map has no roads that a {vehicle} can both enter and leave.",
    "unknown_place": "OpenStreetMap knows no area called {place!r}. Name a district or a city.",
    "place_too_far": "{place!r} is over {radius_km:g} km from the centre. Add its country.",
    "busy": "{host}: it is busy (HTTP {status})",
    "refused": "{host}: it answered HTTP {status}",
    "partial": "{host}: it sent only a part of the map ({why})",
    "empty": "{host}: it knows no roads in this area",
    "timed_out": "{host}: no whole answer came within {timeout_s:g} s",
    "unreachable": "{host}: it cannot be reached",
    "cut_short": "{host}: its answer is cut short",
    "garbled": "{host}: its answer is cut short, or is not a map",
    "no_restrictions": "the turn restrictions were not downloaded ({why})",
}


class Fault(str):
    """An English sentence with its code and values, so that a caller can word it otherwise."""

    code: str
    values: Mapping[str, Any]

    def __new__(cls, code: str, /, **values: Any) -> Self:
        fault = super().__new__(cls, SENTENCES[code].format_map(values))
        fault.code, fault.values = code, values
        return fault

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Fault, self.code, **self.values), ()


class MapError(ValueError):
    """A map file or place name that cannot be used. Its argument is a `Fault`."""


class DownloadError(RuntimeError):
    """The map server gave no whole answer in time. Its argument is a `Fault`."""
