"""The hidden files of a day folder: the list of what we wrote, and a spare plan.json."""

import gzip
import hashlib
import os
import zlib
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from jobs.storage.plan_file import PLAN_FILE

MANIFEST_FILE = ".manifest.json"
SPARE_FILE = ".plan.json.gz"
# Other programs' notes on a file that they have open. They are wrong for its successor.
_OPEN_FILE_MARKS = ("~$*", ".~lock.*", "*-wal", "*-shm", "*-journal")


class DayManifest(BaseModel):
    """The files that we wrote into a day's folder, by which we tell them from a user's."""

    token: str  # tells this folder from every other revision of its day
    files: dict[str, str]  # relative path -> SHA-256
    other_forms: dict[str, str] = {}  # the digests that files had before they were thinned
    thinned: bool = False

    def is_ours(self, folder: Path, name: str) -> bool:
        """Whether the file is there, and still as we wrote it."""
        path = folder / name
        return (
            name in self.files
            and path.is_file()
            and not path.is_symlink()
            and digest(path.read_bytes()) in (self.files[name], self.other_forms.get(name))
        )

    def with_forms(self, folder: Path, digests: dict[str, str]) -> "DayManifest":
        """The manifest with new digests for files that are about to be thinned.

        Their present digests stay in `other_forms`, so that a file is ours in either form.
        """
        present = {name: digest((folder / name).read_bytes()) for name in digests}
        return self.model_copy(update={"files": self.files | digests, "other_forms": present})

    def encoded(self) -> bytes:
        return self.model_dump_json(indent=1, exclude_defaults=True).encode()


def seal(folder: Path, token: str) -> None:
    """Add the hidden files to a day that has just been written."""
    if (folder / PLAN_FILE).exists():
        (folder / SPARE_FILE).write_bytes(gzip.compress((folder / PLAN_FILE).read_bytes(), 6))
    files = {name: digest(path.read_bytes()) for name, path in _files(folder).items()}
    (folder / MANIFEST_FILE).write_bytes(DayManifest(token=token, files=files).encoded())


def read_manifest(folder: Path) -> DayManifest | None:
    try:
        return DayManifest.model_validate_json((folder / MANIFEST_FILE).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValidationError):
        return None


def was_published(folder: Path | str) -> bool:
    """Whether a folder holds a day, sound or not, rather than only what a user put there."""
    return any(os.access(f"{folder}/{name}", os.F_OK) for name in (PLAN_FILE, MANIFEST_FILE))


def record_of(revision: Path) -> Path:
    """An earlier revision's plan.json, or the compressed one that is all an old one keeps."""
    return revision / (PLAN_FILE if (revision / PLAN_FILE).exists() else SPARE_FILE)


def restore_plan_file(folder: Path) -> bool:
    """Put the spare in the place of a damaged plan.json. False if the spare is no better."""
    try:
        spare = gzip.decompress((folder / SPARE_FILE).read_bytes())
    except (OSError, EOFError, zlib.error):
        return False
    plan_file = folder / PLAN_FILE
    if not spare or (plan_file.exists() and plan_file.read_bytes() == spare):
        return False
    plan_file.write_bytes(spare)  # if this is cut short, it is merely damaged again
    return True


def carry_over_user_files(old: Path, new: Path) -> None:
    """Move what a user put at the top of a day folder to its next revision.

    What they put in our subfolders stays behind: it may show a route that is no more.
    """
    manifest = read_manifest(old)
    if manifest is None and (was_published(old) or not old.is_dir()):
        return  # Without the list, their files cannot be told from ours.
    ours = {MANIFEST_FILE} | {name.split("/")[0] for name in (manifest.files if manifest else ())}
    for path in list(old.iterdir()):
        if path.name in ours or any(map(path.match, _OPEN_FILE_MARKS)):
            continue
        if not (new / path.name).exists():
            path.rename(new / path.name)


def remove_our_files(folder: Path, but: str | None = None) -> None:
    """Remove the files that are still as we wrote them, and the folders that this empties.

    With `but`, that one file and the manifest stay.
    """
    manifest = None if folder.is_symlink() else read_manifest(folder)
    if manifest is None:
        return
    # plan.json goes last, since a revision without it counts as reduced to its spare.
    for name in sorted(_files(folder), key=PLAN_FILE.__eq__):
        if name != but and manifest.is_ours(folder, name):
            (folder / name).unlink()
    subfolders = {parent for name in manifest.files for parent in Path(name).parents}
    for path in sorted(folder.rglob("*"), reverse=True):
        if path.relative_to(folder) in subfolders:
            remove_if_empty(path)
    if but is None:
        (folder / MANIFEST_FILE).unlink()  # last, so that an interrupted removal is taken up again
        remove_if_empty(folder)


def remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _files(folder: Path) -> dict[str, Path]:
    return {
        path.relative_to(folder).as_posix(): path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not path.is_symlink()
    }


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
