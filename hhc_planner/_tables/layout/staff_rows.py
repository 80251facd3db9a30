"""Telling a caregiver's row from a short header: `caregiver` is a post, and also heads ids."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..files import Row
from .header_rows import HeaderRows
from .labels import day_label
from .vocabulary import Header, Vocabulary

_DIGIT = re.compile(r"\d")
_NUMBERING = re.compile(r"ลำดับ(?:ที่)?|ที่|no\.?|#", re.IGNORECASE)
_OTHER_TITLES = re.compile(rf"{_NUMBERING.pattern}|ตำแหน่ง|post|position|role", re.IGNORECASE)
_MAY_HOLD_A_POST = ("notes", "skills", "status")
_DAYS_IN_A_RUN = 3
_SHORTEST_MONTH_DAYS = 28


def is_staff(rows: Sequence[Row], at: int, last: HeaderRows, vocabulary: Vocabulary) -> bool:
    """Whether a row that holds a header for ids is somebody's under the `last` header."""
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
    """Under a name, a time or a row's number, or past the last title, the word is no post."""
    titles = header.row.cells
    taken = {at for column, at in header.columns.items() if column not in _MAY_HOLD_A_POST}
    width = max(at for at, title in enumerate(titles) if title) + 1
    return any(
        cell.lower() == "caregiver" and at not in taken and not _NUMBERING.fullmatch(titles[at])
        for at, cell in enumerate(cells[:width])
    )


def _is_among_days(cells: list[str], at: int) -> bool:
    starts = range(max(0, at + 1 - _DAYS_IN_A_RUN), min(at, len(cells) - _DAYS_IN_A_RUN) + 1)
    return any(_are_days(cells[start : start + _DAYS_IN_A_RUN]) for start in starts)


def _are_days(cells: list[str]) -> bool:
    if not all(map(day_label, cells)):
        return False
    if not any(map(str.isdecimal, cells)):
        return True
    return all(map(str.isdecimal, cells)) and all(
        b == a + 1 or (b == 1 and a >= _SHORTEST_MONTH_DAYS) for a, b in pairwise(map(int, cells))
    )
