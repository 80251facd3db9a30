"""The page that every phone opens. It holds words and code, and nothing of anyone's visits.

It is one file, so that a phone's cache can never hold parts of two releases.
"""

import base64
import hashlib
from functools import cache
from typing import NamedTuple, get_args

from markupsafe import Markup

from jobs.exports.rendering import environment
from jobs.messages.wording import Wording

from .guards import content_policy
from .taps import DELAYS_MIN, LONGEST_NOTE, MOST_TAPS_AT_ONCE, Reason

TEMPLATES = environment("jobs.phones")


class Page(NamedTuple):
    html: str
    policy: str
    mark: str  # by which an open page learns that it is out of date


@cache
def page(language: str) -> Page:
    """The page in one language, with the content security policy that allows its script."""
    script, style = (_render(name) for name in ("phone.js", "phone.css"))
    values = {
        "say": Wording(language),
        "script": Markup(script),
        "css": Markup(style),
        "reasons": get_args(Reason),
        "delays_min": DELAYS_MIN,
        "longest_note": LONGEST_NOTE,
        "most_taps": MOST_TAPS_AT_ONCE,
    }
    mark = digest(_render("page.html", **values, mark=""))
    html = _render("page.html", **values, mark=mark)
    return Page(html, content_policy([_policy_hash(script)], [_policy_hash(style)]), mark)


@cache
def worker() -> str:
    """The service worker's script, which keeps the page for when there is no signal."""
    return _render("worker.js")


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _render(name: str, /, **values: object) -> str:
    return TEMPLATES.get_template(f"phone/{name}").render(values)


def _policy_hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
