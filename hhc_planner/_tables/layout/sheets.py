"""Finding the tables in a file: which sheets hold one, and which of those are read."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ..._errors import InputError
from ..._messages import Message
from ..cells import quoted
from ..columns import OUTCOMES
from ..files import Content, Row, Sheet, read_sheets
from ..limits import check_tables
from .header_rows import HeaderRows, find_header
from .labels import day_label
from .options import ALL_SHEETS
from .sections import is_village, section_of
from .titles import folded
from .vocabulary import Header, Vocabulary

_ROWS_SEARCHED = 30
_TITLES_GUESSED_AT = 50


class OpenSheet(NamedTuple):
    """A sheet that holds something, with what comes nearest to a header in it."""

    sheet: Sheet
    content: Content  # with the rows that follow `top`
    top: list[Row]
    header_rows: HeaderRows

    @property
    def header(self) -> Header:
        return self.header_rows.header


class Selection(NamedTuple):
    to_read: Iterator[OpenSheet]
    names: list[str]  # of those
    unread: list[str]  # other sheets with a table
    incomplete: dict[str, list[str]]  # parts of the table by their looks, and the columns they lack
    has_others: bool  # the file holds more than one sheet in use


def select_sheets(
    path: Path, vocabulary: Vocabulary, wanted: str | Sequence[str] | None
) -> Selection:
    sheets = read_sheets(path)
    if not wanted or wanted == ALL_SHEETS:
        opened = _opened(sheets, vocabulary)
    else:
        opened = (
            _first_table(_opened(_named(sheets, name, path), vocabulary), vocabulary, path)[0]
            for name in dict.fromkeys([wanted] if isinstance(wanted, str) else wanted)
        )
    first, others = _first_table(opened, vocabulary, path)
    if not first.sheet.name:  # text that is split on another delimiter is no other table
        return Selection(iter([first]), [""], [], {}, has_others=False)
    others += [(each.sheet, each.header) for each in opened]  # without their cells
    whole = [(sheet, header) for sheet, header in others if not header.missing]
    chosen = [s for s, header in whole if wanted or _belong_together(first, s, header, vocabulary)]
    check_tables(path, len(chosen) + 1)
    return Selection(
        to_read=chain([first], _opened(chosen, vocabulary)),
        names=[sheet.name for sheet in (first.sheet, *chosen)],
        unread=[sheet.name for sheet, _ in whole if sheet not in chosen],
        incomplete={
            sheet.name: header.missing
            for sheet, header in others
            if header.missing and _is_meant_as_a_part(first, sheet, header, vocabulary)
        },
        has_others=bool(others or (wanted and wanted != ALL_SHEETS and sheets[1:])),
    )


def _is_meant_as_a_part(
    first: OpenSheet, sheet: Sheet, header: Header, vocabulary: Vocabulary
) -> bool:
    """By its name, or because it has the table's header for ids and most of its others."""
    if vocabulary.heads_the_other_table(header.row, header.columns):
        return False
    ours, titles = first.header, set(map(folded, header.row.cells))
    shared = [column for column, at in ours.columns.items() if folded(ours.row.cells[at]) in titles]
    is_alike = vocabulary.schema.id_column in shared and 2 * len(shared) > len(ours.columns)
    return is_alike or _belong_together(first, sheet, header, vocabulary)


def _belong_together(
    first: OpenSheet, sheet: Sheet, header: Header, vocabulary: Vocabulary
) -> bool:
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


def _opened(sheets: list[Sheet], vocabulary: Vocabulary) -> Iterator[OpenSheet]:
    for sheet in sheets:
        content = sheet.read()
        top = list(islice(content.rows, _ROWS_SEARCHED))
        if header_rows := find_header(top, vocabulary):
            yield OpenSheet(sheet, content, top, header_rows)


def _first_table(
    opened: Iterator[OpenSheet], vocabulary: Vocabulary, path: Path
) -> tuple[OpenSheet, list[tuple[Sheet, Header]]]:
    """The first sheet with all the required columns, and those before it."""
    before: list[tuple[Sheet, Header]] = []
    for each in opened:
        if not each.header.missing:
            return each, before
        before.append((each.sheet, each.header))
    if not before:
        raise InputError(Message("table_file.empty", path=str(path)))
    nearest = max((header for _, header in before), key=lambda header: len(header.columns))
    raise InputError(_what_is_missing(nearest, vocabulary, str(path)))


def _named(sheets: list[Sheet], name: str, path: Path) -> list[Sheet]:
    if named := [sheet for sheet in sheets if folded(sheet.name) == folded(name)]:
        return named
    names = [quoted(sheet.name) for sheet in sheets if sheet.name] or Message("table.no_sheets")
    raise InputError(Message("table.no_such_sheet", path=str(path), name=quoted(name), names=names))


def _what_is_missing(header: Header, vocabulary: Vocabulary, path: str) -> Message:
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
