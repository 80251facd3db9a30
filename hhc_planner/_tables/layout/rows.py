"""Telling the rows that are about somebody from the headings, totals and footers between them."""

import re

from ..._messages import Message
from ..cells import quoted
from ..files import Content, SheetRow
from ..months import month_named_in
from ..statuses import Status, status_of
from .blocks import Block
from .grid import Grid
from .headings import NO_CELLS, SURELY_A_PLACE, section_of
from .non_data_rows import COUNT, PERSONAL_TITLE, WORDS, SparseRow, sparse_row

_FAR_BELOW_ROWS = 100
_WHEN = ("days", "date", "work_date", "frequency")
# What a heading can give, and the other cells of a row that count for more.
_OVERRULED_BY = {
    "days": ("date",),
    "date": ("days", "frequency"),
    "work_date": ("days",),
    "frequency": ("days", "date"),
    "window": ("earliest", "latest"),
    "status": (),
}
# A word alone in one of these columns carries on the row above, and heads nothing.
_NEVER_HEADED_IN = (*_OVERRULED_BY, "days_off", "away", "notes", "address", "skills")
_NUMBERED_PLACE = re.compile(r"(?:หมู่(?:ที่)?|ม\.|village|moo) ?\d+(?: .*)?", re.IGNORECASE)


