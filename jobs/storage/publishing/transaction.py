"""Replacing a day folder so that a kill at any moment loses no published plan.

A day is built in the staging folder, under a name that says how far it has come:

    DAY.TOKEN.draft   is being written or thrown away
    DAY.TOKEN.whole   is complete; after the exchange, it holds the old day instead
    DAY.TOKEN.old     is the old day, moved aside where there is no exchange

`_settle` clears these away, after a publication and after a crash alike. It never puts a new day
in place: a run that did not get so far has changed nothing that anyone has seen.
"""

import datetime as dt
import os
import re
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path

from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.messages.console import warn
from jobs.messages.errors import JobError
from jobs.storage.layout import day_folder, staging_folder

from . import disk
from .manifest import carry_over_user_files, read_manifest, remove_if_empty, seal
from .retention import apply_retention, keep_as_revision, keep_as_unpublished, thin

_STAGED_NAME = re.compile(r"(?P<day>\d{4}-\d\d-\d\d)\.(?P<token>[0-9a-f]+)\.(draft|whole|old)")


class FileInUseError(JobError):
    """Another program keeps the published day from being replaced."""


def publish(config: Config, day: dt.date, write: Callable[[Path], None]) -> Path:
    """Make what `write` puts into an empty folder the published `day`. Hold `output_lock`."""
    out_dir = config.output.dir
    try:
        _put_in_place(_stage(out_dir, day, write), out_dir, day)
    except OSError as error:
        why = error.strerror or str(error)
        raise JobError(
            Message("plans.not_written", date=day, folder=str(out_dir), why=why)
        ) from error
    finally:
        recover(out_dir)
    try:
        apply_retention(config, day)
        thin(config, day, scratch=_new_draft(out_dir, day)[0])
    except OSError as error:
        warn(f"Old plans in {out_dir} could not be removed: {error.strerror}.")
    recover(out_dir)
    return day_folder(out_dir, day)


def has_leftovers(out_dir: Path) -> bool:
    """Whether the staging folder holds anything, as it does after a run was killed."""
    return bool(_staged(out_dir))


def recover(out_dir: Path) -> None:
    """Clear the staging folder. What cannot be cleared now waits for the next run."""
    for folder, day, token in _staged(out_dir):
        try:
            _settle(folder, out_dir, day, token)
        except OSError as error:
            warn(f"{folder} could not be cleared away: {error.strerror}. The next run will try.")


def _new_draft(out_dir: Path, day: dt.date) -> tuple[Path, str]:
    """An empty folder that `recover` will remove, and its token."""
    token = secrets.token_hex(4)
    draft = staging_folder(out_dir) / f"{day}.{token}.draft"
    draft.mkdir(parents=True)
    return draft, token


def _stage(out_dir: Path, day: dt.date, write: Callable[[Path], None]) -> Path:
    """Write the day into the staging folder and onto the disk, and return its `.whole` folder."""
    draft, token = _new_draft(out_dir, day)
    write(draft)
    seal(draft, token)
    disk.flush_tree(draft)
    whole = draft.with_suffix(".whole")
    disk.rename_patiently(draft, whole)
    # Were this name lost in a power cut, the old day could be taken for a draft.
    disk.flush_folder(whole.parent)
    return whole


def _put_in_place(whole: Path, out_dir: Path, day: dt.date) -> None:
    target = day_folder(out_dir, day)
    if not target.exists():
        disk.rename_patiently(whole, target)
    elif not disk.exchange(whole, target):
        _move_old_day_aside(whole, out_dir, day)
        disk.rename_patiently(whole, target)
    disk.flush_folder(out_dir)


def _move_old_day_aside(whole: Path, out_dir: Path, day: dt.date) -> None:
    """Make room for the new day. If the old is in use, keep the new one beside it, and raise."""
    target = day_folder(out_dir, day)
    try:
        disk.rename_patiently(target, whole.with_suffix(".old"))
    except OSError as error:
        if not disk.is_in_use(error):
            raise
        kept = keep_as_unpublished(whole, out_dir, day)
        message = Message("plans.in_use", folder=str(target), why=error.strerror, kept=str(kept))
        raise FileInUseError(message) from error


def _staged(out_dir: Path) -> list[tuple[Path, dt.date, str]]:
    """Each folder in the staging folder, with its day and its token."""
    return [
        (folder, dt.date.fromisoformat(match["day"]), match["token"])
        for folder in sorted(staging_folder(out_dir).glob("*"))
        if (match := _STAGED_NAME.fullmatch(folder.name))
    ]


def _settle(folder: Path, out_dir: Path, day: dt.date, token: str) -> None:
    """Clear one staged folder away.

    A new day that was never published is removed. An old day goes back if nothing took its place,
    and otherwise becomes an earlier revision.
    """
    target = day_folder(out_dir, day)
    if folder.suffix == ".draft":
        shutil.rmtree(folder)
    elif (manifest := read_manifest(folder)) and manifest.token == token:  # new, and never seen
        shutil.rmtree(folder.rename(folder.with_suffix(".draft")))
    elif folder.suffix == ".old" and not target.exists():
        disk.rename_patiently(folder, target)
    else:
        if target.is_dir():
            carry_over_user_files(folder, target)
        remove_if_empty(folder)  # It held only a user's files.
        if os.path.lexists(folder):
            keep_as_revision(folder, out_dir, day)
