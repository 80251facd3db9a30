"""GeoPackage, KML and shapefile layers, through GDAL, as tables with a `geometry` column.

A row's number is the feature's fid in a GeoPackage, and otherwise its place in the layer.
"""

import codecs
import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import ZipFile

from ..._errors import InputError
from ..._messages import Message
from ..limits import MAX_KML_ELEMENTS, MAX_TABLE_BYTES, MB, check_size, check_tables, too_large
from .archive import members, zipped
from .encoding import decode_text, encoding_of, guessed
from .geometry import geometry_text, to_wgs84
from .sheet import Content, Sheet, as_text, tidy_rows

_KML_ROOT = re.compile(r"<(?:\w+:)?kml[\s>]")
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_CUT_LETTER = re.compile(rb"\A((?:\xe0[\xb8\xb9].){3})\xe0", re.DOTALL)
_OWN = "kml:"  # marks the fields that KML itself has, apart from the user's
# GDAL would make underscores of Thai headers, and give KML's own fields the names of columns.
_KML_OPTIONS = {"LIBKML_LAUNDER_FIELD_NAMES": "NO"} | {
    f"LIBKML_{field}_FIELD": _OWN + field
    for field in (
        *("ID", "NAME", "DESCRIPTION", "TIMESTAMP", "BEGIN", "END", "ALTITUDEMODE"),
        *("TESSELLATE", "EXTRUDE", "VISIBILITY", "DRAWORDER", "ICON"),
    )
}


def geopackage_sheets(path: Path) -> list[Sheet]:
    return [Sheet(name, partial(_content, path, path, layer=name)) for name in _layers(path, path)]


def is_kml(text: str) -> bool:
    return bool(_KML_ROOT.search(text, 0, 2048))


def kml_sheets(text: str, path: Path) -> list[Sheet]:
    """Offer a sheet for each folder of the map."""
    if text.count("<") - text.count("</") > MAX_KML_ELEMENTS:
        raise too_large(path, Message("table_file.elements", limit=MAX_KML_ELEMENTS))
    data = _DECLARATION.sub("", text).encode()
    return [
        Sheet(name, partial(_content, data, path, layer=at), is_folder=True)
        for at, name in enumerate(_layers(data, path))
    ]


