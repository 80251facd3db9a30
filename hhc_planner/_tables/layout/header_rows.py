"""Finding the header, which may take up to three rows, and giving each column one title."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from ..cells import plain, reads_as
from ..columns import MINUTE_COLUMNS, POSITION_COLUMNS
from ..coordinates import parse_position
from ..files import SheetRow
from ..limits import MAX_COLUMNS, column_letters
from .day_headers import day_label, names_a_time
from .titles import period, time_unit
from .vocabulary import Header, Vocabulary

FROM = re.compile(r"from(?: date)?|start|(?:ตั้งแต่|เริ่ม(?:ต้น)?|จาก)(?:วันที่|เวลา)?")
TO = re.compile(r"to(?: date)?|until|end|(?:(?:จน)?ถึง|สิ้นสุด|เลิก)(?:วันที่|เวลา)?")

_MOST_LOWER_ROWS = 2
_FEWEST_DAY_NUMBERS = 3
_DATE_PARTS = (["วัน", "เดือน", "ปี"], ["วันที่", "เดือน", "ปี"], ["day", "month", "year"])
# The two columns into which a header divides, under `from` and `to`.
_ENDS = {
    "days_off": ("leave_from", "leave_to"),
    "away": ("away_from", "away_to"),
    "shift": ("shift_start", "shift_end"),
    "break_min": ("break_earliest", "break_latest"),
    "break_window": ("break_earliest", "break_latest"),
    "window": ("earliest", "latest"),
    "date": ("start_date", "end_date"),
}


class HeaderRows(NamedTuple):
    """A header with the rows of the file that make it."""

    header: Header
    first: int  # index of its first row
    past: int  # and of the row after its last


def find_header(rows: Sequence[SheetRow], vocabulary: Vocabulary) -> HeaderRows | None:
    """Find the first header that has every required column, or else the one that comes nearest."""
    found = []
    for at in range(len(rows)):
        found.append(here := header_at(rows, at, vocabulary))
        if not here.header.missing:
            below = header_at(rows, here.past, vocabulary) if here.past < len(rows) else here
            is_upper = len(below.header.columns) > len(here.header.columns)
            is_upper = is_upper and not _is_somebody(rows[here.past].cells, here.header, vocabulary)
            return below if is_upper and not below.header.missing else here
    return max(found, key=lambda each: len(each.header.columns), default=None)


def header_at(
    rows: Sequence[SheetRow], at: int, vocabulary: Vocabulary, *, may_look_up: bool = True
) -> HeaderRows:
    """Read row `at` as a header, together with any row above or below that belongs to it."""
    alone = vocabulary.header(rows[at])
    if len(alone.columns) < 2 and vocabulary.schema.id_column not in alone.columns:
        return HeaderRows(_with_letters(alone.row, vocabulary), at, at + 1)
    titles, first, past = rows[at].cells[:MAX_COLUMNS], at, at + 1
    may_look_up = may_look_up and at > 0 and not _is_somebody(rows[at - 1].cells, alone, vocabulary)
    if may_look_up and any(groups := _groups_above(rows[at - 1].cells, titles, vocabulary)):
        titles, first = _stacked(groups, titles, vocabulary), at - 1
    for row in rows[at + 1 : at + 1 + _MOST_LOWER_ROWS]:
        if not _is_lower(row.cells, rows[past - 1].cells, alone, vocabulary):
            break
        lower = [
            c if c != upper else ""
            for c, upper in zip_longest(row.cells, rows[past - 1].cells, fillvalue="")
        ]
        titles, past = _stacked(titles, lower[:MAX_COLUMNS], vocabulary), past + 1
    header = _with_letters(
        SheetRow(rows[at].number, titles + rows[at].cells[MAX_COLUMNS:]), vocabulary
    )
    if header.missing and not alone.missing:
        return HeaderRows(alone, at, at + 1)
    return HeaderRows(header, first, past)


def _with_letters(row: SheetRow, vocabulary: Vocabulary) -> Header:
    """Read a header in which an untitled column may go by its letter, as `(H)`."""
    mapped = set(vocabulary.mapping.values())
    cells = row.cells.copy()
    for at, cell in enumerate(cells[:MAX_COLUMNS] if mapped else ()):
        if not cell and (letter := f"({column_letters(at)})") in mapped:
            cells[at] = letter
    return vocabulary.header(SheetRow(row.number, cells))


def _is_somebody(cells: list[str], header: Header, vocabulary: Vocabulary) -> bool:
    """Whether a row is a person's, whose ticks or times might pass for a part of the header."""
    own = {column: cells[at] for column, at in header.columns.items() if at < len(cells)}
    positions = (own.get(column, "") for column in POSITION_COLUMNS)
    if any(re.search(r"\d[.,]\d", cell) or reads_as(parse_position, cell) for cell in positions):
        return True
    its_id, name = own.get(vocabulary.schema.id_column, ""), own.get("name", "")
    return bool(name and re.fullmatch(r"\S*\d\S*", its_id))


