"""Stopping the desk from its own page, since the shortcut gives it no window to close."""

import os
import signal
import sys
import threading
from contextlib import suppress

from flask import Blueprint, Response, jsonify

from jobs.messages.errors import STOPPING
from jobs.messages.wording import Wording

from .context import TEMPLATES, current_desk
from .tasks import Answer

routes = Blueprint("stopping", __name__)

_ANSWERING_S = 0.3
_GRACE_S = 10


@routes.get("/stop")
def ask() -> Answer:
    return {"html": _render("stop.html")}


@routes.post("/stop")
def stop() -> Response:
    response = jsonify(lastPage=_render("stopped.html"))
    response.call_on_close(threading.Timer(_ANSWERING_S, stop_desk).start)
    return response


def stop_desk() -> None:
    """End the process as Ctrl-C would, from any thread."""
    with suppress(OSError):
        print(STOPPING, flush=True)
    # A search cannot be interrupted while it compiles, and all that is stored survives a kill.
    backstop = threading.Timer(_GRACE_S, os._exit, [0])
    backstop.daemon = True
    backstop.start()
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)  # No other signal wakes the main thread from a sleep.
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


def _render(template: str) -> str:
    """Render a page without the config, so that a desk with a broken one can be stopped."""
    return TEMPLATES.get_template(f"desk/{template}").render(say=Wording(current_desk().language))
