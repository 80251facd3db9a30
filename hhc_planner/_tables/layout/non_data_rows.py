"""Telling the rows that are not data: totals, ruled lines, comments and the lines to sign on."""

import re
from collections.abc import Container
from typing import NamedTuple

from ..columns import POSITION_COLUMNS
from ..files import SheetRow
from .grid import Grid

PERSONAL_TITLE = re.compile(
    r"(?:นางสาว|นาง|นาย|คุณ|น\.ส|ด\.[ชญ]|เด็ก(?:ชาย|หญิง)|พระ|[นพ]\.?[พญ]\.|(?:mrs?|ms|miss|dr)\b)\.?",
    re.IGNORECASE,
)
FOOTER = re.compile(
    r"\(?ลงชื่อ|ผู้(?:จัดทำ|รายงาน|ตรวจ|รับรอง|อนุมัติ|บันทึก)|[._…]{5}|หมายเหตุ ?:|"
    r"(?:วันที่)?พิมพ์(?:เมื่อ|วันที่|โดย| )"
    r"|ข้อมูล ?ณ|หน้า(?:ที่)? ?\d|signature|signed\b|(?:prepared|approved|checked) by|printed\b|page \d",
    re.IGNORECASE,
)
COUNT = re.compile(r"\(?(?:จำนวน )?\d+ ?(?:คน|ราย|patients)\)?")
WORDS = re.compile(r"[\u0e01-\u0e4e]{4}|[^\W\d]{2} [^\W\d]{2}")
NUMBERED_WORD = re.compile(r"[^\d ]+\d+")  # an id may be a village's name and a number

_FEW_CELLS = 4
_COMMENT_CELLS = 3
_TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?\b|(?:ยอด|ผล|จำนวน)?รวม"
    r"(?:$|(?= ?[:\d(]| ?(?:หมู่|ม\.|บ้าน|ตำบล|ทั้ง|ยอด|จำนวน|ผู้|วัน|เดือน|หน้า|เวลา|เวร|ย่อย|เจ้าหน้าที่))))"
    r"|.{1,40} (?:total|รวม(?: \d+ (?:คน|ราย))?)$",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+:`]+|\(\d\d?\)")  # forms number their columns
_TOTAL_OR_RULE = re.compile(f"{_TOTAL.pattern}|{_RULE.pattern}", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_ORDINAL = re.compile(r"\d{1,4}\.?")
_SUM = re.compile(r"(?!0\d)\d{1,4}\.?")  # 002 is an id
_OF_A_COUNT = re.compile(r"\d|^(?:คน|ราย|people|staff|caregivers|-+)$", re.IGNORECASE)


class SparseRow(NamedTuple):
    """A row that has few cells or begins like a total, and so may be about nobody."""

    row: SheetRow
    filled: list[str]
    its_id: str
    name: str
    has_home: bool

    def is_empty_line(self) -> bool:
        """Whether it is a ruled line, or one of the rows that a form numbers in advance."""
        is_numbered = self.filled == self.row.cells[:1] and _ORDINAL.fullmatch(self.filled[0])
        return bool(is_numbered and not self.its_id and not self.name) or all(
            map(_RULE.fullmatch, self.filled)
        )

    def is_total(self) -> bool:
        if not _TOTAL.match(label := self.filled[0]) or (
            self.has_home and self.name not in ("", label)
        ):
            return False
        is_a_sum = not (self.has_home or self.name) and _SUM.fullmatch(self.its_id)
        return bool(self.its_id in ("", label) or COUNT.fullmatch(self.its_id) or is_a_sum)

    def could_be_caregiver(self, counts: Container[int]) -> bool:
        """Whether a seeming total has a name, or an id that is none of these counts of rows."""
        if _SUM.fullmatch(self.its_id):
            return int(self.its_id.rstrip(".")) not in counts
        is_a_name = self.name not in ("", self.filled[0]) and not _OF_A_COUNT.search(self.name)
        return is_a_name and not self.its_id

    def is_comment(self) -> bool:
        return self.filled[0].startswith("# ") and len(self.filled) <= _COMMENT_CELLS

    def is_units(self) -> bool:
        """Whether it could be a row of units or hints under the header."""
        has_figures = _DIGIT.search("".join(self.filled))
        return len(self.filled) > 1 and not (self.its_id or self.name or has_figures)

    def is_footer(self) -> bool:
        """Whether it begins a page's footer, such as a line to sign on or a date of printing."""
        return self.could_be_footer() and any(
            map(FOOTER.match, [self.its_id] if self.its_id else self.filled)
        )

    def could_be_footer(self) -> bool:
        """Whether it is short, and has neither a home nor anything like an id."""
        is_words = WORDS.search(self.its_id) and not NUMBERED_WORD.fullmatch(self.its_id)
        has_real_id = self.its_id and not (is_words or FOOTER.match(self.its_id))
        return len(self.filled) <= _FEW_CELLS and not (self.has_home or has_real_id)


def sparse_row(grid: Grid, row: SheetRow) -> SparseRow | None:
    """Return the row for a closer look, or None if it is plainly somebody's, as nearly all are."""
    filled = list(filter(None, row.cells)) or [grid.overflow[row.number]]
    its_id = grid.cell(row, grid.schema.id_column)
    if its_id and len(filled) > _FEW_CELLS and not _TOTAL_OR_RULE.match(filled[0]):
        return None
    has_home = any(_DIGIT.search(grid.cell(row, column)) for column in POSITION_COLUMNS)
    return SparseRow(row, filled, its_id, grid.cell(row, "name"), has_home)