class RowPicker:
    """Puts the people of a block into a grid, each with what the headings above them say.

    A section is the rows under one heading, and is kept as the cells that the heading gives them.
    """

    def __init__(self, grid: Grid, content: Content) -> None:
        self._grid, self._spans = grid, content.spans
        self._kind = grid.schema.kind
        self._section: dict[str, str] = {}
        self._of_sheet: dict[str, str] = {}
        self._sections: list[tuple[int, dict[str, str]]] = []  # from which row on
        self._people_totalled = 0
        self._is_in_footer = False

    def fill(self, block: Block, sheet_name: str | None) -> None:
        """Add the block's rows to the grid. A `sheet_name` counts as a heading over them all."""
        grid = self._grid
        if sheet_name:
            self._of_sheet = section_of(sheet_name, self._kind, is_sheet=True)
        self._begin_section(self._of_sheet, None)
        above = grid.header_row
        for row in filter(grid.fit, block.rows):
            if not ((line := sparse_row(grid, row)) and self._skips(line, row.number - above)):
                grid.rows.append(row)
                self._is_in_footer = False
            above = row.number
        if self._kind == "caregiver" and len(grid.titles) == 1:
            self._warn_of_places_among_ids()
        self._take_first_heading_from(block.captions)
        ends = [start for start, _ in self._sections[1:]] + [len(grid.rows)]
        for (start, section), end in zip(self._sections, ends, strict=True):
            for row in grid.rows[start:end] if any(section.values()) else ():
                self._apply(section, row)

    def _skips(self, line: SparseRow, rows_down: int) -> bool:
        """Whether a row, `rows_down` from the last, is no data. The user is told of most such."""
        grid, number = self._grid, line.row.number
        if line.is_empty_line():
            return True
        if len(line.filled) == 1 and rows_down > _FAR_BELOW_ROWS:
            message = Message("layout.stray_cell", value=quoted(line.filled[0]))
            grid.say("warning", message, row=number)
            return True
        if line.is_total():
            self._skip_total(line)
            return True
        is_units = line.is_units() and not grid.rows
        if line.is_comment() or is_units or self._is_footer(line):
            grid.say("note", Message("layout.skipped"), row=number)
            return True
        return self._is_heading(line)

    def _skip_total(self, line: SparseRow) -> None:
        """Note a total, with a warning if it could be a caregiver, who needs only an id."""
        grid, people = self._grid, len(self._grid.rows)
        counts = {people, people - self._people_totalled, people - self._sections[-1][0]}
        self._people_totalled = people
        if self._kind == "caregiver" and line.could_be_caregiver(counts):
            message = Message("layout.doubtful_total", value=quoted(line.filled[0]))
            grid.say("warning", message, row=line.row.number)
        else:
            grid.say("note", Message("layout.skipped"), row=line.row.number)

    def _is_footer(self, line: SparseRow) -> bool:
        """Whether a row begins a footer, or is the name, post or date that follows one."""
        if line.is_footer():
            self._is_in_footer = True
            return True
        if not self._is_in_footer or not line.could_be_footer():
            return False
        if self._kind == "caregiver" and line.its_id:
            return line.its_id.startswith("(")
        return not section_of(line.filled[0], self._kind).keys() - {"date", "work_date"}

    def _is_heading(self, line: SparseRow) -> bool:
        """Whether a row is a heading. If so, its section begins."""
        grid, number = self._grid, line.row.number
        words = list(dict.fromkeys(cell for cell in line.filled if not COUNT.fullmatch(cell)))
        if len(words) not in (1, 2) or words[0] not in line.row.cells:
            return False
        text, at = words[0], line.row.cells.index(words[0])
        section, is_merged = section_of(text, self._kind), (number, at) in self._spans
        if words[1:] and not section == section_of(words[1], self._kind) == NO_CELLS:
            return False
        if not is_merged and not self._could_head(line, text, at, section):
            return False
        self._begin_section(section or NO_CELLS, number)
        if section:
            grid.say("note", Message("layout.heading", heading=quoted(text)), row=number)
        else:
            grid.say("warning", Message("layout.unknown_heading", heading=quoted(text)), row=number)
        return True

    def _could_head(self, line: SparseRow, text: str, at: int, section: dict[str, str]) -> bool:
        """Whether a lone cell in column `at` is likelier a heading than a person or a remark."""
        grid = self._grid
        if at and (
            at in map(grid.columns.get, _NEVER_HEADED_IN)
            or (at in grid.unread and "status" in section)
        ):
            return False
        if self._kind == "caregiver" and line.its_id:  # which is all that a caregiver needs
            if len(grid.titles) == 1:  # a bare list, in which a village may stand for its team
                return "days" in section or bool(month_named_in(text) and WORDS.search(text))
            is_known = any(section.values()) or SURELY_A_PLACE.match(text) or month_named_in(text)
            is_a_post = self._is_in_footer and line.could_be_footer()
            return bool(is_known or is_a_post)
        could_be_person = line.name or PERSONAL_TITLE.match(text)
        return bool(section or (WORDS.search(text) and not could_be_person))

    def _warn_of_places_among_ids(self) -> None:
        """Warn of a village among a bare list of caregivers, which may be meant as a heading."""
        places = [row for row in self._grid.rows if _NUMBERED_PLACE.fullmatch(row.cells[0])]
        if len(places) < len(self._grid.rows):
            for row in places:
                self._grid.warn_of_cell(row, 0, Message("layout.place_as_id"))

    def _begin_section(self, section: dict[str, str], number: int | None) -> None:
        """Begin a section. Days hold across the villages under them, but a status does not."""
        follows_heading = bool(self._sections) and self._sections[-1][0] == len(self._grid.rows)
        gone = {*_WHEN, "window"} if section.keys() & _WHEN else set()
        gone |= set() if follows_heading or "status" in self._of_sheet else {"status"}
        self._section = {k: v for k, v in self._section.items() if k not in gone} | section
        self._sections.append((len(self._grid.rows), self._section))
        self._is_in_footer = False
        if status := section.get("status"):
            self._grid.say(
                "warning", Message("layout.ending_heading", heading=quoted(status)), row=number
            )

    def _take_first_heading_from(self, captions: list[str]) -> None:
        """Use the title above the header as the first day's heading, if the later days have one."""
        first = section_of(captions[0], self._kind) if captions else {}
        later = {column for _, section in self._sections for column in section}
        if first.keys() & later & set(_WHEN):
            for at, (start, section) in enumerate(self._sections):
                if section.keys() & _WHEN:
                    break
                self._sections[at] = start, section | first

    def _apply(self, section: dict[str, str], row: SheetRow) -> None:
        """Write a heading's cells into a row, except where the row says otherwise itself."""
        grid = self._grid
        own = {c for c in (*_OVERRULED_BY, "earliest", "latest") if grid.cell(row, c)}
        for column, text in section.items():
            if text and own.isdisjoint({column, *_OVERRULED_BY[column]}):
                row.cells[grid.ensure(column, column)] = text
        if (
            "status" in own
            and (heading := section.get("status"))
            and status_of(grid.cell(row, "status"), self._kind) is Status.ACTIVE
        ):
            complaint = Message("layout.against_heading", heading=quoted(heading))
            grid.warn_of_cell(row, grid.columns["status"], complaint)
