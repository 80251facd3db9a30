"""Reading any supported file as rows of text.

A path goes in, and `Sheet`s come out, each of which can be read as numbered rows of tidy cells. The
content tells the format, because exports often have the wrong suffix. Nothing here knows what a
column means. Begin with `sheets_of`, which chooses the module for each format.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from ..._errors import InputError
from ..._messages import Message
from ..limits import MAX_MATRIX_BYTES, MAX_TABLE_BYTES, check_bytes
from .archive import members, open_archive
from .delimited import delimited_sheets
from .encoding import decode_text, encoding_of, guessed
from .geojson import geojson_sheets
from .layers import geopackage_sheets, is_kml, kml_sheets, kmz_sheets, shapefile_sheets
from .sheet import Content, Sheet, SheetRow

__all__ = [
    "Content",
    "Sheet",
    "SheetRow",
    "decode_text",
    "read_bytes",
    "read_grid",
    "read_sheets",
    "sheets_of",
]

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_SHAPEFILE_SIGNATURE = b"\0\0\x27\x0a"
_GEOPACKAGE_SIGNATURE = b"SQLite format 3\0"


def read_grid(path: str | Path) -> Iterator[SheetRow]:
    """The rows of a table file that hold something, as `(number, cells)`.

    `number` is the row's number in a spreadsheet. Cells are text, without stray spaces. Of a
    workbook, the first visible sheet that holds something is read. Raises `InputError`.
    """
    for sheet in read_sheets(Path(path), MAX_MATRIX_BYTES):
        if sheet.is_hidden:
            continue
        rows = sheet.read().rows
        if first := next(rows, None):
            return chain([first], rows)
    raise InputError(Message("table_file.empty", path=str(path)))


def read_sheets(path: Path, max_bytes: int = MAX_TABLE_BYTES) -> list[Sheet]:
    return sheets_of(read_bytes(path, max_bytes), path)


def sheets_of(data: bytes, path: Path) -> list[Sheet]:
    """Tell the format of a file's bytes, and list its sheets. `path` is for messages."""
    if data.startswith(_ZIP_SIGNATURE):
        return _zipped_sheets(data, path)
    if data.startswith(_SHAPEFILE_SIGNATURE):
        raise InputError(Message("table_file.bare_shapefile", path=str(path)))
    if data.startswith(_XLS_SIGNATURE):
        from .xls import xls_sheets

        return xls_sheets(data, path)
    if data.startswith(_GEOPACKAGE_SIGNATURE):
        return geopackage_sheets(path)
    if data.startswith(b"%PDF") or b"\0\0\0\0" in data[:1024]:
        raise InputError(Message("table_file.not_table", path=str(path)))
    guess, text = guessed(encoding_of(data)), decode_text(data, path)
    del data
    return [s._replace(read=partial(_with_guess, s, guess)) for s in _text_sheets(text, path)]


def _with_guess(sheet: Sheet, encoding: str | None) -> Content:
    """Read a sheet, and note which code page was guessed for it."""
    return sheet.read()._replace(guessed_encoding=encoding)


def _zipped_sheets(data: bytes, path: Path) -> list[Sheet]:
    archive = open_archive(data, path)
    if members(archive, ".shp"):
        return shapefile_sheets(archive, path)
    if members(archive, ".kml"):
        return kmz_sheets(archive, path)
    from .workbook import workbook_sheets

    return workbook_sheets(data, archive, path)


def _text_sheets(text: str, path: Path) -> list[Sheet]:
    opening = text[:1024].lstrip()
    if opening.startswith("{"):
        return geojson_sheets(text, path)
    if opening.startswith("<") and is_kml(text):
        return kml_sheets(text, path)
    if opening.startswith("<"):
        from .markup import markup_sheets

        return markup_sheets(text, path) or delimited_sheets(text, path)
    return delimited_sheets(text, path)


def read_bytes(path: Path, max_bytes: int = MAX_TABLE_BYTES) -> bytes:
    """Read a whole file, or raise an `InputError` that says why it cannot be."""
    if path.is_dir():
        raise InputError(Message("table_file.folder", path=str(path)))
    try:
        size = path.stat().st_size
        if size <= max_bytes:
            with path.open("rb") as file:
                data = file.read(size or max_bytes + 1)  # a pipe has no size
            size = len(data)
    except FileNotFoundError:
        raise InputError(Message("table_file.missing", path=str(path))) from None
    except OSError as error:
        raise InputError(
            Message("table_file.unreadable", path=str(path), why=error.strerror)
        ) from error
    check_bytes(path, size, max_bytes)
    return data
