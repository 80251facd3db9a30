"""Cutting a sheet's rows at each header that starts another table, and finding rows astray."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from ..columns import POSITION_COLUMNS
from ..files import SheetRow
from ..months import month_named_in
from .day_headers import day_label
from .header_rows import HeaderRows, header_at
from .headings import SURELY_A_PLACE, is_village
from .non_data_rows import NUMBERED_WORD, WORDS
from .sheets import has_dates
from .vocabulary import Header, Vocabulary

_FEWEST_KNOWN_TITLES = 3
_ROWS_COMPARED = 30
_FEWEST_ROWS_TO_COMPARE = 3
_OVER_DAYS = re.compile(
    r"(?:ตาราง)?เวร|วัน(?:ทำงาน|ปฏิบัติงาน|เยี่ยม|นัด)|(?:working )?days|roster|duty|schedule",
    re.IGNORECASE,
)
_DIGIT = re.compile(r"\d")
_NUMBERING = re.compile(r"ลำดับ(?:ที่)?|ที่|no\.?|#", re.IGNORECASE)
_OTHER_TITLES = re.compile(rf"{_NUMBERING.pattern}|ตำแหน่ง|post|position|role", re.IGNORECASE)
_MAY_HOLD_A_POST = ("notes", "skills", "status")
_DAYS_IN_A_RUN = 3
_SHORTEST_MONTH_DAYS = 28


class Block(NamedTuple):
    """The rows under one header."""

    header_rows: HeaderRows
    captions: list[str]  # the titles above it, the nearest first
    rows: list[SheetRow]


def blocks(
    rows: Sequence[SheetRow], header_rows: HeaderRows, vocabulary: Vocabulary
) -> Iterator[Block]:
    """Yield the sheet's tables. A repeated header begins one only if it differs or a month does."""
    above = [row for row in rows[: header_rows.past] if row.number < header_rows.header.row.number]
    captions = [" ".join(filter(None, row.cells)) for row in reversed(above)]
    block, at = Block(header_rows, captions, []), header_rows.past
    repeats = [row.cells for row in rows[header_rows.first : header_rows.past]]
    id_titles = _id_titles(header_rows.header, vocabulary)
    while at < len(rows):
        row, at = rows[at], at + 1
        is_candidate = not id_titles.isdisjoint(row.cells)
        new = _next_header(rows, at - 1, block.header_rows, vocabulary) if is_candidate else None
        if not new:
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


def _id_titles(header: Header, vocabulary: Vocabulary) -> set[str]:
    """Spell out the headers for ids, which are quicker to look for in each row than to match."""
    column = vocabulary.schema.id_column
    usual = vocabulary.schema.headers(column)
    own = header.row.cells[header.columns[column]]
    return {own, *usual, *map(str.upper, usual), *map(str.title, usual)}


def _next_header(
    rows: Sequence[SheetRow], at: int, last: HeaderRows, vocabulary: Vocabulary
) -> HeaderRows | None:
    """Return the header that begins at row `at`, or None if that row is somebody's."""
    id_column = vocabulary.schema.id_column
    known_titles = len(vocabulary.header(rows[at]).columns)
    if known_titles < _FEWEST_KNOWN_TITLES and _is_a_persons_row(rows, at, last, vocabulary):
        return None
    may_look_up = _could_be_upper(rows[at - 1], rows[last.first], last.header, id_column)
    new = header_at(rows, at, vocabulary, may_look_up=may_look_up)
    return None if new.header.missing else new


def _could_be_upper(row: SheetRow, last_upper: SheetRow, header: Header, id_column: str) -> bool:
    """Whether the row above a header may be its upper part, rather than somebody's row.

    Whatever it holds under the ids or names must be a caption, as over the last header.
    """
    who = {header.columns.get(column) for column in (id_column, "name", *POSITION_COLUMNS)}
    own = {at: c for at, c in enumerate(row.cells) if c and [c] != header.row.cells[at : at + 1]}
    if who.isdisjoint(own) or month_named_in(" ".join(row.cells)):
        return True
    captions = [cell for cell in own.values() if not SURELY_A_PLACE.match(cell)]
    if len(captions) == 1 and _OVER_DAYS.fullmatch(captions[0]):
        return True
    groups = {cell for at, cell in own.items() if at not in who} or set(captions)
    return last_upper.number != header.row.number and groups <= set(last_upper.cells)