def _groups_above(above: list[str], titles: list[str], vocabulary: Vocabulary) -> list[str]:
    """Pick the cells that stand over a run of days, or over `from` and `to`, from a title row."""
    if not any(above[1:]) and not vocabulary.match(above[0]):
        return []
    return [
        upper if upper != title and (day_label(title) or FROM.fullmatch(plain(title))) else ""
        for upper, title in zip(above, titles, strict=False)
    ]


def _is_lower(cells: list[str], above: list[str], header: Header, vocabulary: Vocabulary) -> bool:
    """Whether a row belongs to the header above it, and is about nobody."""
    own = {at: c for at, c in enumerate(cells[:MAX_COLUMNS]) if c and above[at : at + 1] != [c]}
    name = own.get(header.columns.get("name", -1))
    if header.columns.get(vocabulary.schema.id_column) in own or (
        name and not vocabulary.match(name)
    ):
        return False
    figures = [cell for cell in own.values() if re.search(r"\d", cell)]
    if figures:
        return len(figures) >= _FEWEST_DAY_NUMBERS and all(map(day_label, figures))
    if any(time_unit(cell) or period(cell) for cell in own.values()):
        return True
    return len(own) > 1 and any(
        day_label(cell)
        or names_a_time(cell)
        or vocabulary.match(cell)
        or FROM.fullmatch(plain(cell))
        for cell in own.values()
    )


def _stacked(upper: list[str], lower: list[str], vocabulary: Vocabulary) -> list[str]:
    """Join two rows of a header. An upper title holds to its right, as far as the next one."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    groups: list[tuple[str, list[str]]] = []
    for top, bottom in pairs:
        if groups and bottom and top in ("", groups[-1][0]) and _continues(groups[-1][1], bottom):
            groups[-1][1].append(bottom)
        else:
            groups.append((top, [bottom]))
    return [title for top, bottoms in groups for title in _titles(top, bottoms, vocabulary)]


def _continues(bottoms: list[str], bottom: str) -> bool:
    """Whether `bottom` lies under the same upper title as the lower titles before it."""
    if not bottoms[-1] or TO.fullmatch(plain(bottoms[-1])):
        return False
    return bool(day_label(bottoms[-1])) == bool(day_label(bottom))


def _titles(top: str, bottoms: list[str], vocabulary: Vocabulary) -> list[str]:
    """Give a title to each of the columns that lie under one upper title."""
    column = (vocabulary.match(top) or [""])[0]
    words = list(map(plain, bottoms))
    if not top or not any(bottoms):
        return [top] if top else bottoms
    if words in _DATE_PARTS:
        return [top, "", ""]
    if len(words) == 2 and FROM.fullmatch(words[0]) and TO.fullmatch(words[1]) and column in _ENDS:
        return list(_ENDS[column])
    if len(bottoms) == 1 and column and not day_label(bottoms[0]):
        if column in (*MINUTE_COLUMNS, "frequency"):
            return [f"{top} [{bottoms[0]}]"]
        return bottoms if vocabulary.match(bottoms[0]) and not time_unit(bottoms[0]) else [top]
    return [_title(top, bottom, vocabulary) for bottom in bottoms]


def _title(top: str, bottom: str, vocabulary: Vocabulary) -> str:
    """Give a column the title that its upper and lower cell make together."""
    if day_label(bottom) or day_label(top):
        return f"{top} [{bottom}]"
    return bottom if vocabulary.match(bottom) else f"{top}: {bottom}"
