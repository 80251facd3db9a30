"""The files by which a launcher, its desk and later launchers know of each other."""

import hashlib
from pathlib import Path

from filelock import FileLock
from platformdirs import user_config_path, user_state_path

from jobs.messages.errors import STOPPING


class LauncherFiles:
    """The files of the desk for one config, or of the desk that is started with none."""

    def __init__(self, config: Path | None) -> None:
        name = hashlib.sha256(bytes(config)).hexdigest()[:12] if config else "shortcut"
        self.folder = user_state_path("hhc-planner", appauthor=False) / "desks" / name
        self.output = self.folder / "address.txt"  # This is the desk's stdout.
        self.log = self.folder / "desk.log"  # This is its stderr.
        self.stop_request = self.folder / "stop"
        self.crash_page = self.folder / "crash.html"

    def lock(self) -> FileLock:
        """The lock that a launcher holds for as long as its desk runs."""
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # The address is a password.
        return FileLock(self.folder / "lock")

    def address(self) -> str | None:
        """The address that the desk has printed, or None until it is open."""
        return next((line for line in self._printed() if line.startswith("http://")), None)

    def was_told_to_stop(self) -> bool:
        return self._printed()[-1:] == [STOPPING]

    def _printed(self) -> list[str]:
        """The whole lines that the desk has printed so far."""
        try:
            return self.output.read_text("utf-8", "replace").split("\n")[:-1]
        except FileNotFoundError:
            return []


def last_centre() -> Path | None:
    """The config that the shortcut opens.

    `jobs.config.recent` writes this list, but importing that would load the planner.
    """
    centres = user_config_path("hhc-planner", appauthor=False) / "centres.txt"
    try:
        return Path(centres.read_text("utf-8-sig", "surrogateescape").splitlines()[0]).resolve()
    except (OSError, IndexError):
        return None
