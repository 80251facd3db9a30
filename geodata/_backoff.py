"""Remembering that a download failed, so that unattended runs leave the server in peace."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ._cache import Cache
from ._errors import DownloadError, Fault, MapError

_FIRST_WAIT_S = 15 * 60
_LONGEST_WAIT_S = 2 * 3600


class DownloadBackoff:
    """Waits that double with each failure. They are kept in the cache, so they outlast a run.

    Unless `is_on`, it neither waits nor notes failures, but its success still ends the wait.
    """

    def __init__(self, cache: Cache, key: str, *, is_on: bool) -> None:
        self._is_on = is_on
        self._cache = cache
        self._name = f"failure-{key}"

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Try a download, or raise the last failure again while its wait lasts."""
        last = self._cache.read(self._name, "failed_at", "wait_s", "fault", "is_map_error")
        # The time waited is negative if the clock was set back.
        if self._is_on and last and 0 <= time.time() - last["failed_at"] < last["wait_s"]:
            kind = MapError if last["is_map_error"] else DownloadError
            code, values = json.loads(last["fault"].item())
            raise kind(Fault(code, **values))
        try:
            yield
        except (DownloadError, MapError) as error:
            self.note_failure(error)
            raise

    def note_failure(self, error: DownloadError | MapError) -> None:
        if not self._is_on:
            return
        before = self._cache.read(self._name, "wait_s")
        wait_s = min(2 * before["wait_s"].item(), _LONGEST_WAIT_S) if before else _FIRST_WAIT_S
        fault = error.args[0]
        failure = {
            "failed_at": time.time(),
            "wait_s": wait_s,
            "fault": json.dumps([fault.code, fault.values]),
            "is_map_error": isinstance(error, MapError),
        }
        self._cache.write(self._name, {name: np.array(value) for name, value in failure.items()})

    def note_success(self) -> None:
        self._cache.remove(self._name)
