"""What keeps health data from other computers, other users and other sites in the browser."""

import secrets
from urllib.parse import urlencode

from flask import Flask, abort, redirect, request
from werkzeug import Response

LOOPBACK = "127.0.0.1"
MAX_BODY_BYTES = 500_000  # room to catch up a day of 10,000 orders

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class Guards:
    """Admits only the browser that opened the desk's address, and only the desk's own pages."""

    def __init__(self, port: int) -> None:
        self._key, self._session = secrets.token_urlsafe(32), secrets.token_urlsafe(32)
        self._port = port
        # A browser leaves out the default port.
        ports = [f":{port}", ""] if port == 80 else [f":{port}"]
        self._hosts = {name + each for name in (LOOPBACK, "localhost") for each in ports}
        self._cookie = f"desk-{port}"  # cookies do not tell two desks' ports apart

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self._port}/?{urlencode({'key': self._key})}"

    def protect(self, app: Flask) -> None:
        app.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
        app.before_request(self._admit)
        app.after_request(_with_headers)

    def _admit(self) -> Response | None:
        """Check a request's host, origin and cookie before any page sees it."""
        host = request.headers.get("Host")
        if host not in self._hosts:  # another site's name, made to point at this computer
            abort(403)
        is_change = request.method not in ("GET", "HEAD")
        if is_change and request.headers.get("Origin") != f"http://{host}":
            abort(403)
        if "key" in request.args and not is_change:
            return self._exchange(request.args["key"])
        if not _is_same(request.cookies.get(self._cookie, ""), self._session):
            abort(401)
        return None

    def _exchange(self, key: str) -> Response:
        """Swap the address's key for a cookie, so that it is not copied or shown by accident."""
        if not _is_same(key, self._key):
            abort(401)
        response = redirect("/", 303)
        response.set_cookie(self._cookie, self._session, httponly=True, samesite="Strict")
        return response


def _is_same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
