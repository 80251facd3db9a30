"""Keeping earlier revisions, and thinning or removing what is old."""

import datetime as dt
import os
import re
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from jobs.config import Config
from jobs.storage.layout import day_folder, revisions_folder

from .manifest import read_manifest, remove_if_empty, remove_our_files, was_published
from .thinning import reduce_to_record, remove_mirror, share_streets

_UNPUBLISHED = ".new-"
_DAY = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
_DAYS_KEPT_WHOLE = 7
_THINNING_S = 5  # Someone may be waiting, so a backlog is spread over several publications.


def published_days(out_dir: Path) -> list[dt.date]:
    """The days that have a plan, in order. Each request at the desk asks, so it must be quick."""
    days = []
    with suppress(FileNotFoundError, NotADirectoryError), os.scandir(out_dir) as entries:
        for entry in entries:
            if _DAY.fullmatch(entry.name) and was_published(entry.path):
                with suppress(ValueError):  # such as 2026-13-45
                    days.append(dt.date.fromisoformat(entry.name))
    return sorted(days)


def revision_folders(out_dir: Path, day: dt.date) -> list[Path]:
    """The day's earlier revisions, the oldest first."""
    revisions_dir = revisions_folder(out_dir) / day.isoformat()
    return list(_numbered(revisions_dir).values()) if revisions_dir.is_dir() else []


def revision_mark(out_dir: Path, day: dt.date) -> str:
    """A token that tells the day's published revision from every other, or "" if it has none."""
    manifest = read_manifest(day_folder(out_dir, day))
    return manifest.token if manifest else ""


def keep_as_revision(folder: Path, out_dir: Path, day: dt.date) -> None:
    """Move a day's former folder among its earlier revisions, under the next number."""
    revisions_dir = revisions_folder(out_dir) / day.isoformat()
    revisions_dir.mkdir(parents=True, exist_ok=True)
    folder.rename(revisions_dir / str(max(_numbered(revisions_dir), default=0) + 1))


def keep_as_unpublished(folder: Path, out_dir: Path, day: dt.date) -> Path:
    """Put a plan that could not take its day's place beside that day, where users will see it."""
    prefix = f"{day}{_UNPUBLISHED}"
    earlier = _numbered(out_dir, prefix)
    kept = folder.rename(out_dir / f"{prefix}{max(earlier, default=0) + 1}")
    for superseded in earlier.values():
        with suppress(OSError):  # it may be open too
            remove_our_files(superseded)
    return kept


def apply_retention(config: Config, published: dt.date) -> None:
    """Remove what the config no longer wants kept, now that a day has been published."""
    out_dir = config.output.dir
    first_kept = _first_day_kept(config, published)
    for folder in _numbered(out_dir, f"{published}{_UNPUBLISHED}").values():
        remove_our_files(folder)
    for day, folder in _dated(out_dir):
        if day < first_kept:
            remove_our_files(folder)
    for day, revisions_dir in _dated(revisions_folder(out_dir)):
        revisions = [path for path in _numbered(revisions_dir).values() if read_manifest(path)]
        keep = config.output.keep_revisions if day >= first_kept else 0
        for revision in revisions[::-1][keep:]:
            remove_our_files(revision)
        if not _numbered(revisions_dir):
            remove_mirror(revisions_dir)
        remove_if_empty(revisions_dir)


def thin(config: Config, published: dt.date, scratch: Path) -> None:
    """Make the earlier revisions small, and the days that are over by more than a week."""
    out_dir, deadline = config.output.dir, time.monotonic() + _THINNING_S
    first_whole = min(published, config.today()) - dt.timedelta(_DAYS_KEPT_WHOLE)
    steps: list[Callable[[], None]] = []
    for day, revisions_dir in _dated(revisions_folder(out_dir)):
        revisions = _numbered(revisions_dir).values()
        if day < first_whole:
            steps += [partial(reduce_to_record, folder) for folder in revisions]
            steps.append(partial(remove_mirror, revisions_dir))
        else:
            steps += [partial(share_streets, folder, out_dir, scratch) for folder in revisions]
    old_days = (day_folder(out_dir, day) for day in published_days(out_dir) if day < first_whole)
    steps += [partial(share_streets, folder, out_dir, scratch) for folder in old_days]
    for step in reversed(steps):
        if time.monotonic() < deadline:
            # If a file is open, say, the next publication tries again.
            with suppress(OSError, sqlite3.Error):
                step()


def _first_day_kept(config: Config, published: dt.date) -> dt.date:
    """The earliest day whose folder `keep_days` lets stay."""
    if config.output.keep_days is None:
        return dt.date.min
    # Continuity of care is read from recent plans, so those stay.
    days = max(config.output.keep_days, config.rules.continuity_days)
    return min(published, config.today()) - dt.timedelta(days)


def _numbered(parent: Path, prefix: str = "") -> dict[int, Path]:
    """The entries named `prefix` and a number, lowest first."""
    pattern = re.compile(re.escape(prefix) + "([0-9]+)")
    matches = ((pattern.fullmatch(path.name), path) for path in parent.iterdir())
    return dict(sorted((int(match[1]), path) for match, path in matches if match))


def _dated(parent: Path) -> Iterator[tuple[dt.date, Path]]:
    """The folders that we named for a day, with that day. A user's "2026-12-21 - Copy" is none."""
    for path in sorted(parent.glob("????-??-??*")):
        try:
            day = dt.date.fromisoformat(path.name.partition(_UNPUBLISHED)[0])
        except ValueError:
            continue
        if path.is_dir():
            yield day, path
