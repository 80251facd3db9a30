"""A file's sheets, headers and first rows, for someone who is to say what they mean.

Unlike reading the table, this works while a required column is still unknown.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .._errors import InputError
from .columns import Schema
from .files import read_sheets
from .layout import TableOptions, plain_grids
from .layout.day_headers import day_label
from .layout.sheets import OpenSheet, open_sheets, select_sheets
from .layout.titles import folded
from .layout.vocabulary import Vocabulary
from .limits import MAX_COLUMNS, column_letters

_ROWS_SHOWN = 3


class PreviewColumn(NamedTuple):
    """One column of a file, with its first cells and what it is read as."""

    title: str  # or its letter, as "(H)", where it has none
    cells: list[str]
    meaning: str | None  # the column that it is read as
    is_read: bool  # as that column, or together with others, as ticks under weekdays are
    is_dismissed: bool


class FilePreview(NamedTuple):
    """What the desk's set-up shows of a file."""

    sheets: dict[str, int]  # the rows of each visible one that has any; none in a text file
    chosen: list[str]
    columns: list[PreviewColumn]  # of the chosen sheets, each header once
    missing: list[str]  # required columns that a chosen sheet lacks


def preview_file(path: Path, schema: Schema, options: TableOptions) -> FilePreview:
    """Describe the sheets that `options.sheet` leads to, or else the one nearest to a table."""
    vocabulary = _vocabulary(schema, options)
    opened = list(open_sheets([s for s in read_sheets(path) if not s.is_hidden], vocabulary))
    chosen = _chosen(path, opened, vocabulary, options.sheet)
    unread = _unread_titles(path, schema, options, [each.sheet.name for each in chosen])
    columns: dict[str, PreviewColumn] = {}
    for each in chosen:
        for column in _columns_of(each, vocabulary, unread):
            columns.setdefault(folded(column.title), column)
    return FilePreview(
        sheets={each.sheet.name: _row_count(each) for each in opened if each.sheet.name},
        chosen=[each.sheet.name for each in chosen if each.sheet.name],
        columns=list(columns.values()),
        missing=list(dict.fromkeys(name for each in chosen for name in each.header.missing)),
    )


def sheets_read_unasked(path: Path, schema: Schema, options: TableOptions) -> list[str] | None:
    """Name the sheets that are read if the config names none. None if that causes a complaint."""
    with suppress(InputError):
        selection = select_sheets(path, _vocabulary(schema, options), None)
        return None if selection.unread or selection.incomplete else selection.names
    return None


def _vocabulary(schema: Schema, options: TableOptions) -> Vocabulary:
    """Use the config's mapping without its unknown keys, which would stop the preview."""
    mapping: Mapping[str, str] = {
        name: title
        for name, title in options.columns.items()
        if name in schema.aliases or not title
    }
    return Vocabulary(schema, mapping, options.optional_columns)


def _chosen(
    path: Path, opened: list[OpenSheet], vocabulary: Vocabulary, wanted: str | Sequence[str] | None
) -> list[OpenSheet]:
    """Pick the sheets that would be read or, if there are none, the one most like a table."""
    names = [wanted] if isinstance(wanted, str) else list(wanted or ())
    with suppress(InputError):
        names = select_sheets(path, vocabulary, wanted).names
    keys = set(map(folded, names)) - {""}

    def likeness(each: OpenSheet) -> tuple[bool, int, int]:
        header = each.header
        is_other = vocabulary.heads_the_other_table(header.row, header.columns)
        # Text is opened once for each delimiter, and the right one gives the most cells.
        cells = sum(len(row.cells) for row in each.top)
        return not is_other, len(header.columns), cells

    named = [each for each in opened if folded(each.sheet.name) in keys]
    return named or sorted(opened, key=likeness, reverse=True)[:1]


def _row_count(sheet: OpenSheet) -> int:
    return len(sheet.top) - sheet.header_rows.past + sum(1 for _ in sheet.content.rows)


def _unread_titles(
    path: Path, schema: Schema, options: TableOptions, sheets: list[str]
) -> set[str] | None:
    """Find the headers that reading would leave unused. None if the table cannot be read yet."""
    with suppress(InputError):
        grids = plain_grids(path, schema, replace(options, sheet=list(filter(None, sheets))))
        return {folded(grid.title_at(at)) for grid in grids for at in grid.unread}
    return None


def _columns_of(
    sheet: OpenSheet, vocabulary: Vocabulary, unread: set[str] | None
) -> list[PreviewColumn]:
    """Describe a sheet's columns. `unread` is what `_unread_titles` found."""
    header, _, past = sheet.header_rows
    titles = header.row.cells
    if not header.columns:  # the first of the fullest rows is more likely the header than a title
        past = 1 + max(range(len(sheet.top)), key=lambda at: sum(map(bool, sheet.top[at].cells)))
        titles = sheet.top[past - 1].cells
    meanings = {at: name for name, at in header.columns.items()}
    columns = []
    for at, written in enumerate(titles[:MAX_COLUMNS]):
        cells = ["".join(row.cells[at : at + 1]) for row in sheet.top[past:]]
        if not written and not any(cells):
            continue
        title = written or f"({column_letters(at)})"
        is_dismissed = at not in meanings and vocabulary.is_dismissed(title)
        if unread is None:
            is_read = at in meanings or (bool(day_label(title)) and not is_dismissed)
        else:
            is_read = folded(title) not in unread and not is_dismissed
        # A column that is empty at the top is shown by what it holds further down.
        shown = cells if any(cells[:_ROWS_SHOWN]) else list(filter(None, cells))
        meaning = meanings.get(at) if is_read else None
        columns.append(PreviewColumn(title, shown[:_ROWS_SHOWN], meaning, is_read, is_dismissed))
    return columns
