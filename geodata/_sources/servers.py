"""Asking OpenStreetMap's public servers as their operators request, and within a time."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import metadata
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests

from .._errors import DownloadError, Fault

_T = TypeVar("_T")

_BUSY = {429, 502, 503, 504}
_BUSY_PAUSE_S = 30  # the least that Overpass's operators ask for; it sends no Retry-After
_RECONNECT_PAUSES_S = (1, 4, 10)  # few, so that someone who is offline soon hears so
_CONNECT_TIMEOUT_S = 20
# Overpass reports some troubles of its dispatcher in a page with the status 200.
_OVERLOAD_PAGE = b"Dispatcher_Client::"


class AnswerError(Exception):
    """An answer cannot be used. It has the code and values of a `Fault`, but for the host."""

    def __init__(self, code: str, retry_after_s: float | None = None, **values: Any) -> None:
        super().__init__(code)
        self.code, self.retry_after_s, self.values = code, retry_after_s, values


class Client:
    """Asks servers, and retries, until its requests and pauses together have taken `timeout_s`.

    The time that it takes to parse an answer does not count.
    """

    def __init__(self, timeout_s: float, say: Callable[[str], None]) -> None:
        self._timeout_s = self._left_s = timeout_s
        self._say = say

    def ask(self, url: str, request: Callable[[int], Any], read: Callable[[str], _T]) -> _T:
        """Fetch an answer and `read` it. Raises `DownloadError`.

        `request` takes the seconds that are left, and gives the arguments of `requests.request`.
        """
        try:
            text = self._retried(url, request)
            try:
                return read(text)
            except (AttributeError, LookupError, TypeError, ValueError) as error:
                raise AnswerError("garbled") from error
        except AnswerError as error:
            # The host alone: a private server's address may hold a key.
            fault = Fault(error.code, host=urlsplit(url).hostname, **error.values)
            raise DownloadError(fault) from error

    def _retried(self, url: str, request: Callable[[int], Any]) -> str:
        reconnect_pauses_s = iter(_RECONNECT_PAUSES_S)
        while True:
            try:
                return self._fetch(url, request).decode(errors="replace")
            except AnswerError as error:
                pause_s = error.retry_after_s
                if error.code in ("unreachable", "cut_short"):
                    pause_s = next(reconnect_pauses_s, None)
                if pause_s is None or pause_s >= self._left_s:
                    raise
            self._say(f"No answer from {urlsplit(url).hostname}; asking again in {pause_s:g} s")
            with self._on_the_clock():
                time.sleep(pause_s)

    def _fetch(self, url: str, request: Callable[[int], Any]) -> bytes:
        if self._left_s <= 0:
            raise self._timed_out()
        response = None
        try:
            with self._on_the_clock():
                response = requests.request(
                    url=url,
                    headers={"User-Agent": _user_agent()},
                    timeout=(min(self._left_s, _CONNECT_TIMEOUT_S), self._left_s),
                    stream=True,
                    **request(math.ceil(self._left_s)),
                )
            with response, self._on_the_clock(), _cut_off(response, self._left_s):
                _check_status(response)
                content = response.content
        except OSError as error:  # which the errors of `requests` are
            if self._left_s <= 0 or isinstance(error, requests.ReadTimeout):
                raise self._timed_out() from error
            raise AnswerError("unreachable" if response is None else "cut_short") from error
        if self._left_s <= 0:
            raise self._timed_out()
        if content.startswith(b"<") and _OVERLOAD_PAGE in content:
            raise AnswerError("busy", _BUSY_PAUSE_S, status=response.status_code)
        return content

    def _timed_out(self) -> AnswerError:
        return AnswerError("timed_out", timeout_s=self._timeout_s)

    @contextmanager
    def _on_the_clock(self) -> Iterator[None]:
        """Count the time spent within this against the time that is left."""
        start = time.monotonic()
        try:
            yield
        finally:
            self._left_s -= time.monotonic() - start


def _check_status(response: requests.Response) -> None:
    if response.status_code in _BUSY:
        asked = response.headers.get("Retry-After", "")
        pause_s = max(int(asked), 1) if asked.isdecimal() else _BUSY_PAUSE_S
        raise AnswerError("busy", pause_s, status=response.status_code)
    if not response.ok:
        raise AnswerError("refused", status=response.status_code)


@contextmanager
def _cut_off(response: requests.Response, after_s: float) -> Iterator[None]:
    """Close the response after a time. A trickle of bytes never meets the timeout of `requests`."""

    def cut_off() -> None:
        with suppress(OSError, RuntimeError, ValueError):  # it has just finished
            response.raw.shutdown()

    timer = threading.Timer(after_s, cut_off)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _user_agent() -> str:
    try:
        return f"hhc-planner/{metadata.version('hhc-planner')}"
    except metadata.PackageNotFoundError:  # run from a checkout
        return "hhc-planner/dev"
