"""Choosing a file or folder of this computer, since a browser never tells a page where one lies."""

import os
import re
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from string import ascii_uppercase

import platformdirs
from flask import Blueprint, request

from .context import BareContext, bare_context
from .tasks import Answer

routes = Blueprint("file_browser", __name__)

_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".zip")
_LAYERS = (".geojson", ".gpkg", ".kml", ".kmz")
_MAPS = (".osm", ".pbf", ".osm.gz", ".osm.bz2", ".graphml")
_ENDINGS = {"table": _TABLES + _LAYERS, "map": _MAPS, "backup": (".zip",), "config": (".toml",)}
_CENTRE_FOLDER = "hhc-centre"
_MOST_LISTED = 500


@routes.get("/browse/<any(table, map, backup, config, folder, centre):kind>")
def browse(kind: str) -> Answer:
    """List a folder for the dialog. `kind` is what is sought; "centre" is a new one's place."""
    ctx = bare_context()
    places, endings = _places(ctx), _ENDINGS.get(kind, ())
    folder = _folder_to_show(request.args.get("at", "").strip(), places, endings)
    try:
        entries, why = [path for path in folder.iterdir() if not _is_hidden(path)], ""
    except OSError as error:
        entries, why = [], str(error.strerror)
    entries.sort(key=lambda path: path.name.casefold())
    files = [path for path in entries if path.name.lower().endswith(endings)]
    if kind == "backup":  # their names end in the date
        files.reverse()
    html = ctx.render(
        "settings/browse.html",
        kind=kind,
        folder=folder,
        why=why,
        places=places,
        folders=list(filter(os.path.isdir, entries))[:_MOST_LISTED],
        files=list(filter(os.path.isfile, files))[:_MOST_LISTED],
        choice={"folder": folder, "centre": centre_folder_in(folder)}.get(kind),
    )
    return {"html": html}


def typed_path(text: str, beside: Path) -> Path:
    """Read a path as it was typed. Windows' *Copy as path* puts it in quotation marks."""
    return beside / os.path.expanduser(text.strip().strip('"'))  # noqa: PTH111 (it never raises)


def centre_folder_in(folder: Path) -> Path:
    """The folder itself if it is empty, and else a new one within it."""
    with suppress(OSError):
        if not any(folder.iterdir()):
            return folder
    names = (f"{_CENTRE_FOLDER}{f'-{n}' if n > 1 else ''}" for n in count(1))
    return next(folder / name for name in names if not os.path.lexists(folder / name))


def usual_centre_folder() -> Path:
    """Suggest a new centre's folder: where the desk was started, or else in her home.

    It is not in Documents, which is too often synced to a cloud.
    """
    with suppress(OSError):
        here = Path.cwd()
        holds_only_hers = all(p.name.lower().endswith(_TABLES + _MAPS) for p in here.iterdir())
        if holds_only_hers and here != Path.home():
            return here
    return centre_folder_in(Path.home())


def _folder_to_show(typed: str, places: Iterable[Path], endings: tuple[str, ...]) -> Path:
    """The folder nearest to what is typed, or else a usual one that has a file of the kind."""
    if typed:
        path = typed_path(typed, Path.home())
        return next(filter(os.path.isdir, (path, *path.parents)), Path.home())
    for place in places:
        with suppress(OSError):
            if any(path.name.lower().endswith(endings) for path in place.iterdir()):
                return place
    return Path.home()


def _places(ctx: BareContext) -> dict[Path, str]:
    """The usual folders, and then the drives."""
    config_path = ctx.desk.config_path
    usual = {config_path.absolute().parent: "centre"} if config_path else {}
    usual |= {
        platformdirs.user_documents_path(): "documents",
        platformdirs.user_desktop_path(): "desktop",
        platformdirs.user_downloads_path(): "downloads",
        Path.home(): "home",
    }
    if sys.platform == "win32":
        drives = [Path(f"{letter}:\\") for letter in ascii_uppercase[2:]]
    else:
        patterns = ("Volumes/*", "media/*/*", "run/media/*/*", "mnt/*")
        drives = [Path("/"), *(path for pattern in patterns for path in Path("/").glob(pattern))]
    places = {path: ctx.say(f"settings.place_{name}") for path, name in usual.items()}
    places |= {path: path.name or str(path) for path in drives}
    return {path: name for path, name in places.items() if os.path.isdir(path)}  # noqa: PTH112


def _is_hidden(path: Path) -> bool:
    with suppress(OSError):
        if getattr(path.lstat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN:
            return True
    # A name that is not valid Unicode cannot be put in a page.
    return path.name.startswith((".", "~$")) or bool(re.search("[\ud800-\udfff]", path.name))
