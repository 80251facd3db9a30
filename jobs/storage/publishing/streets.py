"""The streets that thinned days and revisions share, and taking each one's own copy out.

Three quarters of a day's bytes are its streets, once in plan.gpkg and once in report.html. A
`streets` folder beside the days holds them once for all. It only grows, so it serves every day
that was ever thinned. The functions here take and give whole files, as any release wrote them.
"""

import io
import json
import re
import sqlite3
import warnings
import zipfile
import zlib
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np

from jobs.storage.layout import STREETS_FOLDER, shared_streets_file

Row = tuple[bytes, str, str]  # a street's line as WKB, its name and its class

_LAYER = "streets"
_COLUMNS = ["name", "road_class"]
_DRAWING = re.compile(r'(<script type="application/json" id="drawing">)(.*?)(</script>)', re.DOTALL)
_SCRIPT_START, _SCRIPT_END = (
    "{const streets =\n",
    "\n"
    + (
        'const element = document.getElementById("drawing");'
        "element.textContent = JSON.stringify({ ...JSON.parse(element.textContent), streets });}\n"
    ),
)


class SharedStreets:
    """The shared streets of one kind of map. OpenStreetMap's and the demo's must not mix."""

    def __init__(self, out_dir: Path, roads: str, write: Callable[[Path, bytes], None]) -> None:
        self._file, self._write = shared_streets_file(out_dir, roads), write

    def take_from_geopackage(self, content: bytes) -> bytes:
        """Share a GeoPackage's streets, and return it without them.

        The layer stays, empty, so that any project that names it still opens.
        """
        rows = _rows(content)
        if not rows:
            return content
        shared = _rows(self._file.read_bytes()) if self._file.exists() else {}
        if not rows.keys() <= shared.keys():
            self._write(self._file, _geopackage(list(shared | rows), credit=_credit(content)))
        return _without_streets(content)

    def point_project_here(self, content: bytes) -> bytes:
        """Return a QGIS project with its layer of streets pointed at the shared file."""
        own = f"./plan.gpkg|layername={_LAYER}"
        shared = f"../{STREETS_FOLDER}/{self._file.name}|layername={_LAYER}"
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            project = archive.read("plan.qgs").decode()
        if own not in project:
            return content
        with zipfile.ZipFile(result := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("plan.qgs", project.replace(own, shared))
        return result.getvalue()

    def take_from_report(self, content: bytes) -> bytes:
        """Share a report's streets, and return a report that loads them.

        If it does not find them, it still shows everything else.
        """
        page = content.decode()
        match = _DRAWING.search(page)
        drawing = json.loads(match[2]) if match else {}
        if not (match and drawing.get("streets") and "origin" in drawing):
            return content
        # The positions are measured from the centre, so a centre that moves begins a new file.
        name = f"{self._file.stem}-{zlib.crc32(repr(drawing['origin']).encode()):08x}.js"
        self._add_to_script(self._file.with_name(name), drawing["streets"])
        rest = _as_json(drawing | {"streets": []}).replace("<", r"\u003c")
        loader = f'<script src="../{STREETS_FOLDER}/{name}"></script>'
        return (page[: match.end(1)] + rest + match[3] + loader + page[match.end() :]).encode()

    def _add_to_script(self, path: Path, streets: list[Any]) -> None:
        shared = []
        with suppress(FileNotFoundError, ValueError):  # A damaged file is begun anew.
            text = path.read_text("ascii")
            shared = json.loads(text.removeprefix(_SCRIPT_START).removesuffix(_SCRIPT_END))
        known = set(map(repr, shared))
        if new := [street for street in streets if repr(street) not in known]:
            self._write(path, (_SCRIPT_START + _as_json(shared + new) + _SCRIPT_END).encode())


def _as_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _database(content: bytes) -> sqlite3.Connection:
    database = sqlite3.connect(":memory:")
    database.deserialize(content)
    return database


def _credit(content: bytes) -> str:
    """The credit for the map, which is the description of a GeoPackage's layer of streets."""
    query = "SELECT description FROM gpkg_contents WHERE table_name = ?"
    with closing(_database(content)) as database:
        return str(database.execute(query, [_LAYER]).fetchone()[0])


def _without_streets(content: bytes) -> bytes:
    triggers = "SELECT name FROM sqlite_master WHERE type = 'trigger' AND name GLOB ?"
    with closing(_database(content)) as database:
        # The spatial index goes first, since emptying it row by row takes ten times as long.
        for (name,) in database.execute(triggers, [f"rtree_{_LAYER}_*"]).fetchall():
            database.execute(f"DROP TRIGGER {name}")
        database.executescript(
            f"DROP TABLE rtree_{_LAYER}_geom;"
            f"DELETE FROM gpkg_extensions WHERE table_name = '{_LAYER}';"
            f"DELETE FROM {_LAYER}; VACUUM"
        )
        return database.serialize()


def _rows(content: bytes) -> dict[Row, None]:
    """A GeoPackage's streets, as a set that keeps its order. A damaged file has none."""
    import pyogrio.raw  # GDAL is slow to load, and most commands publish nothing.
    from pyogrio.errors import DataLayerError, DataSourceError

    warnings.filterwarnings("ignore", "File /vsimem/.* non conformant file extension")
    try:
        _, _, lines, fields = pyogrio.raw.read(content, layer=_LAYER, columns=_COLUMNS)
    except (DataSourceError, DataLayerError):
        return {}
    return dict.fromkeys(zip(lines, *fields, strict=True))


def _geopackage(rows: list[Row], credit: str) -> bytes:
    import pyogrio.raw

    lines, *fields = (np.array(column, object) for column in zip(*rows, strict=True))
    pyogrio.raw.write(
        result := io.BytesIO(),
        geometry=lines,
        fields=_COLUMNS,
        field_data=fields,
        layer=_LAYER,
        driver="GPKG",
        geometry_type="LineString",
        crs="EPSG:4326",
        dataset_options={"VERSION": "1.2"},
        layer_options={"DESCRIPTION": credit},
    )
    return result.getvalue()
