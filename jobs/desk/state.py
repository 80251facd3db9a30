"""What the desk remembers between requests. A restart loses none of the coordinator's changes."""

import threading
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from hhc_planner import InputError
from jobs.config import Config, load_config
from jobs.config.recent import recent_centres
from jobs.exports.forecast import Forecast
from jobs.messages.catalogue import Message
from jobs.planning.draft import Draft
from jobs.planning.requests import Requests

from .tasks import Recent, Task

_TASKS_KEPT = 32
_PREVIEWS_KEPT, _PROPOSALS_KEPT = 6, 2  # each holds the matrices of its days


class Copy(NamedTuple):
    """A text that she wants for LINE."""

    caregiver_id: str
    part: str  # "day" or "changes"


class Preview(NamedTuple):
    """A draft that she is looking at, with what to copy for LINE once it is stored."""

    requests: Requests
    draft: Draft
    then_copy: Copy | None = None


@dataclass
class Week:
    """The coming week's forecast, once its task has made it."""

    made_from: object  # the settings, the tables and the days that it holds for
    forecast: Forecast | None = None
    task: str = ""  # its token


class Desk:
    """The running desk: its centre, its tasks and the previews that are open.

    With no config, it opens the centre that was last chosen, and lets her choose another.
    """

    def __init__(self, config_path: Path | None, out: Path | None = None) -> None:
        self.chooses_centre = config_path is None
        self.centre_closed = threading.Event()  # each centre that is opened gets its own
        self.compiling: threading.Thread | None = None
        self.language = "en"
        self.tasks = Recent[Task](_TASKS_KEPT)
        self._out = out
        self.open(config_path or next(iter(recent_centres()), None))
        # The start page says what is wrong with a centre that nobody asked for.
        with suppress(InputError) if self.chooses_centre else nullcontext():
            self.read_config()

    def open(self, config_path: Path | None, *, is_demo: bool = False) -> None:
        """Show another centre, and forget all of the last one."""
        self.is_demo, self.config_path = is_demo, config_path
        self.previews = Recent[Preview](_PREVIEWS_KEPT)
        self.proposals = Recent[object](_PROPOSALS_KEPT)  # of `across_days`
        self.week: Week | None = None
        closed, self.centre_closed = self.centre_closed, threading.Event()
        closed.set()

    def require_centre(self) -> Path:
        if self.config_path is None:
            raise InputError(Message("setup.no_centre"))
        return self.config_path

    def read_config(self) -> Config:
        """Read the config. Each request does so, so that an edit needs no restart."""
        config = load_config(self.require_centre())
        self.language = config.output.language
        return config.changed("output", dir=self._out.absolute()) if self._out else config
