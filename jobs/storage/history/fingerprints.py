"""Short digests that tell whether a plan's inputs have changed."""

import hashlib
from pathlib import Path

from hhc_planner._tables import export_files
from jobs.config import Config

_DIGITS = 16
_PLANNING_SETTINGS = {"timezone", "centre", "inputs", "roads", "travel", "rules"}


def fingerprints(config: Config) -> dict[str, str]:
    """Digests of the tables, and of the settings that say what there is to plan."""
    files = {
        "patients": config.inputs.patients,
        "caregivers": config.inputs.caregivers,
        "matrix_file": config.travel.matrix_file,
    }
    # Without the defaults, so that a release that adds a setting changes no digest.
    settings = _canonical(config.model_dump(include=_PLANNING_SETTINGS, exclude_defaults=True))
    digests = {name: _file_digest(path) for name, path in files.items() if path}
    if homes := config.inputs.homes:
        digests["homes"] = " ".join(map(_file_digest, export_files(homes)))
    return digests | {"config": hashlib.sha256(settings.encode()).hexdigest()[:_DIGITS]}


def _file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:_DIGITS]
    except OSError:
        return "unreadable"


def _canonical(value: object) -> str:
    """A setting as text that is the same in every process, and wherever the centre is moved."""
    match value:
        case dict():
            return str(sorted(f"{key}={_canonical(item)}" for key, item in value.items()))
        case set() | frozenset():
            return str(sorted(map(_canonical, value)))
        case list() | tuple():
            return str([_canonical(item) for item in value])
        case Path():
            return value.name
        case _:
            return str(value)
