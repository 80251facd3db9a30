"""How large a table may be. Each limit is tested before the memory that it guards is taken."""

from pathlib import Path

from .._errors import InputError

MB = 1_000_000
MAX_TABLE_BYTES = 50 * MB
MAX_MATRIX_BYTES = 200 * MB
MAX_UNPACKED_BYTES = 200 * MB
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000
# Excel may save every row of a sheet, empty or not.
MAX_LINES = 1_100_000
MAX_LINE_CHARS = 1_000_000


def too_large(path: Path, what: str, limit: int, unit: str) -> InputError:
    return InputError(
        f"{path}: {what}; the limit is {limit:,} {unit}. "
        "Copy only the rows and columns in use to a new file."
    )


def check_extent(path: Path, rows: int, columns: int) -> None:
    """A sheet is held as a rectangle, so one stray cell far away can make it huge."""
    if rows * columns > MAX_CELLS:
        what = f"its cells reach over {rows:,} rows and {columns:,} columns"
        raise too_large(path, what, MAX_CELLS, "cells")
