"""Cutting a sheet's rows at each header that starts another table."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from ..files import Row
from ..months import month_named_in
from .furniture import WORDS
from .header_rows import HeaderRows, header_at
from .sheets import has_dates
from .vocabulary import Vocabulary

_FEWEST_KNOWN_TITLES = 3
_ROWS_COMPARED = 30


class Block(NamedTuple):
    """The rows under one header."""

    header_rows: HeaderRows
    captions: list[str]  # the titles above it, the nearest first
    rows: list[Row]


def blocks(rows: Sequence[Row], header_rows: HeaderRows, vocabulary: Vocabulary) -> Iterator[Block]:
    """A repeated header is dropped, unless it differs or heads another month."""
    above = [row for row in rows[: header_rows.past] if row.number < header_rows.header.row.number]
    captions = [" ".join(filter(None, row.cells)) for row in reversed(above)]
    block, at = Block(header_rows, captions, []), header_rows.past
    id_at = header_rows.header.columns[vocabulary.schema.id_column]
    id_title = header_rows.header.row.cells[id_at]
    repeats = [row.cells for row in rows[header_rows.first : header_rows.past]]
    has_caption_over_ids = _has_id(rows[header_rows.first], id_at, id_title)
    while at < len(rows):
        row, at = rows[at], at + 1
        new = None
        if id_title in row.cells:
            may_look_up = has_caption_over_ids or not _has_id(rows[at - 2], id_at, id_title)
            new = header_at(rows, at - 1, vocabulary, may_look_up=may_look_up)
        # Somebody's post may be `caregiver`, as the column of ids is headed.
        is_header = new and (
            row.cells.index(id_title) == id_at or len(new.header.columns) >= _FEWEST_KNOWN_TITLES
        )
        if not new or new.header.missing or not is_header:
            if row.cells not in repeats:
                block.rows.append(row)
            continue
        if new.first < at - 1 and block.rows and block.rows[-1] is rows[new.first]:
            block.rows.pop()
        at = new.past
        titles = list(takewhile(_is_title, reversed(block.rows)))
        captions = ["".join(title.cells) for title in titles]
        is_new_month = has_dates(new.header) and any(map(month_named_in, captions))
        if is_new_month or new.header.row.cells != block.header_rows.header.row.cells:
            del block.rows[len(block.rows) - len(titles) :]
            yield block
            block = Block(new, captions + block.captions, titles[::-1])
            repeats += [row.cells for row in rows[new.first : new.past]]
    yield block


def _has_id(row: Row, id_at: int, id_title: str) -> bool:
    """Then it is somebody's, and no part of a header that follows it."""
    cell = row.cells[id_at] if id_at < len(row.cells) else ""
    return cell not in ("", id_title) and not month_named_in(" ".join(row.cells))


def _is_title(row: Row) -> bool:
    filled = list(filter(None, row.cells))
    return len(filled) == 1 and bool(WORDS.search(filled[0]) or " " in filled[0])


def stranded_above(rows: Sequence[Row], header_rows: HeaderRows, id_column: str) -> list[Row]:
    """Rows above the header that are like those below it. Sorting a whole sheet leaves such."""
    columns = header_rows.header.columns

    def has_digits(row: Row) -> dict[str, bool]:
        cells = {column: row.cells[at] for column, at in columns.items() if at < len(row.cells)}
        return {column: bool(re.search(r"\d", cell)) for column, cell in cells.items() if cell}

    def are_alike(a: dict[str, bool], b: dict[str, bool]) -> bool:
        shared = a.keys() & b.keys()
        return (
            id_column in shared
            and len(shared) >= (3 if len(columns) > 2 else 2)
            and any(a[column] for column in shared)
            and all(a[column] == b[column] for column in shared)
        )

    below = list(map(has_digits, rows[header_rows.past : header_rows.past + _ROWS_COMPARED]))
    return [r for r in rows[: header_rows.first] if any(are_alike(has_digits(r), b) for b in below)]
