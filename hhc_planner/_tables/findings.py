"""What reading a table gives: the good rows, the rejected ones, and all there is to say."""

import datetime as dt
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from .._care import Visit
from .._messages import Message
from .._recurrence import DateRange, Recurrence

Record = TypeVar("Record")

# An error costs its row, a warning does not, and a note says how the file was read.
Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """An error, a warning or a note about a table, with its place in the file."""

    severity: Severity
    file: str
    row: int | None = None  # as the spreadsheet numbers it
    column: str | None = None  # as the file heads it
    value: str | None = None
    message: str  # what is wrong, and the fix
    sheet: str | None = None  # where the file has several

    @property
    def code(self) -> str:
        """The same for all findings of one kind."""
        message = self.message
        if isinstance(message, Message):
            message = message.values.get("complaint", message)
        return message.code if isinstance(message, Message) else ""

    @property
    def text(self) -> Message:
        """The whole sentence, with its place."""
        place: list[str] = [self.file]
        if self.sheet:
            place.append(Message("table.sheet", sheet=self.sheet))
        if self.row is not None:
            place.append(Message("table.row", row=self.row))
        if self.column:
            place.append(Message("table.column", column=self.column))
        return Message("table.finding", place=place, message=self.message)

    def __str__(self) -> str:
        return str(self.text)


@dataclass(frozen=True, slots=True, kw_only=True)
class RejectedRow:
    """A row that could not be used, with as much of it as could be read."""

    visit_id: str  # unique in its table; of a caregiver, the caregiver_id
    patient_id: str = ""
    name: str = ""
    detail: str
    recurrence: Recurrence | None = None  # None where the days could not be read
    row: int | None = None
    _id_is_generated: bool = False  # `visit_id` is not what the row's own id cell holds
    caregiver_id: str = ""  # of a caregiver's row: whose it is, even where that id has several
    _unplaced: Visit | None = None  # of a row that lacks only a position: its visit, at 0, 0


@dataclass(frozen=True, slots=True, kw_only=True)
class EndedRow:
    """A row whose visits or duty the table itself has ended, by a status or a date."""

    row_id: str  # the visit's id, or the caregiver's
    name: str
    row: int
    reason: str  # in a word or two
    detail: str  # a whole sentence, with the row's place
    last_day: dt.date | None = None  # until then the row counts as usual


@dataclass(frozen=True, kw_only=True)
class Table(Generic[Record]):
    """A table as it was read. Each row is in `records`, `rejected` or `set_aside`."""

    file: str
    records: tuple[Record, ...]
    rejected: tuple[RejectedRow, ...]
    findings: tuple[Finding, ...]
    set_aside: tuple[EndedRow, ...] = ()  # in neither `records` nor `rejected`
    ending: tuple[EndedRow, ...] = ()  # in `records`, until their last day
    rows_read: int = 0  # of the file, whatever became of them
    ids_are_private: bool = False  # they are citizen ids
    dates_covered: DateRange | None = None  # by a table that has a column for each date

    @property
    def is_mostly_bad(self) -> bool:
        """Whether most rows were rejected, so that even the good ones are not to be trusted."""
        return len(self.rejected) > len(self.records)
