"""Writing a backup. It gets its name only once it has been read back and found whole."""

import datetime as dt
import io
import os
import re
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from hhc_planner import InputError
from jobs.config import Config, load_config
from jobs.messages.catalogue import Message
from jobs.messages.console import warn, working
from jobs.messages.errors import JobError
from jobs.storage.care_log import read_log
from jobs.storage.layout import staging_folder
from jobs.storage.publishing import disk, output_lock
from jobs.storage.sqlite_errors import means_damage

from .contents import BACKUP_PREFIX, BackupContents, contents_of
from .record import Backup, note_backup, prune_nightly
from .zip_format import (
    CONFIG,
    FORMAT,
    MANIFEST,
    BackupManifest,
    StoredFile,
    copy_hashing,
    extract,
    opened,
)

_LONGEST_NAME_CHARS = 40
_DATABASE_WAIT_S = 60
_ABANDONED_AFTER_S = 24 * 3600


def back_up(config_path: Path, folder: Path) -> Path:
    """Write a zip that the nightly job never removes. If it raises JobError, it leaves no zip."""
    return _back_up(config_path, folder, dt.datetime.now(dt.UTC), is_nightly=False)


def back_up_nightly(config_path: Path, folder: Path, now: dt.datetime) -> Path:
    """Write a zip, and only then remove those of earlier nights that are no longer kept."""
    path = _back_up(config_path, folder, now, is_nightly=True)
    prune_nightly(load_config(config_path).output.dir, folder.absolute())
    return path


def _back_up(config_path: Path, folder: Path, now: dt.datetime, *, is_nightly: bool) -> Path:
    config, folder = load_config(config_path), folder.absolute()
    if folder.is_file():
        raise InputError(Message("folders.is_a_file", path=str(folder)))
    made = now.astimezone(config.timezone)
    try:
        with _draft_in(folder) as draft:
            with output_lock(config.output.dir):
                # A backup without the log would look like safety, and push out one that has it.
                read_log(config.output.dir).require_readable()
                _write(draft, contents_of(config_path, folder), made)
            _verify(draft, folder)
            disk.rename_patiently(draft, path := _free_name(folder, config, made))
            disk.flush_folder(folder)
        note_backup(config.output.dir, Backup(path=path, made=made, is_nightly=is_nightly))
    except (OSError, sqlite3.Error) as error:
        place = getattr(error, "filename", None) or folder
        why = getattr(error, "strerror", None) or str(error)
        raise JobError(Message("backup.failed", place=str(place), why=why)) from error
    return path


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """Yield a temporary name for the zip, after removing the drafts that killed runs have left.

    A recent draft stays, since it may be that of another centre which is still at work.
    """
    folder.mkdir(parents=True, exist_ok=True)
    for left in folder.glob(f".{BACKUP_PREFIX}*.part"):
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > _ABANDONED_AFTER_S:
                left.unlink()
    draft = folder / f".{BACKUP_PREFIX}{secrets.token_hex(4)}.part"
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _write(draft: Path, contents: BackupContents, made: dt.datetime) -> None:
    manifest = BackupManifest(format=FORMAT, made=made, files={}, originals=contents.originals)
    for path in contents.missing:
        warn(Message("backup.input_missing", file=str(path)))
    with draft.open("wb") as file, working("Backing up") as report:
        with ZipFile(file, "w") as archive:

            def add(name: str, source: IO[bytes], modified_s: float) -> None:
                with archive.open(_entry(name, made), "w", force_zip64=True) as target:
                    digest = copy_hashing(source, target)
                manifest.files[name] = StoredFile(sha256=digest, modified_s=modified_s)

            add(CONFIG, io.BytesIO(contents.config_text.encode()), made.timestamp())
            # The log's spare comes first by its name, so it can never seem to be ahead of the log.
            for name, path in sorted(contents.databases.items()):
                if (content := _snapshot(path, contents.config.output.dir)) is None:
                    warn(Message("backup.database_damaged", file=str(path)))
                else:
                    add(name, io.BytesIO(content), path.stat().st_mtime)
            for number, (name, path) in enumerate(contents.files.items()):
                report(number / len(contents.files), "")
                with path.open("rb") as source:
                    add(name, source, path.stat().st_mtime)
            archive.writestr(_entry(MANIFEST, made), manifest.model_dump_json(indent=1))
        file.flush()
        os.fsync(file.fileno())


def _entry(name: str, made: dt.datetime) -> ZipInfo:
    entry = ZipInfo(name, made.timetuple()[:6])
    entry.compress_type = ZIP_DEFLATED
    return entry


def _snapshot(database: Path, out_dir: Path) -> bytes | None:
    """A consistent copy of a database, or None if it is damaged.

    The copy is not made beside the zip, where SQLite may have no locks.
    """
    scratch = staging_folder(out_dir) / "backup"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    try:
        copy = scratch / database.name
        return copy.read_bytes() if _copy_database(database, copy) else None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _copy_database(path: Path, copy: Path) -> bool:
    """Copy a database as of one moment, whoever is writing. Returns False if it is damaged."""
    try:
        with (
            closing(sqlite3.connect(path, timeout=_DATABASE_WAIT_S)) as source,
            closing(sqlite3.connect(copy)) as target,
        ):
            # Reading first makes a lock that never ends an error, where `backup` would wait on.
            source.execute("BEGIN")
            source.execute("SELECT count(*) FROM sqlite_master").fetchall()
            source.backup(target)
            source.rollback()
            return target.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    except UnicodeError:  # SQLite's message quoted the damaged bytes
        return False
    except sqlite3.Error as error:
        if means_damage(error):
            return False
        raise


def _verify(draft: Path, folder: Path) -> None:
    """Read the whole zip back, and raise JobError unless each file matches its digest."""
    try:
        with opened(draft) as (archive, manifest):
            for name in manifest.files:
                extract(archive, manifest, name, None)
    except InputError as error:
        raise JobError(Message("backup.not_verified", folder=str(folder))) from error


def _free_name(folder: Path, config: Config, made: dt.datetime) -> Path:
    """A path for the zip, with the centre's name and the time, that no file has yet."""
    centre = re.sub(r"[^\w\u0e01-\u0e5b]+", "-", config.centre.name)[:_LONGEST_NAME_CHARS]
    stem = f"{BACKUP_PREFIX}{centre.strip('-')}-{made:%Y-%m-%d-%H%M%S}"
    paths = (folder / f"{stem}{f'_{n}' if n > 1 else ''}.zip" for n in count(1))
    return next(path for path in paths if not path.exists())
