"""Running the centres side by side, once or for good, until a signal says stop."""

import datetime as dt
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.cron import CronTrigger

from jobs.config import Config
from jobs.storage.history import Run

from .centre import Centre
from .schedule import next_run_time

Result = TypeVar("Result")

ROUND_INTERVAL_S = 60


def run_once(centres: Sequence[Centre], stop: threading.Event) -> list[list[Run]]:
    """Give each centre one round, and return the runs that each made."""
    rounds = [partial(centre.catch_up, centre.read_config()) for centre in centres]
    return _side_by_side(rounds, stop.set)


def serve(centres: Sequence[Centre], stop: threading.Event) -> None:
    """Give each centre round after round, until `stop` is set or a signal arrives."""
    scheduler = BackgroundScheduler(
        timezone=dt.UTC, job_defaults={"misfire_grace_time": None, "coalesce": True}
    )
    watches = [_Watch(centre, scheduler, stop) for centre in centres]

    def stop_all() -> None:
        stop.set()
        for watch in watches:
            watch.wake.set()

    def wake_when_stopped() -> None:
        stop.wait()
        stop_all()

    scheduler.start()
    try:
        _side_by_side([*(watch.run_rounds for watch in watches), wake_when_stopped], stop_all)
    finally:
        scheduler.shutdown(wait=False)


class _Watch:
    """A centre's rounds: at start-up, when its cron trigger fires, and every minute.

    We time the minutes ourselves, since the scheduler's clock does not survive sleep or a change of
    the time.
    """

    def __init__(
        self, centre: Centre, scheduler: BackgroundScheduler, stop: threading.Event
    ) -> None:
        self.wake = threading.Event()
        self._centre, self._scheduler, self._stop = centre, scheduler, stop
        self._scheduled: tuple[dt.time, dt.tzinfo] | None = None

    def run_rounds(self) -> None:
        while not self._stop.is_set():
            config = self._centre.read_config()
            if isinstance(config, Config):
                self._follow_schedule(config)
            self._centre.catch_up(config)
            self.wake.wait(ROUND_INTERVAL_S)
            self.wake.clear()
        self._centre.log("INFO", "Stopped.")

    def _follow_schedule(self, config: Config) -> None:
        """Set the cron trigger to the config's time, if that has changed."""
        at, zone = config.nightly.at, config.timezone
        if (at, zone) == self._scheduled:
            return
        self._scheduled = at, zone
        trigger = CronTrigger(hour=at.hour, minute=at.minute, second=at.second, timezone=zone)
        job_id = str(self._centre.config_path)
        self._scheduler.add_job(self._fire, trigger, id=job_id, replace_existing=True)
        next_run = next_run_time(config, dt.datetime.now(dt.UTC)).astimezone(zone)
        self._centre.log("INFO", f"Next run: {next_run.isoformat()} ({zone}).")

    def _fire(self) -> None:
        self._centre.log("INFO", "The nightly trigger fired.")
        self.wake.set()


def _side_by_side(jobs: Sequence[Callable[[], Result]], stop: Callable[[], None]) -> list[Result]:
    """Give each job a thread, and call `stop` on SIGTERM, Ctrl-C or an escaped exception."""
    signals: list[int] = []  # a handler must take no lock, so it only leaves a note
    names = ("SIGTERM", "SIGINT", "SIGBREAK")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    handlers = {n: signal.signal(n, lambda number, _: signals.append(number)) for n in numbers}
    try:
        with ThreadPoolExecutor(len(jobs)) as pool:
            futures = [pool.submit(job) for job in jobs]
            while not all(future.done() for future in futures):
                done, _ = wait(futures, timeout=0.2, return_when=FIRST_EXCEPTION)
                if signals or any(future.exception() for future in done):
                    stop()
                    break
        return [future.result() for future in futures]
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