def kmz_sheets(archive: ZipFile, path: Path) -> list[Sheet]:
    names = members(archive, ".kml")
    check_tables(path, len(names))
    if (size := sum(archive.getinfo(name).file_size for name in names)) > MAX_TABLE_BYTES:
        raise too_large(
            path, Message("table_file.unpacked", mb=size // MB, limit=MAX_TABLE_BYTES // MB)
        )
    texts = [decode_text(archive.read(name), path) for name in names]
    if not all(map(is_kml, texts)):
        raise InputError(Message("table_file.damaged_archive", path=str(path)))
    return [sheet for text in texts for sheet in kml_sheets(text, path)]


def shapefile_sheets(archive: ZipFile, path: Path) -> list[Sheet]:
    names = members(archive, ".shp")
    check_tables(path, len(names))
    return [Sheet(PurePosixPath(n).stem, partial(_shapefile, archive, n[:-4], path)) for n in names]


def _shapefile(archive: ZipFile, stem: str, path: Path) -> Content:
    """Read one shapefile, zipped anew so that GDAL finds it and opens nothing else."""
    names = {name.lower(): name for name in archive.namelist()}
    parts = {
        suffix: archive.read(name)
        for suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg")
        if (name := names.get(stem.lower() + suffix))
    }
    if absent := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise InputError(Message("table_file.shapefile_parts", path=str(path), parts=absent))
    parts[".dbf"], text = _with_whole_letters(parts[".dbf"])
    declared = _code_page(parts.pop(".cpg", b""))
    data = zipped((f"layer{suffix}", content) for suffix, content in parts.items())
    if declared:
        return _content(data, path, encoding=declared)
    encoding = encoding_of(text)
    return _content(data, path, encoding=encoding)._replace(guessed_encoding=guessed(encoding))


def _code_page(cpg: bytes) -> str | None:
    """Read the encoding that a .cpg file names, as `874`, `ANSI 874` or `UTF-8`, if any."""
    name = cpg.decode("latin-1").strip("\xef\xbb\xbf \r\n\0").lower()
    name = re.sub(r"^(?:ansi|oem|windows|cp)?[ _-]?(\d{3,4})$", r"cp\1", name)
    name = re.sub(r"^(?:iso)?[ _-]?8859[ _-]?(\d+)$", r"iso-8859-\1", name)
    try:
        name = codecs.lookup({"65001": "utf-8", "tis-620": "cp874"}.get(name, name)).name
    except (LookupError, ValueError):
        return None
    return name.replace("iso8859", "iso-8859") if re.match("cp|iso8859|utf-8$|tis", name) else None


def _with_whole_letters(dbf: bytes) -> tuple[bytes, bytes]:
    """Mend headers that the limit of ten bytes has cut inside a Thai letter.

    Returns the mended file, and its text alone, from which the encoding can be guessed.
    """
    records_at = int.from_bytes(dbf[8:10], "little")
    fields = [_CUT_LETTER.sub(rb"\1\0", dbf[at : at + 32]) for at in range(32, records_at, 32)]
    header = (dbf[:32] + b"".join(fields))[:records_at]
    text = b" ".join([*(field[:11] for field in fields[:-1]), dbf[records_at:]])
    return header + dbf[records_at:], text.replace(b"\0", b" ")


def _layers(source: Path | bytes, path: Path) -> list[str]:
    import pyogrio

    names = [name for name, _ in _through_gdal(pyogrio.list_layers, source, path)]
    check_tables(path, len(names))
    return names


def _content(source: Path | bytes, path: Path, **options: object) -> Content:
    """Read a layer's fields as text, with its points first under `geometry`."""
    import pyogrio.raw
    import shapely

    info = _through_gdal(pyogrio.read_info, source, path, force_feature_count=True, **options)
    check_size(path, info["features"], info["features"] * len(info["fields"]))
    meta, fids, shapes, fields = _through_gdal(
        pyogrio.raw.read, source, path, return_fids=True, datetime_as_string=True, **options
    )
    columns = {
        name: list(map(as_text, field.tolist()))
        for name, field in zip(meta["fields"], fields, strict=True)
    }
    titles = [name for name in columns if not name.startswith(_OWN)]
    cells = [columns[title] for title in titles]
    for field, title in (("NAME", "placemark"), ("DESCRIPTION", "description")):
        # My Maps repeats all the fields in the description.
        if any(own := columns.get(_OWN + field, [])) and not any("<br>" in cell for cell in own):
            titles, cells = [*titles, title], [*cells, own]
    if shapes is not None:
        transform = to_wgs84(meta["crs"], path)
        geometries = shapely.from_wkb(shapes, on_invalid="ignore")
        texts = [geometry_text(g.__geo_interface__ if g else None, transform) for g in geometries]
        titles, cells = ["geometry", *titles], [texts, *cells]
    numbers = fids.tolist() if source is path else range(1, len(fids) + 1)
    rows = list(zip(numbers, map(list, zip(*cells, strict=True)), strict=False))
    return Content(tidy_rows([(0, titles), *rows]))


def _through_gdal(
    read: Callable[..., Any], source: Path | bytes, path: Path, **options: object
) -> Any:
    """Call one of pyogrio's readers with our KML options, and word its errors."""
    import pyogrio

    before = {name: pyogrio.get_gdal_config_option(name) for name in _KML_OPTIONS}
    pyogrio.set_gdal_config_options(_KML_OPTIONS)
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(source, **options)
    except (RuntimeError, ValueError) as error:
        raise InputError(Message("table_file.bad_layer", path=str(path))) from error
    finally:
        pyogrio.set_gdal_config_options(before)
