"""Finding a table in a file: its sheet and its header row."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice, pairwise
from pathlib import Path

from .._errors import InputError
from .columns import Layout
from .files import Row, Sheet, read_sheets
from .findings import Finding
from .header import (
    Header,
    Vocabulary,
    check_mapping,
    folded,
    refuse_twin_columns,
    remarks_on,
    what_is_missing,
)

_ROWS_SEARCHED = 30


@dataclass(frozen=True)
class Found:
    header: Header
    rows: Iterator[Row]
    findings: list[Finding]


def find_table(path: Path, layout: Layout, mapping: Mapping[str, str], sheet: str | None) -> Found:
    check_mapping(layout, mapping)
    vocabulary = Vocabulary(layout, mapping)
    tables = _tables_in(_chosen(read_sheets(path), sheet, path), vocabulary, path)
    source, header, rows = next(tables)
    refuse_twin_columns(header, path)
    remarks = list(remarks_on(header, vocabulary))
    if encoding := source.guessed_encoding:
        message = f"read as {encoding}. If names look garbled, save it as CSV UTF-8."
        remarks.append(("note", None, message))
    if unread := [other.name for other, _, _ in tables] if source.name else []:
        message = (
            f"only sheet {source.name!r} is read, though {', '.join(map(repr, unread))} could be "
            f"read too. Choose with {layout.kind}s_sheet under [inputs] in the config."
        )
        remarks.append(("warning", None, message))
    findings = [
        Finding(severity=severity, file=path.name, row=row, column=column, message=message)
        for severity, column, message in remarks
        for row in [header.row.number if column else None]
    ]
    return Found(header, rows, findings)


def _tables_in(
    sheets: list[Sheet], vocabulary: Vocabulary, path: Path
) -> Iterator[tuple[Sheet, Header, Iterator[Row]]]:
    """Each sheet that has the required columns, with the rows below its header; at least one."""
    headers = []
    for sheet in sheets:
        rows = sheet.rows()
        top = list(islice(rows, _ROWS_SEARCHED))
        if not (header := _header_among(top, vocabulary)):
            continue
        headers.append(header)
        if not header.missing:
            yield sheet, header, chain(top[top.index(header.row) + 1 :], rows)
    if not headers:
        raise InputError(f"{path}: the file is empty. Export or save it again.")
    if all(header.missing for header in headers):
        nearest = max(headers, key=lambda header: len(header.columns))
        raise InputError(f"{path}{what_is_missing(nearest, vocabulary)}")


def _chosen(sheets: list[Sheet], name: str | None, path: Path) -> list[Sheet]:
    if name is None:
        return sheets
    if chosen := [sheet for sheet in sheets if folded(sheet.name) == folded(name)]:
        return chosen
    names = ", ".join(repr(sheet.name) for sheet in sheets if sheet.name) or "no sheets"
    raise InputError(
        f"{path} has no sheet {name!r}; it has {names}. Correct the name in the config."
    )


def _header_among(rows: list[Row], vocabulary: Vocabulary) -> Header | None:
    """The first row that has every required column, or else the one that comes nearest."""
    headers = list(map(vocabulary.header, rows))
    for header, below in pairwise([*headers, None]):
        # A header of two rows names its columns in the lower one.
        if header and not header.missing:
            is_upper = below and not below.missing and len(below.columns) > len(header.columns)
            return below if is_upper else header
    return max(headers, key=lambda header: len(header.columns), default=None)
