"""`hhc-planner restore`: unpack a backup into a new centre."""

from pathlib import Path

from jobs.config import load_config
from jobs.messages.console import warn
from jobs.messages.errors import Exit
from jobs.starter import write_launcher
from jobs.storage.backup import restore
from jobs.storage.risks import risks


def run(backup: Path, folder: Path) -> Exit:
    config_path, made = restore(backup, folder)
    launcher = write_launcher(config_path.parent)
    for risk in risks(load_config(config_path), config_path):
        warn(risk)
    print(f"Restored the centre as it was on {made:%Y-%m-%d at %H:%M}, to {config_path.parent}")
    print(f"Close the old desk, and double-click {launcher} to open this one.")
    return Exit.DONE
