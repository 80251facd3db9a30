"""Writing a run into the history as it happens."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache

from jobs.config import Config
from jobs.messages.console import warn
from jobs.storage.plan_file import PlanRecord

from .causes import describe_failure
from .fingerprints import fingerprints
from .run import Run, RunOutcome
from .store import RunHistory


@dataclass
class RunRecorder:
    """The run that is under way, which is saved at each change."""

    history: RunHistory
    run: Run

    def published(self, plan: PlanRecord) -> None:
        self.save(self.run.published(plan))

    def save(self, run: Run) -> None:
        self.run = run
        self.history.save(run)


_current: ContextVar[RunRecorder | None] = ContextVar("recorder", default=None)


@contextmanager
def recording(
    config: Config, day: dt.date, command: str, begun: Run | None = None
) -> Iterator[RunRecorder]:
    """Record a run, as failed if an exception passes. Hold `output_lock`.

    `begun` is the run, if it was begun before the tables were read and the lock was taken. A
    recording inside another joins it, so a nightly run is one row whatever commands it calls.
    """
    if outer := _current.get():
        yield outer
        return
    history = RunHistory(config.output.dir, report=cache(warn))  # each warning once
    recorder = RunRecorder(history, begun or Run.begin(command, day, fingerprints(config)))
    history.mark_interrupted()
    history.save(recorder.run)
    token = _current.set(recorder)
    try:
        yield recorder
    except BaseException as error:
        if recorder.run.outcome is RunOutcome.RUNNING:
            recorder.save(recorder.run.failed(describe_failure(error, config)))
        raise
    finally:
        _current.reset(token)
