"""Compiling the search while she sets a centre up, so that her first plan need not wait for it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from hhc_planner import Caregiver, Problem, Visit, solve
from hhc_planner._solvers.periodic import solve_periodic
from jobs.nightly.child import call_in_child

_DEADLINE_S = 1800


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
