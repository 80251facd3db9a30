"""Finding the tables in a file: which sheets hold one, and which of those are read."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ..._errors import InputError
from ..._messages import Message
from ..cells import quoted
from ..columns import OUTCOMES
from ..files import Sheet, read_sheets
from ..limits import check_tables
from .hidden_sheets import HiddenSheet, hidden_people, hidden_tables
from .options import ALL_SHEETS
from .parts import OpenSheet, belong_together, is_meant_as_a_part, open_sheets
from .titles import folded
from .vocabulary import Header, Vocabulary

_TITLES_GUESSED_AT = 50


class Selection(NamedTuple):
    to_read: Iterator[OpenSheet]
    names: list[str]  # of those
    unread: list[str]  # other sheets with a table
    incomplete: dict[str, list[str]]  # parts of the table by their looks, and the columns they lack
    hidden: list[HiddenSheet]
    has_others: bool  # the file holds more than one sheet in use


def select_sheets(
    path: Path, vocabulary: Vocabulary, wanted: str | Sequence[str] | None
) -> Selection:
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
    chosen = [s for s, header in whole if wanted or belong_together(first, s, header, vocabulary)]
    check_tables(path, len(chosen) + 1)
    return Selection(
        to_read=chain([first], open_sheets(chosen, vocabulary)),
        names=[sheet.name for sheet in (first.sheet, *chosen)],
        unread=[sheet.name for sheet, _ in whole if sheet not in chosen],
        incomplete={
            sheet.name: header.missing
            for sheet, header in others
            if header.missing and is_meant_as_a_part(first, sheet, header, vocabulary)
        },
        hidden=[]
        if is_named
        else [*hidden_people(sheets, first, vocabulary, reads_all=bool(wanted))],
        has_others=bool(others or (is_named and visible[1:])),
    )


def _first_table(
    opened: Iterator[OpenSheet], vocabulary: Vocabulary, path: Path, sheets: Sequence[Sheet] = ()
) -> tuple[OpenSheet, list[tuple[Sheet, Header]]]:
    """The first sheet with all the required columns, and those before it.

    If there is none, the table may be hidden among `sheets`.
    """
    before: list[tuple[Sheet, Header]] = []
    for each in opened:
        if not each.header.missing:
            return each, before
        before.append((each.sheet, each.header))
    if hidden := next((t for t in hidden_tables(sheets, vocabulary) if not t.header.missing), None):
        raise _is_hidden(hidden.sheet, path)
    if not before:
        raise InputError(Message("table_file.empty", path=str(path)))
    nearest = max((header for _, header in before), key=lambda header: len(header.columns))
    raise InputError(_what_is_missing(nearest, vocabulary, str(path)))


def _named(sheets: list[Sheet], name: str, path: Path) -> list[Sheet]:
    if named := [sheet for sheet in sheets if folded(sheet.name) == folded(name)]:
        if all(sheet.is_hidden for sheet in named):
            raise _is_hidden(named[0], path)
        return [sheet for sheet in named if not sheet.is_hidden]
    visible = [quoted(sheet.name) for sheet in sheets if sheet.name and not sheet.is_hidden]
    names = visible or Message("table.no_sheets")
    raise InputError(Message("table.no_such_sheet", path=str(path), name=quoted(name), names=names))


def _is_hidden(sheet: Sheet, path: Path) -> InputError:
    return InputError(Message("table.sheet_is_hidden", path=str(path), name=quoted(sheet.name)))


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
