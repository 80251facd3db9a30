"""`hhc-planner backup`: write one dated zip of the centre."""

from pathlib import Path

from hhc_planner import InputError
from jobs.config import load_config
from jobs.messages.errors import Exit
from jobs.storage.backup import back_up


def run(config_path: Path, folder: Path | None) -> Exit:
    if not (folder := folder or load_config(config_path).backup.dir):
        raise InputError("Name a folder for the backup, or set dir under [backup] in the config.")
    print(back_up(config_path, folder))
    return Exit.DONE
