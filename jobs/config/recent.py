"""The centres that were opened from the desk's start page, so that a shortcut needs no config."""

from pathlib import Path

from platformdirs import user_config_path

from .atomic_write import write_atomically

_KEPT = 5


def recent_centres() -> list[Path]:
    """The configs of the recent centres, with the one that was opened last coming first."""
    try:
        lines = _list_file().read_text("utf-8-sig", "surrogateescape").splitlines()
    except OSError:
        return []
    return [Path(line) for line in lines if Path(line).is_absolute()]


def remember_centre(config_path: Path) -> None:
    paths = list(dict.fromkeys([config_path.absolute(), *recent_centres()]))[:_KEPT]
    _list_file().parent.mkdir(parents=True, exist_ok=True)
    text = "".join(f"{path}\n" for path in paths)
    write_atomically(_list_file(), text.encode(errors="surrogateescape"))


def _list_file() -> Path:
    """The list lies among the user's own settings, which no upgrade replaces."""
    return user_config_path("hhc-planner", appauthor=False) / "centres.txt"
