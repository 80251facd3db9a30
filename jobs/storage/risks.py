"""Ways in which a centre could lose data in silence, for the desk, `check` and `status`."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from jobs.config import Config
from jobs.messages.catalogue import Message

from .backup import last_backup, newer_originals
from .layout import STATE_FOLDER, care_log_file, spare_log_file
from .publishing import published_days

_DAYS_WITHOUT_BACKUP = 7
# What each service calls its folder, as in "OneDrive - Ministry" and "Dropbox (Personal)".
_SYNCED_NAME = re.compile(
    r"(OneDrive|Dropbox|Google ?Drive|My Drive|Shared drives|ไดรฟ์ของฉัน|ไดรฟ์ที่แชร์|iCloud ?Drive"
    r"|Mobile Documents|Nextcloud|ownCloud|SynologyDrive|pCloud ?Drive|Box Sync|MEGAsync)"
    r"(?: ?[-(].*)?",
    re.IGNORECASE,
)
_SYNCED_MARKS = {".dropbox.cache": "Dropbox", ".stfolder": "Syncthing"}
_ONEDRIVE_VARIABLES = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")


def risks(config: Config, config_path: Path) -> Iterator[Message]:
    """A warning for each such way that is open at this centre."""
    out_dir = config.output.dir
    for path in stray_logs(config, config_path):
        yield Message("folders.stray_log", file=str(path))
    if service := syncing_service(out_dir):
        yield Message("folders.synced", folder=str(out_dir), service=service)
    for copy, original in newer_originals(config).items():
        yield Message("backup.original_is_newer", copy=str(copy), original=str(original))
    last = last_backup(out_dir)
    since = last.made.date() if last else min(published_days(out_dir), default=config.today())
    if (config.today() - since).days >= _DAYS_WITHOUT_BACKUP:
        yield Message("backup.overdue", date=since) if last else Message("backup.never")


def stray_logs(config: Config, config_path: Path) -> list[Path]:
    """The copies of the care log that we do not read, such as `care-log-PC2.sqlite`.

    That is how a sync service keeps both sides of a conflict.
    """
    out_dir = config.output.dir.resolve()
    folders = {out_dir, out_dir / STATE_FOLDER, config_path.absolute().parent.resolve()}
    found = {path for folder in folders for path in folder.glob("care-log*.sqlite")}
    # The log itself warns of the remains of a damaged one.
    known = {care_log_file(out_dir), spare_log_file(out_dir), *out_dir.glob("care-log-damaged-*")}
    return sorted(found - known)


def syncing_service(folder: Path) -> str | None:
    """The name of the service that copies this folder to other computers, as far as can be told."""
    folder = folder.resolve()
    for root in filter(None, map(os.environ.get, _ONEDRIVE_VARIABLES)):
        if folder.is_relative_to(Path(root).resolve()):
            return "OneDrive"
    for each in (folder, *folder.parents):
        if named := _SYNCED_NAME.fullmatch(each.name):
            return named[1]
        for mark, service in _SYNCED_MARKS.items():
            if os.path.lexists(each / mark):
                return service
    return None
