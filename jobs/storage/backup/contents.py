"""What a backup holds: the config, the inputs that it names, and the output folder."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path

from jobs.config import Config
from jobs.config.editing import edited
from jobs.config.loading import config_text, parse_config
from jobs.config.mistakes import Key
from jobs.storage import layout

from .zip_format import CONFIG, MANIFEST

BACKUP_PREFIX = "hhc-backup-"
# A country's map would fill the disk with copies of what can be downloaded again.
LARGEST_MAP_BYTES = 50_000_000

_MAP = ("roads", "file")
_OUTPUT = ("output", "dir")
_NOT_INPUTS = {("backup", "dir"), ("cache", "dir")}
_DATABASE_SUFFIXES = (".sqlite", ".sqlite3", ".db")
_TEMPORARY_ENDINGS = ("-journal", "-wal", "-shm", ".lock")  # of a running process's files


@dataclass
class BackupContents:
    """What is to go into one zip. Each file is listed by its name in the zip."""

    config: Config
    config_text: str = ""  # with paths that lead to the zip's own files
    files: dict[str, Path] = field(default_factory=dict)
    databases: dict[str, Path] = field(default_factory=dict)  # only SQLite may open these
    originals: dict[str, str] = field(default_factory=dict)  # the path that each table is read from
    missing: list[Path] = field(default_factory=list)  # named in the config, but not there


def contents_of(config_path: Path, backup_folder: Path) -> BackupContents:
    """List what to back up. Hold `output_lock` from this call until the files have been read."""
    text = config_text(config_path)
    config = parse_config(text, config_path)
    contents, folder = BackupContents(config), config_path.absolute().parent.resolve()
    out_dir = config.output.dir.resolve()
    unwanted = {
        *(path.resolve() for path in (config_path, backup_folder, config.cache.dir)),
        *(place(out_dir) for place in (layout.staging_folder, layout.lock_file)),
        *(place(out_dir) for place in (layout.backups_file, layout.originals_file)),
        layout.recorded_times_folder(out_dir),
        layout.phones_file(out_dir),  # or restoring would let a revoked phone back in
    }
    names: dict[Path, str] = {}  # one workbook may hold both tables
    changes: dict[Key, str] = {}
    for key, written in config.paths().items():
        path = written.resolve()
        if key in _NOT_INPUTS:
            continue
        if key == _MAP and path.is_file() and path.stat().st_size > LARGEST_MAP_BYTES:
            changes[key] = path.as_posix()
            continue
        name = names.setdefault(path, _name_in_zip(path, folder, key, names.values()))
        if not _is_written_as(name, key, text):
            changes[key] = name
        if not path.exists():
            contents.missing.append(written)
        elif key[0] == "inputs" and path.is_file():
            contents.originals[name] = str(path)
        for file in _files_in(path, unwanted):
            member = Path(name, file.relative_to(path)).as_posix()
            if member not in (CONFIG, MANIFEST):
                is_database = _is_database(file, out_dir)
                (contents.databases if is_database else contents.files)[member] = file
    contents.config_text = edited(text, changes)
    return contents


def _name_in_zip(path: Path, folder: Path, key: Key, taken: Iterable[str]) -> str:
    """A path's name in the zip. One outside the centre's folder gets a name that is free in it."""
    if path.is_relative_to(folder):
        return path.relative_to(folder).as_posix()
    own = "plans" if key == _OUTPUT else path.name
    taken = {name.casefold() for name in (CONFIG, MANIFEST, *taken)}
    names = chain([own], (f"{number}/{own}" for number in count(2)))
    return next(n for n in names if n.casefold() not in taken and not (folder / n).exists())


def _is_written_as(name: str, key: Key, text: str) -> bool:
    """Whether the config would lead to `name` in whichever folder it is put."""
    another = Path("another", CONFIG).absolute()
    return parse_config(text, another).paths()[key] == another.parent / name


def _files_in(path: Path, unwanted: set[Path]) -> Iterator[Path]:
    """The files to back up under `path`. Links are followed, but not back to a folder above."""
    if not path.is_dir():
        yield from [path] if path.exists() else []
        return
    unwanted = unwanted | {path.resolve()}
    for entry in sorted(path.iterdir()):
        # Excel keeps a file `~$name` locked beside each workbook that is open.
        is_temporary = entry.name.startswith(("~$", BACKUP_PREFIX, f".{BACKUP_PREFIX}"))
        is_temporary = is_temporary or entry.name.endswith(_TEMPORARY_ENDINGS)
        if not is_temporary and entry.exists() and unwanted.isdisjoint((entry, entry.resolve())):
            yield from _files_in(entry, unwanted)


def _is_database(file: Path, out_dir: Path) -> bool:
    """Whether the file is one of our SQLite databases.

    It is told by its name, because opening and closing it would drop this process's locks on it.
    """
    is_ours = file.is_relative_to(out_dir / layout.STATE_FOLDER) and "-damaged-" not in file.name
    return file == layout.care_log_file(out_dir) or (is_ours and file.suffix in _DATABASE_SUFFIXES)
