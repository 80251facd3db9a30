"""Finding the tables in a file: which sheets hold one, and which of those are read.

Sheets for villages, days or months are parts of one table. Hidden sheets are never read, but the
user is told of those that hold people.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ..._errors import InputError
from ..._messages import Message
from ..cells import quoted
from ..columns import OUTCOMES
from ..files import Content, Sheet, SheetRow, read_sheets
from ..limits import check_tables
from .day_headers import day_label
from .header_rows import HeaderRows, find_header
from .headings import is_village, section_of
from .options import ALL_SHEETS
from .titles import folded
from .vocabulary import Header, Vocabulary

_TITLES_GUESSED_AT = 50
_ROWS_SEARCHED = 30
_OF_ANY_LIST = frozenset({"name", "notes"})  # which villages, posts and skills have too


class OpenSheet(NamedTuple):
    """A sheet that holds something, with what comes nearest to a header in it."""

    sheet: Sheet
    content: Content  # with the rows that follow `top`
    top: list[SheetRow]
    header_rows: HeaderRows

    @property
    def header(self) -> Header:
        return self.header_rows.header


class HiddenSheet(NamedTuple):
    """A hidden sheet that holds people, with their ids."""

    name: str
    ids: set[str]
    would_be_read: bool  # if it were visible; otherwise it may be a copy of what is read


class Selection(NamedTuple):
    """The sheets that are read, and those of which the user should be told."""

    to_read: Iterator[OpenSheet]
    names: list[str]  # of those
    unread: list[str]  # other sheets with a table
    incomplete: dict[str, list[str]]  # seeming parts of the table, with the columns they lack
    hidden: list[HiddenSheet]
    has_others: bool  # the file holds more than one sheet in use


def select_sheets(
    path: Path, vocabulary: Vocabulary, wanted: str | Sequence[str] | None
) -> Selection:
    """Choose the sheets that are `wanted`, or else the first table and its other parts."""
    sheets = read_sheets(path)
    visible = [sheet for sheet in sheets if not sheet.is_hidden]
    if not wanted or wanted == ALL_SHEETS:
        opened = open_sheets(visible, vocabulary)
    else:
        opened = (
            _first_table(open_sheets(_named(sheets, name, path), vocabulary), vocabulary, path)[0]
            for name in dict.fromkeys([wanted] if isinstance(wanted, str) else wanted)
        )
    is_named = bool(wanted) and wanted != ALL_SHEETS
    first, others = _first_table(opened, vocabulary, path, [] if is_named else sheets)
    if not first.sheet.name:  # text that is split on another delimiter is no other table
        return Selection(iter([first]), [""], [], {}, [], has_others=False)
    others += [(each.sheet, each.header) for each in opened]  # without their cells
    whole = [(sheet, header) for sheet, header in others if not header.missing]
    chosen = [s for s, header in whole if wanted or _belong_together(first, s, header, vocabulary)]
    check_tables(path, len(chosen) + 1)
    return Selection(
        to_read=chain([first], open_sheets(chosen, vocabulary)),
        names=[sheet.name for sheet in (first.sheet, *chosen)],
        unread=[sheet.name for sheet, _ in whole if sheet not in chosen],
        incomplete={
            sheet.name: header.missing
            for sheet, header in others
            if header.missing and _is_meant_as_a_part(first, sheet, header, vocabulary)
        },
        hidden=[]
        if is_named
        else [*_hidden_people(sheets, first, vocabulary, reads_all=bool(wanted))],
        has_others=bool(others or (is_named and visible[1:])),
    )


def _first_table(
    opened: Iterator[OpenSheet], vocabulary: Vocabulary, path: Path, sheets: Sequence[Sheet] = ()
) -> tuple[OpenSheet, list[tuple[Sheet, Header]]]:
    """Return the first sheet with all the required columns, and those before it.

    If there is none, the error says what is missing, or that the table is hidden among `sheets`.
    """
    before: list[tuple[Sheet, Header]] = []
    for each in opened:
        if not each.header.missing:
            return each, before
        before.append((each.sheet, each.header))
    if hidden := next(
        (t for t in _hidden_tables(sheets, vocabulary) if not t.header.missing), None
    ):
        raise _hidden_sheet_error(hidden.sheet, path)
    if not before:
        raise InputError(Message("table_file.empty", path=str(path)))
    nearest = max((header for _, header in before), key=lambda header: len(header.columns))
    raise InputError(_what_is_missing(nearest, vocabulary, str(path)))


def _named(sheets: list[Sheet], name: str, path: Path) -> list[Sheet]:
    if named := [sheet for sheet in sheets if folded(sheet.name) == folded(name)]:
        if all(sheet.is_hidden for sheet in named):
            raise _hidden_sheet_error(named[0], path)
        return [sheet for sheet in named if not sheet.is_hidden]
    visible = [quoted(sheet.name) for sheet in sheets if sheet.name and not sheet.is_hidden]
    names = visible or Message("table.no_sheets")
    raise InputError(Message("table.no_such_sheet", path=str(path), name=quoted(name), names=names))


def _hidden_sheet_error(sheet: Sheet, path: Path) -> InputError:
    return InputError(Message("table.sheet_is_hidden", path=str(path), name=quoted(sheet.name)))


def _what_is_missing(header: Header, vocabulary: Vocabulary, path: str) -> Message:
    """Word why the header that comes nearest to a table's will not do, and what to change."""
    schema = vocabulary.schema
    if schema is OUTCOMES:
        return Message("table.no_outcome_columns", path=path, missing=header.missing)
    if not header.columns:  # what stands there may be a patient's row, so it is not quoted
        needed = [group[0] for group in schema.required]
        return Message("table.no_header", path=path, needed=needed, kind=schema.kind)
    if all(column in header.columns for column in header.missing):
        if schema.kind == "caregiver":
            return Message("table.patients_for_caregivers", path=path)
        return Message("table.caregivers_for_patients", path=path)
    titles = header.row.cells[:_TITLES_GUESSED_AT]
    guesses = {vocabulary.resembles(t): t for t in titles if t and not vocabulary.match(t)}
    wanted = [
        Message("table.mapped_title", title=quoted(vocabulary.mapping[column]), column=column)
        if column in vocabulary.mapping
        else Message("table.guessed_title", title=quoted(guesses[column]), column=column)
        if column in guesses
        else column
        for column in header.missing
    ]
    sentences = [
        Message(
            "table.no_column", path=path, row=header.row.number, wanted=wanted, kind=schema.kind
        )
    ]
    if "duration_min" in wanted:
        sentences.append(Message("table.default_duration"))
    return Message("common.sentences", sentences=sentences)


