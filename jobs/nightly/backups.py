"""One backup each night, in a process of its own, since a network drive may hang."""

import datetime as dt
import errno
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

from jobs.config import Config
from jobs.messages.console import fail
from jobs.storage.backup import back_up_nightly, last_backup
from jobs.storage.history import Failure

from .backoff import Backoff
from .child import call_in_child
from .schedule import last_run_time


class Backups:
    """One centre's nightly backups. `made` is the last zip that this process wrote."""

    def __init__(self, config_path: Path, log: Callable[[str, str], None]) -> None:
        self.made: Path | None = None
        self.failure = ""  # a sentence for the log and the alerts, until a backup succeeds
        self._config_path, self._log = config_path, log
        self._backoff = Backoff()

    def make_if_due(self, config: Config, now: dt.datetime, stop: threading.Event) -> bool:
        """Make a backup if there has been none since `[nightly] at`. Returns whether it tried."""
        folder = config.backup.dir
        last = folder and last_backup(config.output.dir, nightly_in=folder)
        if not folder or (last and last_run_time(config, now) <= last.made <= now):
            self.failure = ""
            return False
        if stop.is_set() or not self._backoff.allows(folder):
            return False
        work = partial(_back_up, self._config_path, folder, now)
        result = call_in_child(work, config.nightly.deadline_min * 60, stop)
        if isinstance(result, Path):
            self.made, self.failure, self._backoff = result, "", Backoff()
            self._log("INFO", f"Backed up to {result}.")
        elif not stop.is_set():
            code = result.cause if isinstance(result, Failure) else result
            self.failure = f"No backup was made ({code}). `hhc-planner backup` says why."
            self._backoff.note_failure(folder)
            self._log("ERROR", self.failure)
        return True


def _back_up(config_path: Path, folder: Path, now: dt.datetime) -> Path | str:
    """Back up, and return the zip or a code for the error, whose own words may name a patient."""
    try:
        return back_up_nightly(config_path, folder, now)
    except Exception as error:
        fail(str(error))
        return errno.errorcode.get(getattr(error.__cause__, "errno", 0), type(error).__name__)
