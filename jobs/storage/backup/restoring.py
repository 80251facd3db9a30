"""Making a centre of a backup. It goes into a new folder, so that two states never mix."""

import datetime as dt
import filecmp
import os
import shutil
import tomllib
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from pydantic import TypeAdapter

from hhc_planner import InputError
from jobs.config import Config, load_config
from jobs.config.editing import edited, write_config
from jobs.config.loading import config_text
from jobs.config.mistakes import path_keys
from jobs.messages.catalogue import Message
from jobs.messages.console import warn, working
from jobs.messages.errors import JobError
from jobs.storage.layout import originals_file
from jobs.storage.publishing import disk

from .record import Backup, note_backup
from .zip_format import CONFIG, BackupManifest, extract, opened

_ORIGINALS = TypeAdapter(dict[Path, Path])


class Restored(NamedTuple):
    config_path: Path
    made: dt.datetime


def restore(backup: Path, folder: Path) -> Restored:
    """Unpack a backup into a new or empty folder. The centre appears whole, or not at all."""
    folder = folder.resolve()
    # Its name is always the same, so that the next try clears away what a killed one left.
    draft = (
        folder / ".restoring" if folder.exists() else folder.with_name(f".restoring-{folder.name}")
    )
    if folder.exists() and (not folder.is_dir() or set(folder.iterdir()) - {draft}):
        raise InputError(Message("backup.folder_in_use", folder=str(folder)))
    shutil.rmtree(draft, ignore_errors=True)
    try:
        draft.mkdir(parents=True)
        manifest = _unpack(backup, draft)
        _drop_foreign_drives(draft / CONFIG)
        _note_originals(manifest, load_config(draft / CONFIG), folder)
        disk.flush_tree(draft)
        _put_in_place(draft, folder)
    except OSError as error:
        message = Message("backup.not_restored", folder=str(folder), why=error.strerror)
        raise JobError(message) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    config = load_config(folder / CONFIG)
    source = Backup(path=backup.absolute(), made=manifest.made, is_nightly=False)
    note_backup(config.output.dir, source)
    if config.roads.file and not config.roads.file.exists():
        warn(Message("backup.map_missing", file=str(config.roads.file)))
    return Restored(folder / CONFIG, manifest.made)


def newer_originals(config: Config) -> dict[Path, Path]:
    """The original of each restored table that is in use, if it has been saved since.

    The coordinator may go on typing new patients into the workbook that Excel remembers.
    """
    try:
        originals = _ORIGINALS.validate_json(originals_file(config.output.dir).read_bytes())
    except (OSError, ValueError):
        return {}
    in_use = {path.resolve() for path in config.paths().values()}
    newer = {}
    for copy, original in originals.items():
        with suppress(OSError):
            is_later = copy in in_use and original.stat().st_mtime > copy.stat().st_mtime
            if is_later and not filecmp.cmp(copy, original, shallow=False):
                newer[copy] = original
    return newer


def _unpack(backup: Path, folder: Path) -> BackupManifest:
    with opened(backup) as (archive, manifest), working("Restoring") as report:
        for number, (name, stored) in enumerate(manifest.files.items()):
            report(number / len(manifest.files), "")
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("wb") as target:
                extract(archive, manifest, name, target)
            os.utime(folder / name, (stored.modified_s, stored.modified_s))
    return manifest


def _put_in_place(draft: Path, folder: Path) -> None:
    if not folder.exists():
        disk.rename_patiently(draft, folder)
        return
    # Someone may be standing in the empty folder. It is no centre until it has its config.
    for entry in sorted(draft.iterdir(), key=lambda entry: entry.name == CONFIG):
        disk.rename_patiently(entry, folder / entry.name)


def _drop_foreign_drives(config_path: Path) -> None:
    """Off Windows, take out the keys that name a drive such as `E:`, and warn of each."""
    if os.name == "nt":
        return
    text = config_text(config_path)
    foreign = {
        (section_name, name): value
        for section_name, section in tomllib.loads(text).items()
        if isinstance(section, dict)
        for name, value in section.items()
        if name in path_keys() and PureWindowsPath(value).drive and not value.startswith("/")
    }
    for (section_name, name), path in foreign.items():
        warn(Message("backup.drive_dropped", section=section_name, key=name, path=path))
    if foreign:
        write_config(config_path, edited(text, dict.fromkeys(foreign)))


def _note_originals(manifest: BackupManifest, unpacked: Config, folder: Path) -> None:
    """Store where each restored table came from, for `newer_originals`."""
    path = originals_file(unpacked.output.dir)
    path.parent.mkdir(parents=True, exist_ok=True)
    originals = {folder / name: Path(original) for name, original in manifest.originals.items()}
    path.write_bytes(_ORIGINALS.dump_json(originals, indent=1))
