"""How large a table may be. Each limit is tested before the memory that it guards is taken."""

from pathlib import Path

from .._errors import InputError
from .._messages import Message

MB = 1_000_000
MAX_TABLE_BYTES = 50 * MB
MAX_MATRIX_BYTES = 200 * MB
MAX_UNPACKED_BYTES = 200 * MB
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000
MAX_COLUMNS = 1000  # those further right are not read
# Excel may save every row of a sheet, empty or not.
MAX_LINES = 1_100_000
MAX_LINE_CHARS = 1_000_000
MAX_KML_ELEMENTS = 1_000_000
_MAX_TABLES = 200  # sheets, layers or tables under one another


def too_large(path: Path, excess: Message) -> InputError:
    return InputError(Message("table_file.too_large", path=str(path), excess=excess))


def check_bytes(path: Path, size: int, limit: int = MAX_TABLE_BYTES) -> None:
    if size > limit:
        raise too_large(path, Message("table_file.size", mb=size / MB, limit=limit // MB))


def check_size(path: Path, rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise too_large(path, Message("table_file.rows", limit=MAX_ROWS))
    if cells > MAX_CELLS:
        raise too_large(path, Message("table_file.cells", limit=MAX_CELLS))


def check_tables(path: Path, tables: int) -> None:
    if tables > _MAX_TABLES:
        raise too_large(path, Message("table_file.tables", limit=_MAX_TABLES))


def check_extent(path: Path, rows: int, columns: int) -> None:
    """Refuse a sheet whose rectangle is too large, as one stray cell far away can make it."""
    if rows * columns > MAX_CELLS:
        corner = f"{column_letters(columns - 1)}{rows}"
        excess = Message(
            "table_file.extent", rows=rows, columns=columns, corner=corner, limit=MAX_CELLS
        )
        raise too_large(path, excess)


def column_letters(at: int) -> str:
    """Name a column as a spreadsheet does, so that 0 is A."""
    before, last = divmod(at, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
