"""A table under one header, as the layout steps reshape it."""

import datetime as dt
import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial

from ..._messages import Message
from ..cells import is_blank, quoted, reads_as
from ..citizen_ids import holds_citizen_id
from ..files import SheetRow
from ..findings import Finding, Severity
from ..limits import MAX_COLUMNS, column_letters
from .titles import heads_citizen_ids
from .vocabulary import Header, Vocabulary

_SAMPLE_VALUES = 200


class Grid:
    """The rows under one header, with what is known of each column.

    `columns` gives the place of each column that is read. `alternatives` are further columns with
    one of those meanings, and `unread` are the places that no step has used yet. Every row is as
    wide as `titles`, and a step that makes a column adds it on the right.
    """

    def __init__(
        self, file: str, sheet: str | None, header: Header, vocabulary: Vocabulary
    ) -> None:
        self.file, self.sheet = file, sheet
        self.vocabulary = vocabulary
        self.schema = vocabulary.schema
        self.header_row = header.row.number
        self.titles = header.row.cells[:MAX_COLUMNS]
        self._header_width = len(header.row.cells)
        self.columns = dict(header.columns)
        self.alternatives = dict(header.alternatives)
        self.unread = {
            at
            for at, title in enumerate(self.titles)
            if at not in self.columns.values()
            and not vocabulary.is_dismissed(title or self.title_at(at))
        }
        self.harmless: set[int] = set()  # columns that are known to have no bearing on a plan
        self.rows: list[SheetRow] = []
        self.captions: list[str] = []  # the titles above the header, the nearest first
        self.dates: list[dt.date] = []  # those that head columns
        self.unticked: set[int] = set()  # rows with a mark under no day
        self.overflow: dict[int, str] = {}  # by row: its first cell beyond the header
        self.findings: list[Finding] = []
        self.row_findings: dict[int, list[Finding]] = defaultdict(list)  # unless set aside

    def fit(self, row: SheetRow) -> bool:
        """Make a row of the file as wide as the header. False if nothing is left in it."""
        cells, width = row.cells, len(self.titles)
        if len(cells) == width:
            return True
        if extra := next(filter(None, cells[self._header_width :]), None):
            self.overflow[row.number] = extra
        cells[width:] = [""] * (width - len(cells))
        return bool(extra or any(cells))

    def title(self, column: str) -> str:
        """Return what the file calls this column."""
        return self.title_at(self.columns[column]) if column in self.columns else column

    def title_at(self, at: int) -> str:
        return self.titles[at] or f"({column_letters(at)})"

    def is_mapped(self, column: str) -> bool:
        """Whether the config names this column's header."""
        return column in self.vocabulary.mapping

    def cell(self, row: SheetRow, column: str) -> str:
        """Return a cell's text, which is empty if it is blank or there is no such column."""
        at = self.columns.get(column)
        return "" if at is None or is_blank(row.cells[at]) else row.cells[at]

    def cells(self, column: str | int) -> list[str]:
        at = self._place_of(column)
        return [""] * len(self.rows) if at is None else [row.cells[at] for row in self.rows]

    def share(self, columns: Iterable[int], is_such: Callable[[str], object]) -> float:
        """Return the share of these columns' filled cells for which `is_such` holds.

        Only the commonest values are tried. The share is 0 if all the cells are blank.
        """
        counts = Counter(cell for at in columns for cell in self.cells(at))
        sample = [each for each in counts.most_common(_SAMPLE_VALUES) if not is_blank(each[0])]
        return sum(n for cell, n in sample if is_such(cell)) / max(1, sum(n for _, n in sample))

    def holds(self, column: str | int, parser: Callable[[str], object]) -> bool:
        """Whether there is such a column, and most of what is in it reads as this kind."""
        at = self._place_of(column)
        return at is not None and self.share([at], partial(reads_as, parser)) > 0.5

    def ensure(self, column: str, title: str) -> int:
        """Return where the column stands, after adding it if it was absent."""
        if column not in self.columns:
            self.columns[column] = len(self.titles)
            self.titles.append(title)
            for row in self.rows:
                row.cells.append("")
        return self.columns[column]

    def put(self, column: str, cells: Iterable[str], title: str = "") -> None:
        """Replace all the cells of a column, which is added under `title` if it was absent."""
        at = self.ensure(column, title)
        for row, cell in zip(self.rows, cells, strict=True):
            row.cells[at] = cell

    def rewrite(self, column: str | int, change: Callable[[str], str]) -> None:
        """Pass each cell of a column through `change`, if there is such a column."""
        if (at := self._place_of(column)) is not None:
            change = cache(change)
            for row in self.rows:
                row.cells[at] = change(row.cells[at])

    def join(self, column: str, others: Iterable[int], mark: str) -> None:
        """Add what these columns hold to `column`."""
        if not (others := list(others)):
            return
        own = self.ensure(column, self.title_at(others[0]))
        for row in self.rows:
            parts = (row.cells[at] for at in (own, *others))
            row.cells[own] = (
                mark.join(part for part in parts if not is_blank(part)) or row.cells[own]
            )
        self.take(others)

    def take(self, columns: Iterable[int]) -> None:
        """Note that these columns have been read, so that no warning is given of them."""
        for at in columns:
            self.unread.discard(at)
            self.alternatives.pop(at, None)

    def read_as(self, at: int, column: str) -> None:
        """Give the column `at` this meaning, in place of any that its header suggested."""
        self.columns = {other: place for other, place in self.columns.items() if place != at}
        self.columns[column] = at
        self.take([at])

    def release(self, column: str) -> None:
        """Make a column unread again, since it holds something other than its header suggested."""
        self.unread.add(self.columns.pop(column))

    def alternatives_to(self, column: str) -> list[int]:
        return [at for at, claimed in self.alternatives.items() if claimed == column]

    def changed(self, row: SheetRow, cells: Mapping[str, str]) -> SheetRow:
        """Copy the row, with these cells in those of their columns that the grid has."""
        copy = SheetRow(row.number, row.cells.copy())
        for column, text in cells.items():
            if column in self.columns:
                copy.cells[self.columns[column]] = text
        return copy

    def has_citizen_ids(self) -> bool:
        column = self.schema.id_column
        ids = ",".join(self.cells(column))
        return heads_citizen_ids(self.title(column)) or holds_citizen_id(ids)

    def say(
        self, severity: Severity, message: str, *, row: int | None = None, at: int | None = None
    ) -> None:
        """Add a finding about the table, one of its rows, or the column `at`."""
        self.findings.append(self.finding(severity, message, row=row, at=at))

    def finding(
        self, severity: Severity, message: str, *, row: int | None = None, at: int | None = None
    ) -> Finding:
        """Make a finding. One that is about a column and no row points at the header."""
        return Finding(
            severity=severity,
            file=self.file,
            sheet=self.sheet,
            row=self.header_row if row is None and at is not None else row,
            column=None if at is None else self.title_at(at),
            message=message,
        )

    def cell_finding(
        self, severity: Severity, row: int, title: str, value: str, complaint: str
    ) -> Finding:
        """Make a finding about one cell, whose value opens the sentence."""
        if value:
            message = Message("table.cell", value=quoted(value), complaint=complaint)
        else:
            message = Message("table.empty_cell", complaint=complaint)
        return replace(self.finding(severity, message, row=row), column=title, value=value)

    def warn_of_cell(self, row: SheetRow, at: int, complaint: str) -> None:
        finding = self.cell_finding(
            "warning", row.number, self.title_at(at), row.cells[at], complaint
        )
        self.row_findings[row.number].append(finding)

    def warn_of_row(self, row: SheetRow, message: str) -> None:
        self.row_findings[row.number].append(self.finding("warning", message, row=row.number))

    def choice(self, at: int, column: str) -> Message:
        """Offer the config line that reads this column as `column`, and one that dismisses it."""
        return Message(
            "layout.map_or_dismiss", column=column, title=self.in_toml(at), kind=self.schema.kind
        )

    def dismissal(self, at: int) -> Message:
        """Offer the config line that leaves this column unread, with no further warning."""
        return Message("layout.dismiss", title=self.in_toml(at), kind=self.schema.kind)

    def in_toml(self, at: int) -> str:
        """Quote the column's header as the config would."""
        return json.dumps(self.title_at(at).replace("\n", " "), ensure_ascii=False)

    def _place_of(self, column: str | int) -> int | None:
        return self.columns.get(column) if isinstance(column, str) else column
