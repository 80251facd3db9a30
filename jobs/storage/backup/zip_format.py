"""A backup is the centre's folder in a zip, with a manifest that lists and hashes every file."""

import datetime as dt
import hashlib
import json
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO, Annotated
from zipfile import BadZipFile, ZipFile

from pydantic import AfterValidator, BaseModel

from hhc_planner import InputError
from jobs.messages.catalogue import Message

FORMAT = 1
MANIFEST = "backup.json"
CONFIG = "config.toml"

_CHUNK_BYTES = 1 << 20
# What zipfile and its codecs raise for damaged bytes, and pydantic for a damaged manifest.
_DAMAGE = (BadZipFile, EOFError, LookupError, RuntimeError, ValueError, lzma.LZMAError, zlib.error)


def _stays_inside(name: str) -> str:
    for path in (PurePosixPath(name), PureWindowsPath(name)):
        if path.anchor or ".." in path.parts or not path.parts:
            raise ValueError("it leads out of the centre's folder")
    return name


class StoredFile(BaseModel):
    sha256: str
    modified_s: float  # a zip's own times have no zone, and `nightly` goes by those of the tables


class BackupManifest(BaseModel):
    format: int
    made: dt.datetime
    files: dict[Annotated[str, AfterValidator(_stays_inside)], StoredFile]
    originals: dict[str, str]  # by a table's name in the zip, the path that it was read from


@contextmanager
def opened(path: Path) -> Iterator[tuple[ZipFile, BackupManifest]]:
    """Open a backup. Raises InputError if it is none, or proves damaged while it is being read."""
    try:
        file = path.open("rb")
    except OSError as error:
        message = Message("backup.unreadable", file=str(path), why=error.strerror)
        raise InputError(message) from error
    try:
        with file, ZipFile(file) as archive:
            yield archive, _manifest_of(archive, path)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(Message("backup.damaged", file=str(path))) from error


def extract(
    archive: ZipFile, manifest: BackupManifest, name: str, target: IO[bytes] | None
) -> None:
    """Check one file against the manifest, and write it to `target` if there is one."""
    try:
        source = archive.open(name)
        source.peek(1)  # type: ignore[attr-defined]
    except OSError as error:  # a damaged offset, or a damaged name of the codec
        raise BadZipFile(name) from error
    with source:
        if copy_hashing(source, target) != manifest.files[name].sha256:
            raise BadZipFile(name)


def copy_hashing(source: IO[bytes], target: IO[bytes] | None) -> str:
    """Read `source` to its end, copy it to `target` if there is one, and return its SHA-256."""
    digest = hashlib.sha256()
    while chunk := source.read(_CHUNK_BYTES):
        digest.update(chunk)
        if target:
            target.write(chunk)
    return digest.hexdigest()


def _manifest_of(archive: ZipFile, path: Path) -> BackupManifest:
    if MANIFEST not in archive.namelist():
        raise InputError(Message("backup.not_a_backup", file=str(path)))
    try:
        stored = json.loads(archive.read(MANIFEST))
        is_newer = stored["format"] > FORMAT
    except (OSError, TypeError) as error:
        raise BadZipFile(MANIFEST) from error
    if is_newer:
        raise InputError(Message("backup.newer", file=str(path)))
    manifest = BackupManifest.model_validate(stored)
    if CONFIG not in manifest.files:
        raise BadZipFile(CONFIG)
    return manifest
