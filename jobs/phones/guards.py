"""What stands between the internet and a caregiver's visits, besides the phone's secret."""

import threading
import time
from collections import Counter
from collections.abc import Sequence

from flask import Response, abort, request

from jobs.config.phones import PhonesSection

MAX_BODY_BYTES = 400_000  # room for the most taps, each with the longest note

_COOKIE_LASTS_S = 400 * 24 * 3600  # the longest that browsers allow; each new route renews it
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "geolocation=(self), camera=(), microphone=()",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


class RateLimit:
    """Allows so many requests for each key in a period.

    The key is not an address, because behind a proxy all requests come from the same one.
    """

    def __init__(self, most: int, period_s: float) -> None:
        self._most, self._period_s = most, period_s
        self._counts, self._began_s = Counter[str](), time.time()
        self._lock = threading.Lock()

    def spend(self, key: str, count: int = 1) -> None:
        """Count requests, and answer 429 if they are too many. A phone tries again later."""
        with self._lock:
            if not 0 <= time.time() - self._began_s < self._period_s:
                self._counts, self._began_s = Counter(), time.time()
            if self._counts[key] + count > self._most:
                abort(429)
            self._counts[key] += count


def require_own_page(settings: PhonesSection) -> None:
    """Refuse a POST from another site's page. All that gives or takes data is a POST."""
    if settings.url is None:
        abort(404)
    if request.method == "POST" and request.headers.get("Origin") != settings.url:
        abort(403)


def content_policy(scripts: Sequence[str] = (), styles: Sequence[str] = ()) -> str:
    """The policy under which only inline scripts and styles with these hashes may run."""
    none = ["'none'"]
    return (
        f"default-src 'none'; script-src {' '.join(scripts or none)}; "
        f"style-src {' '.join(styles or none)}; connect-src 'self'; worker-src 'self'; "
        "img-src data:; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
    )


def with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Content-Security-Policy", content_policy())
    return response


def secret_of_request(settings: PhonesSection) -> str:
    return request.cookies.get(_cookie_name(settings), "")


def with_secret(response: Response, settings: PhonesSection, secret: str) -> Response:
    """Put the secret in a cookie that no script can read. An empty one removes the cookie."""
    response.set_cookie(
        _cookie_name(settings),
        secret,
        max_age=_COOKIE_LASTS_S if secret else 0,
        secure=not settings.is_on_this_computer,
        httponly=True,
        samesite="Strict",
    )
    return response


def _cookie_name(settings: PhonesSection) -> str:
    """A name with the port, which cookies ignore, and a prefix that no other host can set."""
    prefix = "" if settings.is_on_this_computer else "__Host-"
    return f"{prefix}phone-{settings.listening_port}"
