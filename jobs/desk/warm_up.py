"""Loading the templates, tables and roads, and compiling the search, before a page needs them."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from hhc_planner import Caregiver, Problem, Visit, solve
from hhc_planner._solvers import solve_periodic
from jobs.nightly.child import call_in_child
from jobs.planning.requests import Requests
from jobs.storage.publishing import published_days

from .context import TEMPLATES
from .drafting import draft_of
from .shown_day import read_day
from .state import Desk
from .tables import read_tables
from .tasks import Answer, Task

_DEADLINE_S = 1800


def warm_up(desk: Desk) -> None:
    """Start loading in the background. An error is dropped, since a page will show it."""

    def work() -> Answer:
        config = desk.read_config()
        for name in TEMPLATES.list_templates(["html"]):
            TEMPLATES.get_template(name)
        read_tables(config)
        coming = [date for date in published_days(config.output.dir) if date >= config.today()]
        if coming and (day := read_day(config, min(coming))):
            draft = draft_of(config, day.published, Requests())
            solve(draft.day.cut.remainder, iterations=1, workers=1)
        gc.freeze()  # Each full collection would walk the libraries again, while a page waits.
        return {}

    Task("", work)


@contextmanager
def compiling_meanwhile() -> Iterator[threading.Thread]:
    """Compile the search in the background, and yield a thread to wait for.

    It is done in another process, because in this one it would hold up the pages and the map.
    Should it fail, the first plan compiles the search itself.
    """
    stop = threading.Event()
    thread = threading.Thread(target=call_in_child, args=(_compile, _DEADLINE_S, stop))
    thread.start()
    try:
        yield thread
    finally:
        stop.set()
        thread.join()


def _compile() -> None:
    problem = Problem(
        visits=[Visit(visit_id="V", patient_id="P", duration_s=600)],
        caregivers=[Caregiver(caregiver_id="C")],
        travel_s=600 * (1 - np.eye(2)),
    )
    solve(problem, iterations=1)
    solve_periodic([problem], [], iterations=1)
