"""The log and its spare. Whichever is sound and the longer restores the other."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from jobs.messages.catalogue import Message
from jobs.messages.console import warn
from jobs.messages.errors import JobError
from jobs.storage.layout import care_log_file, spare_log_file

from .rows import Contents, End, Index, LogRow, add_rows, sound_end, sound_rows, whole_rows

_SET_ASIDE = "care-log-damaged-"
_SPARE_WAIT_S = 5


class DamagedLogError(JobError):
    """Neither the log nor its spare can be read."""


class Copies(NamedTuple):
    """The rows of the better of the two files, and how far each reaches. None means damaged."""

    out_dir: Path
    contents: Contents
    main: End | None
    spare: End | None

    @property
    def is_lost(self) -> bool:
        """Whether one file is damaged, and the other has no rows to restore it from."""
        return None in (self.main, self.spare) and not self.contents.size

    @property
    def main_is_whole(self) -> bool:
        return self.main is not None and self.main.size >= (self.spare.size if self.spare else 0)

    @property
    def best_file(self) -> Path:
        return (care_log_file if self.main_is_whole else spare_log_file)(self.out_dir)

    def warnings(self) -> list[Message]:
        """Say what is damaged, for as long as that lasts and until its remains are deleted."""
        files = {"file": str(care_log_file(self.out_dir))}
        if self.is_lost:
            return [Message("care_log.lost", **files, spare=str(spare_log_file(self.out_dir)))]
        if not self.main_is_whole:
            return [Message("care_log.spare_used", **files)]
        if self.spare is None:
            return [Message("care_log.spare_damaged", file=str(spare_log_file(self.out_dir)))]
        remains = sorted(self.out_dir.glob(f"{_SET_ASIDE}*"))
        return [Message("care_log.restored", file=str(path)) for path in remains[-1:]]


def read_copies(out_dir: Path) -> Copies:
    """Check both files. The spare's rows are kept only if the main file lacks some of them."""
    # The spare is written last, so if it is read first it can never seem to be ahead.
    try:
        spare = sound_end(spare_log_file(out_dir), _SPARE_WAIT_S)
    except (JobError, OSError):  # The main file may well be whole.
        spare = None
    rows, no_rows = sound_rows(care_log_file(out_dir)), Contents(Index(), 0)
    copies = Copies(out_dir, rows or no_rows, End(rows.last) if rows else None, spare)
    if copies.main_is_whole or spare is None:
        return copies
    rows = sound_rows(spare_log_file(out_dir))
    return copies._replace(contents=rows or no_rows, spare=End(rows.last) if rows else None)


def write_rows(copies: Copies, rows: Sequence[LogRow]) -> None:
    """Restore a damaged copy, then add the rows to both. The caller holds the log's lock."""
    if copies.is_lost:
        raise DamagedLogError(copies.warnings()[0])
    main, spare = care_log_file(copies.out_dir), spare_log_file(copies.out_dir)
    index, size = copies.contents
    if not copies.main_is_whole:
        _set_aside(main, copies.out_dir)
        add_rows(main, whole_rows(spare, 1, size))
    if rows:
        add_rows(main, rows)
    kept = copies.spare.size if copies.spare else 0
    try:
        if copies.spare is None or (kept and copies.spare.last != index.rows[kept - 1]):
            _set_aside(spare, copies.out_dir)
            kept = 0
        if kept < size + len(rows):
            add_rows(spare, whole_rows(main, kept + 1, size + len(rows)))
    except (JobError, OSError):
        warn(Message("care_log.spare_behind", file=str(spare)))


def _set_aside(path: Path, out_dir: Path) -> None:
    remains = out_dir / f"{_SET_ASIDE}{dt.datetime.now(dt.UTC):%Y%m%dT%H%M%S%f}.sqlite"
    if path.exists():
        path.replace(remains)
    else:  # a file that went missing leaves an empty one, so that this too is told
        remains.touch()