def open_sheets(sheets: list[Sheet], vocabulary: Vocabulary) -> Iterator[OpenSheet]:
    """Read the top of each sheet that holds something, and find its likeliest header."""
    for sheet in sheets:
        content = sheet.read()
        top = list(islice(content.rows, _ROWS_SEARCHED))
        if header_rows := find_header(top, vocabulary):
            yield OpenSheet(sheet, content, top, header_rows)


def _is_meant_as_a_part(
    first: OpenSheet, sheet: Sheet, header: Header, vocabulary: Vocabulary
) -> bool:
    """Whether a sheet's name or header suggests that it goes on with the `first` table."""
    if vocabulary.heads_the_other_table(header.row, header.columns):
        return False
    is_alike = _is_headed_like(first.header, header, vocabulary)
    return is_alike or _belong_together(first, sheet, header, vocabulary)


def _is_headed_like(ours: Header, header: Header, vocabulary: Vocabulary) -> bool:
    """Whether `header` has the same title for ids as `ours`, and most of its other titles."""
    titles = set(map(folded, header.row.cells))
    shared = [column for column, at in ours.columns.items() if folded(ours.row.cells[at]) in titles]
    return vocabulary.schema.id_column in shared and 2 * len(shared) > len(ours.columns)


def _belong_together(
    first: OpenSheet, sheet: Sheet, header: Header, vocabulary: Vocabulary
) -> bool:
    """Whether two sheets are for villages, days or months. Any others may be mere copies."""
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
    """Whether a header has columns for several dates."""
    labels = filter(None, map(day_label, header.row.cells))
    return sum(bool(label.date or label.day) for label in labels) > 1


def _hidden_people(
    sheets: list[Sheet], first: OpenSheet, vocabulary: Vocabulary, *, reads_all: bool
) -> Iterator[HiddenSheet]:
    """Find the hidden sheets that hold people like those of `first`, the table that is read."""
    for each in _hidden_tables(sheets, vocabulary):
        header = each.header
        is_alike = _is_headed_like(first.header, header, vocabulary)
        is_part = _belong_together(first, each.sheet, header, vocabulary)
        comes_first = sheets.index(each.sheet) < sheets.index(first.sheet)
        would_be_read = is_part or reads_all or comes_first
        is_table = is_alike or (would_be_read and not header.missing)
        is_same = is_alike and header.columns.keys() == first.header.columns.keys()
        if is_table and (is_same or not _is_a_list(each, vocabulary)):
            yield HiddenSheet(each.sheet.name, _ids(each, vocabulary), would_be_read)


def names_to_tell(hidden: list[HiddenSheet], ids_read: Iterable[str]) -> list[str]:
    """Name the hidden sheets that would have been read, or that hold somebody who was not."""
    read = set(ids_read) if hidden else set()
    return [each.name for each in hidden if (each.ids if each.would_be_read else each.ids - read)]


def _hidden_tables(sheets: Iterable[Sheet], vocabulary: Vocabulary) -> Iterator[OpenSheet]:
    """Open the hidden sheets that have a column of ids, and a row under their header."""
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
    """Whether a sheet is only a list to look things up in, such as one of villages or posts."""
    header = table.header
    has_days = sum(bool(day_label(title)) for title in header.row.cells) > 1
    return not has_days and header.columns.keys() <= {vocabulary.schema.id_column, *_OF_ANY_LIST}


def _ids(table: OpenSheet, vocabulary: Vocabulary) -> set[str]:
    """Gather a sheet's ids, from the rows that hold more than a heading does."""
    header = table.header
    at, fewest = header.columns[vocabulary.schema.id_column], min(2, len(header.columns))
    rows = chain(table.top[table.header_rows.past :], table.content.rows)
    filled = (row.cells for row in rows if sum(map(bool, row.cells)) >= fewest)
    return {"".join(cells[at : at + 1]) for cells in filled} - {"", header.row.cells[at]}
