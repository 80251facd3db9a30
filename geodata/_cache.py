"""A folder of arrays that several processes may share, and the few that stay in memory too.

An entry is one .npz file, named for what it was made from and moved into place when whole. Its
checksums show damage, and a damaged or vanished entry is simply absent, so nothing needs a lock.
"""

import hashlib
import os
import re
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

Arrays = Mapping[str, NDArray[Any]]

_OURS = re.compile(
    r"(download|failure|map|network|matrix)(-[0-9a-f]{24})+\.npz(?P<unfinished>\.\w+\.tmp)?"
)
_ABANDONED_AFTER_S = 3600

_T = TypeVar("_T")

_MOST_HELD = 4  # a file's digest, its map, and a network for each vehicle
_CLOCK_STEP_S = 2  # of the coarsest file system


def digest(*parts: object) -> str:
    """Hash arrays and plain values into a short name."""
    total = hashlib.sha256()
    for part in parts:
        content = part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode()
        total.update(hashlib.sha256(content).digest())
    return total.hexdigest()[:24]


@cache
def code_digest() -> str:
    """Hash this package's source. Derived entries bear it, so that no release reads another's."""
    return digest(*(file.read_bytes() for file in sorted(Path(__file__).parent.rglob("*.py"))))


class Cache:
    """Keeps maps and matrices in `folder`, dropping the least recently used above `max_bytes`.

    A folder that cannot be written costs time, not results; `write_error` then says why. The map
    and networks last used stay in memory too, so a program that runs on should keep its `Cache`.
    """

    def __init__(self, folder: Path, max_bytes: float = 1e9) -> None:
        self.folder = folder
        self.max_bytes = max_bytes
        self.write_error: OSError | None = None
        self._in_use: set[Path] = set()

    def names(self, prefix: str) -> list[str]:
        """The entries of a kind, the most recently used first."""
        used = {}
        for path in self._files():
            if path.match(f"{prefix}-*.npz"):
                with suppress(OSError):
                    used[path.stem] = path.stat().st_mtime_ns
        return sorted(used, key=used.__getitem__, reverse=True)

    def read(self, name: str, *fields: str) -> Arrays | None:
        """The given fields of an entry, or None if it is absent or damaged."""
        try:
            with self._path(name).open("rb") as file, np.load(file) as stored:
                return {field: stored[field] for field in fields}
        except Exception:  # zipfile and NumPy answer damage with a dozen unrelated types
            return None

    def keep(self, name: str) -> None:
        """Note that an entry was used."""
        self._in_use.add(self._path(name))
        with suppress(OSError):
            os.utime(self._path(name))

    def write(self, name: str, arrays: Arrays) -> None:
        """Store an entry whole or not at all."""
        path = self._path(name)
        size = sum(array.nbytes for array in arrays.values())
        if size > self.max_bytes and not _is_download(path):
            return
        try:
            # Private, because a matrix holds the positions of homes.
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            _write_whole(path, arrays)
        except OSError as error:
            self.write_error = error
        self._in_use.add(path)
        self._prune()

    def remove(self, name: str) -> None:
        """Delete an entry, if it is there."""
        with suppress(OSError):
            self._path(name).unlink()

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.npz"

    def _files(self) -> list[Path]:
        try:
            return [path for path in self.folder.iterdir() if _OURS.fullmatch(path.name)]
        except OSError:
            return []

    def _prune(self) -> None:
        """Delete abandoned drafts, and the least recently used entries that exceed the limit."""
        entries = {}
        for path in self._files():
            with suppress(OSError):
                status = path.stat()
                if path.suffix == ".npz":
                    entries[path] = status
                elif time.time() - status.st_mtime > _ABANDONED_AFTER_S:
                    path.unlink()
        excess = sum(status.st_size for status in entries.values()) - self.max_bytes
        # Downloads go last, and never our own: they alone cannot be rebuilt without a network.
        for path in sorted(entries, key=lambda path: (_is_download(path), entries[path].st_mtime)):
            if excess > 0 and not (_is_download(path) and path in self._in_use):
                self.remove(path.stem)
                excess -= entries[path].st_size


def _is_download(path: Path) -> bool:
    return path.name.startswith("download-")


def _write_whole(path: Path, arrays: Mapping[str, Any]) -> None:
    # On Windows, `tempfile` tries name after name in a folder that may not be written.
    draft = path.with_name(f"{path.name}.{secrets.token_hex(4)}.tmp")
    draft.touch(mode=0o600, exist_ok=False)
    try:
        with draft.open("wb") as file:
            np.savez(file, **arrays)
            if _is_download(path):
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class _Memory(NamedTuple):
    values: dict[str, object]  # the most recently used last
    lock: AbstractContextManager[object]


_memories: WeakKeyDictionary[Cache, _Memory] = WeakKeyDictionary()


def held(cache: Cache, key: str, make: Callable[[], _T]) -> _T:
    """Return what `make` gives, from memory if it lately gave something for this cache and key."""
    values, lock = _memories.setdefault(cache, _Memory({}, threading.Lock()))
    with lock:
        value = values.pop(key, None) or make()
        if value is not None:
            values[key] = value
        for oldest in list(values)[:-_MOST_HELD]:
            del values[oldest]
        return cast("_T", value)


def file_digest(cache: Cache, path: Path) -> str:
    """Hash a file's content. An unchanged file is read only once."""

    def read() -> str:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    status = path.stat()
    if abs(time.time() - status.st_mtime) < _CLOCK_STEP_S:
        return read()  # it could change again and keep its time
    stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return held(cache, f"{path} {stamp}", read)
