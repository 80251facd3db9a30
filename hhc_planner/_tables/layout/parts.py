"""Opening sheets, and telling whether two of them are parts of one table."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..files import Content, Row, Sheet
from .header_rows import HeaderRows, find_header
from .labels import day_label
from .sections import is_village, section_of
from .titles import folded
from .vocabulary import Header, Vocabulary

_ROWS_SEARCHED = 30


class OpenSheet(NamedTuple):
    """A sheet that holds something, with what comes nearest to a header in it."""

    sheet: Sheet
    content: Content  # with the rows that follow `top`
    top: list[Row]
    header_rows: HeaderRows

    @property
    def header(self) -> Header:
        return self.header_rows.header


def open_sheets(sheets: list[Sheet], vocabulary: Vocabulary) -> Iterator[OpenSheet]:
    for sheet in sheets:
        content = sheet.read()
        top = list(islice(content.rows, _ROWS_SEARCHED))
        if header_rows := find_header(top, vocabulary):
            yield OpenSheet(sheet, content, top, header_rows)


def is_meant_as_a_part(
    first: OpenSheet, sheet: Sheet, header: Header, vocabulary: Vocabulary
) -> bool:
    """By its name, or by its header."""
    if vocabulary.heads_the_other_table(header.row, header.columns):
        return False
    is_alike = is_headed_like(first.header, header, vocabulary)
    return is_alike or belong_together(first, sheet, header, vocabulary)


def is_headed_like(ours: Header, header: Header, vocabulary: Vocabulary) -> bool:
    """Whether it has our header for ids, and most of our others."""
    titles = set(map(folded, header.row.cells))
    shared = [column for column, at in ours.columns.items() if folded(ours.row.cells[at]) in titles]
    return vocabulary.schema.id_column in shared and 2 * len(shared) > len(ours.columns)


def belong_together(first: OpenSheet, sheet: Sheet, header: Header, vocabulary: Vocabulary) -> bool:
    """Sheets for villages, days or months of dates are parts of one table; others may be copies."""
    names, kind = (first.sheet.name, sheet.name), vocabulary.schema.kind
    return (
        sheet.is_folder
        or all(map(is_village, names))
        or all(section_of(name, kind, is_sheet=True).keys() & {"days", "date"} for name in names)
        or (has_dates(first.header) and has_dates(header) and all(map(_names_a_month, names)))
    )


def _names_a_month(name: str) -> bool:
    label = day_label("1 " + re.sub(r"^เดือน|[\d .]+$", "", name))
    return bool(label and label.month)


def has_dates(header: Header) -> bool:
    labels = filter(None, map(day_label, header.row.cells))
    return sum(bool(label.date or label.day) for label in labels) > 1
