"""One run at a time in an output folder."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from jobs.messages.catalogue import Message
from jobs.messages.console import say
from jobs.messages.errors import JobError
from jobs.storage.layout import lock_file

from .transaction import recover

LOCK_WAIT_S = 600


class FolderBusyError(JobError):
    """Another run would not let go of the output folder."""


@contextmanager
def output_lock(out_dir: Path, wait_s: float = LOCK_WAIT_S) -> Iterator[None]:
    """Have the output folder to oneself, cleared of what a killed run left.

    The system holds the lock, so it ends with its process. The holder may take it again.
    """
    path = lock_file(out_dir).resolve()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(path, is_singleton=True)
        _acquire(lock, out_dir, wait_s)
    except OSError as error:
        message = Message("plans.folder_unwritable", folder=str(out_dir), why=error.strerror)
        raise JobError(message) from error
    try:
        if lock.lock_counter == 1:
            recover(out_dir)
        yield
    finally:
        lock.release()


def is_locked(out_dir: Path) -> bool:
    """Whether another run holds `output_lock` just now."""
    try:
        with FileLock(lock_file(out_dir), timeout=0):
            return False
    except OSError as error:
        return isinstance(error, Timeout)


def _acquire(lock: BaseFileLock, out_dir: Path, wait_s: float) -> None:
    with suppress(Timeout):
        lock.acquire(timeout=0)
        return
    if wait_s:
        say(f"Another run is using {out_dir}. Waiting for it to end...")
    try:
        lock.acquire(timeout=wait_s)
    except Timeout:
        raise FolderBusyError(Message("plans.folder_busy", folder=str(out_dir))) from None
