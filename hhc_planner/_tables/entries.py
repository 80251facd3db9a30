"""A table's rows, read cell by cell. A bad cell becomes a finding, and reading goes on."""

import datetime as dt
import re
from collections.abc import Callable
from typing import Any

from .._messages import Message, message_of
from .cells import CellError, Value, is_blank, parse_amount, quoted
from .dates import DateReader
from .files import SheetRow
from .findings import Finding, Severity
from .layout import Grid
from .times import Span
from .when import Reading, parse_end, parse_span

_POINT_BEFORE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class TableEntry:
    """One row of a table, which reads its cells and gathers what is wrong with them.

    A cell that is blank, absent or bad reads as None. `get`, `optional`, `require` and `attempt`
    differ in what a bad or blank cell costs the row.
    """

    __slots__ = (
        "_columns",
        "_findings",
        "_parse",
        "cells",
        "errors",
        "grid",
        "is_set_aside",
        "number",
    )

    def __init__(
        self, grid: Grid, row: SheetRow, parse: Callable[..., Any], findings: list[Finding]
    ) -> None:
        """`parse` applies a parser to a text. `findings` are the whole table's."""
        self._parse, self._findings = parse, findings
        self._columns = grid.columns
        self.grid = grid
        self.number, self.cells = row
        self.errors: list[Finding] = []
        self.is_set_aside = False  # if so, its cells get no more findings

    def text(self, column: str) -> str:
        at = self._columns.get(column)
        return "" if at is None else self.cells[at]

    def title(self, column: str) -> str:
        return self.grid.title(column)

    def place(self) -> Message:
        if self.grid.sheet:
            return Message("table.row_of_sheet", row=self.number, sheet=self.grid.sheet)
        return Message("table.row", row=self.number)

    def has(self, column: str) -> bool:
        """Whether the row has a cell in this column that is not blank."""
        return column in self._columns and not is_blank(self.text(column))

    def free_text(self, column: str) -> str:
        """Return a cell as it stands, unless it is a database's word for nothing."""
        text = self.text(column)
        return "" if text in ("NULL", "\\N") else text

    def name(self) -> str:
        return " ".join(f"{self.free_text('name')} {self.free_text('surname')}".split())

    def get(self, column: str, parser: Callable[[str], Value]) -> Value | None:
        """Read a cell, and reject the row if it is bad."""
        if column not in self._columns:
            return None
        result = self.attempt(column, parser)
        if isinstance(result, CellError):
            self.reject(column, message_of(result))
            return None
        return result

    def attempt(self, column: str, parser: Callable[[str], Value]) -> Value | CellError | None:
        """Read a cell, and return the error if it is bad, for the caller to judge."""
        return self.parsed(parser, self.text(column))

    def parsed(self, parser: Callable[[str], Value], text: str) -> Value | CellError | None:
        """Read any text as `attempt` reads a cell."""
        result: Value | CellError | None = self._parse(parser, text)
        return result

    def read(
        self, column: str, reading: Reading[Value] | None, dates: DateReader | None = None
    ) -> Value | None:
        """Return the value of a reading, after giving its warnings and those about its `dates`."""
        for warning in reading.warnings if reading else ():
            self.warn(column, warning)
        if dates and reading and reading.value:
            self.warn_if_ambiguous(column, dates)
        return reading.value if reading else None

    def optional(self, column: str, parser: Callable[[str], Value]) -> Value | None:
        """Read a cell that the row can be planned without, so that a bad one is only a warning."""
        if column not in self._columns:
            return None
        result = self.attempt(column, parser)
        if isinstance(result, CellError):
            self.warn(column, Message("cells.passed_over", complaint=message_of(result)))
            return None
        return result

    def require(self, column: str, parser: Callable[[str], Value], advice: str) -> Value | None:
        """Read a cell, and reject the row if it is bad or blank. `advice` says what to type."""
        if not self.has(column):
            if self.text(column):
                self.reject(column, Message("cells.no_value", advice=advice))
            else:
                self.reject(column, Message("cells.empty", advice=advice))
        return self.get(column, parser)

    def amount(self, column: str) -> float | None:
        """Read a number, with a warning if its point may set thousands apart."""
        amount = self.get(column, parse_amount)
        if amount and _POINT_BEFORE_THOUSANDS.fullmatch(text := self.text(column)):
            whole = text.replace(".", "")
            self.warn(column, Message("cells.point_ambiguous", amount=amount, whole=whole))
        return amount

    def date(self, column: str, dates: DateReader, *, optional: bool = False) -> dt.date | None:
        """Read a date as `get` or `optional` does, with a warning if it could mean another."""
        if date := (self.optional if optional else self.get)(column, dates.parse):
            self.warn_if_ambiguous(column, dates)
        return date

    def warn_if_ambiguous(self, column: str, dates: DateReader) -> None:
        if isinstance(warning := self.attempt(column, dates.ambiguity), str):
            self.warn(column, warning)

    def span(
        self,
        start: str,
        end: str,
        both: str,
        whole: Span | None,
        parser: Callable[[str], Span] = parse_span,
    ) -> Span:
        """Read a start and an end from their two columns, or from the column `both`.

        `whole` is what `both` was read as. The row is rejected if the columns disagree.
        """
        start_s, range_end_s = self.get(start, parser) or (None, None)
        end_s = self.get(end, parse_end)
        if range_end_s not in (None, start_s):
            if end_s not in (None, range_end_s):
                self.reject(
                    end, Message("cells.disagrees_with_range", range=quoted(self.text(start)))
                )
            end_s = range_end_s
        if not whole:
            return start_s, end_s
        if whole[0] == whole[1] and start_s is None and end_s:  # a start, beside its end
            return whole[0], end_s
        if start_s not in (None, whole[0]) or end_s not in (None, whole[1]):
            others = [self.title(column) for column in (start, end) if self.has(column)]
            self.reject(both, Message("cells.disagrees_with_columns", columns=others))
        return whole

    def first_filled(self, *columns: str) -> str:
        """Choose the column that a finding should name: the first that the row has filled in."""
        return next((column for column in columns if self.has(column)), columns[0])

    def check_width(self) -> None:
        """Reject a row with more cells than the header, since its cells may have shifted."""
        if (extra := self.grid.overflow.get(self.number)) and not self.is_set_aside:
            message = Message("table.too_wide", extra=quoted(extra))
            self.errors.append(self.grid.finding("error", message, row=self.number))
            self._findings.append(self.errors[-1])

    def reject(self, column: str, complaint: str) -> None:
        if not self.is_set_aside:
            self.errors.append(self.finding("error", column, complaint))
            self._findings.append(self.errors[-1])

    def warn(self, column: str, complaint: str) -> None:
        if not self.is_set_aside:
            self._findings.append(self.finding("warning", column, complaint))

    def note(self, column: str, remark: str) -> None:
        if not self.is_set_aside:
            self._findings.append(self.finding("note", column, remark))

    def detail(self) -> str:
        """Put all the reasons why the row is rejected into one message."""
        return Message("common.sentences", sentences=[error.text for error in self.errors])

    def finding(self, severity: Severity, column: str, complaint: str) -> Finding:
        return self.grid.cell_finding(
            severity, self.number, self.title(column), self.text(column), complaint
        )
