"""One centre's round: read its config, plan what is due, send the alerts, and back up."""

import datetime as dt
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

from jobs.config import Config, load_config
from jobs.storage.history import (
    Cause,
    Failure,
    Run,
    RunHistory,
    RunOutcome,
    describe_failure,
    fingerprints,
)
from jobs.storage.publishing import FolderBusyError, has_leftovers, output_lock
from jobs.storage.risks import stray_logs

from .alerts import Alerts, News
from .backoff import Backoff
from .backups import Backups
from .child import call_in_child
from .contact import Contact
from .days import DueDay, assess
from .log import write_log
from .news import news_of
from .schedule import due_days, today
from .task import DayTask, perform

_COMMAND = "nightly"


def run_in_child(task: DayTask, stop: threading.Event) -> Run | Failure | None:
    return call_in_child(partial(perform, task), task.config.nightly.deadline_min * 60, stop)


@dataclass
class Shared:
    """What the centres of one process have in common."""

    stop: threading.Event = field(default_factory=threading.Event)
    folder_owners: dict[Path, Path] = field(default_factory=dict)  # output folder -> config
    runner: Callable[[DayTask, threading.Event], Run | Failure | None] = run_in_child


@dataclass
class _Attempts:
    """How the runs for one day have gone, for as long as it still needs work."""

    backoff: Backoff = field(default_factory=Backoff)
    last_failure: Failure | None = None


class Centre:
    """One config under the nightly job, with what the job remembers of it between rounds."""

    def __init__(self, config_path: Path, shared: Shared) -> None:
        self.config_path = config_path
        self._shared = shared
        self._contact = Contact(config_path)
        self._alerts = Alerts()
        self.backups = Backups(config_path, self.log)
        self._attempts: dict[dt.date, _Attempts] = defaultdict(_Attempts)
        self._round_backoff = Backoff()
        # Trouble with the history comes up in round after round.
        self._warn_once = lru_cache(maxsize=128)(partial(self.log, "WARNING"))

    def log(self, level: str, message: str) -> None:
        write_log(self._contact, level, message)

    def read_config(self) -> Config | Failure:
        """Read the config afresh, or say why this centre cannot be planned."""
        try:
            config = load_config(self.config_path)
            out_dir = config.output.dir.resolve()
        except Exception:
            self._contact = self._contact.salvaged()
            return Failure(Cause.BAD_CONFIG)
        self._contact = Contact.of(self.config_path, config)
        # Two centres in one folder would take each other's plans for their own, and lose visits.
        if self._shared.folder_owners.setdefault(out_dir, self.config_path) != self.config_path:
            return Failure(Cause.SHARED_FOLDER)
        return config

    def catch_up(self, config: Config | Failure) -> list[Run]:
        """Do whatever is due, given what `read_config` has just returned. Returns the runs made."""
        if isinstance(config, Failure):
            return self._fail_round(config)
        runs: list[Run] = []
        news: list[News] = []
        try:
            self._clear_leftovers(config)
            dates = due_days(config, _now())
            for past in self._attempts.keys() - dates:
                del self._attempts[past]
            days = [self._bring_up_to_date(config, date, runs) for date in dates]
            news = [news for day in days for news in self._news(config, day)]
            self._tell(news + self._news_of_data(config))
        except Exception as error:  # the service outlives whatever it meets
            runs += self._fail_round(describe_failure(error, config))
        # After the plans, which a slow disk must not hold up, and even if they have failed.
        with suppress(OSError):
            if self.backups.make_if_due(config, _now(), self._shared.stop):
                self._tell(news + self._news_of_data(config))
        return runs

    def _news_of_data(self, config: Config) -> list[News]:
        """The alerts that are about no single day: a failed backup, or a second care log."""
        texts = [self.backups.failure] if self.backups.failure else []
        if stray_logs(config, self.config_path):
            texts.append("There is a second care log. `hhc-planner status` says what to do.")
        return [News(today(config, _now()), text) for text in texts]

    def _bring_up_to_date(self, config: Config, date: dt.date, runs: list[Run]) -> DueDay:
        """Work on the day if it needs that, add the runs to `runs`, and return its new state."""
        history = self._history(config.output.dir)
        day, attempts = assess(config, history, date, _now()), self._attempts[date]
        while day.needs_work and not self._shared.stop.is_set():
            inputs = fingerprints(config)
            if not attempts.backoff.allows(inputs):
                break
            run = self._attempt(config, day, Run.begin(_COMMAND, date, inputs))
            runs += [run] if run else []
            day = assess(config, history, date, _now())
            attempts.last_failure = run.failure if run else None
            if run is None or run.outcome is not RunOutcome.RESTORED:  # that plan may be outdated
                attempts.backoff.note_failure(inputs)
                break
        if not day.needs_work:
            del self._attempts[date]
        return day

    def _attempt(self, config: Config, day: DueDay, begun: Run) -> Run | None:
        """Make one run and log it. Returns None if another process had done the work."""
        self.log("INFO", f"{day.date} is {day.state}. A run begins.")
        task = DayTask(config, day.date, begun)
        result = self._shared.runner(task, self._shared.stop)
        run = begun.failed(result) if isinstance(result, Failure) else result
        if run is None:
            self.log("INFO", f"{day.date}: another run has seen to it.")
        elif run.failure:
            self._record_failure(run)
            self._clear_leftovers(config)
        else:
            self.log("INFO", f"{day.date}: {run.summary}")
        return run

    def _clear_leftovers(self, config: Config) -> None:
        """Clear up after a run that was killed, unless another run is at work."""
        if has_leftovers(config.output.dir):
            with suppress(FolderBusyError), output_lock(config.output.dir, wait_s=0):
                self._history(config.output.dir).mark_interrupted()

    def _fail_round(self, failure: Failure) -> list[Run]:
        """Record and report a failure that keeps every day from being planned."""
        runs = []
        if self._round_backoff.allows(failure):
            self._round_backoff.note_failure(failure)
            runs.append(Run.begin(_COMMAND, None, {}).failed(failure))
            self._record_failure(runs[0])
        date = _now().astimezone(self._contact.timezone).date()
        self._tell([News(date, f"Nothing is being planned. {failure}")])
        return runs

    def _record_failure(self, run: Run) -> None:
        self.log("ERROR", f"{run.day or 'All days'}: {run.summary}")
        if self._contact.out_dir:
            self._history(self._contact.out_dir).save(run)

    def _news(self, config: Config, day: DueDay) -> list[News]:
        if (attempts := self._attempts.get(day.date)) and attempts.last_failure:
            return [News(day.date, f"The run failed. {attempts.last_failure}")]
        return [News(day.date, text) for text in news_of(day, self._history(config.output.dir))]

    def _tell(self, news: list[News]) -> None:
        if not self._shared.stop.is_set():
            out_dir = self._contact.out_dir
            self._alerts.send(self._contact, self._history(out_dir) if out_dir else None, news)

    def _history(self, out_dir: Path) -> RunHistory:
        return RunHistory(out_dir, report=self._warn_once)


def _now() -> dt.datetime:
    return dt.datetime.now(dt.UTC)
