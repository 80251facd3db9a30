"""Getting the map of an area: from the cache while it is good, else from its source."""

import datetime as dt
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self, TypeVar

import numpy as np

from ._arrays import Floats
from ._backoff import DownloadBackoff
from ._cache import Arrays, Cache, code_digest, digest, file_digest, held
from ._errors import DownloadError, Fault, MapError
from ._map_source import MapInfo, MapSource, Working
from ._obstacles import NODE_KEYS
from ._profile import WAY_KEYS
from ._sphere import Box, distance_m
from ._streetmap import ARRAY_NAMES, StreetMap

_T = TypeVar("_T")

_MARGIN_M = 3000  # the best way between two homes may leave the box that holds them
_OSM_SUFFIXES = (".osm", ".pbf", ".osm.gz", ".osm.bz2", ".xml")


@dataclass(frozen=True)
class LoadedMap:
    """A map as the cache keeps it, with the area that it covers and where it came from."""

    arrays: Arrays  # of a StreetMap; unpacking them is slow and seldom needed
    key: str  # names the content
    box: Box
    server: str  # names the server, and the tags that were kept
    info: MapInfo
    lacks_restrictions: bool = False  # they are still to be downloaded

    @classmethod
    def of(cls, street_map: StreetMap, source: MapSource, box: Box, info: MapInfo) -> Self:
        if not len(street_map.way_ids):
            raise MapError(Fault("no_roads", file=str(source.file or "OpenStreetMap")))
        arrays = street_map.to_arrays()
        lacks_restrictions = info.refresh_error is not None
        return cls(arrays, digest(*arrays.values()), box, _server(source), info, lacks_restrictions)


def load_map(
    source: MapSource,
    points: Floats,
    cache: Cache,
    refresh: bool,
    working: Working,
    prepare: Callable[[LoadedMap], _T],
) -> tuple[LoadedMap, _T]:
    """Get the map around `points`, and what `prepare` makes of it.

    A map that `prepare` refuses replaces no older one. The area only grows, so that all days and
    commands share one map.
    """
    near = points[distance_m(points, points[0]) <= source.radius_m]
    box = Box.around(near, _MARGIN_M).rounded_outward()
    name = _entry_name(source, cache, Box.around(points[:1], 0).rounded_outward())
    cached, is_good = _read_entry(cache, name), False
    if cached:
        cache.keep(name)
        is_good = not refresh and _is_good(cached, source, box)
        if is_good and not cached.lacks_restrictions:
            return cached, prepare(cached)
        box = cached.box if is_good else box.union(cached.box)

    def get() -> tuple[LoadedMap, _T]:
        if source.file:
            with working(f"Reading {source.file.name}"):
                loaded = _read_file(source, source.file, box)
        else:
            with working("Downloading the roads") as report:
                loaded = _download(source, box, points[:1], cached, is_good, report)
        prepared = prepare(loaded)
        _write_entry(cache, name, loaded)
        return loaded, prepared

    if source.file:
        return get()
    # Another server or time limit is worth a try at once.
    settings = source.overpass_url, source.nominatim_url, source.timeout_s
    backoff = DownloadBackoff(cache, digest(name, *settings, code_digest()), is_on=source.back_off)
    try:
        with backoff.attempt():
            loaded, prepared = get()
    except (DownloadError, MapError) as error:
        if not cached:
            raise
        fault = Fault("no_restrictions", why=error.args[0]) if is_good else error.args[0]
        return replace(cached, info=cached.info._replace(refresh_error=fault)), prepare(cached)
    if fault := loaded.info.refresh_error:
        backoff.note_failure(DownloadError(fault.values["why"]))
    else:
        backoff.note_success()
    return loaded, prepared


def _entry_name(source: MapSource, cache: Cache, centre_square: Box) -> str:
    """Name the cache's entry for this source, around this centre."""
    if not source.file:
        radius_m = source.radius_m if source.place else None
        return f"download-{digest(source.place, radius_m, centre_square)}"
    try:
        content = file_digest(cache, source.file)
    except OSError as error:
        fault = Fault("file_unopenable", file=str(source.file), why=error.strerror)
        raise MapError(fault) from error
    return f"map-{digest(content, centre_square, code_digest())}"


