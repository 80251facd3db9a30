"""A centre's log, on stderr and in a rotating file. Give it ids, codes and counts only."""

import datetime as dt
import logging
from contextlib import closing, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from hhc_planner._tables import without_citizen_ids
from jobs.messages.console import say
from jobs.storage.layout import log_file

from .contact import Contact

MAX_BYTES = 1_000_000
OLD_FILES = 5


class _QuietHandler(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802
        """Ignore a failure to write, as on a full disk. The line has gone to stderr."""


def write_log(contact: Contact, level: str, message: str) -> None:
    """Write one line, with any citizen id masked. It never raises for a full disk."""
    message = without_citizen_ids(message)
    stamp = dt.datetime.now(contact.timezone).isoformat(timespec="seconds")
    with suppress(OSError):
        say(f"{stamp} {level} {contact.config_path}: {message}")
    if contact.out_dir:
        with suppress(OSError):
            _append(log_file(contact.out_dir), f"{stamp} {level} {message}")


def _append(path: Path, line: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    # Closed after each line: Windows cannot rotate a file that another process holds open.
    handler = _QuietHandler(path, maxBytes=MAX_BYTES, backupCount=OLD_FILES, encoding="utf-8")
    with closing(handler):
        handler.handle(logging.makeLogRecord({"msg": line}))
