"""Text split on commas, semicolons, tabs or pipes."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from ..._errors import InputError
from ..._messages import Message
from ..limits import MAX_LINE_CHARS, MAX_LINES, too_large
from .sheet import Content, Sheet, SheetRow, tidy_rows

_DELIMITERS = ",;\t|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
_SAMPLE_ROWS = 50
_NARROW_CELLS = 4
_KINDS_OF_CHARACTER = tuple(map(re.compile, (r"\d", "[A-Za-z]", "[ก-๎]", "[/:]")))


def delimited_sheets(text: str, path: Path) -> list[Sheet]:
    """Offer the text as a sheet for each delimiter, the likeliest first."""
    if (count := text.count("\n")) > MAX_LINES:
        raise too_large(path, Message("table_file.lines", lines=count, limit=MAX_LINES))
    lines = text.rstrip("\x1a").split("\n")  # DOS programs end a file with Ctrl-Z
    if (longest := max(map(len, lines))) > MAX_LINE_CHARS:
        raise too_large(path, Message("table_file.line", length=longest, limit=MAX_LINE_CHARS))
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        return [Sheet("", partial(_content, lines[1:], hint[1], path))]
    sample = lines[: 4 * _SAMPLE_ROWS]
    delimiters = sorted(_DELIMITERS, key=partial(_regularity, sample), reverse=True)
    return [Sheet("", partial(_content, lines, delimiter, path)) for delimiter in delimiters]


def _regularity(lines: list[str], delimiter: str) -> int:
    """Count the delimiters that lie in rows of the commonest width."""
    try:
        widths = Counter(map(len, islice(_records(lines, delimiter), _SAMPLE_ROWS)))
    except csv.Error:
        return 0
    return max((width - 1) * rows for width, rows in widths.items())


def _content(lines: list[str], delimiter: str, path: Path) -> Content:
    return Content(_rows(lines, delimiter, path), ends_mid_line=bool(lines and lines[-1].strip()))


def _rows(lines: list[str], delimiter: str, path: Path) -> Iterator[SheetRow]:
    row = SheetRow(0, [])
    try:
        for row in tidy_rows(enumerate(_records(lines, delimiter), start=1)):
            yield row
    except csv.Error:
        raise InputError(
            Message(
                "table_file.long_cell", path=str(path), row=row.number, limit=csv.field_size_limit()
            )
        ) from None


def _records(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    """Split lines as `csv.reader` does, but let no stray quotation mark swallow other rows."""
    at = 0
    while at < len(lines):
        line = lines[at]
        if '"' not in line:
            cells, used = line.split(delimiter), 1
        else:
            cells, used = _quoted_record(lines, at, delimiter)
        yield cells
        at += used


def _quoted_record(lines: list[str], at: int, delimiter: str) -> tuple[list[str], int]:
    """Read the record that starts on line `at`, and count the lines that it takes."""
    rest = (lines[index] + "\n" for index in range(at, len(lines)))
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        pass
    else:
        taken = lines[at : at + reader.line_num]
        if len(taken) == 1 or not _are_whole_rows(taken, len(cells), delimiter):
            return cells, len(taken)
    if lines[at].count('"') % 2:
        return lines[at].split(delimiter), 1
    return next(csv.reader([lines[at]], delimiter=delimiter, skipinitialspace=True)), 1


def _are_whole_rows(lines: list[str], width: int, delimiter: str) -> bool:
    """Whether two stray quotation marks have joined these lines, rather than a cell of several.

    In a narrow table, the commas of a list are enough to make a line as wide as a row. There, a
    line is a row only if it also begins like the first, and is spaced like it.
    """
    if any(line.count(delimiter) < max(1, width - 1) for line in lines):
        return False
    if width > _NARROW_CELLS or lines[0].startswith('"') or lines[0].endswith(delimiter + '"'):
        return True

    def style(line: str) -> list[bool]:
        first, _, rest = line.partition(delimiter)
        return [rest.startswith(" "), *(bool(kind.search(first)) for kind in _KINDS_OF_CHARACTER)]

    return any(style(line) == style(lines[0]) for line in lines[1:])
