"""The backups that a centre has made, and which of the nightly ones it keeps.

The list lies with the centre, so it still answers when the backups' disk is unplugged. Only zips
on the list are ever removed: never another centre's, nor those from before a restore.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from pydantic import AwareDatetime, BaseModel, TypeAdapter

from jobs.config.atomic_write import write_atomically
from jobs.storage.layout import backups_file
from jobs.storage.publishing import output_lock

# The last zip is kept of this many days, weeks, months and years that have one.
_KEPT: dict[Callable[[dt.date], object], int] = {
    lambda day: day: 7,
    lambda day: day.isocalendar()[:2]: 5,
    lambda day: (day.year, day.month): 12,
    lambda day: day.year: 10,
}


class Backup(BaseModel, frozen=True):
    path: Path
    made: AwareDatetime  # in the centre's time zone
    is_nightly: bool


_LIST = TypeAdapter(list[Backup])


def last_backup(out_dir: Path, nightly_in: Path | None = None) -> Backup | None:
    """The last backup that was made, or the last that the nightly job made in that folder."""
    backups = _read(out_dir)
    return next(reversed(_nightly(backups, nightly_in) if nightly_in else backups), None)


def note_backup(out_dir: Path, backup: Backup) -> None:
    with output_lock(out_dir):
        write_atomically(
            backups_file(out_dir), _LIST.dump_json([*_read(out_dir), backup], indent=1)
        )


def prune_nightly(out_dir: Path, folder: Path) -> None:
    """Remove the nightly zips that are no longer kept. One that resists is tried next night."""
    with output_lock(out_dir):
        backups = _read(out_dir)
        # Those that are absent may lie on another stick that takes turns in the same drive.
        present = [backup for backup in _nightly(backups, folder) if backup.path.exists()]
        for backup in set(present) - _kept(present):
            with suppress(OSError):
                backup.path.unlink()
                backups.remove(backup)
        write_atomically(backups_file(out_dir), _LIST.dump_json(backups, indent=1))


def _kept(backups: Sequence[Backup]) -> set[Backup]:
    """The backups to keep. They go in order of making, so a wrong clock never costs the last."""
    kept = set(backups[-1:])
    for period_of, periods in _KEPT.items():
        last_of_each = {period_of(backup.made.date()): backup for backup in backups}
        kept.update(list(last_of_each.values())[-periods:])
    return kept


def _nightly(backups: Sequence[Backup], folder: Path) -> list[Backup]:
    return [each for each in backups if each.is_nightly and each.path.parent == folder.absolute()]


def _read(out_dir: Path) -> list[Backup]:
    """The list of backups. If it is lost, one backup too many is made, and the older zips stay."""
    try:
        return _LIST.validate_json(backups_file(out_dir).read_bytes())
    except (OSError, ValueError):
        return []