def _is_title(row: SheetRow) -> bool:
    """Whether a row holds just one cell of words, which is not an id."""
    filled = list(filter(None, row.cells))
    if len(filled) != 1:
        return False
    text = filled[0]
    is_an_id = NUMBERED_WORD.fullmatch(text) and not (is_village(text) or month_named_in(text))
    return not is_an_id and bool(WORDS.search(text) or " " in text)


def stranded_above(
    rows: Sequence[SheetRow], header_rows: HeaderRows, id_column: str
) -> list[SheetRow]:
    """Find rows above the header that are like those below it, as sorting a sheet may leave."""
    columns = header_rows.header.columns

    def has_digits(row: SheetRow) -> dict[str, bool]:
        cells = {column: row.cells[at] for column, at in columns.items() if at < len(row.cells)}
        return {column: bool(_DIGIT.search(cell)) for column, cell in cells.items() if cell}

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


def _is_a_persons_row(
    rows: Sequence[SheetRow], at: int, last: HeaderRows, vocabulary: Vocabulary
) -> bool:
    """Whether a row that holds a header for ids is really a person's, under the `last` header.

    `caregiver` heads the ids in some tables, and is somebody's post in others.
    """
    cells, id_at = rows[at].cells, last.header.columns[vocabulary.schema.id_column]
    its_id, first_id = ("".join(rows[i].cells[id_at : id_at + 1]) for i in (at, last.past))
    if _is_among_days(cells, id_at):
        return False
    if not _has_post(cells, last.header):
        heads_days = day_label(its_id) and sum(bool(day_label(cell)) for cell in cells) > 1
        return bool(_DIGIT.search(its_id)) and not heads_days
    if not its_id:
        return len(vocabulary.header(rows[at]).columns) < 2
    if _DIGIT.search(its_id):
        return True
    is_a_title = (
        vocabulary.match(its_id)
        or _OTHER_TITLES.fullmatch(its_id)
        or its_id in last.header.row.cells
    )
    return not (is_a_title or _DIGIT.search(first_id))


def _has_post(cells: list[str], header: Header) -> bool:
    """Whether the word `caregiver` stands in a column that could hold a post."""
    titles = header.row.cells
    taken = {at for column, at in header.columns.items() if column not in _MAY_HOLD_A_POST}
    width = max(at for at, title in enumerate(titles) if title) + 1
    return any(
        cell.lower() == "caregiver" and at not in taken and not _NUMBERING.fullmatch(titles[at])
        for at, cell in enumerate(cells[:width])
    )


def _is_among_days(cells: list[str], at: int) -> bool:
    """Whether the cell `at` is one of a run of headers that name days."""
    starts = range(max(0, at + 1 - _DAYS_IN_A_RUN), min(at, len(cells) - _DAYS_IN_A_RUN) + 1)
    return any(_are_days(cells[start : start + _DAYS_IN_A_RUN]) for start in starts)


def _are_days(cells: list[str]) -> bool:
    """Whether these cells name days, which must follow each other if they are bare numbers."""
    if not all(map(day_label, cells)):
        return False
    if not any(map(str.isdecimal, cells)):
        return True
    return all(map(str.isdecimal, cells)) and all(
        b == a + 1 or (b == 1 and a >= _SHORTEST_MONTH_DAYS) for a, b in pairwise(map(int, cells))
    )


def is_cut_short(rows: list[SheetRow], header: SheetRow) -> bool:
    """Whether a text that ends in the middle of a line has lost the rest of that line.

    Typed files end so too, which is why the last row must also look unfinished.
    """
    if not rows:
        return False
    *others, last = rows
    widths = [len(row.cells) for row in others] or [len(header.cells)]
    if 2 * sum(width > len(last.cells) for width in widths) > len(widths):
        return True
    at, end = len(last.cells) - 1, last.cells[-1]
    if any(cell.startswith('"') and cell.count('"') == 1 for cell in last.cells):
        return True
    # Its last cell is only the beginning of what the others hold there.
    above = {row.cells[at] for row in others if at < len(row.cells)}
    is_beginning = end not in above and any(cell.startswith(end) for cell in above)
    return is_beginning and len(others) >= _FEWEST_ROWS_TO_COMPARE