def _server(source: MapSource) -> str:
    """A digest of the server and of the tags that we keep. If it changes, a download is stale."""
    return digest(source.overpass_url, WAY_KEYS, NODE_KEYS)


def _is_good(cached: LoadedMap, source: MapSource, box: Box) -> bool:
    """Whether the cached map covers the area and, if it was downloaded, is recent enough."""
    if source.file:
        return cached.box.covers(box)
    age = dt.datetime.now(dt.UTC) - cached.info.dated
    current = abs(age) <= source.max_age and cached.server == _server(source)
    return current and (source.place is not None or cached.box.covers(box))


def _read_file(source: MapSource, path: Path, box: Box) -> LoadedMap:
    dated, schematic = None, False
    if path.name.lower().endswith(".graphml"):
        from ._sources.graph import read_graphml

        street_map = read_graphml(path, box)
    elif path.name.lower().endswith(_OSM_SUFFIXES):
        from ._sources.osm_file import read_osm

        street_map, dated, schematic = read_osm(path, box)
    else:
        raise MapError(Fault("unknown_kind", file=str(path)))
    saved = dt.datetime.fromtimestamp(path.stat().st_mtime, dt.UTC)
    return LoadedMap.of(street_map, source, box, MapInfo(dated or saved, schematic, fresh=True))


def _download(
    source: MapSource,
    box: Box,
    centre: Floats,
    cached: LoadedMap | None,
    has_good_roads: bool,
    report: Callable[[float, str], None],
) -> LoadedMap:
    """Download what is lacking. The roads are kept even if their restrictions do not come."""
    from ._sources import download, servers

    client = servers.Client(source.timeout_s, say=lambda remark: report(0, remark))
    if cached and has_good_roads:
        street_map, info = StreetMap.from_arrays(cached.arrays), cached.info
    else:
        if source.place:
            bounds = download.bounds_of(client, source.nominatim_url, source.place)
            if not (area := bounds.intersection(Box.around(centre, source.radius_m))):
                radius_km = source.radius_m / 1000
                raise MapError(Fault("place_too_far", place=source.place, radius_km=radius_km))
            box = area.rounded_outward()
        street_map = download.roads_in(client, source.overpass_url, box)
        info = MapInfo(dt.datetime.now(dt.UTC), schematic=False, fresh=True)
    try:
        restrictions = download.restrictions_in(client, source.overpass_url, box)
    except DownloadError as error:
        if has_good_roads:
            raise
        restrictions = [*StreetMap.from_arrays(cached.arrays).restrictions] if cached else []
        info = info._replace(refresh_error=Fault("no_restrictions", why=error.args[0]))
    return LoadedMap.of(street_map.with_restrictions(restrictions), source, box, info)


def _write_entry(cache: Cache, name: str, loaded: LoadedMap) -> None:
    about = {
        "key": loaded.key,
        "box": loaded.box,
        "server": loaded.server,
        "dated": loaded.info.dated.isoformat(),
        "schematic": loaded.info.schematic,
        "lacks_restrictions": loaded.lacks_restrictions,
    }
    cache.write(name, {**loaded.arrays, "about": np.array(json.dumps(about))})


def _read_entry(cache: Cache, name: str) -> LoadedMap | None:
    # Read each time, because another process may have downloaded the map anew.
    if (label := cache.read(name, "about")) is None:
        return None
    text = label["about"].item()
    arrays = held(cache, f"{name} {text}", lambda: cache.read(name, "about", *ARRAY_NAMES))
    if arrays is None:
        return None
    about = json.loads(arrays["about"].item())
    info = MapInfo(dt.datetime.fromisoformat(about["dated"]), about["schematic"], fresh=False)
    box, lacks_restrictions = Box(*about["box"]), about.get("lacks_restrictions", False)
    return LoadedMap(arrays, about["key"], box, about["server"], info, lacks_restrictions)
