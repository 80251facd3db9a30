"""Any supported file as rows of text. The content tells the format; exports often misname it."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from ..._errors import InputError
from ..limits import MAX_MATRIX_BYTES, MAX_TABLE_BYTES, MB, too_large
from .delimited import delimited_sheets
from .encoding import decode_text, encoding_of
from .points import geojson_sheets, geopackage_sheets
from .sheet import Row, Sheet

__all__ = ["Row", "Sheet", "decode_text", "read_grid", "read_sheets"]

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_GEOPACKAGE_SIGNATURE = b"SQLite format 3\0"


def read_grid(path: str | Path) -> Iterator[Row]:
    """The rows of a table file that hold something, as `(number, cells)`.

    `number` is the row's number in a spreadsheet. Cells are text, without stray spaces. Of a
    workbook, the first sheet that holds something is read. Raises `InputError`.
    """
    for sheet in read_sheets(Path(path), MAX_MATRIX_BYTES):
        rows = sheet.rows()
        if first := next(rows, None):
            return chain([first], rows)
    raise InputError(f"{path}: the file is empty. Export or save it again.")


def read_sheets(path: Path, max_bytes: int = MAX_TABLE_BYTES) -> list[Sheet]:
    data = _read_bytes(path, max_bytes)
    if data.startswith(_ZIP_SIGNATURE):
        from .workbook import workbook_sheets

        return workbook_sheets(data, path)
    if data.startswith(_XLS_SIGNATURE):
        from .xls import xls_sheets

        return xls_sheets(data, path)
    if data.startswith(_GEOPACKAGE_SIGNATURE):
        return geopackage_sheets(path)
    if data.startswith(b"%PDF") or b"\0\0\0\0" in data[:1024]:
        raise InputError(
            f"{path}: this is not a table. Use CSV, xlsx, xls, ods, GeoJSON or GeoPackage."
        )
    encoding, text = encoding_of(data), decode_text(data, path)
    del data
    guess = None if encoding.startswith("utf") else encoding
    return [sheet._replace(guessed_encoding=guess) for sheet in _text_sheets(text, path)]


def _text_sheets(text: str, path: Path) -> list[Sheet]:
    opening = text[:1024].lstrip()
    if opening.startswith("{"):
        return geojson_sheets(text, path)
    if opening.startswith("<"):
        from .markup import markup_sheets

        return markup_sheets(text, path) or delimited_sheets(text, path)
    return delimited_sheets(text, path)


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the table's file.")
    try:
        size = path.stat().st_size
        if size <= max_bytes:
            with path.open("rb") as file:
                data = file.read(size or max_bytes + 1)  # a pipe has no size
            size = len(data)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. Check that you may read it, and close it in other programs."
        ) from error
    if size > max_bytes:
        raise too_large(path, f"the file has {size / MB:,.1f} MB", max_bytes // MB, "MB")
    return data
