"""What stays in memory for as long as a `Cache` does: the map and the networks last used."""

import hashlib
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple, TypeVar, cast
from weakref import WeakKeyDictionary

from ._cache import Cache

_T = TypeVar("_T")

_MOST_HELD = 4  # a file's digest, its map, and a network for each vehicle
_CLOCK_STEP_S = 2  # of the coarsest file system


class _Memory(NamedTuple):
    values: dict[str, object]  # the most recently used last
    lock: AbstractContextManager[object]


_memories: WeakKeyDictionary[Cache, _Memory] = WeakKeyDictionary()


def held(cache: Cache, key: str, make: Callable[[], _T]) -> _T:
    """What `make` gives, from memory if it gave anything for this key a short while ago."""
    values, lock = _memories.setdefault(cache, _Memory({}, threading.Lock()))
    with lock:
        value = values.pop(key, None) or make()
        if value is not None:
            values[key] = value
        for oldest in list(values)[:-_MOST_HELD]:
            del values[oldest]
        return cast("_T", value)


def file_digest(cache: Cache, path: Path) -> str:
    """Names a file's content. An unchanged file is read once."""

    def read() -> str:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    status = path.stat()
    if abs(time.time() - status.st_mtime) < _CLOCK_STEP_S:
        return read()  # it could change again and keep its time
    stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return held(cache, f"{path} {stamp}", read)
