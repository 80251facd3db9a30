"""A table that is being read, with what holds for all its rows."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import Any

from .._messages import Message
from .._recurrence import DateRange
from .cells import CellError, Value, is_blank, refuse_formula_error
from .columns import Schema
from .dates import DateReader
from .entries import TableEntry
from .findings import EndedRow, Finding, Record, RejectedRow, Severity, Table
from .layout import TableOptions, plain_grids
from .layout.options import USUAL_PARTS_OF_DAY
from .when import WhenReader


class Source:
    """A file's grids and entries, and the findings so far. `table` makes the result of them."""

    def __init__(self, path: Path, schema: Schema, options: TableOptions) -> None:
        self.file, self.schema = path.name, schema
        self.parts_of_day = {**USUAL_PARTS_OF_DAY, **options.parts_of_day}
        self.grids = plain_grids(path, schema, options)
        self.findings = [finding for grid in self.grids for finding in grid.findings]
        parse = cache(_value_or_error)  # most cells of a column are alike
        self.entries = [
            TableEntry(grid, row, parse, self.findings) for grid in self.grids for row in grid.rows
        ]
        self.set_aside: list[EndedRow] = []
        self.ending: list[EndedRow] = []
        if not self.entries:
            self.say("warning", Message(f"table.no_{schema.kind}"))

    def say(self, severity: Severity, message: str) -> None:
        """Add a finding about the table as a whole."""
        sheet, *others = {grid.sheet for grid in self.grids}
        self.findings.append(
            Finding(
                severity=severity, file=self.file, sheet=None if others else sheet, message=message
            )
        )

    def once_for_alike(
        self, columns: Sequence[str], read: Callable[[TableEntry], Value]
    ) -> Callable[[TableEntry], Value]:
        """Wrap `read`, which may use only these columns, to run once for rows alike in them."""
        places = {
            grid: [grid.columns[c] for c in columns if c in grid.columns] for grid in self.grids
        }
        cells_of = {grid: itemgetter(*ats) if ats else len for grid, ats in places.items()}
        known: dict[object, Value] = {}

        def remembering(entry: TableEntry) -> Value:
            if (key := (entry.grid, cells_of[entry.grid](entry.cells))) in known:
                return known[key]
            findings = len(self.findings)
            value = read(entry)
            if len(self.findings) == findings:  # what is wrong must be said of each row
                known[key] = value
            return value

        return remembering

    def has(self, *columns: str) -> bool:
        return any(column in grid.columns for grid in self.grids for column in columns)

    def pass_over(self, column: str, complaint: str) -> None:
        """Leave a column unread, as one that only shares its header with ours."""
        for grid in self.grids:
            if column in grid.columns:
                at = grid.columns.pop(column)
                message = Message("common.sentences", sentences=[complaint, grid.dismissal(at)])
                self.findings.append(grid.finding("warning", message, at=at))

    def values(self, *columns: str) -> set[str]:
        """Gather the distinct cells of these columns."""
        present = [(grid, c) for grid in self.grids for c in columns if c in grid.columns]
        return {cell for grid, column in present for cell in grid.cells(column)}

    def dates(self, *columns: str) -> DateReader:
        """Make a reader of dates that learns from these columns whether the day comes first."""
        return DateReader(self.values(*columns))

    def when(self, *columns: str) -> WhenReader:
        """Make a reader of days and hours, whose dates are settled by those of these columns."""
        return WhenReader(self.dates(*columns), self.parts_of_day)

    def table(self, records: Iterable[Record], rejected: Iterable[RejectedRow]) -> Table[Record]:
        """Finish the table, with its findings in the order of the file."""
        findings = self.findings + [
            finding
            for entry in self.entries
            if entry.grid.row_findings and not entry.is_set_aside
            for finding in entry.grid.row_findings.get(entry.number, ())
        ]
        sheets = list(dict.fromkeys([None, *(grid.sheet for grid in self.grids)]))
        findings.sort(key=lambda finding: (sheets.index(finding.sheet), finding.row or 0))
        dates = [date for grid in self.grids for date in grid.dates]
        return Table(
            file=self.file,
            records=tuple(records),
            rejected=tuple(rejected),
            findings=tuple(dict.fromkeys(findings)),  # one row may have become several
            set_aside=tuple(self.set_aside),
            ending=tuple(self.ending),
            rows_read=sum(len({row.number for row in grid.rows}) for grid in self.grids),
            ids_are_private=any(grid.has_citizen_ids() for grid in self.grids),
            dates_covered=DateRange(min(dates), max(dates)) if dates else None,
        )


def _value_or_error(parser: Callable[[str], Any], text: str) -> Any:
    """Parse a cell. A blank gives None, and an error is returned, so that it can be cached."""
    if is_blank(text):
        return None
    try:
        refuse_formula_error(text)
        return parser(text)
    except CellError as error:
        return CellError(*error.args)  # without the traceback, which would be kept too
