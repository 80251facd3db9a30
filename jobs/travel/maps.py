"""Opening the roads that a config names."""

import datetime as dt
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import Literal, cast

import numpy as np
from numpy.typing import NDArray

import geodata
from hhc_planner import InputError
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.messages.console import working
from jobs.messages.errors import JobError

from .wording import worded

_backs_off = ContextVar("backs_off", default=False)
_opening = threading.Lock()  # so that a second thread finds the download of the first


@contextmanager
def backing_off() -> Iterator[None]:
    """Within this, do not retry a download that has just failed. It is for unattended work."""
    token = _backs_off.set(True)
    try:
        yield
    finally:
        _backs_off.reset(token)


def cache_of(config: Config) -> geodata.Cache:
    """Return the config's cache, which is one object because it holds the open map in memory."""
    return _cache(config.cache.dir, config.cache.max_mb * 1e6)


@lru_cache(maxsize=1)
def _cache(folder: Path, max_bytes: float) -> geodata.Cache:
    return geodata.Cache(folder, max_bytes)


def open_roads(config: Config, points: NDArray[np.float64], refresh: bool) -> geodata.Roads:
    """Read or download the roads around `points`, for the usual vehicle."""
    roads, cache = config.roads, cache_of(config)
    source = geodata.MapSource(
        file=roads.file,
        place=roads.place,
        radius_m=roads.radius_km * 1000,
        overpass_url=str(roads.overpass_url),
        nominatim_url=str(roads.nominatim_url),
        timeout_s=roads.download_timeout_s,
        max_age=dt.timedelta(days=roads.max_age_days),
        back_off=_backs_off.get(),
    )
    profile = _profile(config, roads.vehicle)
    with _opening, _errors_worded():
        cache.write_error = None
        return geodata.Roads(
            source,
            profile,
            points,
            cache,
            refresh=refresh,
            working=working,
            max_snap_m=roads.max_snap_m,
        )


def roads_for(config: Config, roads: geodata.Roads, vehicle: str) -> geodata.Roads:
    """Prepare the map of `roads` for another vehicle."""
    with _errors_worded():
        return roads.for_profile(_profile(config, vehicle))


def _profile(config: Config, vehicle: str) -> geodata.Profile:
    known = cast("Literal['car', 'motorcycle']", vehicle)
    return geodata.Profile(known, config.travel.speed_kmh, config.travel.junction_delays)


@contextmanager
def _errors_worded() -> Iterator[None]:
    """Turn the errors of `geodata` into ours, whose advice is about the config."""
    try:
        yield
    except geodata.MapError as error:
        raise InputError(worded(error.args[0])) from error
    except geodata.DownloadError as error:
        raise JobError(Message("travel.download_failed", why=worded(error.args[0]))) from error
