"""Where things lie in the output folder."""

import datetime as dt
from pathlib import Path

STATE_FOLDER = ".hhc-planner"
STREETS_FOLDER = "streets"


def day_folder(out_dir: Path, day: dt.date) -> Path:
    return out_dir / day.isoformat()


def shared_streets_file(out_dir: Path, roads: str) -> Path:
    """The streets of every thinned day that was planned on this kind of map."""
    return out_dir / STREETS_FOLDER / f"{roads}.gpkg"


def revisions_folder(out_dir: Path) -> Path:
    return out_dir / STATE_FOLDER / "revisions"


def staging_folder(out_dir: Path) -> Path:
    return out_dir / STATE_FOLDER / "staging"


def lock_file(out_dir: Path) -> Path:
    return out_dir / STATE_FOLDER / "lock"


def history_file(out_dir: Path) -> Path:
    return out_dir / STATE_FOLDER / "history.sqlite"


def log_file(out_dir: Path) -> Path:
    return out_dir / STATE_FOLDER / "nightly.log"


def backups_file(out_dir: Path) -> Path:
    """The list of the backups that the centre has made."""
    return out_dir / STATE_FOLDER / "backups.json"


def originals_file(out_dir: Path) -> Path:
    """The list of where a restored centre's tables came from."""
    return out_dir / STATE_FOLDER / "originals.json"


def phones_file(out_dir: Path) -> Path:
    """The database of paired phones."""
    return out_dir / STATE_FOLDER / "phones.sqlite"


def recorded_times_folder(out_dir: Path) -> Path:
    """A cache of each day's recorded times, which may be deleted."""
    return out_dir / STATE_FOLDER / "recorded-times"


def care_log_file(out_dir: Path) -> Path:
    """The care log, which lies in plain sight so that nobody leaves it out of a backup."""
    return out_dir / "care-log.sqlite"


def spare_log_file(out_dir: Path) -> Path:
    return out_dir / STATE_FOLDER / "care-log-spare.sqlite"


def log_lock_file(out_dir: Path) -> Path:
    return out_dir / STATE_FOLDER / "care-log.lock"


def sent_file(out_dir: Path) -> Path:
    """The database of which revision each caregiver has been sent."""
    return out_dir / STATE_FOLDER / "sent.sqlite"
