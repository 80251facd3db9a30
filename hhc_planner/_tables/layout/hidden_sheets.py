"""Hidden sheets are never read. Those that hold people, not lists to look up, must be told of."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from ..._errors import InputError
from ..files import Sheet
from .labels import day_label
from .parts import OpenSheet, belong_together, is_headed_like, open_sheets
from .vocabulary import Vocabulary

_OF_ANY_LIST = frozenset({"name", "notes"})  # which villages, posts and skills have too


class HiddenSheet(NamedTuple):
    name: str
    ids: set[str]
    would_be_read: bool  # were it visible. If not, it may be a mere copy of what is read.


def hidden_people(
    sheets: list[Sheet], first: OpenSheet, vocabulary: Vocabulary, *, reads_all: bool
) -> Iterator[HiddenSheet]:
    """`first` is the table that is read."""
    for each in hidden_tables(sheets, vocabulary):
        header = each.header
        is_alike = is_headed_like(first.header, header, vocabulary)
        is_part = belong_together(first, each.sheet, header, vocabulary)
        comes_first = sheets.index(each.sheet) < sheets.index(first.sheet)
        would_be_read = is_part or reads_all or comes_first
        is_table = is_alike or (would_be_read and not header.missing)
        is_same = is_alike and header.columns.keys() == first.header.columns.keys()
        if is_table and (is_same or not _is_a_list(each, vocabulary)):
            yield HiddenSheet(each.sheet.name, _ids(each, vocabulary), would_be_read)


def names_to_tell(hidden: list[HiddenSheet], ids_read: Iterable[str]) -> list[str]:
    read = set(ids_read) if hidden else set()
    return [each.name for each in hidden if (each.ids if each.would_be_read else each.ids - read)]


def hidden_tables(sheets: Iterable[Sheet], vocabulary: Vocabulary) -> Iterator[OpenSheet]:
    """Those with ids, and a row under their header."""
    for sheet in (sheet for sheet in sheets if sheet.is_hidden):
        with suppress(InputError):  # what nobody asked to have read must not stop the plan
            for each in open_sheets([sheet], vocabulary):
                header = each.header
                if (
                    vocabulary.schema.id_column in header.columns
                    and each.top[each.header_rows.past :]
                    and not vocabulary.heads_the_other_table(header.row, header.columns)
                ):
                    yield each


def _is_a_list(table: OpenSheet, vocabulary: Vocabulary) -> bool:
    header = table.header
    has_days = sum(bool(day_label(title)) for title in header.row.cells) > 1
    return not has_days and header.columns.keys() <= {vocabulary.schema.id_column, *_OF_ANY_LIST}


def _ids(table: OpenSheet, vocabulary: Vocabulary) -> set[str]:
    """Of the rows that hold more than a heading does."""
    header = table.header
    at, fewest = header.columns[vocabulary.schema.id_column], min(2, len(header.columns))
    rows = chain(table.top[table.header_rows.past :], table.content.rows)
    filled = (row.cells for row in rows if sum(map(bool, row.cells)) >= fewest)
    return {"".join(cells[at : at + 1]) for cells in filled} - {"", header.row.cells[at]}
